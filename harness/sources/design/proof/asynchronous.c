#include "sources/design/proof/asynchronous.h"

#include <string.h>

uint64_t get_read_bits(const netlist_node *reader) {
    return reader->operation == NETLIST_SLICE ? netlist_get_mask(reader->width) << reader->immediate
                                              : UINT64_MAX;
}

static bool is_free_node(const netlist *design, const uint64_t *clock_bits,
                         const bool *is_asynchronous, netlist_id id) {
    const netlist_node *node = &design->nodes[id];
    if (node->operation == NETLIST_REGISTER) {
        const netlist_register *stored = netlist_get_register(design, id);
        return is_asynchronous[stored->clock] || is_asynchronous[stored->load] ||
               (stored->kind == NETLIST_FLIP_FLOP && is_asynchronous[stored->load_value]);
    }
    bool is_free = clock_bits[id] == netlist_get_mask(node->width);
    for (unsigned i = 0; i < NETLIST_OPERAND_COUNT; i++)
        is_free |= !is_asynchronous[node->operands[i]] &&
                   (clock_bits[node->operands[i]] & get_read_bits(node));
    for (size_t i = 0; node->operation == NETLIST_READ && i < design->write_port_count; i++)
        is_free |= design->write_ports[i].memory_index == node->immediate &&
                   is_asynchronous[design->write_ports[i].clock];
    return is_free;
}

void mark_asynchronous_nodes(const netlist *design, const uint64_t *clock_bits,
                             bool *is_asynchronous, bool *is_free) {
    memset(is_asynchronous, 0, design->node_count * sizeof *is_asynchronous);
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (netlist_id id = 0; id < design->node_count; id++) {
            const netlist_node *node = &design->nodes[id];
            bool can_change = is_free[id] = is_free_node(design, clock_bits, is_asynchronous, id);
            for (unsigned i = 0; i < NETLIST_OPERAND_COUNT; i++)
                can_change |= is_asynchronous[node->operands[i]];
            if (node->operation == NETLIST_REGISTER)
                can_change |= is_asynchronous[netlist_get_register(design, id)->load_value];
            has_grown |= can_change && !is_asynchronous[id];
            is_asynchronous[id] |= can_change;
        }
    }
}
