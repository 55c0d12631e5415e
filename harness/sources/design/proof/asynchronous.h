/* Finds the logic of a design that other clocks than the proof's own can change. A proof gives that
 * logic any value at any time, which covers every rate and phase of those clocks. */
#ifndef LCDSIM_PROOF_ASYNCHRONOUS_H
#define LCDSIM_PROOF_ASYNCHRONOUS_H

#include "netlist/netlist.h"

/* Returns the bits that `reader` reads of each of its operands. */
uint64_t get_read_bits(const netlist_node *reader);

/* `clock_bits`, by node, has the bits of each input node that are other clocks. Sets, by node,
 * `is_asynchronous` where the value can change as one of them does, and `is_free` where that change
 * originates: at a clock, a register or a memory read. Both arrays are overwritten. */
void mark_asynchronous_nodes(const netlist *design, const uint64_t *clock_bits,
                             bool *is_asynchronous, bool *is_free);

#endif
