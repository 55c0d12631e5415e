/* Solves the constraints of a term_table exactly, with BDDs over the bits of the repetition count.
 * BuDDy has one global state: call term_solver_stop before any other use of it. */
#ifndef LCDSIM_NETLIST_TERM_SOLVER_H
#define LCDSIM_NETLIST_TERM_SOLVER_H

#include "netlist/terms.h"

/* Returns the first d that violates a constraint of `table`. Where the terms are too large, or
 * involve a memory, a product or a quotient, it returns a lower bound of at least 1. Adds the
 * number of BDD operations to `operation_count`. */
uint64_t term_solver_count_repetitions(const term_table *table, uint64_t *operation_count);

/* Frees BuDDy's state, if the solver has started it. */
void term_solver_stop(void);

#endif
