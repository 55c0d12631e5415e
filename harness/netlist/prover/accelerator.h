/* Jumps over steps in which a transition system only counts. Each jump is exact: it adds only
 * states that ordinary steps reach. */
#ifndef LCDSIM_NETLIST_PROVER_ACCELERATOR_H
#define LCDSIM_NETLIST_PROVER_ACCELERATOR_H

#include "netlist/prover/encoding.h"

/* From a state and constant inputs that satisfy `guard`, `step_count` steps add
 * `repetition_count * offsets[i]` to word i, and so lead to a member of `destinations`. */
typedef struct {
    BDD guard, destinations; /* both are held */
    uint64_t step_count;
    uint64_t repetition_count;
    const uint64_t *offsets; /* valid until accelerator_free */
} counter_jump;

typedef LCD_ARRAY(counter_jump) jump_list;

/* A counter's step is one of these: 0, 1 and -1. */
constexpr unsigned UNIT_STEP_COUNT = 3;

typedef struct {
    const bdd_encoding *encoding;

    /* Private. */
    struct word_steps *steps;
    LCD_ARRAY(struct counting_loop) loops;
    BDD reached;
    uint64_t random_state;
    uint64_t call_count;
    uint64_t next_search_call;
    uint64_t search_interval;
} counter_accelerator;

/* Prepares `self` for `encoding`, which must outlast it. */
void accelerator_init(counter_accelerator *self, const bdd_encoding *encoding);
/* Frees what `self` owns, apart from BDDs. */
void accelerator_free(counter_accelerator *self);

/* Appends jumps to `jumps`. Each starts in `frontier` or in the destinations of an earlier one.
 * None leads into `reached`. */
void accelerator_find_jumps(counter_accelerator *self, BDD frontier, BDD reached, jump_list *jumps);

#endif
