/* Checks a vector's expectations against a session. */
#include "diagnostics/causes.h"
#include "session/backpack/backpack.h"
#include "sources/vector/vector.h"

#include <inttypes.h>
#include <string.h>

#define ADD_FAILURE(format, ...)                                                                   \
    lcd_add_note(&session->failures, "%s:%u: " format, v->name, step->line, __VA_ARGS__)

/* Checks the module's output on DB. Lines that it does not drive count as 0. */
static void check_db(const vector *v, const vector_step *step, lcd_session *session) {
    lcd_driven drive = lcd_port_get_driven_pins(session->port);
    if (drive.mask == 0 && step->value != VECTOR_UNSET)
        ADD_FAILURE("the module does not drive DB, which should be 0x%02X", (unsigned)step->value);
    else if (drive.mask != 0 && step->value == VECTOR_UNSET)
        ADD_FAILURE("the module drives DB with 0x%02X, and should not", drive.level);
    else if (drive.mask != 0 && drive.level != step->value)
        ADD_FAILURE("DB is 0x%02X, not 0x%02X", drive.level, (unsigned)step->value);
}

void vector_check_expectation(const vector *v, const vector_step *step, lcd_session *session) {
    if (step->kind == STEP_EXPECT_DISPLAY)
        expectation_check(step->expectation, v->name, "", session);
    if (step->kind == STEP_EXPECT_DB)
        check_db(v, step, session);
    if (step->kind == STEP_EXPECT_BACKLIGHT &&
        lcd_backpack_get_state(session).backlight_on != (step->value != 0))
        ADD_FAILURE("the backlight is %s", step->value ? "off" : "on");
}

void vector_check_read(const vector *v, const vector_step *step, uint8_t actual,
                       lcd_session *session) {
    if (step->value != VECTOR_UNSET && actual != step->value)
        ADD_FAILURE("read 0x%02X, not 0x%02X", actual, (unsigned)step->value);
}

/* Returns the outcome on `ic`, or on the module's IC if that is nullptr. It is empty if the IC is
 * not in the run. */
static lcd_outcome find_outcome(const lcd_session *session, const char *ic) {
    for (size_t i = 0; i < lcd_session_get_ic_count(session); i++)
        if (!ic || strcmp(ic, lcd_session_get_outcome(session, i).config->ic.name) == 0)
            return lcd_session_get_outcome(session, i);
    return (lcd_outcome){0};
}

static void check_finding(const vector *v, const vector_step *step, lcd_session *session) {
    lcd_outcome outcome = find_outcome(session, step->text);
    const char *rule = lcd_rule_get_info(step->rule)->name;
    if (!outcome.results) {
        ADD_FAILURE("the %s was not part of this run", step->text);
        return;
    }
    uint64_t count = outcome.results->rules[step->rule].count;
    if (step->value == VECTOR_UNSET && count == 0)
        ADD_FAILURE("%s did not fire on the %s", rule, outcome.config->ic.name);
    else if (step->value != VECTOR_UNSET && count != (uint64_t)step->value)
        ADD_FAILURE("the count of %s on the %s is %" PRIu64 ", not %" PRId64, rule,
                    outcome.config->ic.name, count, step->value);
}

static void check_message(const vector *v, const vector_step *step, lcd_session *session) {
    const lcd_config *config = lcd_session_get_config(session);
    const lcd_results *results = lcd_session_get_results(session);
    const lcd_rule_result *counter = &results->rules[step->rule];
    if (counter->count == 0 ||
        !(strstr(lcd_describe_finding_in_run(config, results, &counter->worst).text, step->text) ||
          (step->accepts_generic_message &&
           strstr(lcd_describe_finding(config, &counter->worst).text, step->text))))
        ADD_FAILURE("no %s message says \"%s\"", lcd_rule_get_info(step->rule)->name, step->text);
}

static void check_worst(const vector *v, const vector_step *step, lcd_session *session) {
    const lcd_rule_result *counter = &lcd_session_get_results(session)->rules[step->rule];
    if (!counter->measured || counter->tightest != step->time)
        ADD_FAILURE("the worst %s is %s, not %s", lcd_rule_get_info(step->rule)->name,
                    counter->measured ? lcd_describe_time(counter->tightest).text : "not measured",
                    lcd_describe_time(step->time).text);
}

void vector_check_at_end(const vector *v, lcd_session *session) {
    lcd_session_end(session);
    for (const vector_step *step = v->steps; step < v->steps + v->count; step++) {
        if (step->kind == STEP_EXPECT_FINDING)
            check_finding(v, step, session);
        else if (step->kind == STEP_EXPECT_MESSAGE)
            check_message(v, step, session);
        else if (step->kind == STEP_EXPECT_WORST)
            check_worst(v, step, session);
    }
}
