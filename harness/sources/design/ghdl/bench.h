/* Generates the VHDL test benches for a top entity. */
#ifndef LCDSIM_VHDL_BENCH_H
#define LCDSIM_VHDL_BENCH_H

#include "base/string_builder.h"
#include "sources/design/ghdl/parser.h"
#include "sources/design/simulator.h"

#define BENCH_NAME "lcdsim_bench"

typedef struct {
    const vhdl_library *library;
    const vhdl_unit *top;
    const lcd_string_list *generics; /* NAME=VALUE, as in run_request */
} bench_target;

/* Returns whether each -G option names a generic of `target` and suits its type, and all other
 * generics have defaults. */
bool vhdl_bench_check_generics(const bench_target *target, lcd_problem *error);

/* Returns a bench that prints "\1P" and the left and right index of each supported port of
 * `target`. The caller frees it. */
char *vhdl_generate_range_bench(const bench_target *target);
/* Returns a bench that only instantiates `target`, with its generics. The caller frees it. */
char *vhdl_generate_synthesis_bench(const bench_target *target);
/* Returns whether the type of `port`, a port of `target`, converts to and from bits. */
bool vhdl_is_supported_port(const bench_target *target, const vhdl_object *port);

/* Returns the bench that simulates `target` by `plan`; the caller frees it. `keeps_all_signals`
 * also records signals that change at a high rate. */
char *vhdl_generate_run_bench(const bench_target *target, const bench_plan *plan,
                              bool keeps_all_signals);

/* Appends the bits of each input of `plan` to `out`, left to right, and a 0 so that the string is
 * never empty. */
void emit_input_bits(const bench_plan *plan, lcd_string_builder *out);
/* Appends to `out` a subtype and a constant for each generic of `target`. */
void emit_generics(const bench_target *target, lcd_string_builder *out);

#endif
