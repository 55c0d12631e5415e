/* Runs the steps of a vector through the controller's command port. */
#include "sources/cosim/cosim.h"

/* Idle time after the last command, long enough to expose a spurious strobe. */
#define FINAL_IDLE_TIME (100 * LCD_US)

static void wait_after_settling(cosim *sim, lcd_ps time) {
    if (cosim_wait_until_idle(sim))
        cosim_run_idle(sim, lcd_time_to_tick(time, sim->options.parameters.clk_hz));
}

static void run_step(cosim *sim, const vector *v, const vector_step *step) {
    switch (step->kind) {
    case STEP_TRANSFER:
        cosim_send_command(
            sim, (bus_command){step->rs, step->read, step->read ? 0 : (uint8_t)step->value});
        if (step->read && cosim_wait_until_idle(sim))
            vector_check_read(v, step, sim->rsp_data, sim->session);
        break;
    case STEP_WAIT:
        wait_after_settling(sim, step->time);
        break;
    case STEP_RESYNC:
        cosim_resync(sim);
        break;
    case STEP_RESET:
        if (cosim_wait_until_idle(sim))
            cosim_reset(sim, 1);
        break;
    case STEP_EXPECT_DISPLAY:
        if (cosim_wait_until_idle(sim))
            vector_check_expectation(v, step, sim->session);
        break;
    default:
        break;
    }
}

bool cosim_run_vector(cosim *sim, const vector *v, lcd_problem *error) {
    if (v->pins_only_line != 0)
        return LCD_FAIL(error, "%s:%u: the controller cannot do this step; run it on the pins",
                        v->name, v->pins_only_line);
    cosim_reset(sim, 1);
    for (const vector_step *step = v->steps; step < v->steps + v->count && !sim->hung; step++)
        run_step(sim, v, step);
    wait_after_settling(sim, FINAL_IDLE_TIME);
    vector_check_at_end(v, sim->session);
    signal_recorder_replay(&sim->recorder, sim->functions, sim->options.seed, sim->ticks);
    return true;
}
