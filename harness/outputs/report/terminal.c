#include "outputs/report/terminal.h"

#include "base/escape.h"
#include "base/memory.h"
#include "base/units.h"
#include "session/backpack/backpack.h"
#include "session/proof.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { BOLD = 1, RED = 31, GREEN = 32, YELLOW = 33, CYAN = 36, TIME_WIDTH = 12, MAX_LOCATIONS = 4 };

static void print_coloured(FILE *out, lcd_style style, int colour, const char *text) {
    if (style.colour)
        (void)fprintf(out, "\033[%dm%s\033[0m", colour, text);
    else
        (void)fputs(text, out);
}

static void print_heading(FILE *out, const lcd_session *session, lcd_style style) {
    const lcd_module *module = &session->settings.module;
    lcd_print_escaped(out, session->name);
    (void)fputs("\non ", out);
    print_coloured(out, style, BOLD, module->name);
    (void)fprintf(out, " (%s at %g kHz)", module->ic.name,
                  (double)lcd_session_get_config(session)->fosc_hz / 1000);
    if (session->settings.at_given)
        (void)fprintf(out, ", at %s", lcd_describe_time(session->settings.at).text);
    (void)fputs("\n\n", out);
}

/* Findings */

/* Prints `location` in the compiler format that editors parse. */
static void print_location(FILE *out, const lcd_source_location *location, lcd_style style) {
    LCD_AUTO_FREE char *name = lcd_format_location(location);
    LCD_AUTO_FREE char *summary = lcd_summarise_location(location);
    lcd_print_escaped(out, name);
    (void)fputs(": ", out);
    print_coloured(out, style, CYAN, "note");
    (void)fputs(": ", out);
    lcd_print_escaped(out, summary);
    if (location->text) {
        (void)fprintf(out, "\n%6u | ", location->line);
        lcd_print_escaped(out, location->text);
    }
    (void)fputc('\n', out);
}

static void print_origin(FILE *out, const lcd_session *session, lcd_rule rule, lcd_style style) {
    const lcd_origin *origin = &session->origins[rule];
    lcd_message cycles = lcd_summarise_cycles(session, rule);
    if (*cycles.text) {
        (void)fputs("  ", out);
        lcd_print_escaped(out, cycles.text);
        (void)fputc('\n', out);
    }
    for (size_t i = 0; i < origin->location_count && i < MAX_LOCATIONS; i++)
        print_location(out, &origin->locations[i], style);
    if (origin->location_count > MAX_LOCATIONS)
        (void)fprintf(out, "  and %zu more lines, which --json and --html list\n",
                      origin->location_count - MAX_LOCATIONS);
}

static void print_finding(FILE *out, const lcd_session *session, lcd_rule rule, lcd_style style) {
    static const int colours[] = {[LCD_ERROR] = RED, [LCD_WARNING] = YELLOW, [LCD_HINT] = CYAN};
    lcd_severity severity = lcd_rule_get_info(rule)->severity;
    print_coloured(out, style, colours[severity], lcd_severity_get_name(severity));
    if (session->settings.waived & LCD_RULE_BIT(rule))
        (void)fputs(" (waived)", out);
    else if (session->settings.expected & LCD_RULE_BIT(rule))
        (void)fputs(" (expected)", out);
    LCD_AUTO_FREE char *summary = lcd_summarise_rule(lcd_session_get_outcome(session, 0), rule);
    (void)fprintf(out, ": %s\n", summary);
    print_origin(out, session, rule, style);
}

static void print_notes(FILE *out, const char *label, const lcd_notes *notes, lcd_style style,
                        int colour) {
    for (size_t i = 0; lcd_get_note(notes, i); i++) {
        print_coloured(out, style, colour, label);
        (void)fputs(": ", out);
        lcd_print_escaped(out, lcd_get_note(notes, i));
        (void)fputc('\n', out);
    }
    if (notes->omitted_count > 0)
        (void)fprintf(out, "%s: and %" PRIu64 " more\n", label, notes->omitted_count);
}

/* For --ic all, prints each failing rule that the module's IC passes, on the first IC that fails
 * it. Returns whether there was any. */
static bool print_other_ic_findings(FILE *out, const lcd_session *session, lcd_style style) {
    lcd_rule_set own = lcd_session_get_failing_rules(session, lcd_session_get_results(session));
    lcd_rule_set printed = own;
    for (size_t ic = 1; session->settings.all_ics && ic < lcd_session_get_ic_count(session); ic++) {
        lcd_outcome outcome = lcd_session_get_outcome(session, ic);
        lcd_rule_set failing = lcd_session_get_failing_rules(session, outcome.results) & ~printed;
        printed |= failing;
        for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
            if (!(failing & LCD_RULE_BIT(rule)))
                continue;
            LCD_AUTO_FREE char *summary = lcd_summarise_rule(outcome, rule);
            print_coloured(out, style, RED,
                           lcd_severity_get_name(lcd_rule_get_info(rule)->severity));
            (void)fprintf(out, " on the %s: %s\n", outcome.config->ic.name, summary);
        }
    }
    return printed != own;
}

static void print_findings(FILE *out, const lcd_session *session, lcd_style style) {
    lcd_causes causes = lcd_order_findings(lcd_session_get_results(session));
    bool any = causes.count > 0 || session->failures.count > 0;
    for (size_t i = 0; i < causes.count; i++)
        print_finding(out, session, causes.order[i], style);
    any |= print_other_ic_findings(out, session, style);
    print_notes(out, "failure", &session->failures, style, RED);
    if (any)
        (void)fputc('\n', out);
}

/* Slack */

static void print_time_cell(FILE *out, const char *prefix, lcd_ps time) {
    lcd_short_text time_text = lcd_describe_time(time);
    /* µ takes two bytes and one column. */
    size_t width =
        strlen(prefix) + strlen(time_text.text) - (strstr(time_text.text, "µ") != nullptr);
    int padding = width < TIME_WIDTH ? TIME_WIDTH - (int)width : 0;
    (void)fprintf(out, " %*s%s%s", padding, "", prefix, time_text.text);
}

static void print_slack(FILE *out, const lcd_results *results, lcd_style style) {
    (void)fprintf(out, "%-11s %*s %*s %*s\n", "rule", TIME_WIDTH, "limit", TIME_WIDTH, "worst",
                  TIME_WIDTH, "slack");
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        if (!lcd_has_slack(results, rule))
            continue;
        const lcd_rule_result *counter = &results->rules[rule];
        const lcd_rule_info *about = lcd_rule_get_info(rule);
        (void)fprintf(out, "%-11s", about->name);
        print_time_cell(out, about->limit == LCD_MAXIMUM ? "<" : "", counter->tightest_limit);
        print_time_cell(out, "", counter->tightest);
        print_time_cell(out, "",
                        lcd_compute_slack(rule, counter->tightest, counter->tightest_limit));
        if (counter->count > 0)
            print_coloured(out, style, RED, "  broken");
        else if (lcd_results_get_undecided_reason(results, rule))
            (void)fputs("  undecided", out);
        (void)fputc('\n', out);
    }
    (void)fputc('\n', out);
}

/* Pins, assumptions and other ICs */

static void print_pins(FILE *out, const lcd_session *session) {
    bool any = false;
    for (lcd_role role = 0; role < LCD_ROLE_COUNT; role++) {
        if (!session->pin_names[role])
            continue;
        (void)fprintf(out, "%s %s=", any ? "" : "pins:", lcd_get_role_name(role));
        lcd_print_escaped(out, session->pin_names[role]);
        any = true;
    }
    if (any)
        (void)fputc('\n', out);
}

static void print_backpack(FILE *out, const lcd_session *session) {
    lcd_backpack_state backpack = lcd_backpack_get_state(session);
    if (!backpack.name || backpack.address < 0)
        return;
    (void)fprintf(out, "backpack: %s at 0x%02X", backpack.name, backpack.address);
    if (backpack.has_backlight)
        (void)fprintf(out, ", backlight %s",
                      lcd_session_get_reported_display(session)->backlight_off ? "off" : "on");
    (void)fputc('\n', out);
}

/* Rules with the same reason share a line. */
static void print_undecided(FILE *out, const lcd_results *results) {
    lcd_rule_set printed = 0;
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        const char *reason = lcd_results_get_undecided_reason(results, rule);
        if (!reason || (printed & LCD_RULE_BIT(rule)))
            continue;
        for (lcd_rule same = rule; same < LCD_RULE_COUNT; same++) {
            const char *other_reason = lcd_results_get_undecided_reason(results, same);
            if (other_reason && strcmp(other_reason, reason) == 0) {
                (void)fprintf(out, "%s %s", same == rule ? "undecided:" : ",",
                              lcd_rule_get_info(same)->name);
                printed |= LCD_RULE_BIT(same);
            }
        }
        (void)fprintf(out, " (%s)\n", reason);
    }
}

/* The bit after the last rule stands for the failures that are not findings. */
static lcd_rule_set get_failing_rules(const lcd_session *session, size_t ic) {
    return lcd_session_get_failing_rules(session, lcd_session_get_outcome(session, ic).results) |
           (lcd_session_has_failures(session, ic) ? LCD_RULE_BIT(LCD_RULE_COUNT) : 0);
}

/* Returns how many other ICs before index `end` fail on exactly the rules in `failing`. */
static size_t count_same_verdicts(const lcd_session *session, lcd_rule_set failing, size_t end) {
    size_t count = 0;
    for (size_t i = 1; i < end; i++)
        count += get_failing_rules(session, i) == failing;
    return count;
}

/* Prints the other ICs grouped by verdict. Those with the same verdict as the module's IC are not
 * named. */
static void print_other_ics(FILE *out, const lcd_session *session) {
    if (lcd_session_get_ic_verdict(session, 0) == LCD_NO_VERDICT)
        return;
    size_t count = lcd_session_get_ic_count(session);
    lcd_rule_set own = get_failing_rules(session, 0);
    size_t same_count = count_same_verdicts(session, own, count);
    const char *before = "other ICs: ";
    for (size_t first = 1; first < count; first++) {
        lcd_rule_set failing = get_failing_rules(session, first);
        if (failing == own || count_same_verdicts(session, failing, first) > 0)
            continue;
        for (size_t i = first; i < count; i++)
            if (get_failing_rules(session, i) == failing)
                (void)fprintf(out, "%s%s", i == first ? before : ", ",
                              lcd_session_get_outcome(session, i).config->ic.name);
        (void)fprintf(out, " %s", failing ? lcd_summarise_verdict(session, first).text : "pass");
        before = "; ";
    }
    if (same_count > 0)
        (void)fprintf(out, "%s%s %s", before, same_count == count - 1 ? "all" : "the rest",
                      own ? "fail alike" : "pass");
    if (count > 1)
        (void)fputc('\n', out);
}

static void print_alternative_screens(FILE *out, const lcd_session *session, lcd_style style) {
    lcd_alternative_screen others[LCD_MAX_ALTERNATIVE_SCREENS];
    for (size_t i = 0, count = lcd_get_alternative_screens(session, others); i < count; i++) {
        (void)fprintf(out, "%s\n", others[i].caption);
        lcd_print_characters(out, &session->settings.module, &others[i].screen, style);
        (void)fputc('\n', out);
    }
}

/* Rules with the same reason to be undecided share it. */
static void print_proof(FILE *out, const lcd_session *session, lcd_style style) {
    static const int colours[] = {
        [LCD_PROOF_UNDECIDED] = YELLOW, [LCD_PROOF_PROVED] = GREEN, [LCD_PROOF_BROKEN] = RED};
    const lcd_proof *proof = session->proof;
    const char *last_detail = "";
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        const lcd_rule_proof *result = &proof->results[rule];
        if (!(proof->rules & LCD_RULE_BIT(rule)))
            continue;
        (void)fprintf(out, "%-14s ", lcd_rule_get_info(rule)->name);
        print_coloured(out, style, colours[result->status],
                       lcd_proof_get_status_name(result->status));
        if (session->settings.waived & LCD_RULE_BIT(rule))
            (void)fputs(" (waived)", out);
        if (result->stimulus_path) {
            (void)fputs(" by ", out);
            lcd_print_escaped(out, result->stimulus_path);
        }
        if (result->detail) {
            (void)fputs(result->stimulus_path ? "\n  " : ": ", out);
            lcd_print_escaped(out, strcmp(result->detail, last_detail) == 0 ? "as above"
                                                                            : result->detail);
            last_detail = result->detail;
        }
        (void)fputc('\n', out);
    }
    (void)fputc('\n', out);
    print_notes(out, "assumed", &proof->assumptions, style, CYAN);
}

static void print_run(FILE *out, const lcd_session *session, lcd_style style) {
    lcd_module module = lcd_session_get_module_appearance(session);
    lcd_print_screen(out, &module, lcd_session_get_reported_display(session), style);
    (void)fputc('\n', out);
    print_findings(out, session, style);
    print_alternative_screens(out, session, style);
    if (lcd_session_get_results(session)->strobes > 0 && !session->proof) {
        print_slack(out, lcd_session_get_results(session), style);
        print_other_ics(out, session);
        if (session->max_clock_hz > 0)
            (void)fprintf(out, "clock: every timing rule is met up to %s\n",
                          lcd_describe_max_frequency(session->max_clock_hz).text);
    }
}

void lcd_print_report(FILE *out, const lcd_session *session, lcd_style style) {
    print_heading(out, session, style);
    /* A proof simulates the design only to show a counterexample. */
    if (!session->proof || session->simulator)
        print_run(out, session, style);
    if (session->proof)
        print_proof(out, session, style);
    print_pins(out, session);
    if (session->backpack)
        print_backpack(out, session);
    print_notes(out, "note", &session->assumptions, style, CYAN);
    if (session->truncated)
        (void)fprintf(out, "truncated: the file ends prematurely, and is checked up to %s\n",
                      lcd_describe_time(lcd_session_get_time(session)).text);
    if (!session->proof)
        print_undecided(out, lcd_session_get_results(session));

    lcd_problem reason;
    print_coloured(out, style, lcd_session_get_verdict(session, &reason) == LCD_PASS ? GREEN : RED,
                   lcd_summarise_verdict(session, 0).text);
    (void)fputc('\n', out);
}
