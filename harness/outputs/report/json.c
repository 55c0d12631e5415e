/* Writes the JSON report. Its keys are public: new ones may be added, but none may change. */
#include "base/escape.h"
#include "base/memory.h"
#include "outputs/report/files.h"
#include "outputs/report/findings.h"
#include "session/backpack/backpack.h"
#include "session/proof.h"

#include <jansson.h>
#include <stdlib.h>

enum { JSON_FORMAT = 1 };

/* Returns a JSON string. Jansson escapes control characters; bytes that are not UTF-8 become
 * \xNN. */
static json_t *make_string(const char *string) {
    json_t *value = json_string(string);
    if (value)
        return value;
    LCD_AUTO_FREE char *safe = lcd_escape_text(string);
    value = json_string(safe);
    return value;
}

static json_t *make_nanoseconds(lcd_ps time) {
    return time % LCD_NS == 0 ? json_integer(time / LCD_NS) : json_real((double)time / LCD_NS);
}

static json_t *make_rows(const lcd_screen *screen) {
    json_t *rows = json_array();
    for (unsigned row = 0; row < screen->glass.rows; row++) {
        char row_text[LCD_ROW_TEXT_SIZE];
        lcd_screen_format_row(screen, row, row_text);
        json_array_append_new(rows, make_string(row_text));
    }
    return rows;
}

static json_t *make_codes(const lcd_screen *screen) {
    json_t *codes = json_array();
    for (unsigned row = 0; row < screen->glass.rows; row++) {
        json_t *row_codes = json_array();
        for (unsigned column = 0; column < screen->glass.columns; column++)
            json_array_append_new(row_codes, json_integer(screen->codes[row][column]));
        json_array_append_new(codes, row_codes);
    }
    return codes;
}

static json_t *make_cursor(const lcd_display *display) {
    lcd_cursor cursor = lcd_display_get_cursor(display);
    if (!cursor.is_on_glass)
        return json_null();
    return json_pack("{si si sb sb}", "row", (int)cursor.row + 1, "column", (int)cursor.column + 1,
                     "underline", cursor.underline, "blink", cursor.blink);
}

static json_t *make_glyphs(const lcd_display *display) {
    json_t *glyphs = json_array();
    for (unsigned code = 0; code < LCD_CUSTOM_GLYPH_COUNT; code++) {
        lcd_custom_glyph glyph = lcd_display_get_custom_glyph(display, code);
        json_t *rows = glyph.is_defined ? json_array() : json_null();
        for (unsigned row = 0; glyph.is_defined && row < glyph.row_count; row++)
            json_array_append_new(rows, glyph.rows[row] == LCD_UNDEFINED_ROW
                                            ? json_null()
                                            : json_integer(glyph.rows[row]));
        json_array_append_new(glyphs, rows);
    }
    return glyphs;
}

static void add_screens(json_t *report, const lcd_session *session) {
    const lcd_display *display = lcd_session_get_reported_display(session);
    lcd_screen screen = lcd_display_get_screen(display);
    json_object_set_new(report, "screen", make_rows(&screen));
    json_object_set_new(report, "codes", make_codes(&screen));
    json_object_set_new(report, "cursor", make_cursor(display));
    json_object_set_new(report, "glyphs", make_glyphs(display));
    lcd_alternative_screen others[LCD_MAX_ALTERNATIVE_SCREENS];
    for (size_t i = 0, count = lcd_get_alternative_screens(session, others); i < count; i++)
        json_object_set_new(report, others[i].key, make_rows(&others[i].screen));
}

static void add_text(json_t *object, const char *key, const char *value) {
    if (value)
        json_object_set_new(object, key, make_string(value));
}

static json_t *make_locations(const lcd_origin *origin) {
    json_t *list = json_array();
    for (size_t i = 0; i < origin->location_count; i++) {
        const lcd_source_location *location = &origin->locations[i];
        json_t *entry = json_object();
        add_text(entry, "file", location->file);
        if (location->file)
            json_object_set_new(entry, "line", json_integer(location->line));
        json_object_set_new(entry, "count", json_integer((json_int_t)location->count));
        add_text(entry, "function", location->function);
        add_text(entry, "text", location->text);
        add_text(entry, "state", location->state);
        json_array_append_new(list, entry);
    }
    return list;
}

static void add_cycles(json_t *entry, const lcd_origin *origin, const lcd_finding *worst) {
    lcd_cycles cycles;
    if (!lcd_origin_get_cycles(origin, worst, &cycles))
        return;
    int64_t halves = cycles.measured_halves;
    json_object_set_new(
        entry, "clocks",
        json_pack("{so sI so}", "measured",
                  halves % 2 == 0 ? json_integer(halves / 2) : json_real((double)halves / 2),
                  "needed", (json_int_t)cycles.needed, "clock", make_string(origin->clock.name)));
}

static json_t *make_finding(const lcd_session *session, size_t ic, lcd_rule rule) {
    const lcd_settings *settings = &session->settings;
    lcd_outcome outcome = lcd_session_get_outcome(session, ic);
    const lcd_rule_info *about = lcd_rule_get_info(rule);
    const lcd_rule_result *counter = &outcome.results->rules[rule];
    const lcd_finding *worst = &counter->worst;
    json_t *entry = json_pack(
        "{ss ss sI so}", "rule", about->name, "severity", lcd_severity_get_name(about->severity),
        "count", (json_int_t)counter->count, "time_ns", make_nanoseconds(counter->first.time));
    if (about->limit != LCD_UNMEASURED) {
        json_object_set_new(entry, "measured_ns", make_nanoseconds(worst->measured));
        json_object_set_new(entry, "limit_ns", make_nanoseconds(worst->limit));
    }
    if (worst->has_transaction)
        json_object_set_new(entry, "instruction",
                            make_string(lcd_describe_transaction(&worst->transaction).text));
    json_object_set_new(
        entry, "message",
        make_string(lcd_describe_finding_in_run(outcome.config, outcome.results, worst).text));
    if (worst->chip != 0)
        json_object_set_new(entry, "chip", json_integer(worst->chip));
    add_cycles(entry, &session->origins[rule], worst);
    if (ic == 0 && session->origins[rule].location_count > 0)
        json_object_set_new(entry, "where", make_locations(&session->origins[rule]));
    if (settings->waived & LCD_RULE_BIT(rule))
        json_object_set_new(entry, "waived", json_true());
    if (settings->expected & LCD_RULE_BIT(rule))
        json_object_set_new(entry, "expected", json_true());
    return entry;
}

static json_t *make_findings(const lcd_session *session, size_t ic) {
    lcd_outcome outcome = lcd_session_get_outcome(session, ic);
    json_t *list = json_array();
    lcd_causes causes = lcd_order_findings(outcome.results);
    for (size_t i = 0; i < causes.count; i++) {
        lcd_rule cause = causes.follows[causes.order[i]];
        json_t *entry = make_finding(session, ic, causes.order[i]);
        add_text(entry, "follows",
                 cause == LCD_RULE_COUNT ? nullptr : lcd_rule_get_info(cause)->name);
        json_array_append_new(list, entry);
    }
    return list;
}

static json_t *make_slack(const lcd_results *results) {
    json_t *table = json_object();
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        const lcd_rule_result *counter = &results->rules[rule];
        if (lcd_has_slack(results, rule))
            json_object_set_new(table, lcd_rule_get_info(rule)->name,
                                json_pack("{so so}", "worst_ns",
                                          make_nanoseconds(counter->tightest), "limit_ns",
                                          make_nanoseconds(counter->tightest_limit)));
    }
    return table;
}

static json_t *make_undecided(const lcd_results *results) {
    json_t *list = json_array();
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        const char *reason = lcd_results_get_undecided_reason(results, rule);
        if (reason)
            json_array_append_new(list, json_pack("{ss ss}", "rule", lcd_rule_get_info(rule)->name,
                                                  "reason", reason));
    }
    return list;
}

static json_t *make_notes(const lcd_notes *notes) {
    json_t *list = json_array();
    for (size_t i = 0; lcd_get_note(notes, i); i++)
        json_array_append_new(list, make_string(lcd_get_note(notes, i)));
    return list;
}

static json_t *make_pins(const lcd_session *session) {
    json_t *names = json_object();
    for (lcd_role role = 0; role < LCD_ROLE_COUNT; role++)
        if (session->pin_names[role])
            json_object_set_new(names, lcd_get_role_name(role),
                                make_string(session->pin_names[role]));
    return names;
}

static void add_backpack(json_t *report, const lcd_session *session) {
    lcd_backpack_state backpack = lcd_backpack_get_state(session);
    if (!backpack.name || backpack.address < 0)
        return;
    json_t *entry =
        json_pack("{so si}", "name", make_string(backpack.name), "address", backpack.address);
    if (backpack.has_backlight)
        json_object_set_new(
            entry, "backlight",
            json_boolean(!lcd_session_get_reported_display(session)->backlight_off));
    json_object_set_new(report, "backpack", entry);
}

static json_t *make_other_ics(const lcd_session *session) {
    json_t *table = json_object();
    for (size_t i = 1; i < lcd_session_get_ic_count(session); i++) {
        lcd_outcome other = lcd_session_get_outcome(session, i);
        lcd_verdict verdict = lcd_session_get_ic_verdict(session, i);
        json_object_set_new(table, other.config->ic.name,
                            json_pack("{ss so}", "verdict", lcd_get_verdict_name(verdict),
                                      "findings", make_findings(session, i)));
    }
    return table;
}

static void add_proof(json_t *report, const lcd_proof *proof) {
    json_t *table = json_object();
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        const lcd_rule_proof *result = &proof->results[rule];
        if (!(proof->rules & LCD_RULE_BIT(rule)))
            continue;
        json_t *entry = json_pack("{ss}", "status", lcd_proof_get_status_name(result->status));
        add_text(entry, "stimulus", result->stimulus_path);
        add_text(entry, result->stimulus_path ? "finding" : "reason", result->detail);
        json_object_set_new(table, lcd_rule_get_info(rule)->name, entry);
    }
    json_object_set_new(report, "proof", table);
    for (size_t i = 0; i < proof->assumptions.count; i++)
        json_array_insert_new(json_object_get(report, "assumptions"), i,
                              make_string(proof->assumptions.texts[i]));
    /* What one run shows of the other ICs and clock rates says nothing about a proof. */
    json_object_clear(json_object_get(report, "other_ics"));
    json_object_del(report, "max_clock_hz");
}

static json_t *start_report(lcd_verdict verdict, const lcd_problem *reason) {
    json_t *report =
        json_pack("{si ss}", "format", JSON_FORMAT, "verdict", lcd_get_verdict_name(verdict));
    if (verdict == LCD_NO_VERDICT)
        json_object_set_new(report, "message", make_string(reason->text));
    return report;
}

static void write_and_free(FILE *out, json_t *report) {
    (void)json_dumpf(report, out, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
    (void)fputc('\n', out);
    json_decref(report);
}

void write_json_error(FILE *out, const lcd_problem *error) {
    write_and_free(out, start_report(LCD_NO_VERDICT, error));
}

bool write_json(FILE *out, const lcd_session *session, lcd_problem *) {
    lcd_outcome outcome = lcd_session_get_outcome(session, 0);
    lcd_problem reason;
    json_t *report = start_report(lcd_session_get_verdict(session, &reason), &reason);
    json_object_set_new(report, "source", make_string(session->name));
    json_object_set_new(report, "module", make_string(session->settings.module.name));
    json_object_set_new(report, "ic", make_string(outcome.config->ic.name));
    add_screens(report, session);
    json_object_set_new(report, "findings", make_findings(session, 0));
    json_object_set_new(report, "failures", make_notes(&session->failures));
    json_object_set_new(report, "slack", make_slack(outcome.results));
    json_object_set_new(report, "other_ics", make_other_ics(session));
    json_object_set_new(report, "undecided", make_undecided(outcome.results));
    json_object_set_new(report, "assumptions", make_notes(&session->assumptions));
    json_object_set_new(report, "pins", make_pins(session));
    if (session->backpack)
        add_backpack(report, session);
    json_object_set_new(report, "strobes", json_integer((json_int_t)outcome.results->strobes));
    json_object_set_new(report, "transactions",
                        json_integer((json_int_t)outcome.results->transactions));
    json_object_set_new(report, "truncated", json_boolean(session->truncated));
    if (session->simulator) {
        json_object_set_new(report, "simulator", json_string(session->simulator));
        json_object_set_new(report, "checked_ns", make_nanoseconds(session->checked_ps));
        json_object_set_new(report, "max_clock_hz",
                            session->max_clock_hz > 0 ? json_integer(session->max_clock_hz)
                                                      : json_null());
    }
    if (session->proof)
        add_proof(report, session->proof);
    write_and_free(out, report);
    return true;
}
