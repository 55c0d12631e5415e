/* Writes the JUnit report: one test case for the run, for each rule, for each expectation and, with
 * --ic all, for each other IC. */
#include "base/junit.h"
#include "base/memory.h"
#include "outputs/report/files.h"
#include "outputs/report/terminal.h"
#include "session/proof.h"

#include <stdlib.h>
#include <string.h>

static void add_rule(lcd_junit_suite *suite, const lcd_session *session, lcd_rule rule) {
    const lcd_results *results = lcd_session_get_results(session);
    const char *undecided_reason = lcd_results_get_undecided_reason(results, rule);
    LCD_AUTO_FREE char *summary =
        results->rules[rule].count > 0
            ? lcd_summarise_rule(lcd_session_get_outcome(session, 0), rule)
            : nullptr;
    lcd_junit_outcome outcome = undecided_reason ? LCD_JUNIT_SKIPPED : LCD_JUNIT_PASSED;
    if (lcd_session_get_failing_rules(session, lcd_session_get_results(session)) &
        LCD_RULE_BIT(rule))
        outcome = LCD_JUNIT_FAILED;
    lcd_junit_add_case(suite, session->name, lcd_rule_get_info(rule)->name, outcome,
                       undecided_reason ? undecided_reason : summary, summary);
}

static void add_proved_rule(lcd_junit_suite *suite, const lcd_session *session, lcd_rule rule) {
    static const lcd_junit_outcome outcomes[] = {[LCD_PROOF_UNDECIDED] = LCD_JUNIT_ERROR,
                                                 [LCD_PROOF_PROVED] = LCD_JUNIT_PASSED,
                                                 [LCD_PROOF_BROKEN] = LCD_JUNIT_FAILED};
    const lcd_rule_proof *result = &session->proof->results[rule];
    bool is_waived = session->settings.waived & LCD_RULE_BIT(rule);
    lcd_junit_add_case(suite, session->name, lcd_rule_get_info(rule)->name,
                       is_waived && result->detail ? LCD_JUNIT_SKIPPED : outcomes[result->status],
                       result->detail, result->stimulus_path);
}

/* Returns the first failure that has no test case of its own, or nullptr. */
static const char *find_other_failure(const lcd_session *session) {
    for (size_t i = 0; i < session->failures.count; i++) {
        bool has_case = false;
        for (size_t j = 0; j < session->expectation_count && !has_case; j++)
            has_case = session->expectations[j].failure &&
                       strcmp(session->expectations[j].failure, session->failures.texts[i]) == 0;
        if (!has_case)
            return session->failures.texts[i];
    }
    return session->failures.omitted_count > 0 ? "there are further failures" : nullptr;
}

static void add_run(lcd_junit_suite *suite, const lcd_session *session) {
    lcd_problem reason;
    const char *failure = find_other_failure(session);
    if (lcd_session_get_verdict(session, &reason) == LCD_NO_VERDICT)
        lcd_junit_add_case(suite, session->name, "run", LCD_JUNIT_ERROR, reason.text, nullptr);
    else
        lcd_junit_add_case(suite, session->name, "run",
                           failure ? LCD_JUNIT_FAILED : LCD_JUNIT_PASSED, failure, nullptr);
}

static void add_expectation(lcd_junit_suite *suite, const lcd_session *session,
                            const lcd_expectation_result *result) {
    lcd_junit_outcome outcome = result->failure      ? LCD_JUNIT_FAILED
                                : result->is_checked ? LCD_JUNIT_PASSED
                                                     : LCD_JUNIT_SKIPPED;
    lcd_junit_add_case(suite, session->name, result->name, outcome,
                       result->failure ? result->failure : "the run ended before this step",
                       nullptr);
}

static void add_other_ic(lcd_junit_suite *suite, const lcd_session *session, size_t index) {
    lcd_junit_add_case(
        suite, session->name, lcd_session_get_outcome(session, index).config->ic.name,
        lcd_session_fails_on_other_ic(session, index) ? LCD_JUNIT_FAILED : LCD_JUNIT_PASSED,
        lcd_summarise_verdict(session, index).text, nullptr);
}

bool write_junit(FILE *out, const lcd_session *session, lcd_problem *) {
    lcd_junit_suite suite;
    lcd_junit_begin(&suite);
    add_run(&suite, session);
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        if (!session->proof)
            add_rule(&suite, session, rule);
        else if (session->proof->rules & LCD_RULE_BIT(rule))
            add_proved_rule(&suite, session, rule);
    }
    for (size_t i = 0; i < session->expectation_count; i++)
        add_expectation(&suite, session, &session->expectations[i]);
    for (size_t i = 1;
         !session->proof && session->settings.all_ics && i < lcd_session_get_ic_count(session); i++)
        add_other_ic(&suite, session, i);
    lcd_screen screen = lcd_display_get_screen(lcd_session_get_reported_display(session));
    char rows[LCD_MAX_ROWS * LCD_ROW_TEXT_SIZE + 1] = "";
    for (size_t row = 0, used = 0; row < screen.glass.rows; row++) {
        lcd_screen_format_row(&screen, (unsigned)row, rows + used);
        used = strlen(rows);
        rows[used++] = '\n';
    }
    lcd_junit_end(&suite, "lcdsim", rows, out);
    return true;
}
