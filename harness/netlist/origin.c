#include "netlist/netlist.h"

#include "base/memory.h"

#include <stdlib.h>

constexpr unsigned ORIGIN_WIDTH = 32;

typedef struct {
    unsigned key; /* 1 + the bit index, or 0 if there is no result */
    netlist_id origin;
} cached_origin;

typedef struct {
    netlist *design;
    netlist_id none;
    cached_origin *cache[2]; /* by `is_stored`, and then by node */
} tracer;

static netlist_id trace_bit(tracer *self, netlist_id id, unsigned bit_index, bool is_stored);

/* Returns a register that holds the origin of the flip-flop's bit if its last edge changed any. */
static netlist_id add_shadow_register(tracer *self, netlist_register stored, unsigned bit_index) {
    netlist *design = self->design;
    netlist_id holds = netlist_add_binary(design, NETLIST_EQUAL, stored.node, stored.next);
    netlist_id origin = trace_bit(self, stored.next, bit_index, true);
    netlist_register shadow = {.clock = stored.clock,
                               .next = netlist_add_mux(design, holds, self->none, origin),
                               .load = stored.load,
                               .load_value = trace_bit(self, stored.load_value, bit_index, true)};
    /* The bits of a bus usually have one origin. */
    for (const netlist_register *other = design->registers;
         other < design->registers + design->register_count; other++)
        if (other->next == shadow.next && other->clock == shadow.clock &&
            other->load == shadow.load && other->load_value == shadow.load_value &&
            other->initial_value == 0)
            return other->node;
    shadow.node = netlist_add_register(design, ORIGIN_WIDTH, 0);
    *netlist_get_register(design, shadow.node) = shadow;
    return shadow.node;
}

/* With `is_stored` the bit goes into a register, and the trace ends at the first mark. */
static netlist_id trace_node(tracer *self, netlist_id id, unsigned bit_index, bool is_stored) {
    netlist *design = self->design;
    netlist_node node = design->nodes[id];
    unsigned split = (unsigned)node.immediate;
    switch (node.operation) {
    case NETLIST_MARK: {
        netlist_id own = netlist_add_constant(design, ORIGIN_WIDTH, node.immediate + 1);
        netlist_id deeper =
            is_stored ? self->none : trace_bit(self, node.operands[0], bit_index, false);
        return netlist_add_mux(
            design, netlist_add_binary(design, NETLIST_EQUAL, deeper, self->none), own, deeper);
    }
    case NETLIST_REGISTER: {
        netlist_register stored = *netlist_get_register(design, id);
        if (is_stored || stored.kind == NETLIST_FEEDBACK)
            return self->none;
        return stored.kind == NETLIST_LATCH ? trace_bit(self, stored.load_value, bit_index, true)
                                            : add_shadow_register(self, stored, bit_index);
    }
    case NETLIST_MUX: {
        netlist_id if_true = trace_bit(self, node.operands[1], bit_index, is_stored);
        netlist_id if_false = trace_bit(self, node.operands[2], bit_index, is_stored);
        return netlist_add_mux(design, node.operands[0], if_true, if_false);
    }
    case NETLIST_NOT:
        return trace_bit(self, node.operands[0], bit_index, is_stored);
    case NETLIST_SLICE:
        return trace_bit(self, node.operands[0], bit_index + split, is_stored);
    case NETLIST_CONCAT:
        return bit_index < split ? trace_bit(self, node.operands[0], bit_index, is_stored)
                                 : trace_bit(self, node.operands[1], bit_index - split, is_stored);
    default:
        return self->none;
    }
}

static netlist_id trace_bit(tracer *self, netlist_id id, unsigned bit_index, bool is_stored) {
    cached_origin *cached = &self->cache[is_stored][id];
    if (cached->key != bit_index + 1)
        *cached = (cached_origin){bit_index + 1, trace_node(self, id, bit_index, is_stored)};
    return cached->origin;
}

netlist_id netlist_add_origin(netlist *design, netlist_id node, unsigned bit_index) {
    tracer self = {.design = design, .none = netlist_add_constant(design, ORIGIN_WIDTH, 0)};
    for (unsigned i = 0; i < 2; i++)
        self.cache[i] = lcd_allocate(design->node_count, sizeof(cached_origin));
    netlist_id origin = trace_bit(&self, node, bit_index, false);
    free(self.cache[0]);
    free(self.cache[1]);
    return origin;
}
