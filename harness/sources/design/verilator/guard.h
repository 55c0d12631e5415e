/* Handles the output and the events of a running design, and aborts one that hangs. The state is
 * global because Verilator's hooks are. */
#ifndef LCDSIM_VERILATOR_GUARD_H
#define LCDSIM_VERILATOR_GUARD_H

#include "sources/design/verilator/context.h"
#include "sources/design/verilator/shim/model.h"

#include <signal.h>

/* A new nonzero value during each call into the model; 0 otherwise. */
extern volatile sig_atomic_t guard_call_id;
/* Whether the design has ended the run. */
extern bool guard_has_ended;

/* Records the design's `event`, raised at `file`:`line` with `message`. Does not return for a fatal
 * error. */
void guard_handle_event(model_event event, const char *file, int line, const char *message);
/* Prints the design's output, given as `format` and `arguments`, up to a size limit. */
LCD_PRINTF(1, 0) void guard_print_output(const char *format, va_list arguments);
/* Opens the design's file `name` with `mode` in the sandbox, and returns it or nullptr.
 * `is_memory_file` is nonzero for $readmemh and $readmemb. */
FILE *guard_open_file(const char *name, const char *mode, int is_memory_file);

/* Calls `run` with `context`, and leaves it by longjmp if the design hangs or fails. `is_muted`
 * suppresses output and warnings. */
void guard_run_simulation(const build_context *build, bool is_muted, void (*run)(void *),
                          void *context);
/* Aborts `run` because too many steps have passed at one simulation time. */
_Noreturn void guard_abort_livelock(void);

/* Sets `result` for the run that ended at `now`. Returns false if the design hung or Verilator
 * aborted. */
bool guard_get_result(lcd_ps now, design_run_result *result, lcd_problem *error);

#endif
