/* Classifies the registers and inputs of a transition system by how they are used. The roles decide
 * the variable order and what is abstracted first, so a wrong one costs only time. */
#ifndef LCDSIM_NETLIST_PROVER_ROLES_H
#define LCDSIM_NETLIST_PROVER_ROLES_H

#include "netlist/netlist.h"

/* In the order of their BDD variables. */
typedef enum : uint8_t {
    ROLE_CONTROL,
    ROLE_COUNT_VALUE, /* a wide counter, or a word that one is loaded from or compared with */
    ROLE_NARROW_DATA,
    ROLE_WIDE_DATA,
    ROLE_MEMORY,
} word_role;

typedef struct {
    word_role role;
    bool is_counter;
    /* From find_constant_bits: these bits of a register are always those of `constant_value`. */
    uint64_t constant_mask, constant_value;
} word_class;

/* Returns the class of each node of `system`, which the caller frees. */
[[nodiscard]] word_class *classify_words(const netlist *system);

/* Finds, by induction, bits of the registers of `system` that never change, such as the RS bit of a
 * text buffer. They stay constant where the rest of a register is replaced by a free input. */
void find_constant_bits(const netlist *system, word_class *classes);

/* Returns whether `node` of `system` is arithmetic whose BDD may be exponential in any order. */
bool is_nonlinear(const netlist *system, const netlist_node *node);

#endif
