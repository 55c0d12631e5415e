#include "netlist/cone.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* What a copy does with a node. */
typedef enum : uint8_t { COPY_NODE, OMIT_NODE, USE_INITIAL_VALUE } node_action;

typedef struct {
    const netlist *source;
    node_action *actions; /* by source node */
    netlist *copy;
    netlist_id *node_map; /* from source node to copied node */
    size_t *memory_map;   /* 1 + the index of the copied memory, or 0 */
} netlist_copier;

static netlist_id copy_node(netlist_copier *self, netlist_id id) {
    netlist_node node = self->source->nodes[id];
    for (unsigned i = 0; i < NETLIST_OPERAND_COUNT; i++)
        node.operands[i] = self->node_map[node.operands[i]];
    if (node.operation == NETLIST_MARK)
        return node.operands[0];
    if (node.operation == NETLIST_REGISTER) {
        uint64_t initial_value = netlist_get_register(self->source, id)->initial_value;
        return self->actions[id] == USE_INITIAL_VALUE
                   ? netlist_add_constant(self->copy, node.width, initial_value)
                   : netlist_add_register(self->copy, node.width, initial_value);
    }
    if (node.operation == NETLIST_INPUT)
        return netlist_add_input(self->copy, node.width);
    if (node.operation == NETLIST_READ) {
        if (self->memory_map[node.immediate] == 0)
            self->memory_map[node.immediate] = ++self->copy->memory_count;
        node.immediate = self->memory_map[node.immediate] - 1;
    }
    return netlist_add_node(self->copy, node);
}

/* Starts a new copy. Its memories are only counted. */
static void copy_nodes(netlist_copier *self) {
    self->copy = netlist_create();
    memset(self->memory_map, 0, self->source->memory_count * sizeof *self->memory_map);
    for (netlist_id id = 0; id < self->source->node_count; id++)
        self->node_map[id] = self->actions[id] == OMIT_NODE ? NETLIST_FALSE : copy_node(self, id);
}

static void copy_state(const netlist_copier *self) {
    const netlist *source = self->source;
    const netlist_id *map = self->node_map;
    netlist *copy = self->copy;
    for (size_t i = 0; i < source->register_count; i++) {
        const netlist_register *old = &source->registers[i];
        if (self->actions[old->node] == COPY_NODE)
            *netlist_get_register(copy, map[old->node]) =
                (netlist_register){old->kind,
                                   map[old->node],
                                   map[old->clock],
                                   map[old->next],
                                   map[old->load],
                                   map[old->load_value],
                                   old->initial_value,
                                   lcd_copy_string(old->name),
                                   lcd_copy_string(old->source)};
    }
    size_t memory_count = copy->memory_count;
    copy->memory_count = 0;
    while (copy->memory_count < memory_count)
        (void)LCD_APPEND(copy->memories, copy->memory_count);
    for (size_t i = 0; i < source->memory_count; i++) {
        netlist_memory memory = source->memories[i];
        if (self->memory_map[i] == 0)
            continue;
        memory.initial_words =
            lcd_copy_array(memory.initial_words, memory.word_count, sizeof(uint64_t));
        copy->memories[self->memory_map[i] - 1] = memory;
    }
    for (size_t i = 0; i < source->write_port_count; i++) {
        const netlist_write_port *old = &source->write_ports[i];
        if (self->memory_map[old->memory_index] != 0)
            *LCD_APPEND(copy->write_ports, copy->write_port_count) =
                (netlist_write_port){self->memory_map[old->memory_index] - 1, map[old->clock],
                                     map[old->address], map[old->data], map[old->enable]};
    }
}

static netlist_id *copy_words(const netlist_copier *self, const netlist_id *words, unsigned width,
                              bool is_zeroed) {
    netlist_id *copied = lcd_allocate(netlist_count_words(width) + 1, sizeof *copied);
    for (size_t i = 0; i < netlist_count_words(width); i++)
        copied[i] = is_zeroed
                        ? netlist_add_constant(self->copy, self->source->nodes[words[i]].width, 0)
                        : self->node_map[words[i]];
    return copied;
}

static void copy_names(const netlist_copier *self) {
    netlist *copy = self->copy;
    for (size_t i = 0; i < self->source->port_count; i++) {
        netlist_port port = self->source->ports[i];
        port.name = lcd_copy_string(port.name);
        for (unsigned aspect = 0; aspect < NETLIST_ASPECT_COUNT; aspect++)
            port.words[aspect] =
                copy_words(self, port.words[aspect], port.width, aspect != NETLIST_EXTERNAL);
        *LCD_APPEND(copy->ports, copy->port_count) = port;
    }
    for (size_t i = 0; i < self->source->signal_count; i++) {
        const netlist_signal *signal = &self->source->signals[i];
        bool is_available = true;
        for (size_t word = 0; word < netlist_count_words(signal->width); word++)
            is_available &= self->actions[signal->words[word]] != OMIT_NODE;
        if (is_available)
            *LCD_APPEND(copy->signals, copy->signal_count) = (netlist_signal){
                lcd_copy_string(signal->name), signal->width,
                copy_words(self, signal->words, signal->width, false), signal->is_partial};
    }
}

/* Assumes that every register is constant, and drops those that contradict it, to a fixed point. */
static void find_constant_registers(netlist_copier *self, const netlist_id *, size_t) {
    const netlist *source = self->source;
    for (size_t i = 0; i < source->register_count; i++)
        self->actions[source->registers[i].node] = USE_INITIAL_VALUE;
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        copy_nodes(self);
        const netlist_id *map = self->node_map;
        for (size_t i = 0; i < source->register_count; i++) {
            const netlist_register *stored = &source->registers[i];
            bool is_constant = map[stored->next] == map[stored->node] &&
                               (map[stored->load_value] == map[stored->node] ||
                                map[stored->load] == NETLIST_FALSE);
            if (!is_constant && self->actions[stored->node] == USE_INITIAL_VALUE) {
                self->actions[stored->node] = COPY_NODE;
                has_changed = true;
            }
        }
        self->copy->memory_count = 0;
        netlist_free(self->copy);
    }
}

static void find_unused_nodes(netlist_copier *self, const netlist_id *roots, size_t root_count) {
    const netlist *source = self->source;
    LCD_AUTO_FREE bool *is_needed = lcd_allocate(source->node_count, sizeof *is_needed);
    for (size_t i = 0; i < root_count; i++)
        is_needed[roots[i]] = true;
    netlist_mark_fanin(source, is_needed, true);
    for (netlist_id id = 0; id < source->node_count; id++) {
        const netlist_node *node = &source->nodes[id];
        bool is_omitted = !is_needed[id] &&
                          (node->operation == NETLIST_REGISTER || node->operation == NETLIST_READ);
        for (unsigned i = 0; i < NETLIST_OPERAND_COUNT; i++)
            is_omitted |= self->actions[node->operands[i]] == OMIT_NODE;
        self->actions[id] = is_omitted ? OMIT_NODE : COPY_NODE;
    }
}

static netlist *copy_netlist(const netlist *source, netlist_id *roots, size_t root_count,
                             void (*choose_actions)(netlist_copier *, const netlist_id *, size_t)) {
    netlist_copier self = {.source = source,
                           .actions = lcd_allocate(source->node_count, sizeof(node_action)),
                           .node_map = lcd_allocate(source->node_count, sizeof(netlist_id)),
                           .memory_map = lcd_allocate(source->memory_count + 1, sizeof(size_t))};
    choose_actions(&self, roots, root_count);
    copy_nodes(&self);
    copy_state(&self);
    copy_names(&self);
    for (size_t i = 0; i < root_count; i++)
        roots[i] = self.node_map[roots[i]];
    free(self.actions);
    free(self.node_map);
    free(self.memory_map);
    return self.copy;
}

netlist *netlist_extract_cone(const netlist *design, netlist_id *roots, size_t root_count) {
    netlist *folded = copy_netlist(design, roots, root_count, find_constant_registers);
    netlist *cone = copy_netlist(folded, roots, root_count, find_unused_nodes);
    netlist_free(folded);
    return cone;
}

netlist *netlist_reduce_to_cone(const netlist *design, netlist_id *const *addresses, size_t count) {
    LCD_AUTO_FREE netlist_id *roots = lcd_allocate(count, sizeof *roots);
    for (size_t i = 0; i < count; i++)
        roots[i] = *addresses[i];
    netlist *cone = netlist_extract_cone(design, roots, count);
    for (size_t i = 0; i < count; i++)
        *addresses[i] = roots[i];
    return cone;
}
