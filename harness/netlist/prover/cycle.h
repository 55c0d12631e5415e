/* Finds, by simulation, a sequence of steps that a transition system repeats while its counters
 * advance, such as the period of a prescaler. The result is only a guess, for accelerator.h. */
#ifndef LCDSIM_NETLIST_PROVER_CYCLE_H
#define LCDSIM_NETLIST_PROVER_CYCLE_H

#include "netlist/prover/encoding.h"

/* Consecutive steps that add the same offsets. Only counters change if there are several steps. */
typedef struct {
    uint64_t step_count;
    /* By word of the encoding. */
    uint64_t *start_values;
    uint64_t *offsets;
} cycle_segment;

typedef LCD_ARRAY(cycle_segment) segment_list;

/* Simulates `encoding` from `assignment`, whose inputs stay constant, for at most `max_step_count`
 * steps. Sets `cycle` to one period, or leaves it empty. Periods of up to `inner_count` segments
 * are passed over, to find the cycle around them. Returns the number of steps simulated. */
uint64_t find_cycle(const bdd_encoding *encoding, const bool *assignment, uint64_t max_step_count,
                    size_t inner_count, segment_list *cycle);
/* Frees the segments of `list`. */
void free_segments(segment_list *list);

#endif
