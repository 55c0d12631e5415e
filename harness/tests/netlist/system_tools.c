#include "tests/netlist/system_tools.h"

#include "base/memory.h"
#include "netlist/bit_blast.h"

uint64_t *create_initial_values(const netlist *system) {
    uint64_t *values = lcd_allocate(system->node_count + system->register_count, sizeof *values);
    for (size_t i = 0; i < system->register_count; i++)
        values[system->registers[i].node] = system->registers[i].initial_value;
    return values;
}

void evaluate_system(const netlist *system, uint64_t *values) {
    for (netlist_id id = 0; id < system->node_count; id++) {
        const netlist_node *node = &system->nodes[id];
        if (node->operation != NETLIST_INPUT && node->operation != NETLIST_REGISTER)
            values[id] = netlist_compute_node(node, values[node->operands[0]],
                                              values[node->operands[1]], values[node->operands[2]]);
    }
}

void clock_system(const netlist *system, uint64_t *values) {
    uint64_t *next_values = values + system->node_count;
    for (size_t i = 0; i < system->register_count; i++)
        next_values[i] = values[system->registers[i].next];
    for (size_t i = 0; i < system->register_count; i++)
        values[system->registers[i].node] = next_values[i];
}

typedef struct {
    netlist_gate_builder base;
    FILE *out;
    int net_count;
} blif_writer;

static netlist_gate write_mux(netlist_gate_builder *builder, netlist_gate select,
                              netlist_gate if_true, netlist_gate if_false) {
    blif_writer *self = (blif_writer *)builder;
    (void)fprintf(self->out, ".names n%d n%d n%d n%d\n11- 1\n0-1 1\n", select, if_true, if_false,
                  self->net_count);
    return self->net_count++;
}

void write_blif(FILE *out, const netlist *system, netlist_id target) {
    LCD_AUTO_FREE bool *is_needed = lcd_allocate(system->node_count, sizeof *is_needed);
    LCD_AUTO_FREE netlist_gate_word *words = lcd_allocate(system->node_count, sizeof *words);
    is_needed[target] = true;
    netlist_mark_fanin(system, is_needed, true);
    blif_writer writer = {{write_mux}, out, 2};
    (void)fputs(".model system\n.outputs target\n.inputs unused\n.latch unused unused_state "
                "0\n.names n0\n.names n1\n1\n",
                out);
    for (netlist_id id = 0; id < system->node_count; id++) {
        const netlist_node *node = &system->nodes[id];
        bool is_leaf = node->operation == NETLIST_INPUT || node->operation == NETLIST_REGISTER;
        if (is_needed[id] && !is_leaf)
            words[id] = netlist_blast_node(&writer.base, node, &words[node->operands[0]],
                                           &words[node->operands[1]], &words[node->operands[2]]);
        for (unsigned bit = 0; is_needed[id] && is_leaf && bit < node->width; bit++) {
            words[id].bits[bit] = writer.net_count++;
            if (node->operation == NETLIST_INPUT)
                (void)fprintf(out, ".inputs n%d\n", words[id].bits[bit]);
        }
    }
    for (const netlist_register *stored = system->registers;
         stored < system->registers + system->register_count; stored++)
        for (unsigned bit = 0; is_needed[stored->node] && bit < system->nodes[stored->node].width;
             bit++)
            (void)fprintf(out, ".latch n%d n%d %d\n", words[stored->next].bits[bit],
                          words[stored->node].bits[bit], (int)(stored->initial_value >> bit & 1));
    (void)fprintf(out, ".names n%d target\n1 1\n.end\n", words[target].bits[0]);
}
