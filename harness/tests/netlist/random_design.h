/* Seeded random Verilog designs that have no x and no race. */
#ifndef LCDSIM_RANDOM_DESIGN_H
#define LCDSIM_RANDOM_DESIGN_H

#include "tests/support/rng.h"

#include <stdio.h>

/* Writes `module NAME (input clk, other_clk, rst, input [7:0] in, output [31:0] out)` to `output`.
 * It has counters, a prescaler, derived clocks, asynchronous resets, a latch and a memory, in a
 * random arrangement, and `out` changes only now and then. */
void write_random_design(FILE *output, const char *name, rng *source);

#endif
