/* Expands a word-level node into single-bit gates of any representation, such as BDDs or an
 * and-inverter graph. */
#ifndef LCDSIM_NETLIST_BIT_BLAST_H
#define LCDSIM_NETLIST_BIT_BLAST_H

#include "netlist/netlist.h"

/* A gate is any int. 0 and 1 are the constants, as in BuDDy and AIGER. */
typedef int netlist_gate;

/* Least significant bit first. Bits beyond the width of the value are 0. */
typedef struct {
    netlist_gate bits[NETLIST_WORD_BITS];
} netlist_gate_word;

/* Put one first in a struct of your own. */
typedef struct netlist_gate_builder netlist_gate_builder;
struct netlist_gate_builder {
    /* Returns `select ? if_true : if_false`. The result must stay valid until the caller of
     * netlist_blast_node releases it; `select` is never a constant. */
    netlist_gate (*add_mux)(netlist_gate_builder *builder, netlist_gate select,
                            netlist_gate if_true, netlist_gate if_false);
};

/* Returns the bits of `value`. */
netlist_gate_word netlist_make_constant_word(uint64_t value);

/* Returns the bits of `node`, given those of its operands; the unused ones are not read. It is not
 * for an input, a register or a memory read. */
netlist_gate_word netlist_blast_node(netlist_gate_builder *builder, const netlist_node *node,
                                     const netlist_gate_word *a, const netlist_gate_word *b,
                                     const netlist_gate_word *c);

#endif
