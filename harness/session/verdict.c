/* Derives the verdict of a run from its findings and failures. */
#include "session/chips.h"
#include "session/proof.h"

#include <string.h>

bool lcd_session_is_outcome_pending(const lcd_session *session) {
    lcd_rule_set waived = session->settings.waived;
    for (unsigned chip = 0; chip < session->chips->count; chip++) {
        const lcd_model *model = session->chips->models[chip];
        if ((!(waived & LCD_RULE_BIT(LCD_RULE_LOST_TEXT)) && lcd_model_has_pending_text(model)) ||
            (!(waived & LCD_RULE_BIT(LCD_RULE_POLL_TIMEOUT)) && lcd_model_has_pending_poll(model)))
            return true;
        if (!(waived & LCD_RULE_BIT(LCD_RULE_LOST_TEXT)) &&
            lcd_chips_is_unused(session->chips, chip) &&
            !lcd_model_is_bus_idle(session->chips->models[!chip]))
            return true;
    }
    return false;
}

lcd_rule_set lcd_session_get_failing_rules(const lcd_session *session, const lcd_results *results) {
    const lcd_settings *settings = &session->settings;
    lcd_rule_set failing = 0;
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        lcd_severity severity = lcd_rule_get_info(rule)->severity;
        bool counts = severity == LCD_ERROR || (severity == LCD_WARNING && settings->strict);
        if (counts && results->rules[rule].count > 0)
            failing |= LCD_RULE_BIT(rule);
    }
    return failing & ~(settings->waived | settings->expected);
}

/* Returns whether a failure or finding, such as a hung controller or crossed wires, explains the
 * absence of writes. */
static bool is_explained(const lcd_session *session) {
    const lcd_results *results = lcd_session_get_results(session);
    bool explained = session->failures.count > 0;
    lcd_rule_set causes = LCD_RULE_BIT(LCD_RULE_WIRING) |
                          LCD_RULE_BIT(LCD_RULE_COMBINATIONAL_LOOP) |
                          LCD_RULE_BIT(LCD_RULE_I2C_NACK);
    if (results->rules[LCD_RULE_UNANSWERED_READ].count == 0)
        causes |= LCD_RULE_BIT(LCD_RULE_POLL_TIMEOUT);
    if (session->backpack && results->strobes == 0)
        causes |= LCD_RULE_BIT(LCD_RULE_CONTENTION) | LCD_RULE_BIT(LCD_RULE_UNKNOWN_LEVEL);
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        explained |= (causes & ~session->settings.waived & LCD_RULE_BIT(rule)) &&
                     results->rules[rule].count > 0;
    return explained;
}

bool lcd_session_has_no_activity(const lcd_session *session) {
    return !session->proof && lcd_session_get_results(session)->strobes == 0 &&
           !is_explained(session);
}

static bool has_only_reads(const lcd_session *session) {
    const lcd_run_evidence *evidence = &lcd_session_get_results(session)->evidence;
    return evidence->reads > 0 && evidence->writes == 0 &&
           !lcd_session_get_config(session)->source.scripted && !is_explained(session);
}

static const char *get_no_write_suggestion(const lcd_results *results) {
    if (results->rules[LCD_RULE_UNANSWERED_READ].count > 0)
        return "nothing answers them (unanswered-read), so a host that polls never gets further; "
               "simulate with `lcdsim run` or the drop-in module, or if R/W floats high, tie it "
               "low";
    if (results->evidence.all_ones_reads == results->evidence.reads)
        return "every status is 0xFF, which is the pull-ups, so no module answers; check the "
               "module's power, and the wires of E and R/W";
    return "R/W is high throughout, so it floats, is stuck or is the wrong signal; tie R/W low, or "
           "record for longer if the host is only polling";
}

static const char *get_no_strobe_suggestion(lcd_pins last) {
    if (last.x & LCD_E)
        return "it is x, so give the registers behind it a reset or an initial value";
    if (last.z & LCD_E)
        return "it is z, so check that the host drives it";
    return "check that it is the module's E pin, and that the run goes on past the host's "
           "power-on wait";
}

static bool can_decide_verdict(const lcd_session *session, lcd_problem *error) {
    const lcd_results *results = lcd_session_get_results(session);
    const char *e = session->pin_names[LCD_ROLE_E];
    if (session->rejection_reason)
        return LCD_FAIL(error, "%s: %s", session->name, session->rejection_reason);
    if (lcd_session_has_no_activity(session))
        return LCD_FAIL(error,
                        "%s: no strobe: E%s%s%s never falls, so there is nothing to check; %s%s",
                        session->name, e ? " (" : "", e ? e : "", e ? ")" : "",
                        get_no_strobe_suggestion(
                            session->port ? lcd_port_get_host_pins(session->port) : (lcd_pins){0}),
                        session->truncated ? "; the file is truncated" : "");
    if (has_only_reads(session))
        return LCD_FAIL(error,
                        "%s: no write: every strobe is a read, so there is nothing to check; %s",
                        session->name, get_no_write_suggestion(results));
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        const char *reason = lcd_results_get_undecided_reason(results, rule);
        if (reason && (session->settings.required & LCD_RULE_BIT(rule)))
            return LCD_FAIL(error,
                            "%s: %s is required but undecided: %s; use a source that can decide it",
                            session->name, lcd_rule_get_info(rule)->name, reason);
    }
    return true;
}

/* Returns why lost-text is undecided if no text has shown either or the screen may lack some, and
 * otherwise nullptr. */
static const char *get_unshown_text_reason(const lcd_session *session) {
    const lcd_results *results = lcd_session_get_results(session);
    bool is_waived = session->settings.waived & LCD_RULE_BIT(LCD_RULE_LOST_TEXT);
    bool is_unverified = session->may_lack_text && !session->settings.expect;
    return is_waived || (results->evidence.has_shown_text && !is_unverified)
               ? nullptr
               : lcd_results_get_undecided_reason(results, LCD_RULE_LOST_TEXT);
}

bool lcd_session_has_failures(const lcd_session *session, size_t index) {
    bool is_same_state = true;
    for (unsigned chip = 0; index > 0 && chip < session->chips->count; chip++)
        is_same_state &= memcmp(&session->chips->models[chip][index].chip.core,
                                lcd_session_get_core(session, chip), sizeof(lcd_core)) == 0;
    return session->failures.count > 0 && is_same_state;
}

lcd_verdict lcd_session_get_ic_verdict(const lcd_session *session, size_t index) {
    lcd_problem error;
    if (!can_decide_verdict(session, &error))
        return LCD_NO_VERDICT;
    if (lcd_session_has_failures(session, index) ||
        lcd_session_get_failing_rules(session, lcd_session_get_outcome(session, index).results) !=
            0)
        return LCD_FAILED;
    return get_unshown_text_reason(session) ? LCD_NO_VERDICT : LCD_PASS;
}

bool lcd_session_fails_on_other_ic(const lcd_session *session, size_t index) {
    return session->settings.all_ics && index > 0 &&
           lcd_session_get_failing_rules(session,
                                         lcd_session_get_outcome(session, index).results) != 0;
}

lcd_verdict lcd_session_get_verdict(const lcd_session *session, lcd_problem *error) {
    if (session->proof)
        return lcd_proof_get_verdict(session->proof, &session->settings, error);
    if (!can_decide_verdict(session, error))
        return LCD_NO_VERDICT;
    bool failed = session->failures.count > 0 ||
                  lcd_session_get_failing_rules(session, lcd_session_get_results(session)) != 0;
    for (size_t i = 1; i < lcd_session_get_ic_count(session); i++)
        failed |= lcd_session_fails_on_other_ic(session, i);
    if (failed)
        return LCD_FAILED;
    const char *reason = get_unshown_text_reason(session);
    if (!reason)
        return LCD_PASS;
    lcd_problem_set(
        error, "%s: %s, and lost-text is undecided: %s; %s, or add --waive lost-text",
        session->name, session->may_lack_text ? "text may be missing" : "no text has shown", reason,
        session->may_lack_text
            ? "give the intended screen with --expect"
            : "correct any finding above, cover the time from power-on until the text shows");
    return LCD_NO_VERDICT;
}

const char *lcd_get_verdict_name(lcd_verdict verdict) {
    static const char *const names[] = {"pass", "fail", "error"};
    return names[verdict];
}

bool lcd_has_slack(const lcd_results *results, lcd_rule rule) {
    /* busy-margin measures the same interval as busy, against a slower oscillator. */
    return results->rules[rule].measured && rule != LCD_RULE_BUSY_MARGIN;
}
