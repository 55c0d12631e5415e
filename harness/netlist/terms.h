/* Values as functions of a repetition count d, for counter skipping.
 *
 * One period of a design is simulated with `value + step * d` in each moving register. Each node
 * that depends on one becomes a term. Constraints say what must hold for repetition d to behave as
 * repetition 0 did, and the solver finds how many repetitions satisfy them all. */
#ifndef LCDSIM_NETLIST_TERMS_H
#define LCDSIM_NETLIST_TERMS_H

#include "netlist/netlist.h"

/* An index into a term_table. NO_TERM stands for a value that does not depend on d. */
typedef uint32_t term_id;
constexpr term_id NO_TERM = 0;

/* The solver does not look beyond this many repetitions. */
constexpr uint64_t MAX_REPETITIONS = UINT64_C(1) << 32;

/* For each d below `horizon`, the term equals value + step * d, modulo 2^width. */
typedef struct {
    netlist_node node; /* its operands are term ids */
    uint64_t value;
    uint64_t step;
    uint64_t horizon;
    bool must_be_constant;
} term;

/* The term must equal its value plus step * d. */
typedef struct {
    term_id id;
    uint64_t step;
} term_constraint;

/* Zero it, and call terms_clear. */
typedef struct {
    term *terms;
    size_t term_count;
    size_t capacity;
    term_constraint *constraints;
    size_t constraint_count;
    bool is_void; /* something happened that no later repetition can match */
} term_table;

/* Empties `table`. */
void terms_clear(term_table *table);
/* Frees the arrays of `table`. */
void terms_free(term_table *table);

/* Returns a term for `value + step * d`, in `width` bits. */
term_id terms_add_counter(term_table *table, unsigned width, uint64_t value, uint64_t step);

/* Returns a term of `width` bits that is `value` for d = 0, and unknown for any other d. */
term_id terms_add_unknown(term_table *table, unsigned width, uint64_t value);

/* Returns the term of node `id` of `design`, given the `values` of all nodes and its own
 * `operand_terms`. */
term_id terms_add_node(term_table *table, const netlist *design, netlist_id id,
                       const uint64_t *values, const term_id operand_terms[NETLIST_OPERAND_COUNT]);

/* Requires that term `id`, which may be NO_TERM, grows by `step` with each repetition. */
void terms_require_step(term_table *table, term_id id, uint64_t step);

/* Returns a lower bound, at least 1, on the first d that violates a constraint. It follows from the
 * horizons alone, and is exact for counters that are only compared. */
uint64_t terms_bound_repetitions(const term_table *table);

#endif
