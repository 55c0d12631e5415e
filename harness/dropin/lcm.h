/* The C side of sim/dropin/lcdsim_lcm.v. These functions are its DPI imports, and vpi.c exposes
 * them to Icarus as system functions. `id` identifies the instance, and `now` is in ticks of the
 * simulation's precision. An invalid call ends the simulation with a message. */
#ifndef LCDSIM_LCM_H
#define LCDSIM_LCM_H

/* Capabilities of the simulator: x and z levels, and timed wake-ups. */
enum { LCM_FOUR_STATE = 1, LCM_WAKES = 2 };

/* Sets the option `name`, as on the command line, for the next instance to be opened: to `text` or,
 * if that is empty, to `number`. "enables" and "i2c" describe its pins. */
void lcdsim_lcm_set_option(const char *name, const char *text, double number);

/* Opens an instance with the module's parameters, and returns its id. A tick is 10^precision
 * seconds. */
int lcdsim_lcm_open(const char *instance, int capabilities, int precision, const char *module,
                    const char *ic, const char *size, int fosc_khz, int bus_width,
                    double power_on_ns, const char *on_busy, const char *waive, int strict,
                    int log);

/* Applies the wire levels {E2, 0, E, R/W, RS, DB}, as Verilog's aval in `levels` and bval in
 * `unknown`. `drive` is the module's current drive of DB as {mask, level}. Returns its new
 * drive. */
int lcdsim_lcm_step(int id, long long now, int levels, int unknown, int drive);

/* Returns the number of ticks after which to step again even if no pin changes, or 0. */
long long lcdsim_lcm_get_wake_delay(int id);

/* Returns the number of findings of the severity or rule `name`. */
int lcdsim_lcm_count_findings(int id, long long now, const char *name);
/* Returns the character code shown at `row` and `column`, which count from 0. */
int lcdsim_lcm_get_code(int id, long long now, int row, int column);
/* Returns the UTF-8 text of `row`. It is valid until the next call. */
const char *lcdsim_lcm_get_row(int id, long long now, int row);

/* Returns 1 if `row` shows `text`, in the syntax of --expect, padded with spaces; otherwise 0. */
int lcdsim_lcm_row_equals(int id, long long now, int row, const char *text);
/* Returns the cursor's `field`: "row" or "column", which are -1 off the glass, or "underline" or
 * "blink". */
int lcdsim_lcm_get_cursor(int id, long long now, const char *field);
/* Returns `row` of the custom character `code`, or -1 if that row has not been written. */
int lcdsim_lcm_get_glyph_row(int id, long long now, int code, int row);

/* Prints the report, and returns the verdict: 0 pass, 1 fail, 2 no verdict. */
int lcdsim_lcm_print_report(int id, long long now);

/* As lcdsim_lcm_print_report. From then on, an error on any instance fails the simulation. */
int lcdsim_lcm_finish(int id, long long now);

/* Prints the report, unless nothing has happened since the last one. Returns 1 if the simulation
 * must exit with a failure, because of this instance's EXPECT or a call of `finish`; else 0. */
int lcdsim_lcm_close(int id, long long now);

#endif
