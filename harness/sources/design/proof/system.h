/* Joins a design, its clock, resets and free inputs, and the monitor into one transition system. */
#ifndef LCDSIM_PROOF_SYSTEM_H
#define LCDSIM_PROOF_SYSTEM_H

#include "netlist/prover/reachability.h"
#include "sources/design/bench.h"
#include "sources/design/netlist/circuit.h"
#include "sources/design/proof/monitor.h"

#include <stdio.h>

/* The bits of one word of a port that may change on any clock. */
typedef struct {
    size_t port_index, word_index;
    uint64_t mask;
    uint64_t idle_value;
    netlist_id node; /* an input of the system: the bits that differ from `idle_value` */
} free_input;

typedef struct {
    netlist *system;
    monitor_outputs monitor;
    /* `run` can give the design the inputs and the busy flag of this step. */
    netlist_id is_replayable;
    LCD_ARRAY(free_input) inputs;
    int64_t clock_hz;
    uint64_t reset_step_count;
    bool has_generator;    /* a PLL or an oscillator, whose start is taken to be time 0 */
    bool has_other_clocks; /* the logic on them is free; see asynchronous.h */
} proof_system;

/* Builds the system of `circuit` on `bench`, for the `config_count` ICs in `configs`. Returns
 * false, with the reason in `error`, if it would not cover all that the design can do. Call
 * proof_system_free in either case. */
bool proof_system_build(proof_system *self, const bench_circuit *circuit, const design_bench *bench,
                        const lcd_config *configs, size_t config_count, lcd_problem *error);
/* Frees what `self` owns. */
void proof_system_free(proof_system *self);

/* Writes to `out` the steps that give the `ports` of the design in `system` the inputs of `trace`,
 * which breaks `rule`. Returns the time of the last step, which is after the violation. */
lcd_ps write_counterexample(FILE *out, const proof_system *system, const port_list *ports,
                            const counterexample *trace, lcd_rule rule);

#endif
