#include "netlist/cells.h"

#include <string.h>
#include <sys/param.h>

typedef struct {
    vector_builder *builder;
    const yosys_cell *cell;
    netlist_aspect aspect;
    int variant; /* from the cell's row in cell_types */
} lowering;

static bit_vector get_level(const lowering *self, const char *port) {
    return self->cell->get_input(self->cell, port, NETLIST_LEVEL);
}

/* Returns the current aspect of the gate input `port`, with z converted to x. */
static bit_vector get_gate_input(const lowering *self, const char *port) {
    bit_vector input = self->cell->get_input(self->cell, port, self->aspect);
    if (self->aspect != NETLIST_UNKNOWN)
        return input;
    return vector_combine(self->builder, NETLIST_OR, input,
                          self->cell->get_input(self->cell, port, NETLIST_FLOATING));
}

static bool is_signed(const lowering *self) {
    return self->cell->is_a_signed && self->cell->is_b_signed;
}

static bit_vector resize_to_output(const lowering *self, bit_vector a, bool extends_sign) {
    return vector_resize(self->builder, a, self->cell->output_width, extends_sign);
}

/* Returns the 1-bit `node`, inverted if `is_inverted`. */
static bit_vector make_flag(const lowering *self, netlist_id node, bool is_inverted) {
    return vector_from_node(self->builder,
                            is_inverted ? netlist_add_not(self->builder->design, node) : node);
}

static bit_vector negate_if(vector_builder *builder, netlist_id condition, bit_vector a) {
    if (condition == NETLIST_FALSE)
        return a;
    return vector_select(
        builder, condition,
        vector_combine(builder, NETLIST_SUBTRACT, vector_create(builder, a.width), a), a);
}

static netlist_id get_sign(vector_builder *builder, bit_vector a, bool has_sign) {
    return has_sign && a.width > 0 ? vector_get_word(builder, a, a.width - 1) : NETLIST_FALSE;
}

/* Data movement and bitwise logic */

static bit_vector lower_buffer(const lowering *self) {
    return resize_to_output(self, self->cell->get_input(self->cell, "A", self->aspect),
                            self->cell->is_a_signed);
}

static bit_vector lower_not(const lowering *self) {
    bit_vector a = resize_to_output(self, get_gate_input(self, "A"), self->cell->is_a_signed);
    return self->aspect == NETLIST_LEVEL ? vector_invert(self->builder, a) : a;
}

static bit_vector lower_bitwise(const lowering *self) {
    vector_builder *builder = self->builder;
    bool is_xnor = self->variant == NETLIST_NOT;
    netlist_operation operation = is_xnor ? NETLIST_XOR : (netlist_operation)self->variant;
    bit_vector inputs[2], levels[2];
    for (unsigned i = 0; i < 2; i++) {
        inputs[i] = resize_to_output(self, get_gate_input(self, i ? "B" : "A"), is_signed(self));
        levels[i] = resize_to_output(self, get_level(self, i ? "B" : "A"), is_signed(self));
    }
    if (self->aspect == NETLIST_LEVEL) {
        bit_vector result = vector_combine(builder, operation, levels[0], levels[1]);
        return is_xnor ? vector_invert(builder, result) : result;
    }
    /* A known 0 masks an x in AND, and a known 1 does in OR. */
    bit_vector unknown = vector_combine(builder, NETLIST_OR, inputs[0], inputs[1]);
    for (unsigned i = 0; i < 2 && operation != NETLIST_XOR; i++) {
        bit_vector passes = operation == NETLIST_OR ? vector_invert(builder, levels[i]) : levels[i];
        unknown = vector_combine(builder, NETLIST_AND, unknown,
                                 vector_combine(builder, NETLIST_OR, passes, inputs[i]));
    }
    return unknown;
}

/* Returns the case whose bit of `selects` is set, as a balanced tree; one bit must be set. Sets
 * `any` to the OR of `selects`. */
static bit_vector select_case(vector_builder *builder, bit_vector selects, bit_vector cases,
                              netlist_id *any) {
    if (selects.width == 1) {
        *any = vector_get_word(builder, selects, 0);
        return cases;
    }
    size_t half = selects.width / 2;
    size_t split = half * (cases.width / selects.width);
    netlist_id any_low, any_high;
    bit_vector low = select_case(builder, vector_slice(selects, 0, half),
                                 vector_slice(cases, 0, split), &any_low);
    bit_vector high = select_case(builder, vector_slice(selects, half, selects.width - half),
                                  vector_slice(cases, split, cases.width - split), &any_high);
    *any = netlist_add_binary(builder->design, NETLIST_OR, any_low, any_high);
    return vector_select(builder, any_high, high, low);
}

static bit_vector lower_mux(const lowering *self) {
    bit_vector selects = get_level(self, "S");
    bit_vector otherwise = self->cell->get_input(self->cell, "A", self->aspect);
    if (selects.width == 0)
        return otherwise;
    netlist_id any;
    bit_vector chosen = select_case(self->builder, selects,
                                    self->cell->get_input(self->cell, "B", self->aspect), &any);
    return vector_select(self->builder, any, chosen, otherwise);
}

static bit_vector lower_tristate(const lowering *self) {
    bit_reference released = {self->aspect == NETLIST_FLOATING ? NETLIST_TRUE : NETLIST_FALSE, 0};
    netlist_id enable = vector_get_word(self->builder, get_level(self, "EN"), 0);
    return vector_select(self->builder, enable, lower_buffer(self),
                         vector_repeat(self->builder, released, self->cell->output_width));
}

enum { SHIFT_LEFT, SHIFT_RIGHT, SHIFT_ARITHMETIC, SHIFT_EITHER_WAY, SHIFT_PART_SELECT };

static bit_vector lower_shift(const lowering *self) {
    vector_builder *builder = self->builder;
    size_t width = self->cell->output_width;
    bit_vector a = get_gate_input(self, "A");
    bit_vector amount = get_level(self, "B");
    bit_reference fill = {};
    if (self->variant != SHIFT_PART_SELECT)
        a = vector_resize(builder, a, MAX(a.width, width), self->cell->is_a_signed);
    else if (self->aspect == NETLIST_UNKNOWN)
        fill.node = NETLIST_TRUE;
    if (self->variant == SHIFT_ARITHMETIC && self->cell->is_a_signed)
        fill = a.bits[a.width - 1];
    if (self->variant == SHIFT_LEFT)
        return vector_shift_left(builder, vector_slice(a, 0, width), amount, fill);
    bit_vector right = vector_shift_right(builder, a, amount, fill, width);
    netlist_id is_negative =
        get_sign(builder, amount, self->variant >= SHIFT_EITHER_WAY && self->cell->is_b_signed);
    if (is_negative == NETLIST_FALSE)
        return right;
    bit_vector unshifted = vector_shift_right(builder, a, vector_create(builder, 0), fill, width);
    bit_vector left =
        vector_shift_left(builder, unshifted, negate_if(builder, NETLIST_TRUE, amount), fill);
    return vector_select(builder, is_negative, left, right);
}

/* Arithmetic */

static bit_vector lower_negate(const lowering *self) {
    return negate_if(self->builder, NETLIST_TRUE,
                     resize_to_output(self, get_level(self, "A"), self->cell->is_a_signed));
}

static bit_vector lower_arithmetic(const lowering *self) {
    bit_vector a = resize_to_output(self, get_level(self, "A"), is_signed(self));
    bit_vector b = resize_to_output(self, get_level(self, "B"), is_signed(self));
    return vector_combine(self->builder, (netlist_operation)self->variant, a, b);
}

/* Sets `operands` to the levels of A and B, extended to one width of at least `min_width`. */
static void get_operands(const lowering *self, size_t min_width, bit_vector operands[2]) {
    operands[0] = get_level(self, "A");
    operands[1] = get_level(self, "B");
    size_t width = MAX(min_width, MAX(operands[0].width, operands[1].width));
    for (unsigned i = 0; i < 2; i++)
        operands[i] = vector_resize(self->builder, operands[i], width, is_signed(self));
}

static bit_vector lower_division(const lowering *self) {
    vector_builder *builder = self->builder;
    bit_vector operands[2];
    netlist_id sign_bits[2];
    get_operands(self, self->cell->output_width, operands);
    for (unsigned i = 0; i < 2; i++) {
        sign_bits[i] = get_sign(builder, operands[i], is_signed(self));
        operands[i] = negate_if(builder, sign_bits[i], operands[i]);
    }
    netlist_id sign =
        self->variant == NETLIST_REMAINDER
            ? sign_bits[0]
            : netlist_add_binary(builder->design, NETLIST_XOR, sign_bits[0], sign_bits[1]);
    return negate_if(
        builder, sign,
        vector_combine(builder, (netlist_operation)self->variant, operands[0], operands[1]));
}

/* A negative exponent gives 0, unless the base is 1 or -1. */
static bit_vector lower_power(const lowering *self) {
    vector_builder *builder = self->builder;
    bit_vector base = resize_to_output(self, get_level(self, "A"), self->cell->is_a_signed);
    bit_vector exponent = get_level(self, "B");
    bit_vector one = resize_to_output(self, make_flag(self, NETLIST_TRUE, false), false);
    bit_vector result = one;
    for (size_t i = exponent.width; i-- > 0;) {
        result = vector_combine(builder, NETLIST_MULTIPLY, result, result);
        result = vector_select(builder, vector_get_word(builder, vector_slice(exponent, i, 1), 0),
                               vector_combine(builder, NETLIST_MULTIPLY, result, base), result);
    }
    netlist_id is_unit = vector_test_equal(
        builder, negate_if(builder, get_sign(builder, base, self->cell->is_a_signed), base), one);
    return vector_select(builder, get_sign(builder, exponent, self->cell->is_b_signed),
                         vector_select(builder, is_unit, result, vector_create(builder, one.width)),
                         result);
}

/* Comparisons and reductions */

enum { INVERTED = 1, SWAPPED = 2 };

static bit_vector lower_equal(const lowering *self) {
    bit_vector operands[2];
    get_operands(self, 0, operands);
    return make_flag(self, vector_test_equal(self->builder, operands[0], operands[1]),
                     self->variant);
}

static bit_vector lower_less(const lowering *self) {
    bit_vector operands[2];
    get_operands(self, 0, operands);
    bool is_swapped = self->variant & SWAPPED;
    return make_flag(self,
                     vector_test_less(self->builder, operands[is_swapped], operands[!is_swapped],
                                      is_signed(self)),
                     self->variant & INVERTED);
}

static bit_vector lower_reduce_or(const lowering *self) {
    return make_flag(self, vector_test_nonzero(self->builder, get_level(self, "A")), self->variant);
}

static bit_vector lower_reduce_and(const lowering *self) {
    bit_vector a = get_level(self, "A");
    bit_vector ones = vector_repeat(self->builder, (bit_reference){NETLIST_TRUE, 0}, a.width);
    return make_flag(self, vector_test_equal(self->builder, a, ones), false);
}

static bit_vector lower_reduce_xor(const lowering *self) {
    netlist *design = self->builder->design;
    bit_vector a = get_level(self, "A");
    netlist_id parity = NETLIST_FALSE;
    for (size_t offset = 0; offset < a.width; offset += NETLIST_WORD_BITS) {
        netlist_node word = {NETLIST_PARITY, 1, {vector_get_word(self->builder, a, offset)}, 0};
        parity = netlist_add_binary(design, NETLIST_XOR, parity, netlist_add_node(design, word));
    }
    return make_flag(self, parity, self->variant);
}

static bit_vector lower_logical(const lowering *self) {
    netlist_id a = vector_test_nonzero(self->builder, get_level(self, "A"));
    netlist_id b = vector_test_nonzero(self->builder, get_level(self, "B"));
    return make_flag(
        self, netlist_add_binary(self->builder->design, (netlist_operation)self->variant, a, b),
        false);
}

static const struct {
    const char *type;
    bit_vector (*lower)(const lowering *self);
    int variant;
    netlist_aspect last_aspect; /* the aspects after this one are 0 */
} cell_types[] = {
    {"$mux", lower_mux, 0, NETLIST_FLOATING},
    {"$pmux", lower_mux, 0, NETLIST_FLOATING},
    {"$pos", lower_buffer, 0, NETLIST_FLOATING},
    {"$buf", lower_buffer, 0, NETLIST_FLOATING},
    {"$tribuf", lower_tristate, 0, NETLIST_FLOATING},
    {"$not", lower_not, 0, NETLIST_UNKNOWN},
    {"$and", lower_bitwise, NETLIST_AND, NETLIST_UNKNOWN},
    {"$or", lower_bitwise, NETLIST_OR, NETLIST_UNKNOWN},
    {"$xor", lower_bitwise, NETLIST_XOR, NETLIST_UNKNOWN},
    {"$xnor", lower_bitwise, NETLIST_NOT, NETLIST_UNKNOWN},
    {"$shl", lower_shift, SHIFT_LEFT, NETLIST_UNKNOWN},
    {"$sshl", lower_shift, SHIFT_LEFT, NETLIST_UNKNOWN},
    {"$shr", lower_shift, SHIFT_RIGHT, NETLIST_UNKNOWN},
    {"$sshr", lower_shift, SHIFT_ARITHMETIC, NETLIST_UNKNOWN},
    {"$shift", lower_shift, SHIFT_EITHER_WAY, NETLIST_UNKNOWN},
    {"$shiftx", lower_shift, SHIFT_PART_SELECT, NETLIST_UNKNOWN},
    {"$neg", lower_negate, 0, NETLIST_LEVEL},
    {"$add", lower_arithmetic, NETLIST_ADD, NETLIST_LEVEL},
    {"$sub", lower_arithmetic, NETLIST_SUBTRACT, NETLIST_LEVEL},
    {"$mul", lower_arithmetic, NETLIST_MULTIPLY, NETLIST_LEVEL},
    {"$div", lower_division, NETLIST_DIVIDE, NETLIST_LEVEL},
    {"$mod", lower_division, NETLIST_REMAINDER, NETLIST_LEVEL},
    {"$pow", lower_power, 0, NETLIST_LEVEL},
    {"$eq", lower_equal, 0, NETLIST_LEVEL},
    {"$eqx", lower_equal, 0, NETLIST_LEVEL},
    {"$ne", lower_equal, INVERTED, NETLIST_LEVEL},
    {"$nex", lower_equal, INVERTED, NETLIST_LEVEL},
    {"$lt", lower_less, 0, NETLIST_LEVEL},
    {"$ge", lower_less, INVERTED, NETLIST_LEVEL},
    {"$gt", lower_less, SWAPPED, NETLIST_LEVEL},
    {"$le", lower_less, SWAPPED | INVERTED, NETLIST_LEVEL},
    {"$reduce_or", lower_reduce_or, 0, NETLIST_LEVEL},
    {"$reduce_bool", lower_reduce_or, 0, NETLIST_LEVEL},
    {"$logic_not", lower_reduce_or, INVERTED, NETLIST_LEVEL},
    {"$reduce_and", lower_reduce_and, 0, NETLIST_LEVEL},
    {"$reduce_xor", lower_reduce_xor, 0, NETLIST_LEVEL},
    {"$reduce_xnor", lower_reduce_xor, INVERTED, NETLIST_LEVEL},
    {"$logic_and", lower_logical, NETLIST_AND, NETLIST_LEVEL},
    {"$logic_or", lower_logical, NETLIST_OR, NETLIST_LEVEL},
};

bool cell_lower(vector_builder *builder, const yosys_cell *cell, netlist_aspect aspect,
                bit_vector *output) {
    for (size_t i = 0; i < LCD_COUNT_OF(cell_types); i++) {
        if (strcmp(cell_types[i].type, cell->type) != 0)
            continue;
        lowering self = {builder, cell, aspect, cell_types[i].variant};
        *output = resize_to_output(&self,
                                   aspect <= cell_types[i].last_aspect ? cell_types[i].lower(&self)
                                                                       : vector_create(builder, 0),
                                   false);
        return true;
    }
    return false;
}
