/* Shorthand for building single-bit logic in a netlist. Each function returns a node of `design`.
 */
#ifndef LCDSIM_NETLIST_PROVER_LOGIC_H
#define LCDSIM_NETLIST_PROVER_LOGIC_H

#include "netlist/netlist.h"

/* Returns `a && b`. */
static inline netlist_id add_and(netlist *design, netlist_id a, netlist_id b) {
    return netlist_add_binary(design, NETLIST_AND, a, b);
}

/* Returns `a && !b`. */
static inline netlist_id add_and_not(netlist *design, netlist_id a, netlist_id b) {
    return a == b ? NETLIST_FALSE : add_and(design, a, netlist_add_not(design, b));
}

/* Returns `a || b`. */
static inline netlist_id add_or(netlist *design, netlist_id a, netlist_id b) {
    return netlist_add_binary(design, NETLIST_OR, a, b);
}

/* Returns `a != b`. */
static inline netlist_id add_xor(netlist *design, netlist_id a, netlist_id b) {
    return a == b ? NETLIST_FALSE : netlist_add_binary(design, NETLIST_XOR, a, b);
}

/* Returns `word operation value`, where `word` has any width that holds `value`. */
static inline netlist_id add_with_constant(netlist *design, netlist_operation operation,
                                           netlist_id word, uint64_t value) {
    return netlist_add_binary(design, operation, word,
                              netlist_add_constant(design, design->nodes[word].width, value));
}

#endif
