/* Arithmetic on bit vectors of any width, lowered to the words of a netlist. */
#ifndef LCDSIM_NETLIST_VECTOR_H
#define LCDSIM_NETLIST_VECTOR_H

#include "netlist/netlist.h"

/* One bit of a node. Zeroed, it is constant 0. */
typedef struct {
    netlist_id node;
    uint32_t index;
} bit_reference;

/* Least significant bit first. The builder owns `bits`. */
typedef struct {
    bit_reference *bits;
    size_t width;
} bit_vector;

/* Zero all but `design` to start. */
typedef struct {
    netlist *design;
    bit_reference **allocations;
    size_t allocation_count;
    size_t bit_count; /* allocated so far */
} vector_builder;

/* Frees every vector of `builder`. */
void vector_free_all(vector_builder *builder);

/* Returns `width` bits of 0. */
bit_vector vector_create(vector_builder *builder, size_t width);
/* Returns `width` copies of `bit`. */
bit_vector vector_repeat(vector_builder *builder, bit_reference bit, size_t width);
/* Returns the bits of `node`. */
bit_vector vector_from_node(vector_builder *builder, netlist_id node);
/* Overwrites bits of `target`, from `offset` up, with those of `node`. */
void vector_set_word(const vector_builder *builder, bit_vector target, size_t offset,
                     netlist_id node);
/* Returns a node for the 64 bits of `a` from `offset` up, or for as many as remain. */
netlist_id vector_get_word(vector_builder *builder, bit_vector a, size_t offset);
/* Returns `a` truncated or extended to `width`; with `is_signed` the sign is extended. */
bit_vector vector_resize(vector_builder *builder, bit_vector a, size_t width, bool is_signed);

/* In these functions, `a` and `b` have one width. */

/* Returns ~a. */
bit_vector vector_invert(vector_builder *builder, bit_vector a);
/* Returns `a operation b`, unsigned, for the operations from NETLIST_AND to NETLIST_REMAINDER. */
bit_vector vector_combine(vector_builder *builder, netlist_operation operation, bit_vector a,
                          bit_vector b);
/* Returns `select ? a : b`. */
bit_vector vector_select(vector_builder *builder, netlist_id select, bit_vector a, bit_vector b);
/* Returns the 1-bit node for a == b. */
netlist_id vector_test_equal(vector_builder *builder, bit_vector a, bit_vector b);
/* Returns the 1-bit node for a < b, in two's complement if `is_signed`. */
netlist_id vector_test_less(vector_builder *builder, bit_vector a, bit_vector b, bool is_signed);
/* Returns the 1-bit node for a != 0. */
netlist_id vector_test_nonzero(vector_builder *builder, bit_vector a);

/* Returns the low `width` bits of `a` shifted right by the unsigned `amount`. Bits beyond the end
 * of `a` are `fill`. */
bit_vector vector_shift_right(vector_builder *builder, bit_vector a, bit_vector amount,
                              bit_reference fill, size_t width);
/* Returns `a` shifted left by the unsigned `amount`, with `fill` shifted in. */
bit_vector vector_shift_left(vector_builder *builder, bit_vector a, bit_vector amount,
                             bit_reference fill);

/* Returns a view of `width` bits of `a`, from `offset` up. */
static inline bit_vector vector_slice(bit_vector a, size_t offset, size_t width) {
    return (bit_vector){a.bits + offset, width};
}

#endif
