/* Construction of a netlist, with constant folding and structural hashing. */
#include "netlist/netlist.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

netlist *netlist_create(void) {
    netlist *design = lcd_allocate(1, sizeof *design);
    netlist_add_constant(design, 1, 0);
    netlist_add_constant(design, 1, 1);
    return design;
}

void netlist_free(netlist *design) {
    if (!design)
        return;
    for (size_t i = 0; i < design->register_count; i++) {
        free(design->registers[i].name);
        free(design->registers[i].source);
    }
    for (size_t i = 0; i < design->memory_count; i++)
        free(design->memories[i].initial_words);
    for (size_t i = 0; i < design->port_count; i++) {
        free(design->ports[i].name);
        for (unsigned aspect = 0; aspect < NETLIST_ASPECT_COUNT; aspect++)
            free(design->ports[i].words[aspect]);
    }
    for (size_t i = 0; i < design->signal_count; i++) {
        free(design->signals[i].name);
        free(design->signals[i].words);
    }
    for (size_t i = 0; i < design->alias_count; i++)
        free(design->aliases[i].name);
    free(design->aliases);
    for (size_t i = 0; i < design->mark_count; i++)
        free(design->mark_names[i]);
    void *arrays[] = {
        design->nodes, design->registers, design->memories, design->write_ports,
        design->ports, design->signals,   design->slots,    (void *)design->mark_names};
    for (size_t i = 0; i < LCD_COUNT_OF(arrays); i++)
        free(arrays[i]);
    free(design);
}

/* Structural hashing */

constexpr netlist_id NO_NODE = UINT32_MAX;

static netlist_id *find_slot(const netlist *design, const netlist_node *node) {
    constexpr uint64_t multiplier = 0x9E3779B97F4A7C15; /* 2^64 divided by the golden ratio */
    uint64_t hash = (node->immediate + ((uint64_t)node->operation << 8 | node->width)) * multiplier;
    for (unsigned i = 0; i < NETLIST_OPERAND_COUNT; i++)
        hash = ((hash >> 32 ^ hash) + node->operands[i]) * multiplier;
    for (size_t index = hash >> 32;; index++) {
        netlist_id *slot = &design->slots[index & (design->slot_count - 1)];
        if (*slot == NO_NODE)
            return slot;
        const netlist_node *other = &design->nodes[*slot];
        if (other->operation == node->operation && other->width == node->width &&
            other->immediate == node->immediate &&
            memcmp(other->operands, node->operands, sizeof node->operands) == 0)
            return slot;
    }
}

static netlist_id intern_node(netlist *design, netlist_node node) {
    if (2 * design->node_count >= design->slot_count) {
        design->slot_count = design->slot_count > 0 ? 4 * design->slot_count : 1024;
        design->slots = lcd_reallocate(design->slots, design->slot_count, sizeof *design->slots);
        memset(design->slots, 0xFF, design->slot_count * sizeof *design->slots);
        for (netlist_id id = 0; id < design->node_count; id++)
            *find_slot(design, &design->nodes[id]) = id;
    }
    netlist_id *slot = find_slot(design, &node);
    if (*slot == NO_NODE) {
        *slot = (netlist_id)design->node_count;
        *LCD_APPEND(design->nodes, design->node_count) = node;
    }
    return *slot;
}

/* Simplification. Each function returns NO_NODE if it has no rule for the node. */

static bool is_constant(const netlist *design, netlist_id id) {
    return design->nodes[id].operation == NETLIST_CONSTANT;
}

static bool has_value(const netlist *design, netlist_id id, uint64_t value) {
    return is_constant(design, id) && design->nodes[id].immediate == value;
}

static netlist_id simplify_slice(netlist *design, netlist_node node) {
    netlist_node inner = design->nodes[node.operands[0]];
    unsigned offset = (unsigned)node.immediate;
    unsigned split = (unsigned)inner.immediate;
    if (node.width == inner.width)
        return node.operands[0];
    if (inner.operation == NETLIST_SLICE)
        return netlist_add_slice(design, inner.operands[0], split + offset, node.width);
    if (inner.operation == NETLIST_CONCAT && offset + node.width <= split)
        return netlist_add_slice(design, inner.operands[0], offset, node.width);
    if (inner.operation == NETLIST_CONCAT && offset >= split)
        return netlist_add_slice(design, inner.operands[1], offset - split, node.width);
    /* Verilog computes `count + 1` in 32 bits, and then truncates it. */
    const netlist_node *extended = &design->nodes[inner.operands[0]];
    if (offset == 0 && (inner.operation == NETLIST_ADD || inner.operation == NETLIST_SUBTRACT) &&
        extended->operation == NETLIST_CONCAT && extended->immediate == node.width) {
        netlist_id a = netlist_add_slice(design, inner.operands[0], 0, node.width);
        netlist_id b = netlist_add_slice(design, inner.operands[1], 0, node.width);
        return netlist_add_binary(design, inner.operation, a, b);
    }
    return NO_NODE;
}

/* Compares a zero-extended value with a constant at the value's own width. */
static netlist_id simplify_comparison(netlist *design, netlist_node node) {
    for (unsigned side = 0; side < 2; side++) {
        netlist_node extended = design->nodes[node.operands[side]];
        netlist_node other = design->nodes[node.operands[!side]];
        if (other.operation != NETLIST_CONSTANT)
            continue;
        if (node.operation == NETLIST_EQUAL && other.width == 1)
            return other.immediate ? node.operands[side]
                                   : netlist_add_not(design, node.operands[side]);
        if (extended.operation != NETLIST_CONCAT || !has_value(design, extended.operands[1], 0))
            continue;
        if (other.immediate >> extended.immediate != 0)
            return node.operation == NETLIST_LESS && side == 0 ? NETLIST_TRUE : NETLIST_FALSE;
        node.operands[side] = extended.operands[0];
        node.operands[!side] =
            netlist_add_constant(design, (unsigned)extended.immediate, other.immediate);
        return netlist_add_node(design, node);
    }
    return NO_NODE;
}

/* Rewrites `a & 0x0FF` as a truncation, which keeps a counter affine for terms.c. */
static netlist_id simplify_low_mask(netlist *design, netlist_node node) {
    uint64_t mask = design->nodes[node.operands[1]].immediate;
    if (!is_constant(design, node.operands[1]) || (mask & (mask + 1)) != 0)
        return NO_NODE;
    unsigned width = (unsigned)__builtin_popcountll(mask);
    netlist_id low = netlist_add_slice(design, node.operands[0], 0, width);
    return netlist_add_concat(design, low, netlist_add_constant(design, node.width - width, 0));
}

static netlist_id simplify_mux(netlist *design, netlist_node node) {
    netlist_id select = node.operands[0], if_true = node.operands[1], if_false = node.operands[2];
    if (select == NETLIST_TRUE || if_true == if_false)
        return if_true;
    if (select == NETLIST_FALSE)
        return if_false;
    if (if_true == NETLIST_TRUE && if_false == NETLIST_FALSE)
        return select;
    if (design->nodes[select].operation == NETLIST_NOT)
        return netlist_add_mux(design, design->nodes[select].operands[0], if_false, if_true);
    /* Yosys repeats a condition at each level of a nested statement. */
    for (unsigned arm = 1; arm <= 2; arm++) {
        const netlist_node *inner = &design->nodes[node.operands[arm]];
        if (inner->operation == NETLIST_MUX && inner->operands[0] == select) {
            node.operands[arm] = inner->operands[arm];
            return netlist_add_node(design, node);
        }
    }
    return NO_NODE;
}

static netlist_id simplify_node(netlist *design, netlist_node node) {
    netlist_id a = node.operands[0], b = node.operands[1];
    uint64_t ones = netlist_get_mask(node.width);
    switch (node.operation) {
    case NETLIST_NOT:
        return design->nodes[a].operation == NETLIST_NOT ? design->nodes[a].operands[0] : NO_NODE;
    case NETLIST_AND:
    case NETLIST_OR: {
        uint64_t dominant = node.operation == NETLIST_OR ? ones : 0;
        if (a == b || has_value(design, a, dominant) || has_value(design, b, dominant ^ ones))
            return a;
        if (has_value(design, b, dominant) || has_value(design, a, dominant ^ ones))
            return b;
        return node.operation == NETLIST_AND ? simplify_low_mask(design, node) : NO_NODE;
    }
    case NETLIST_XOR:
    case NETLIST_ADD:
        return has_value(design, a, 0) ? b : has_value(design, b, 0) ? a : NO_NODE;
    case NETLIST_SUBTRACT:
        return has_value(design, b, 0) ? a : NO_NODE;
    case NETLIST_SHIFT_LEFT:
    case NETLIST_SHIFT_RIGHT:
        return has_value(design, a, 0) || has_value(design, b, 0) ? a : NO_NODE;
    case NETLIST_EQUAL:
    case NETLIST_LESS:
        return simplify_comparison(design, node);
    case NETLIST_MUX:
        return simplify_mux(design, node);
    case NETLIST_SLICE:
        return simplify_slice(design, node);
    default:
        return NO_NODE;
    }
}

/* Nodes */

netlist_id netlist_add_node(netlist *design, netlist_node node) {
    if (node.operation <= NETLIST_MARK)
        return intern_node(design, node);
    const netlist_id *operands = node.operands;
    if (is_constant(design, operands[0]) && is_constant(design, operands[1]) &&
        is_constant(design, operands[2]))
        return netlist_add_constant(design, node.width,
                                    netlist_compute_node(&node,
                                                         design->nodes[operands[0]].immediate,
                                                         design->nodes[operands[1]].immediate,
                                                         design->nodes[operands[2]].immediate));
    netlist_id simpler = simplify_node(design, node);
    return simpler != NO_NODE ? simpler : intern_node(design, node);
}

netlist_id netlist_add_constant(netlist *design, unsigned width, uint64_t value) {
    return intern_node(
        design,
        (netlist_node){NETLIST_CONSTANT, (uint8_t)width, {}, value & netlist_get_mask(width)});
}

netlist_id netlist_add_input(netlist *design, unsigned width) {
    return intern_node(design,
                       (netlist_node){NETLIST_INPUT, (uint8_t)width, {}, design->node_count});
}

netlist_id netlist_add_register(netlist *design, unsigned width, uint64_t initial_value) {
    netlist_id node = intern_node(
        design, (netlist_node){NETLIST_REGISTER, (uint8_t)width, {}, design->register_count});
    *LCD_APPEND(design->registers, design->register_count) = (netlist_register){
        .node = node, .next = node, .load_value = node, .initial_value = initial_value};
    return node;
}

netlist_id netlist_add_not(netlist *design, netlist_id a) {
    return netlist_add_node(design, (netlist_node){NETLIST_NOT, design->nodes[a].width, {a}, 0});
}

netlist_id netlist_add_binary(netlist *design, netlist_operation operation, netlist_id a,
                              netlist_id b) {
    uint8_t width = operation >= NETLIST_EQUAL ? 1 : design->nodes[a].width;
    return netlist_add_node(design, (netlist_node){operation, width, {a, b}, 0});
}

netlist_id netlist_add_mux(netlist *design, netlist_id select, netlist_id if_true,
                           netlist_id if_false) {
    return netlist_add_node(
        design,
        (netlist_node){NETLIST_MUX, design->nodes[if_true].width, {select, if_true, if_false}, 0});
}

netlist_id netlist_add_slice(netlist *design, netlist_id a, unsigned offset, unsigned width) {
    return netlist_add_node(design, (netlist_node){NETLIST_SLICE, (uint8_t)width, {a}, offset});
}

netlist_id netlist_add_concat(netlist *design, netlist_id low, netlist_id high) {
    uint8_t low_width = design->nodes[low].width;
    uint8_t width = (uint8_t)(low_width + design->nodes[high].width);
    return netlist_add_node(design, (netlist_node){NETLIST_CONCAT, width, {low, high}, low_width});
}

netlist_id netlist_add_bit(netlist *design, const netlist_id *words, unsigned bit_index) {
    return netlist_add_slice(design, words[bit_index / NETLIST_WORD_BITS],
                             bit_index % NETLIST_WORD_BITS, 1);
}

/* Queries */

const netlist_port *netlist_find_port(const netlist *design, const char *name) {
    for (size_t i = 0; i < design->port_count; i++)
        if (strcmp(design->ports[i].name, name) == 0)
            return &design->ports[i];
    return nullptr;
}

/* Returns whether the next value of register `index` reads its own through one of the `required`
 * operations, and otherwise only through wiring, multiplexed data and `allowed` ones. Both are sets
 * of bits, by operation. */
static bool has_feedback(const netlist *design, size_t index, unsigned required, unsigned allowed) {
    enum : uint8_t { COPIED = 1, COMPUTED = 2 };
    const netlist_register *stored = &design->registers[index];
    if (stored->kind != NETLIST_FLIP_FLOP || design->nodes[stored->node].width < 2 ||
        stored->next <= stored->node)
        return false;
    LCD_AUTO_FREE uint8_t *paths = lcd_allocate(stored->next + 1, 1);
    paths[stored->next] = COPIED;
    for (netlist_id id = stored->next; id > stored->node; id--) {
        const netlist_node *node = &design->nodes[id];
        if (paths[id] == 0 ||
            !((required | allowed) >> node->operation & 1 || node->operation >= NETLIST_MUX))
            continue;
        for (unsigned i = node->operation == NETLIST_MUX; i < NETLIST_OPERAND_COUNT; i++)
            paths[node->operands[i]] |= required >> node->operation & 1 ? COMPUTED : paths[id];
    }
    return paths[stored->node] & COMPUTED;
}

bool netlist_is_counter(const netlist *design, size_t index) {
    return has_feedback(design, index, 1U << NETLIST_ADD | 1U << NETLIST_SUBTRACT, 0);
}

bool netlist_has_xor_feedback(const netlist *design, size_t index) {
    return has_feedback(design, index, 1U << NETLIST_XOR | 1U << NETLIST_PARITY,
                        1U << NETLIST_NOT | 1U << NETLIST_AND | 1U << NETLIST_OR |
                            1U << NETLIST_SHIFT_LEFT | 1U << NETLIST_SHIFT_RIGHT);
}

typedef struct {
    bool *is_needed;
    netlist_id *stack;
    size_t depth;
} fanin_search;

static void push_nodes(fanin_search *search, const netlist_id *ids, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!search->is_needed[ids[i]])
            search->stack[search->depth++] = ids[i];
        search->is_needed[ids[i]] = true;
    }
}

void netlist_mark_fanin(const netlist *design, bool *is_needed, bool is_sequential) {
    fanin_search search = {is_needed, lcd_allocate(design->node_count, sizeof(netlist_id)), 0};
    for (netlist_id id = 0; id < design->node_count; id++)
        if (is_needed[id])
            search.stack[search.depth++] = id;
    while (search.depth > 0) {
        const netlist_node *node = &design->nodes[search.stack[--search.depth]];
        push_nodes(&search, node->operands, NETLIST_OPERAND_COUNT);
        if (is_sequential && node->operation == NETLIST_REGISTER) {
            const netlist_register *stored = &design->registers[node->immediate];
            push_nodes(
                &search,
                (netlist_id[]){stored->clock, stored->next, stored->load, stored->load_value}, 4);
        }
        if (!is_sequential || node->operation != NETLIST_READ)
            continue;
        for (size_t i = 0; i < design->write_port_count; i++) {
            const netlist_write_port *port = &design->write_ports[i];
            if (port->memory_index == node->immediate)
                push_nodes(&search,
                           (netlist_id[]){port->clock, port->address, port->data, port->enable}, 4);
        }
    }
    free(search.stack);
}
