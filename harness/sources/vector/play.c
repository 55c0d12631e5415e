/* Runs a vector directly on the pins. */
#include "sources/vector/host.h"

static void play_step(const vector *v, const vector_step *step, host *h) {
    switch (step->kind) {
    case STEP_TRANSFER: {
        uint8_t actual = host_transfer(h, step);
        if (step->read)
            vector_check_read(v, step, actual, h->session);
        break;
    }
    case STEP_WAIT:
        host_wait(h, step->time);
        break;
    case STEP_SET:
        host_set_pins(h, step->mask, step->pins);
        break;
    case STEP_EDGE:
        lcd_session_set_edge_time(h->session, step->time);
        break;
    case STEP_TIMING:
        h->exact[step->rule] = step->time;
        break;
    case STEP_I2C_WRITE:
        host_write_i2c(h, step);
        break;
    case STEP_BACKLIGHT:
        h->i2c.backlight_on = step->value;
        host_set_pins(h, 0, (lcd_pins){0});
        break;
    case STEP_EXPECT_BACKLIGHT:
    case STEP_EXPECT_DB:
    case STEP_EXPECT_DISPLAY:
        lcd_port_advance(h->session->port, h->now);
        vector_check_expectation(v, step, h->session);
        break;
    default:
        break;
    }
}

bool vector_play_on_pins(const vector *v, lcd_session *session, lcd_problem *error) {
    if (v->controller_only_line != 0 && v->unsupported_by_controller)
        return LCD_FAIL(
            error, "%s:%u: this step needs the controller, which cannot drive %s; leave it out",
            v->name, v->controller_only_line, v->unsupported_by_controller);
    if (v->controller_only_line != 0)
        return LCD_FAIL(error, "%s:%u: this step needs the controller; run it with `make sim VEC=`",
                        v->name, v->controller_only_line);
    host h;
    if (!host_begin(&h, session, v, error))
        return false;
    if (!v->skips_initialization)
        host_initialize_display(&h);
    for (const vector_step *step = v->steps; step < v->steps + v->count; step++) {
        play_step(v, step, &h);
        if (h.now > LCD_TIME_MAX / 2 || h.ready > LCD_TIME_MAX / 2)
            return LCD_FAIL(error, "%s:%u: the vector runs for over 23 days; shorten its waits",
                            v->name, step->line);
    }
    host_wait(&h, 0);
    lcd_port_advance(session->port, h.now);
    vector_check_at_end(v, session);
    return true;
}
