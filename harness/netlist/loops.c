#include "netlist/netlist.h"

#include "base/memory.h"

#include <stdlib.h>

typedef struct {
    const netlist *design;
    const uint64_t *values;
    uint64_t *reached_bits; /* by node */
    netlist_id *stack;
    size_t depth;
} loop_search;

static void mark_bits_reachable(loop_search *self, netlist_id id, uint64_t bits) {
    bits &= netlist_get_mask(self->design->nodes[id].width) & ~self->reached_bits[id];
    if (bits == 0)
        return;
    self->reached_bits[id] |= bits;
    *LCD_APPEND(self->stack, self->depth) = id;
}

static void expand_register(loop_search *self, const netlist_register *stored, uint64_t bits) {
    if (stored->kind == NETLIST_FLIP_FLOP || (self->values && !self->values[stored->load]))
        return;
    mark_bits_reachable(self, stored->load, 1);
    mark_bits_reachable(self, stored->load_value, bits);
}

/* Returns the bits in which `other` decides an AND or an OR, and `operand` does not. */
static uint64_t get_masked_bits(const loop_search *self, netlist_operation operation,
                                netlist_id operand, netlist_id other) {
    if (!self->values || (operation != NETLIST_AND && operation != NETLIST_OR))
        return 0;
    return operation == NETLIST_AND ? self->values[operand] & ~self->values[other]
                                    : ~self->values[operand] & self->values[other];
}

static void expand_node(loop_search *self, netlist_id id) {
    const netlist_node *node = &self->design->nodes[id];
    const netlist_id *operands = node->operands;
    uint64_t bits = self->reached_bits[id];
    switch (node->operation) {
    case NETLIST_REGISTER:
        expand_register(self, netlist_get_register(self->design, id), bits);
        return;
    case NETLIST_MUX:
        mark_bits_reachable(self, operands[0], 1);
        for (unsigned arm = 1; arm <= 2; arm++)
            if (!self->values || self->values[operands[0]] == (arm == 1))
                mark_bits_reachable(self, operands[arm], bits);
        return;
    case NETLIST_SLICE:
        mark_bits_reachable(self, operands[0], bits << node->immediate);
        return;
    case NETLIST_CONCAT:
        mark_bits_reachable(self, operands[0], bits);
        mark_bits_reachable(self, operands[1], bits >> node->immediate);
        return;
    default:
        break;
    }
    /* A bit of a sum or a product reads the operands' bits up to its own. */
    if (node->operation >= NETLIST_ADD && node->operation <= NETLIST_MULTIPLY)
        bits = UINT64_MAX >> __builtin_clzll(bits);
    else if (node->operation < NETLIST_MARK || node->operation > NETLIST_XOR)
        bits = UINT64_MAX;
    for (unsigned i = 0; i < 2; i++)
        mark_bits_reachable(self, operands[i],
                            bits &
                                ~get_masked_bits(self, node->operation, operands[i], operands[!i]));
}

/* Returns the bits of `stored` that its `bits` read. */
static uint64_t find_bits_read(const netlist *design, const uint64_t *values,
                               const netlist_register *stored, uint64_t bits) {
    loop_search search = {design, values, lcd_allocate(design->node_count, sizeof(uint64_t)),
                          nullptr, 0};
    expand_register(&search, stored, bits);
    while (search.depth > 0)
        expand_node(&search, search.stack[--search.depth]);
    uint64_t bits_read = search.reached_bits[stored->node];
    free(search.reached_bits);
    free(search.stack);
    return bits_read;
}

bool netlist_is_on_loop(const netlist *design, const uint64_t *values,
                        const netlist_register *stored, uint64_t bits) {
    for (bits &= find_bits_read(design, values, stored, bits); bits != 0; bits &= bits - 1)
        if (find_bits_read(design, values, stored, bits & -bits) & bits & -bits)
            return true;
    return false;
}
