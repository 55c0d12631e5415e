#include "base/memory.h"
#include "netlist/bit_blast.h"
#include "netlist/prover/roles.h"

/* Ternary simulation: every gate other than 0 and 1 is a distinct unknown. */
typedef struct {
    netlist_gate_builder builder;
    netlist_gate last_unknown;
} unknown_gates;

static netlist_gate add_unknown(netlist_gate_builder *builder, netlist_gate, netlist_gate,
                                netlist_gate) {
    return ++((unknown_gates *)builder)->last_unknown;
}

static void simulate_ternary_step(const netlist *system, const word_class *classes,
                                  netlist_gate_word *values) {
    unknown_gates gates = {{add_unknown}, 1};
    for (netlist_id id = 0; id < system->node_count; id++) {
        const netlist_node *node = &system->nodes[id];
        if (node->operation != NETLIST_REGISTER && node->operation != NETLIST_INPUT) {
            values[id] = netlist_blast_node(&gates.builder, node, &values[node->operands[0]],
                                            &values[node->operands[1]], &values[node->operands[2]]);
            continue;
        }
        for (unsigned bit = 0; bit < node->width; bit++)
            values[id].bits[bit] = classes[id].constant_mask >> bit & 1
                                       ? (netlist_gate)(classes[id].constant_value >> bit & 1)
                                       : ++gates.last_unknown;
    }
}

void find_constant_bits(const netlist *system, word_class *classes) {
    const netlist_register *end = system->registers + system->register_count;
    /* A counter would lose one bit in each round. */
    for (const netlist_register *stored = system->registers; stored < end; stored++)
        if (!classes[stored->node].is_counter) {
            classes[stored->node].constant_mask =
                netlist_get_mask(system->nodes[stored->node].width);
            classes[stored->node].constant_value = stored->initial_value;
        }
    LCD_AUTO_FREE netlist_gate_word *values = lcd_allocate(system->node_count, sizeof *values);
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        simulate_ternary_step(system, classes, values);
        for (const netlist_register *stored = system->registers; stored < end; stored++) {
            uint64_t *mask = &classes[stored->node].constant_mask, old_mask = *mask;
            for (unsigned bit = 0; bit < system->nodes[stored->node].width; bit++)
                if (values[stored->next].bits[bit] != values[stored->node].bits[bit])
                    *mask &= ~(UINT64_C(1) << bit);
            has_changed |= *mask != old_mask;
        }
    }
}
