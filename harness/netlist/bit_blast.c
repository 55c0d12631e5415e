#include "netlist/bit_blast.h"

typedef netlist_gate gate;
typedef netlist_gate_word gate_word;

static gate add_mux(netlist_gate_builder *builder, gate select, gate if_true, gate if_false) {
    if (select == 1 || if_true == if_false)
        return if_true;
    if (select == 0)
        return if_false;
    return if_true == 1 && if_false == 0 ? select
                                         : builder->add_mux(builder, select, if_true, if_false);
}

gate_word netlist_make_constant_word(uint64_t value) {
    gate_word word;
    for (unsigned i = 0; i < NETLIST_WORD_BITS; i++)
        word.bits[i] = (gate)(value >> i & 1);
    return word;
}

static gate add_xor(netlist_gate_builder *builder, gate a, gate b) {
    return a == 0 ? b : add_mux(builder, a, add_mux(builder, b, 0, 1), b);
}

/* Returns a + b, or a - b with `is_subtraction`, in `width` bits. */
static gate_word add_words(netlist_gate_builder *builder, const gate_word *a, const gate_word *b,
                           unsigned width, bool is_subtraction) {
    gate_word sum = {};
    gate carry = 0;
    for (unsigned i = 0; i < width; i++) {
        gate differs = add_xor(builder, a->bits[i], b->bits[i]);
        sum.bits[i] = add_xor(builder, differs, carry);
        if (i + 1 < width)
            carry = is_subtraction ? add_mux(builder, differs, b->bits[i], carry)
                                   : add_mux(builder, differs, carry, b->bits[i]);
    }
    return sum;
}

static gate test_less(netlist_gate_builder *builder, const gate_word *a, const gate_word *b) {
    gate is_less = 0;
    for (unsigned i = 0; i < NETLIST_WORD_BITS; i++) {
        gate if_one = add_mux(builder, b->bits[i], is_less, 0);
        is_less = add_mux(builder, a->bits[i], if_one, add_mux(builder, b->bits[i], 1, is_less));
    }
    return is_less;
}

static gate_word select_word(netlist_gate_builder *builder, gate select, const gate_word *if_true,
                             const gate_word *if_false) {
    gate_word result;
    for (unsigned i = 0; i < NETLIST_WORD_BITS; i++)
        result.bits[i] = add_mux(builder, select, if_true->bits[i], if_false->bits[i]);
    return result;
}

/* Returns `a` shifted left by `distance`, or right if that is negative, in `width` bits. */
static gate_word shift_word(const gate_word *a, int distance, unsigned width) {
    gate_word result = {};
    for (int i = 0; i < (int)width; i++)
        if (i - distance >= 0 && i - distance < (int)NETLIST_WORD_BITS)
            result.bits[i] = a->bits[i - distance];
    return result;
}

static gate_word multiply_words(netlist_gate_builder *builder, const gate_word *a,
                                const gate_word *b, unsigned width) {
    gate_word product = {};
    for (unsigned i = 0; i < width; i++) {
        gate_word shifted = shift_word(a, (int)i, width);
        gate_word partial = select_word(builder, b->bits[i], &shifted, &(gate_word){});
        product = add_words(builder, &product, &partial, width, false);
    }
    return product;
}

static gate_word divide_words(netlist_gate_builder *builder, const netlist_node *node,
                              const gate_word *a, const gate_word *b) {
    gate_word quotient = {};
    gate_word remainder = {};
    for (unsigned i = node->width; i-- > 0;) {
        remainder = shift_word(&remainder, 1, node->width);
        remainder.bits[0] = a->bits[i];
        gate is_less = test_less(builder, &remainder, b);
        gate_word reduced = add_words(builder, &remainder, b, node->width, true);
        remainder = select_word(builder, is_less, &remainder, &reduced);
        quotient.bits[i] = add_mux(builder, is_less, 0, 1);
    }
    return node->operation == NETLIST_DIVIDE ? quotient : remainder;
}

static gate_word shift_by_word(netlist_gate_builder *builder, const netlist_node *node,
                               const gate_word *a, const gate_word *amount) {
    gate_word result = *a;
    for (unsigned i = 0; i < NETLIST_WORD_BITS; i++) {
        int distance = i < 6 ? 1 << i : (int)NETLIST_WORD_BITS;
        gate_word shifted = shift_word(
            &result, node->operation == NETLIST_SHIFT_LEFT ? distance : -distance, node->width);
        result = select_word(builder, amount->bits[i], &shifted, &result);
    }
    return result;
}

static gate blast_bit(netlist_gate_builder *builder, const netlist_node *node, unsigned index,
                      const gate_word *a, const gate_word *b) {
    switch (node->operation) {
    case NETLIST_NOT:
        return add_mux(builder, a->bits[index], 0, 1);
    case NETLIST_AND:
        return add_mux(builder, a->bits[index], b->bits[index], 0);
    case NETLIST_OR:
        return add_mux(builder, a->bits[index], 1, b->bits[index]);
    case NETLIST_XOR:
        return add_xor(builder, a->bits[index], b->bits[index]);
    case NETLIST_MARK:
        return a->bits[index];
    case NETLIST_SLICE:
        return a->bits[index + node->immediate];
    case NETLIST_CONCAT:
        return index < node->immediate ? a->bits[index] : b->bits[index - node->immediate];
    default:
        return (gate)(node->immediate >> index & 1);
    }
}

gate_word netlist_blast_node(netlist_gate_builder *builder, const netlist_node *node,
                             const gate_word *a, const gate_word *b, const gate_word *c) {
    gate_word result = {};
    switch (node->operation) {
    case NETLIST_ADD:
    case NETLIST_SUBTRACT:
        return add_words(builder, a, b, node->width, node->operation == NETLIST_SUBTRACT);
    case NETLIST_MULTIPLY:
        return multiply_words(builder, a, b, node->width);
    case NETLIST_DIVIDE:
    case NETLIST_REMAINDER:
        return divide_words(builder, node, a, b);
    case NETLIST_SHIFT_LEFT:
    case NETLIST_SHIFT_RIGHT:
        return shift_by_word(builder, node, a, b);
    case NETLIST_MUX:
        return select_word(builder, a->bits[0], b, c);
    case NETLIST_LESS:
        result.bits[0] = test_less(builder, a, b);
        return result;
    case NETLIST_EQUAL:
        result.bits[0] = 1;
        for (unsigned i = 0; i < NETLIST_WORD_BITS; i++)
            result.bits[0] =
                add_mux(builder, add_xor(builder, a->bits[i], b->bits[i]), 0, result.bits[0]);
        return result;
    case NETLIST_PARITY:
        for (unsigned i = 0; i < NETLIST_WORD_BITS; i++)
            result.bits[0] = add_xor(builder, a->bits[i], result.bits[0]);
        return result;
    default:
        for (unsigned i = 0; i < node->width; i++)
            result.bits[i] = blast_bit(builder, node, i, a, b);
        return result;
    }
}
