#include "session/wiring_rule.h"

#include "base/memory.h"
#include "base/string_builder.h"
#include "inference/faults/line_shift.h"
#include "inference/faults/lost_rs.h"
#include "inference/faults/wiring_faults.h"

#include <stdlib.h>
#include <string.h>

constexpr size_t INITIAL_CAPACITY = 256;
/* Enough for an initialization sequence and a screen of text on the 4-bit bus. */
constexpr size_t MAX_CHANGES = 8192;
/* Two consecutive pairs of strobes, and the strobe before them. */
constexpr size_t TRACKED_FALLS = 5;

struct lcd_wiring_rule {
    uint16_t wired;
    lcd_sample latest; /* pending, as a later call may have the same time */
    bool has_latest;

    lcd_sample *changes;
    size_t count;
    size_t capacity;
    size_t falls[TRACKED_FALLS]; /* indexes of E's falls in `changes`, latest first; 0 for none */

    bool is_evaluated;
    lcd_ps first_change;
    lcd_preview *previews;
    size_t preview_count;
    lcd_strobe_delay delay; /* for a sole preview that reads adjacent strobes */
    lcd_lost_characters lost_characters;
};

lcd_wiring_rule *lcd_wiring_rule_new(uint16_t wired) {
    lcd_wiring_rule *rule = lcd_allocate(1, sizeof *rule);
    rule->wired = wired & (LCD_DB | LCD_RS | LCD_RW | LCD_E | LCD_E2);
    return rule;
}

static void *copy_array(const void *items, size_t count, size_t size) {
    return count > 0 ? memcpy(lcd_reallocate(nullptr, count, size), items, count * size) : nullptr;
}

lcd_wiring_rule *lcd_wiring_rule_copy(const lcd_wiring_rule *rule) {
    lcd_wiring_rule *copy = copy_array(rule, 1, sizeof *rule);
    copy->changes = copy_array(rule->changes, rule->count, sizeof *rule->changes);
    copy->capacity = rule->count;
    copy->previews = copy_array(rule->previews, rule->preview_count, sizeof *rule->previews);
    return copy;
}

void lcd_wiring_rule_free(lcd_wiring_rule *rule) {
    if (!rule)
        return;
    free(rule->changes);
    free(rule->previews);
    free(rule);
}

static void update_previews(lcd_wiring_rule *rule, const lcd_session *session, lcd_sample change) {
    if (session->settings.at_given && change.time > session->settings.at)
        return;
    for (size_t i = 0; i < rule->preview_count; i++)
        if (lcd_get_strobe_offset(&rule->previews[i].wiring) == LCD_SAME_STROBE)
            lcd_preview_apply_change(&rule->previews[i], change);
        else
            lcd_strobe_delay_apply_change(&rule->delay, &rule->previews[i], change);
}

static bool has_split_function_set(const lcd_session *session) {
    return lcd_is_split_function_set(&lcd_session_get_results(session)->evidence.misalignment);
}

static void add_aligned_preview(lcd_wiring_rule *rule, const lcd_session *session) {
    lcd_wiring wiring = lcd_create_identity_wiring(4);
    wiring.channels[PIN_E2] = PIN_E2;
    rule->preview_count = 1;
    rule->previews = lcd_allocate(1, sizeof *rule->previews);
    lcd_preview_init(rule->previews, &session->settings.module, &wiring, LCD_START_COLD);
    rule->previews->repeats_selection = true;
}

static void evaluate_record(lcd_wiring_rule *rule, const lcd_session *session, lcd_ps end) {
    lcd_fit fits[LCD_MAX_FITS];
    lcd_pin_record record = {rule->changes, rule->count, end, rule->wired};
    rule->preview_count = lcd_find_wiring_faults(&record, fits);
    if (rule->preview_count > 0) {
        rule->previews = lcd_allocate(rule->preview_count, sizeof *rule->previews);
        rule->first_change = rule->changes[1].time;
    } else if (!lcd_session_get_config(session)->source.scripted) {
        /* A vector states which bytes are instructions. */
        rule->lost_characters = lcd_find_lost_characters(&record, &session->settings.module,
                                                         lcd_session_get_config(session)->start);
    }
    for (size_t i = 0; i < rule->preview_count; i++)
        lcd_preview_init(&rule->previews[i], &session->settings.module, &fits[i].wiring,
                         fits[i].analysis.start);
    if (rule->preview_count == 0 && has_split_function_set(session))
        add_aligned_preview(rule, session);
    for (size_t i = 0; i < rule->count; i++)
        update_previews(rule, session, rule->changes[i]);
    free(rule->changes);
    rule->changes = nullptr;
    rule->count = 0;
    rule->is_evaluated = true;
}

/* Removes repeated status reads, which would fill the record. Strobes are removed in pairs, to
 * preserve the nibble phase. */
static void drop_repeated_polls(lcd_wiring_rule *rule) {
    size_t *falls = rule->falls;
    const lcd_sample *changes = rule->changes;
    memmove(falls + 1, falls, (TRACKED_FALLS - 1) * sizeof *falls);
    falls[0] = rule->count - 1;
    if (falls[TRACKED_FALLS - 1] == 0 ||
        changes[falls[0]].time - changes[falls[2]].time > LCD_MIN_EXECUTION_PS)
        return;
    for (size_t i = 0; i + 2 < TRACKED_FALLS; i++)
        if (changes[falls[i] - 1].levels != changes[falls[i + 2] - 1].levels)
            return;
    rule->changes[falls[2]] = changes[falls[0]];
    rule->count = falls[2] + 1;
    memmove(falls, falls + 2, (TRACKED_FALLS - 2) * sizeof *falls);
    falls[TRACKED_FALLS - 2] = falls[TRACKED_FALLS - 1] = 0;
}

static void record_change(lcd_wiring_rule *rule, const lcd_session *session, lcd_sample change) {
    if (rule->is_evaluated) {
        update_previews(rule, session, change);
        return;
    }
    uint64_t before = rule->count > 0 ? rule->changes[rule->count - 1].levels : 0;
    if (rule->count > 0 && before == change.levels)
        return;
    if (rule->count == rule->capacity) {
        rule->capacity = 2 * rule->capacity + INITIAL_CAPACITY;
        rule->changes = lcd_reallocate(rule->changes, rule->capacity, sizeof *rule->changes);
    }
    rule->changes[rule->count++] = change;
    if (before & ~change.levels & LCD_E)
        drop_repeated_polls(rule);
    if (rule->count == MAX_CHANGES)
        evaluate_record(rule, session, change.time);
}

bool lcd_wiring_rule_record_pins(lcd_wiring_rule *rule, const lcd_session *session, lcd_ps time,
                                 lcd_pins pins) {
    if (rule->has_latest && time > rule->latest.time)
        record_change(rule, session, rule->latest);
    rule->latest = (lcd_sample){time, pins.level & rule->wired};
    rule->has_latest = true;
    return !rule->is_evaluated || rule->preview_count > 0 || rule->lost_characters.count > 0;
}

static void append_source_hint(lcd_string_builder *text, const lcd_session *session) {
    bool is_named = false;
    for (lcd_role role = 0; role < LCD_ROLE_COUNT; role++)
        is_named |= session->settings.pins[role] != nullptr;
    if (session->backpack)
        lcd_string_append(text, " On a backpack, change the pins that the driver is given "
                                "instead, or describe the board in a table for --backpack.");
    else if (is_named)
        lcd_string_append(text, " If the wires are correct, fix the --pin options.");
    else if (lcd_session_get_config(session)->source.capture)
        lcd_string_append(text, " If the wires are correct, fix the channels' names.");
}

/* Returns the screen of the first preview, with '?' in each cell that depends on a bit that never
 * arrived. If there is such a cell, appends both possible screens to `text`. */
static lcd_screen get_rewired_screen(const lcd_wiring_rule *rule, lcd_string_builder *text) {
    lcd_screen screen = lcd_strobe_delay_get_screen(&rule->delay, *rule->previews, false);
    lcd_screen if_high = lcd_strobe_delay_get_screen(&rule->delay, *rule->previews, true);
    if (memcmp(screen.codes, if_high.codes, sizeof screen.codes) == 0)
        return screen;
    lcd_string_append(text, " The last bit never arrives, so the text is ");
    lcd_append_screen(text, &screen);
    lcd_string_append(text, " or ");
    lcd_append_screen(text, &if_high);
    lcd_string_append(text, "; '?' marks the difference.");
    for (unsigned row = 0; row < screen.glass.rows; row++)
        for (unsigned column = 0; column < screen.glass.columns; column++)
            if (screen.codes[row][column] != if_high.codes[row][column])
                screen.codes[row][column] = '?';
    return screen;
}

static void report_faults(const lcd_wiring_rule *rule, lcd_session *session) {
    const lcd_preview *previews = rule->previews;
    size_t count = rule->preview_count;
    LCD_CLEANUP(lcd_string_free) lcd_string_builder text = {};
    const lcd_settings *settings = &session->settings;
    /* If the rule is waived or expected, an ambiguous fault does not reject the session. */
    if (count > 1 && !((settings->waived | settings->expected) & LCD_RULE_BIT(LCD_RULE_WIRING))) {
        for (size_t i = 0; i < count; i++) {
            lcd_string_append(&text, "\n  ");
            lcd_append_remedy(&text, &previews[i]);
            lcd_screen screen = lcd_preview_get_screen(&previews[i]);
            lcd_string_append(&text, " The screen would then show ");
            lcd_append_screen(&text, &screen);
        }
        lcd_session_reject(session,
                           "the traffic may not be valid as wired, and %zu wirings fit it; check "
                           "which of these matches the circuit:%s",
                           count, text.text);
        return;
    }
    const lcd_wiring *wiring = &previews->wiring;
    lcd_append_faults(&text, wiring);
    lcd_string_append(&text, ". To correct it, ");
    lcd_append_remedy(&text, previews);
    if (strstr(text.text, "the wire"))
        append_source_hint(&text, session);
    lcd_screen screen = get_rewired_screen(rule, &text);
    lcd_session_add_finding(session,
                            (lcd_finding){.rule = LCD_RULE_WIRING, .time = rule->first_change}, 1,
                            "%s", text.text);
    lcd_session_set_screen_if_rewired(session, &screen);
}

static void report_lost_characters(lcd_session *session, const lcd_lost_characters *lost) {
    bool is_function_set = lcd_decode(false, false, lost->first_code) == LCD_OP_FUNCTION_SET;
    lcd_session_add_finding(
        session, (lcd_finding){.rule = LCD_RULE_RS_LOST, .time = lost->first_time}, lost->count,
        "RS was low for one character of a string, so '%c' (0x%02X) ran as the instruction %s. "
        "Keep RS high for every character: check its wire, and any interrupt or other code that "
        "writes to its port.",
        lost->first_code, lost->first_code, is_function_set ? "Function Set" : "Set CGRAM");
}

void lcd_wiring_rule_finish(lcd_wiring_rule *rule, lcd_session *session) {
    if (rule->has_latest)
        record_change(rule, session, rule->latest);
    if (!rule->is_evaluated)
        evaluate_record(rule, session, lcd_session_get_time(session));
    if (rule->lost_characters.count > 0)
        report_lost_characters(session, &rule->lost_characters);
    if (rule->preview_count == 0)
        return;
    if (!rule->previews->repeats_selection) {
        report_faults(rule, session);
    } else if (has_split_function_set(session)) {
        lcd_screen screen = lcd_preview_get_screen(rule->previews);
        lcd_session_set_screen_if_rewired(session, &screen);
        session->is_repair_a_nibble = true;
    }
}
