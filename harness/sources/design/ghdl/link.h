/* Runs the bench in GHDL, and connects it to the peer through pipes. peer.vhd is the VHDL side. */
#ifndef LCDSIM_VHDL_LINK_H
#define LCDSIM_VHDL_LINK_H

#include "base/string_builder.h"
#include "sources/design/ghdl/analysis.h"

/* Starts each message from the bench. A kind letter, the time in fs and the content follow. */
#define MESSAGE_MARK '\1'

/* Receives the bench's other messages; embed it as the first member. */
typedef struct link_listener link_listener;
struct link_listener {
    /* `kind` is 'S', 'E' or 'F' for a signal (signals.h), 'D' for the events before an exchange
     * (drivers.h), or 'R' for the path of the next value that lcdsim can load. */
    void (*receive_message)(link_listener *self, char kind, lcd_ps time, char *content);
    /* Lines "V ID BITS" that are sent before the next reply, and load those values. */
    lcd_string_builder pending_values;
};

typedef struct {
    const vhdl_analyzer *files;
    const lcd_string_list *command;
    const bench_plan *plan;
    design_peer *peer;
    link_listener *listener;
    lcd_notes *notes; /* nullptr in a trial run, which also suppresses the design's output */
    const design_project *project;
} link_config;

/* Runs a bench that has no peer, using only `command` and `project` of `config`. Returns success.
 * Sets *output to its output, which the caller frees; or to nullptr if `error` already gives the
 * cause. */
bool link_capture_output(const link_config *config, char **output, lcd_problem *error);

/* Runs the bench of `config` until it ends, and sets `result`. Returns false if the design hangs or
 * GHDL aborts. */
bool link_run_simulation(const link_config *config, design_run_result *result, lcd_problem *error);

#endif
