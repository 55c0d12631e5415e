/* Records the design's internal signals from the bench's messages, for the waveform. */
#ifndef LCDSIM_VHDL_SIGNALS_H
#define LCDSIM_VHDL_SIGNALS_H

#include "session/probes.h"
#include "sources/design/simulator.h"

typedef struct {
    lcd_probes probes;
    const bench_plan *plan;
    const char *top;
    lcd_string_list labels; /* the bench's name for each probe */
    char *fast_counter;     /* the first vector dropped for its rate of change, or nullptr */
} signal_recorder;

/* Declares the plan's clocks as probes, and attaches the probes of `self` to `session`. */
void signals_attach(signal_recorder *self, lcd_session *session);
/* Records `message`, "BITS LABEL", at `time`. `kind` is 'S' for a signal, 'E' for an enumeration,
 * or 'F' for a signal that is dropped for its rate of change. */
void signals_record_message(signal_recorder *self, char kind, lcd_ps time, char *message);
/* Returns the dotted name for a `label` of the bench, such as "port 3" for an item of `ports`, or
 * ":lcdsim_bench:lcdsim_dut:core:state". The caller frees it. */
[[nodiscard]] char *format_signal_name(const port_list *ports, const char *label);
/* Frees the probes and labels of `self`. */
void signals_free(signal_recorder *self);

#endif
