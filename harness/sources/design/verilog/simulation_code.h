/* The parts of Verilog text that only a simulator reads. */
#ifndef LCDSIM_VERILOG_SIMULATION_CODE_H
#define LCDSIM_VERILOG_SIMULATION_CODE_H

/* Overwrites with spaces all of `text` from each translate_off comment to its translate_on, but for
 * line feeds and `line directives. With `removes_comments` it does so to other comments too, except
 * Verilator's own. Returns the line of the first translate_off, or 0 if there is none. */
unsigned erase_simulation_code(char *text, bool removes_comments);

/* Returns the line of the first `ifdef, `ifndef or `elsif in `text` on a macro that tells synthesis
 * from simulation, or 0 if there is none. */
unsigned find_synthesis_condition(const char *text);

#endif
