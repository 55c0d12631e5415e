/* Executes the steps of one script. */
#include "sources/stimulus/script.h"
#include "sources/stimulus/text_monitor.h"

#include <inttypes.h>

enum { FRAME_BITS = 10 };

static void update_value(stimulus *self, stimulus_signal *signal) {
    uint64_t mask = UINT64_MAX >> (STIMULUS_MAX_WIDTH - signal->width);
    signal->value = signal->press_count > 0 ? ~signal->base_value & mask : signal->base_value;
    text_monitor_restart(self->monitor, self->now);
}

static void set_level(stimulus *self, stimulus_signal *signal, uint64_t value) {
    signal->base_value = value;
    signal->has_level = true;
    update_value(self, signal);
}

/* Each function below returns when its step must next be executed; self->now if it is complete. */

/* Scripts that share a UART line take turns, because concurrent frames would corrupt each other. */
static lcd_ps send_byte(stimulus *self, stimulus_script *script, const script_step *step) {
    stimulus_signal *line = step->signal;
    if (line->sender && line->sender != script)
        return LCD_NEVER;
    if (!line->sender || script->step_start == self->now) {
        line->sender = script;
        line->byte = (int)step->value;
        script->step_start = self->now;
    }
    int64_t next_bit = lcd_time_to_tick(self->now - script->step_start + 1, line->baud);
    if (next_bit > FRAME_BITS) {
        bool is_last = script->step_index + 1 == script->count || step[1].kind != STEP_SEND ||
                       step[1].signal != line;
        if (is_last)
            line->sender = nullptr;
        return self->now;
    }
    uint64_t frame = step->value << 1 | 1 << (FRAME_BITS - 1);
    set_level(self, line, frame >> (next_bit - 1) & 1);
    return script->step_start + lcd_tick_to_time(next_bit, line->baud);
}

/* Returns the next time that is a quarter cycle before a rising edge, when signals are stable. */
static lcd_ps get_next_sample_time(lcd_ps now, int64_t hz) {
    int64_t quarter = lcd_time_to_tick(now, 4 * hz);
    return lcd_tick_to_time(quarter + ((1 - quarter) & 3), 4 * hz);
}

static lcd_ps wait_for_value(stimulus *self, stimulus_script *script, const script_step *step,
                             int64_t hz) {
    if (step->signal->value == step->value)
        return step->kind == STEP_ACCEPT ? get_next_sample_time(self->now, hz) : self->now;
    if (step->time == LCD_NEVER)
        return LCD_NEVER;
    if (self->now < script->step_start + step->time)
        return script->step_start + step->time;
    if (self->session)
        lcd_add_note(&self->session->failures,
                     "%s:%u: %s did not become %" PRIu64 " within %s, by %s", script->name,
                     step->line, step->signal->name, step->value,
                     lcd_describe_time(step->time).text, lcd_describe_time(self->now).text);
    script->step_index = script->count;
    return LCD_NEVER;
}

static lcd_ps execute_step(stimulus *self, stimulus_script *script, script_step *step) {
    int64_t hz = step->hz ? step->hz : self->clock_hz;
    switch (step->kind) {
    case STEP_READY:
        return self->reset_end;
    case STEP_AT:
        return step->time;
    case STEP_DELAY:
        return script->step_start + step->time;
    case STEP_CLOCKS:
        return lcd_tick_to_time(lcd_time_to_tick(script->step_start, hz) + (int64_t)step->value,
                                hz);
    case STEP_UNTIL:
    case STEP_ACCEPT:
        return wait_for_value(self, script, step, hz);
    case STEP_SEND:
        return send_byte(self, script, step);
    case STEP_EXPECT:
        return script_run_expectation(self, script, step);
    case STEP_MARKER:
        if (self->session)
            lcd_session_notify_stimulus(
                self->session, &(lcd_stimulus_event){.time = self->now, .label = step->label});
        break;
    case STEP_SET:
        set_level(self, step->signal, step->value);
        break;
    case STEP_PRESS:
        step->signal->press_count++;
        update_value(self, step->signal);
        break;
    case STEP_RELEASE:
        step->signal->press_count--;
        update_value(self, step->signal);
        break;
    }
    return self->now;
}

lcd_ps script_run_due_steps(stimulus *self, stimulus_script *script) {
    for (; script->step_index < script->count;
         script->step_index++, script->step_start = self->now) {
        lcd_ps next = execute_step(self, script, &script->steps[script->step_index]);
        if (next > self->now)
            return next;
    }
    return LCD_NEVER;
}
