/* Executes `expect` steps.
 *
 * While a host writes "Count: 10", the row reads "Count: 1" for one character time, which must not
 * satisfy a step with `within`. A match is therefore confirmed only when the host sends something
 * other than a character, or after settle_time_ps. */
#include "base/memory.h"
#include "sources/stimulus/script.h"
#include "sources/stimulus/text_monitor.h"

/* Several character times of a backpack at 100 kHz, and far below the response time of the glass.
 */
static constexpr lcd_ps settle_time_ps = 5 * LCD_MS;

typedef struct {
    lcd_output output;
    stimulus *inputs;
} expectation_monitor;

static bool is_met(const script_step *step, const lcd_session *session) {
    LCD_AUTO_FREE char *mismatch = expectation_find_mismatch(step->expectation, session);
    return !mismatch;
}

static void update_match(stimulus_script *script, const lcd_session *session,
                         const lcd_transaction *transaction) {
    script_step *step = &script->steps[script->step_index];
    if (step->state == EXPECT_MATCHING &&
        (transaction->op != LCD_OP_WRITE_DATA || transaction->end >= script->settled_at)) {
        step->state = EXPECT_CONFIRMED;
    } else if (step->state == EXPECT_MATCHING && !is_met(step, session)) {
        step->state = EXPECT_WAITING;
    } else if (step->state == EXPECT_WAITING &&
               transaction->end <= script->step_start + step->time && is_met(step, session)) {
        step->state = EXPECT_MATCHING;
        script->settled_at = transaction->end + settle_time_ps;
    }
}

static void on_transaction(lcd_output *output, const lcd_session *session,
                           const lcd_transaction *transaction) {
    const stimulus *self = ((expectation_monitor *)output)->inputs;
    if (session != self->session || transaction->op == LCD_OP_READ_STATUS)
        return;
    for (stimulus_script *script = self->scripts; script; script = script->next)
        if (script->step_index < script->count)
            update_match(script, session, transaction);
}

void script_monitor_expectations(stimulus *self, lcd_session *session) {
    expectation_monitor *monitor = lcd_allocate(1, sizeof *monitor);
    *monitor =
        (expectation_monitor){{.transaction = on_transaction, .destroy = lcd_output_free}, self};
    lcd_session_add_output(session, &monitor->output);
}

static void report_step(const stimulus *self, const script_step *step, lcd_stimulus_event event) {
    LCD_AUTO_FREE char *label =
        lcd_format("expect (line %u)%s", step->line, event.is_failure ? " unmet" : "");
    event.time = self->now;
    event.label = label;
    lcd_session_notify_stimulus(self->session, &event);
}

static void decide_expectation(const stimulus *self, const stimulus_script *script,
                               script_step *step) {
    lcd_stimulus_event event = {};
    if (step->state == EXPECT_MATCHING || step->state == EXPECT_CONFIRMED) {
        expectation_record(step->expectation, script->name, true, self->session);
    } else {
        LCD_AUTO_FREE char *suffix =
            lcd_format(step->time > 0 ? ", at %s, after a wait of %s" : ", at %s",
                       lcd_describe_time(self->now).text, lcd_describe_time(step->time).text);
        event.is_failure =
            !expectation_check(step->expectation, script->name, suffix, self->session);
    }
    step->state = EXPECT_DECIDED;
    report_step(self, step, event);
}

lcd_ps script_run_expectation(stimulus *self, stimulus_script *script, script_step *step) {
    lcd_ps deadline = script->step_start + step->time;
    /* A dry run has no screen, so it waits for the longest time that the real run can. */
    if (!self->session)
        return deadline;
    if (step->state == EXPECT_NOT_REACHED && step->time > 0) {
        step->state = is_met(step, self->session) ? EXPECT_MATCHING : EXPECT_WAITING;
        script->settled_at = text_monitor_get_last_transaction_time(self->monitor) + settle_time_ps;
        report_step(self, step, (lcd_stimulus_event){.is_pending = true});
    }
    if (step->state == EXPECT_MATCHING && self->now < script->settled_at)
        return script->settled_at;
    if (step->state == EXPECT_WAITING && self->now < deadline)
        return deadline;
    decide_expectation(self, script, step);
    return self->now;
}

const script_step *script_end_expectations(const stimulus *self, stimulus_script *script) {
    const script_step *first_unchecked = nullptr;
    for (script_step *step = script->steps; step < script->steps + script->count; step++) {
        if (step->state == EXPECT_MATCHING || step->state == EXPECT_CONFIRMED) {
            decide_expectation(self, script, step);
        } else if (step->kind == STEP_EXPECT && step->state != EXPECT_DECIDED) {
            expectation_record(step->expectation, script->name, false, self->session);
            first_unchecked = first_unchecked ? first_unchecked : step;
        }
    }
    return first_unchecked;
}
