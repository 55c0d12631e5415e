/* Records the controller's clock, ports and registers for the waveform. Sampling them would slow
 * every run, and the time ranges of interest are known only at its end. Input changes are
 * therefore logged, and replayed afterwards on a second instance of the controller. */
#ifndef LCDSIM_SIGNAL_RECORDER_H
#define LCDSIM_SIGNAL_RECORDER_H

#include "session/probes.h"
#include "sources/cosim/dut.h"

#include <stdio.h>

typedef struct {
    lcd_probes probes;
    int64_t clk_hz;
    FILE *journal;
    dut_inputs last_inputs;
} signal_recorder;

/* Initializes `recorder` for a clock of `clk_hz`. The caller then attaches `probes` to the
 * session. */
void signal_recorder_open(signal_recorder *recorder, int64_t clk_hz);
/* Closes the journal and frees the probes of `recorder`. */
void signal_recorder_close(signal_recorder *recorder);

/* Logs `inputs`, which apply from the falling edge before rising edge `tick`. */
void signal_recorder_log_inputs(signal_recorder *recorder, int64_t tick, const dut_inputs *inputs);

/* Replays the first `ticks` clocks on a new design created with `functions` and `seed`, and
 * samples the probes. Call it after the session has ended. */
void signal_recorder_replay(signal_recorder *recorder, const dut_functions *functions, int seed,
                            int64_t ticks);

#endif
