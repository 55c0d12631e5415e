#include "outputs/report/findings.h"

#include "base/memory.h"
#include "session/proof.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

char *lcd_summarise_rule(lcd_outcome outcome, lcd_rule rule) {
    const lcd_rule_result *counter = &outcome.results->rules[rule];
    char count[128] = "";
    if (counter->count > 1 && counter->worst.time > counter->first.time)
        (void)snprintf(count, sizeof count, ", %" PRIu64 " times, worst at %s", counter->count,
                       lcd_describe_time(counter->worst.time).text);
    else if (counter->count > 1)
        (void)snprintf(count, sizeof count, ", %" PRIu64 " times", counter->count);
    return lcd_format(
        "%s at %s%s: %s", lcd_rule_get_info(rule)->name,
        lcd_describe_time(counter->first.time).text, count,
        lcd_describe_finding_in_run(outcome.config, outcome.results, &counter->worst).text);
}

static const char *describe_interval(lcd_rule rule) {
    switch (rule) {
    case LCD_RULE_E_CYCLE:
        return "E's cycle took";
    case LCD_RULE_E_WIDTH:
    case LCD_RULE_E_HELD:
        return "E was high for";
    case LCD_RULE_ADDR_SETUP:
        return "RS or R/W was set up for";
    case LCD_RULE_ADDR_HOLD:
        return "RS or R/W was held for";
    case LCD_RULE_DATA_SETUP:
        return "DB was set up for";
    case LCD_RULE_DATA_HOLD:
        return "DB was held for";
    default:
        return "The wait was";
    }
}

lcd_message lcd_summarise_cycles(const lcd_session *session, lcd_rule rule) {
    const lcd_origin *origin = &session->origins[rule];
    lcd_message message = {""};
    lcd_cycles cycles;
    if (lcd_origin_get_cycles(origin, &lcd_session_get_results(session)->rules[rule].worst,
                              &cycles))
        (void)snprintf(message.text, sizeof message.text,
                       "%s %.15g clock%s and %s %" PRId64 " (%s, %.9g MHz)",
                       describe_interval(rule), (double)cycles.measured_halves / 2,
                       cycles.measured_halves == 2 ? "" : "s",
                       lcd_rule_get_info(rule)->limit == LCD_MAXIMUM ? "may be at most" : "needs",
                       cycles.needed, origin->clock.name, (double)origin->clock.hz / 1e6);
    return message;
}

char *lcd_format_location(const lcd_source_location *location) {
    return location->file ? lcd_format("%s:%u", location->file, location->line)
                          : lcd_format("%s", location->function);
}

char *lcd_summarise_location(const lcd_source_location *location) {
    char times[32] = "once";
    bool names_function = location->file && location->function;
    if (location->count != 1)
        (void)snprintf(times, sizeof times, "%" PRIu64 " times", location->count);
    const char *with = location->count == 1 ? ", with " : ", first with ";
    bool has_state = location->state && *location->state;
    return lcd_format("%s made the edge %s%s%s", names_function ? location->function : "this",
                      times, has_state ? with : "", has_state ? location->state : "");
}

size_t lcd_get_alternative_screens(const lcd_session *session,
                                   lcd_alternative_screen screens[LCD_MAX_ALTERNATIVE_SCREENS]) {
    size_t count = 0;
    if (session->screen_if_rewired && session->is_repair_a_nibble)
        screens[count++] = (lcd_alternative_screen){
            "screen_if_aligned", "With a single 0x2 before that Function Set, it would show:",
            *session->screen_if_rewired};
    else if (session->screen_if_rewired)
        screens[count++] = (lcd_alternative_screen){
            "screen_if_rewired",
            "With the wiring put right, it would show:", *session->screen_if_rewired};
    lcd_screen screen;
    if (lcd_session_get_screen_if_ignored(session, &screen))
        screens[count++] =
            (lcd_alternative_screen){"screen_if_ignored",
                                     "No datasheet says what a busy chip does. One that "
                                     "ignores each early strobe would show:",
                                     screen};
    return count;
}

/* Verdicts */

static void append_message(lcd_message *message, const char *before, const char *text) {
    size_t used = strlen(message->text);
    (void)snprintf(message->text + used, sizeof message->text - used, "%s%s", before, text);
}

static lcd_message summarise_rules(const lcd_session *session, const lcd_results *results) {
    lcd_message message = {"pass"};
    lcd_rule_set failing = lcd_session_get_failing_rules(session, results);
    unsigned undecided = 0;
    if (failing != 0)
        message = (lcd_message){"fail"};
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        undecided += lcd_results_get_undecided_reason(results, rule) != nullptr;
    lcd_causes causes = lcd_order_findings(results);
    for (size_t i = 0, listed = 0; i < causes.count; i++)
        if (failing & LCD_RULE_BIT(causes.order[i]))
            append_message(&message, listed++ > 0 ? ", " : ": ",
                           lcd_rule_get_info(causes.order[i])->name);
    if (failing == 0 && undecided > 0)
        (void)snprintf(message.text, sizeof message.text, "pass (%u %s undecided)", undecided,
                       undecided == 1 ? "rule" : "rules");
    return message;
}

static lcd_message summarise_proof(const lcd_session *session) {
    lcd_rule_set broken =
        lcd_proof_get_rules(session->proof, LCD_PROOF_BROKEN) & ~session->settings.waived;
    lcd_message message = {"fail"};
    for (lcd_rule_set rest = broken; rest != 0; rest &= rest - 1)
        append_message(&message, rest == broken ? ": " : ", ",
                       lcd_rule_get_info((lcd_rule)__builtin_ctzll(rest))->name);
    if (broken == 0)
        (void)snprintf(message.text, sizeof message.text, "pass (%d rules proved)",
                       __builtin_popcountll(lcd_proof_get_rules(session->proof, LCD_PROOF_PROVED)));
    return message;
}

lcd_message lcd_summarise_verdict(const lcd_session *session, size_t ic) {
    const lcd_results *results = lcd_session_get_outcome(session, ic).results;
    lcd_problem reason;
    if (ic == 0 && lcd_session_get_verdict(session, &reason) == LCD_NO_VERDICT)
        return (lcd_message){"no verdict"};
    if (ic == 0 && session->proof)
        return summarise_proof(session);
    lcd_message message = summarise_rules(session, results);
    bool fails = lcd_session_get_failing_rules(session, results) != 0;
    for (size_t i = 1, listed = 0; ic == 0 && i < lcd_session_get_ic_count(session); i++) {
        if ((fails && listed == 0) || !lcd_session_fails_on_other_ic(session, i))
            continue;
        if (listed == 0)
            message = (lcd_message){"fail"};
        append_message(&message, listed++ > 0 ? ", " : " on the ",
                       lcd_session_get_outcome(session, i).config->ic.name);
        fails = true;
    }
    if (!lcd_session_has_failures(session, ic))
        return message;
    if (!fails)
        return (lcd_message){"fail: see the failures above"};
    append_message(&message, ", ", "and the failures above");
    return message;
}
