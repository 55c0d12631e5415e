/* Generates the Verilog wrapper that gives any design the ports of shim/model.h. */
#ifndef LCDSIM_VERILATOR_WRAPPER_H
#define LCDSIM_VERILATOR_WRAPPER_H

#include "sources/design/simulator.h"

/* Hierarchical names of the wrapper's nets, for use inside the design. */
#define WRAPPER_CLOCKS "lcdsim_top.clocks"
#define WRAPPER_AWAKE "lcdsim_top.awake"
#define WRAPPER_SPARE "lcdsim_top.spare"

/* The instance name of the design's top. */
#define WRAPPER_INSTANCE "lcdsim_dut"

/* Returns the wrapper that instantiates `top` with `parameters` and connects it by `plan`. The
 * caller frees it. */
char *generate_wrapper(const char *top, const lcd_string_list *parameters, const bench_plan *plan);

#endif
