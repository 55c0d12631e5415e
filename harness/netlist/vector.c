#include "netlist/vector.h"

#include "base/memory.h"

#include <stdlib.h>
#include <sys/param.h>

void vector_free_all(vector_builder *builder) {
    for (size_t i = 0; i < builder->allocation_count; i++)
        free(builder->allocations[i]);
    free((void *)builder->allocations);
    *builder = (vector_builder){.design = builder->design};
}

bit_vector vector_create(vector_builder *builder, size_t width) {
    bit_reference *bits = lcd_allocate(width + 1, sizeof *bits);
    builder->allocations = (bit_reference **)lcd_array_grow(
        (void *)builder->allocations, builder->allocation_count, sizeof(bit_reference *));
    builder->allocations[builder->allocation_count++] = bits;
    builder->bit_count += width;
    return (bit_vector){bits, width};
}

bit_vector vector_repeat(vector_builder *builder, bit_reference bit, size_t width) {
    bit_vector result = vector_create(builder, width);
    for (size_t i = 0; i < width; i++)
        result.bits[i] = bit;
    return result;
}

void vector_set_word(const vector_builder *builder, bit_vector target, size_t offset,
                     netlist_id node) {
    const netlist_node *word = &builder->design->nodes[node];
    for (uint32_t i = 0; i < word->width && offset + i < target.width; i++)
        target.bits[offset + i] = word->operation == NETLIST_CONSTANT
                                      ? (bit_reference){word->immediate >> i & 1, 0}
                                      : (bit_reference){node, i};
}

bit_vector vector_from_node(vector_builder *builder, netlist_id node) {
    bit_vector result = vector_create(builder, builder->design->nodes[node].width);
    vector_set_word(builder, result, 0, node);
    return result;
}

/* Returns a node for the longest prefix of `a` that is a constant, a slice or one repeated bit. */
static netlist_id pack_run(netlist *design, bit_vector a) {
    bit_reference first = a.bits[0];
    unsigned length = 0;
    if (first.node <= NETLIST_TRUE) {
        uint64_t value = 0;
        for (; length < a.width && a.bits[length].node <= NETLIST_TRUE; length++)
            value |= (uint64_t)a.bits[length].node << length;
        return netlist_add_constant(design, length, value);
    }
    unsigned stride = a.width > 1 && a.bits[1].index != first.index;
    while (length < a.width && a.bits[length].node == first.node &&
           a.bits[length].index == first.index + stride * length)
        length++;
    if (stride == 1 || length == 1)
        return netlist_add_slice(design, first.node, first.index, length);
    netlist_id bit = netlist_add_slice(design, first.node, first.index, 1);
    netlist_id ones = netlist_add_constant(design, length, UINT64_MAX);
    return netlist_add_mux(design, bit, ones, netlist_add_constant(design, length, 0));
}

netlist_id vector_get_word(vector_builder *builder, bit_vector a, size_t offset) {
    netlist *design = builder->design;
    size_t width = MIN(a.width - offset, NETLIST_WORD_BITS);
    netlist_id word = NETLIST_FALSE;
    for (size_t done = 0; done < width; done = design->nodes[word].width) {
        netlist_id run = pack_run(design, vector_slice(a, offset + done, width - done));
        word = done == 0 ? run : netlist_add_concat(design, word, run);
    }
    return word;
}

static bit_vector extend_vector(vector_builder *builder, bit_vector a, size_t width,
                                bit_reference fill) {
    if (width <= a.width)
        return vector_slice(a, 0, width);
    bit_vector result = vector_repeat(builder, fill, width);
    for (size_t i = 0; i < a.width; i++)
        result.bits[i] = a.bits[i];
    return result;
}

bit_vector vector_resize(vector_builder *builder, bit_vector a, size_t width, bool is_signed) {
    return extend_vector(builder, a, width,
                         is_signed && a.width > 0 ? a.bits[a.width - 1] : (bit_reference){});
}

/* Returns {a, low}, truncated to `width` bits. */
static bit_vector prepend_bits(vector_builder *builder, bit_vector low, bit_vector a,
                               size_t width) {
    bit_vector result = vector_create(builder, width);
    for (size_t i = 0; i < width && i < low.width + a.width; i++)
        result.bits[i] = i < low.width ? low.bits[i] : a.bits[i - low.width];
    return result;
}

bit_vector vector_invert(vector_builder *builder, bit_vector a) {
    bit_vector result = vector_create(builder, a.width);
    for (size_t offset = 0; offset < a.width; offset += NETLIST_WORD_BITS)
        vector_set_word(builder, result, offset,
                        netlist_add_not(builder->design, vector_get_word(builder, a, offset)));
    return result;
}

bit_vector vector_select(vector_builder *builder, netlist_id select, bit_vector a, bit_vector b) {
    bit_vector result = vector_create(builder, a.width);
    for (size_t offset = 0; offset < a.width; offset += NETLIST_WORD_BITS) {
        netlist_id if_true = vector_get_word(builder, a, offset);
        netlist_id if_false = vector_get_word(builder, b, offset);
        vector_set_word(builder, result, offset,
                        netlist_add_mux(builder->design, select, if_true, if_false));
    }
    return result;
}

static netlist_id combine_words(vector_builder *builder, netlist_operation operation, bit_vector a,
                                bit_vector b, size_t offset) {
    netlist_id left = vector_get_word(builder, a, offset);
    netlist_id right = vector_get_word(builder, b, offset);
    return netlist_add_binary(builder->design, operation, left, right);
}

netlist_id vector_test_equal(vector_builder *builder, bit_vector a, bit_vector b) {
    netlist_id result = NETLIST_TRUE;
    for (size_t offset = 0; offset < a.width; offset += NETLIST_WORD_BITS)
        result = netlist_add_binary(builder->design, NETLIST_AND, result,
                                    combine_words(builder, NETLIST_EQUAL, a, b, offset));
    return result;
}

netlist_id vector_test_nonzero(vector_builder *builder, bit_vector a) {
    return netlist_add_not(builder->design,
                           vector_test_equal(builder, a, vector_create(builder, a.width)));
}

netlist_id vector_test_less(vector_builder *builder, bit_vector a, bit_vector b, bool is_signed) {
    if (is_signed && a.width > 0) {
        /* Flips the signs by addition, which keeps a counter affine for terms.c. */
        bit_vector bias = vector_create(builder, a.width);
        bias.bits[a.width - 1].node = NETLIST_TRUE;
        a = vector_combine(builder, NETLIST_ADD, a, bias);
        b = vector_combine(builder, NETLIST_ADD, b, bias);
    }
    netlist_id result = NETLIST_FALSE;
    for (size_t offset = 0; offset < a.width; offset += NETLIST_WORD_BITS) {
        netlist_id less = combine_words(builder, NETLIST_LESS, a, b, offset);
        result = offset == 0 ? less
                             : netlist_add_mux(builder->design,
                                               combine_words(builder, NETLIST_EQUAL, a, b, offset),
                                               result, less);
    }
    return result;
}

/* Arithmetic on more than one word */

static bit_vector add_wide(vector_builder *builder, netlist_operation operation, bit_vector a,
                           bit_vector b) {
    constexpr size_t limb_width = NETLIST_WORD_BITS - 1; /* leaves a bit for the carry */
    bit_vector result = vector_create(builder, a.width);
    bit_vector carry = vector_create(builder, 1);
    for (size_t offset = 0; offset < a.width; offset += limb_width) {
        size_t width = MIN(limb_width, a.width - offset);
        bit_vector sum = vector_resize(builder, vector_slice(a, offset, width), width + 1, false);
        bit_vector addends[] = {vector_slice(b, offset, width), carry};
        for (size_t i = 0; i < LCD_COUNT_OF(addends); i++)
            sum = vector_combine(builder, operation, sum,
                                 vector_resize(builder, addends[i], width + 1, false));
        for (size_t i = 0; i < width; i++)
            result.bits[offset + i] = sum.bits[i];
        carry = vector_slice(sum, width, 1);
    }
    return result;
}

static bit_vector multiply_wide(vector_builder *builder, bit_vector a, bit_vector b) {
    bit_vector zero = vector_create(builder, a.width);
    bit_vector product = zero;
    for (size_t i = 0; i < b.width; i++) {
        netlist_id bit = vector_get_word(builder, vector_slice(b, i, 1), 0);
        if (bit == NETLIST_FALSE)
            continue;
        bit_vector shifted = prepend_bits(builder, vector_slice(zero, 0, i), a, a.width);
        product =
            add_wide(builder, NETLIST_ADD, product, vector_select(builder, bit, shifted, zero));
    }
    return product;
}

static bit_vector divide_wide(vector_builder *builder, netlist_operation operation, bit_vector a,
                              bit_vector b) {
    bit_vector divisor = vector_resize(builder, b, a.width + 1, false);
    bit_vector quotient = vector_create(builder, a.width);
    bit_vector remainder = vector_create(builder, a.width + 1);
    for (size_t i = a.width; i-- > 0;) {
        remainder = prepend_bits(builder, vector_slice(a, i, 1), remainder, remainder.width);
        netlist_id is_less = vector_test_less(builder, remainder, divisor, false);
        vector_set_word(builder, quotient, i, netlist_add_not(builder->design, is_less));
        remainder = vector_select(builder, is_less, remainder,
                                  add_wide(builder, NETLIST_SUBTRACT, remainder, divisor));
    }
    return operation == NETLIST_DIVIDE ? quotient : vector_slice(remainder, 0, a.width);
}

bit_vector vector_combine(vector_builder *builder, netlist_operation operation, bit_vector a,
                          bit_vector b) {
    if (a.width > NETLIST_WORD_BITS && operation >= NETLIST_ADD)
        return operation == NETLIST_MULTIPLY ? multiply_wide(builder, a, b)
               : operation >= NETLIST_DIVIDE ? divide_wide(builder, operation, a, b)
                                             : add_wide(builder, operation, a, b);
    bit_vector result = vector_create(builder, a.width);
    for (size_t offset = 0; offset < a.width; offset += NETLIST_WORD_BITS)
        vector_set_word(builder, result, offset, combine_words(builder, operation, a, b, offset));
    return result;
}

/* Shifts */

static bool is_word_shift(bit_vector a, bit_vector amount, bit_reference fill) {
    return a.width > 0 && a.width <= NETLIST_WORD_BITS && amount.width <= NETLIST_WORD_BITS &&
           fill.node == NETLIST_FALSE;
}

bit_vector vector_shift_right(vector_builder *builder, bit_vector a, bit_vector amount,
                              bit_reference fill, size_t width) {
    if (is_word_shift(a, amount, fill))
        return extend_vector(
            builder,
            vector_from_node(builder, combine_words(builder, NETLIST_SHIFT_RIGHT, a, amount, 0)),
            width, fill);
    size_t stage_count = 0;
    while (stage_count < amount.width && (size_t)1 << stage_count < a.width)
        stage_count++;
    netlist_id is_beyond_end =
        vector_test_nonzero(builder, vector_slice(amount, stage_count, amount.width - stage_count));
    /* The longest distance is first, so that each stage keeps only the bits still reachable. */
    for (size_t stage = stage_count; stage-- > 0;) {
        size_t distance = (size_t)1 << stage;
        size_t kept_width = MIN(a.width, width + distance - 1);
        a = extend_vector(builder, a, kept_width + distance, fill);
        a = vector_select(builder, vector_get_word(builder, vector_slice(amount, stage, 1), 0),
                          vector_slice(a, distance, kept_width), vector_slice(a, 0, kept_width));
    }
    return vector_select(builder, is_beyond_end, vector_repeat(builder, fill, width),
                         extend_vector(builder, a, width, fill));
}

bit_vector vector_shift_left(vector_builder *builder, bit_vector a, bit_vector amount,
                             bit_reference fill) {
    if (is_word_shift(a, amount, fill))
        return vector_from_node(builder, combine_words(builder, NETLIST_SHIFT_LEFT, a, amount, 0));
    bit_vector shifted = a;
    size_t stage = 0;
    for (; stage < amount.width && (size_t)1 << stage < a.width; stage++)
        shifted =
            vector_select(builder, vector_get_word(builder, vector_slice(amount, stage, 1), 0),
                          prepend_bits(builder, vector_repeat(builder, fill, (size_t)1 << stage),
                                       shifted, a.width),
                          shifted);
    return vector_select(
        builder, vector_test_nonzero(builder, vector_slice(amount, stage, amount.width - stage)),
        vector_repeat(builder, fill, a.width), shifted);
}
