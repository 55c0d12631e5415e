/* Forward reachability on BDDs, with counterexamples. */
#ifndef LCDSIM_NETLIST_PROVER_REACHABILITY_H
#define LCDSIM_NETLIST_PROVER_REACHABILITY_H

#include "netlist/prover/encoding.h"

/* From step `step_index` on, the input node `input` has `value`. */
typedef struct {
    uint64_t step_index;
    netlist_id input;
    uint64_t value;
} input_change;

/* Inputs that lead to the target. Each is 0 until its first change. */
typedef struct {
    LCD_ARRAY(input_change) changes; /* in order of time */
    uint64_t target_step_index;
} counterexample;

/* The cut nodes, by node, on whose values a counterexample depends. */
typedef struct {
    bool *is_relevant; /* with other values of these, the system may pass through other states */
    bool *is_cause;    /* with other values of these, it may miss the target; an estimate */
} cut_dependencies;

/* Returns whether the target of `encoding` is reachable. If so, it fills in `trace`, whose changes
 * the caller frees, and the zeroed arrays of `dependencies`. */
bool search_target(const bdd_encoding *encoding, counterexample *trace,
                   cut_dependencies dependencies);

#endif
