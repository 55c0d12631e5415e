/* Co-simulation: clocks the Verilated lcd_ctrl with the model on its pins and a scoreboard on
 * its ports. Outputs are compared after both edges of every clock, and the model runs on each
 * change and at its own deadlines. Time 0 is power-on and the first rising edge. */
#ifndef LCDSIM_COSIM_H
#define LCDSIM_COSIM_H

#include "sources/cosim/scoreboard.h"
#include "sources/cosim/signal_recorder.h"
#include "sources/cosim/wires.h"
#include "sources/vector/vector.h"

typedef struct {
    controller_parameters parameters;
    const char *directory; /* contains the controllers' shared objects */
    int seed;              /* random seed for uninitialized registers; see dut.h */
    bool error_allowed;    /* if false, a high `error` output fails the session */
} cosim_options;

typedef struct {
    wire_set wires; /* a test may set the delays while no change is in flight */

    /* Read-only state. */
    lcd_session *session;
    scoreboard *board;
    int64_t ticks; /* number of rising edges simulated */
    dut_outputs outputs;
    uint8_t rsp_data; /* data of the latest response */
    bool hung;        /* the hang timeout expired; no further clocks run */

    /* Private state. */
    cosim_options options;
    const dut_functions *functions;
    dut *design;
    dut_inputs inputs;
    int64_t timeout_ticks;
    signal_recorder recorder;
} cosim;

/* Initializes `sim` with the controller that `options` selects, and begins `session`. `sim` must
 * not move until the session is finished. Returns false and sets `error` on failure. */
bool cosim_open(cosim *sim, const cosim_options *options, lcd_session *session, lcd_problem *error);
/* Frees the resources of `sim`, but not its session. */
void cosim_close(cosim *sim);

/* Runs `ticks` clocks with unchanged inputs. */
void cosim_run_idle(cosim *sim, int64_t ticks);
/* Holds rst high for `ticks` clocks. */
void cosim_reset(cosim *sim, int64_t ticks);
/* Holds resync high for one clock. */
void cosim_resync(cosim *sim);
/* Drives `inputs` for `ticks` clocks regardless of cmd_ready, then restores the previous inputs. */
void cosim_pulse_inputs(cosim *sim, dut_inputs inputs, int64_t ticks);

/* Forces the pins in `held` at the LCD's end, as a short circuit or a second host would. */
void cosim_hold_pins(cosim *sim, held_pins held);
/* Forces the DB lines in `held` at the controller's end; the scoreboard expects them in each
 * read. */
void cosim_hold_read_data(cosim *sim, held_pins held);

/* Drives `command` until it is accepted, then inverts the port's data. Returns false, and
 * records a session failure, if the controller hangs. */
bool cosim_send_command(cosim *sim, bus_command command);
/* Runs until cmd_ready is high and no command is outstanding. Returns false, and records a
 * session failure, if the controller hangs. */
bool cosim_wait_until_idle(cosim *sim);

/* Resets the controller, runs the bound vector `v` through it, and ends the session. Returns
 * false and sets `error` if `v` has a step that needs direct pin access. */
bool cosim_run_vector(cosim *sim, const vector *v, lcd_problem *error);

#endif
