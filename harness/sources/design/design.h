/* An HDL design with no test bench, as the source of a session. */
#ifndef LCDSIM_RUN_DESIGN_H
#define LCDSIM_RUN_DESIGN_H

#include "sources/design/bench.h"
#include "sources/design/netlist/circuit.h"

typedef struct design design;

/* Finds the files of `request`, sets its top, and sets `opened`. Returns success. Call design_free
 * in either case, after the session is freed. */
bool design_open(design **opened, run_request *request, lcd_problem *error);
/* Adds the option `name`, such as "--tie", with `value` to `request`. Returns success. */
typedef bool (*option_parser)(run_request *request, const char *name, const char *value,
                              lcd_problem *error);
/* For a directory with no test options: if the design would show no text on a module with
 * `settings`, looks for inputs or a top with which it does, and adds them to the request with
 * `parse_option`. Returns success. */
bool design_search_for_text(design *self, const lcd_settings *settings, option_parser parse_option,
                            lcd_problem *error);
/* Builds the design, and simulates it into `session`. `waves` is the waveform's path, for a note,
 * or nullptr. Returns false if there is no verdict. */
bool design_run(design *self, lcd_session *session, const char *waves, lcd_problem *error);
/* In place of design_run, for a request with SIMULATOR_NETLIST: builds the design, and sets `bench`
 * and `circuit`, which last as long as `self`. If there is no netlist, *circuit is nullptr and
 * `error` says why. Returns false on any other error. */
bool design_build_netlist(design *self, lcd_session *session, const design_bench **bench,
                          const bench_circuit **circuit, lcd_problem *error);
/* Frees `self`, which may be nullptr. */
void design_free(design *self);

#endif
