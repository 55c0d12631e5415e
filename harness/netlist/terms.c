#include "netlist/terms.h"

#include "base/memory.h"

#include <stdlib.h>
#include <sys/param.h>

/* A period that makes more terms than this costs more than it can save. */
constexpr size_t MAX_TERM_COUNT = 1 << 17;

static term_id append_term(term_table *table, term added) {
    if (table->term_count == MAX_TERM_COUNT) {
        table->is_void = true;
        return NO_TERM;
    }
    if (table->term_count == table->capacity) {
        table->capacity = 2 * table->capacity + 64;
        table->terms = lcd_reallocate(table->terms, table->capacity, sizeof *table->terms);
    }
    table->terms[table->term_count] = added;
    return (term_id)table->term_count++;
}

term_id terms_add_counter(term_table *table, unsigned width, uint64_t value, uint64_t step) {
    return append_term(
        table, (term){{NETLIST_INPUT, (uint8_t)width, {}, 0}, value, step, MAX_REPETITIONS, false});
}

term_id terms_add_unknown(term_table *table, unsigned width, uint64_t value) {
    return append_term(table, (term){{NETLIST_INPUT, (uint8_t)width, {}, 0}, value, 0, 1, false});
}

void terms_clear(term_table *table) {
    table->term_count = table->constraint_count = 0;
    table->is_void = false;
    terms_add_counter(table, 1, 0, 0); /* NO_TERM */
}

void terms_free(term_table *table) {
    free(table->terms);
    free(table->constraints);
    *table = (term_table){};
}

/* Horizons */

static int64_t extend_sign(uint64_t value, unsigned width) {
    unsigned shift = (NETLIST_WORD_BITS - width) % NETLIST_WORD_BITS;
    return (int64_t)(value << shift) >> shift;
}

/* Returns the first d at which |step| * d exceeds `distance`. */
static uint64_t count_steps_within(uint64_t distance, int64_t step) {
    if (step == 0)
        return MAX_REPETITIONS;
    uint64_t magnitude = step < 0 ? -(uint64_t)step : (uint64_t)step;
    return MIN(distance / magnitude, MAX_REPETITIONS - 1) + 1;
}

/* Returns the first d at which the low `width` bits of `a` wrap, or `a` stops being affine. */
static uint64_t get_wrap_horizon(const term *a, unsigned width) {
    int64_t step = extend_sign(a->step, width);
    uint64_t distance = (step < 0 ? a->value : ~a->value) & netlist_get_mask(width);
    return MIN(a->horizon, count_steps_within(distance, step));
}

static uint64_t get_constant_horizon(const term *a) {
    return a->step != 0 ? 1 : a->horizon;
}

static uint64_t get_equal_horizon(const term *a, const term *b) {
    unsigned width = a->node.width;
    uint64_t difference = (a->value - b->value) & netlist_get_mask(width);
    int64_t step = extend_sign(a->step - b->step, width);
    uint64_t distance = difference == 0 ? 0
                        : step < 0      ? difference - 1
                                        : ~difference & netlist_get_mask(width);
    return MIN(MIN(a->horizon, b->horizon), count_steps_within(distance, step));
}

/* For `(counter & mask) == b` and `(counter | ~mask) == b`, with a step of 1 or -1: returns the
 * first d at which the result changes. For any other `a`, returns 1. */
static uint64_t get_masked_equal_horizon(const term_table *table, const term *a, const term *b) {
    const term *counter = &table->terms[a->node.operands[0]];
    const term *constant = &table->terms[a->node.operands[1]];
    uint64_t ones = netlist_get_mask(a->node.width);
    if ((a->node.operation != NETLIST_AND && a->node.operation != NETLIST_OR) ||
        (counter->step != 1 && counter->step != ones))
        return 1;
    uint64_t horizon =
        MIN(counter->horizon, MIN(get_constant_horizon(constant), get_constant_horizon(b)));
    uint64_t mask = a->node.operation == NETLIST_AND ? constant->value : constant->value ^ ones;
    if (mask == 0 || ((a->value ^ b->value) & ~mask) != 0)
        return horizon;
    /* The complement of a falling counter rises. */
    uint64_t inversion = counter->step == 1 ? 0 : ones;
    uint64_t value = counter->value ^ inversion;
    uint64_t target = (b->value ^ inversion) & mask;
    uint64_t differences = (value & mask) ^ target;
    if (differences == 0)
        return MIN(horizon, (~value & ((mask & -mask) - 1)) + 1);
    uint64_t low_bits = UINT64_MAX >> __builtin_clzll(differences);
    /* If the highest bit that differs is 1, a carry must first go into the free bits above it. */
    uint64_t high_part =
        (value & mask) < target ? value & ~low_bits : (value | mask | low_bits) + 1;
    return MIN(horizon, (((high_part & ~mask) | target) - value) & ones);
}

static uint64_t get_less_horizon(const term *a, const term *b) {
    unsigned width = a->node.width;
    uint64_t horizon = MIN(get_wrap_horizon(a, width), get_wrap_horizon(b, width));
    int64_t step;
    if (__builtin_sub_overflow(extend_sign(a->step, width), extend_sign(b->step, width), &step))
        return 1;
    bool is_less = a->value < b->value;
    if (is_less != (step > 0))
        return horizon;
    uint64_t distance = is_less ? b->value - a->value - 1 : a->value - b->value;
    return MIN(horizon, count_steps_within(distance, step));
}

/* Sets the step and the horizon of `result` from those of its operands. */
static void analyse_term(const term_table *table, term *result) {
    const netlist_node *node = &result->node;
    const term *a = &table->terms[node->operands[0]];
    const term *b = &table->terms[node->operands[1]];
    const term *c = &table->terms[node->operands[2]];
    uint64_t mask = netlist_get_mask(node->width);
    unsigned split = (unsigned)node->immediate;
    uint64_t step = 0;
    uint64_t affine_horizon = MIN(a->horizon, b->horizon);
    uint64_t horizon = MIN(get_constant_horizon(a), get_constant_horizon(b));
    switch (node->operation) {
    case NETLIST_NOT:
    case NETLIST_ADD:
    case NETLIST_SUBTRACT:
        step = node->operation == NETLIST_NOT   ? -a->step
               : node->operation == NETLIST_ADD ? a->step + b->step
                                                : a->step - b->step;
        horizon = affine_horizon;
        break;
    case NETLIST_MULTIPLY:
        step = a->step * b->value + b->step * a->value;
        horizon = a->step == 0 || b->step == 0 ? affine_horizon : 1;
        break;
    case NETLIST_AND:
    case NETLIST_OR: {
        uint64_t dominant = node->operation == NETLIST_OR ? mask : 0;
        if (a->value == dominant && get_constant_horizon(a) > horizon)
            horizon = get_constant_horizon(a);
        if (b->value == dominant && get_constant_horizon(b) > horizon)
            horizon = get_constant_horizon(b);
        break;
    }
    case NETLIST_EQUAL:
        horizon = get_equal_horizon(a, b);
        horizon = horizon > 1 ? horizon : get_masked_equal_horizon(table, a, b);
        break;
    case NETLIST_LESS:
        horizon = get_less_horizon(a, b);
        break;
    case NETLIST_MUX:
        step = (a->value ? b : c)->step;
        horizon = MIN(get_constant_horizon(a), (a->value ? b : c)->horizon);
        break;
    case NETLIST_SLICE:
        step = split == 0 ? a->step : (a->step - (uint64_t)extend_sign(a->step, split)) >> split;
        horizon = split == 0 ? a->horizon : get_wrap_horizon(a, split);
        break;
    case NETLIST_CONCAT:
        step = (uint64_t)extend_sign(a->step, split) + (b->step << split);
        horizon = MIN(get_wrap_horizon(a, split), b->horizon);
        break;
    default:
        break;
    }
    result->step = step & mask;
    result->horizon = horizon;
}

/* Rewrites a concatenation of adjacent slices of one term as a slice of that term. A counter whose
 * parts are assigned separately then stays affine when its low part wraps. */
static void join_slices(const term_table *table, netlist_node *node) {
    const netlist_node *low = &table->terms[node->operands[0]].node;
    const netlist_node *high = &table->terms[node->operands[1]].node;
    if (node->operation == NETLIST_CONCAT && low->operation == NETLIST_SLICE &&
        high->operation == NETLIST_SLICE && low->operands[0] == high->operands[0] &&
        low->immediate + low->width == high->immediate)
        *node = (netlist_node){NETLIST_SLICE, node->width, {low->operands[0]}, low->immediate};
}

term_id terms_add_node(term_table *table, const netlist *design, netlist_id id,
                       const uint64_t *values, const term_id operand_terms[NETLIST_OPERAND_COUNT]) {
    term result = {.node = design->nodes[id], .value = values[id]};
    netlist_id *operands = result.node.operands;
    if ((operand_terms[0] | operand_terms[1] | operand_terms[2]) == NO_TERM)
        return NO_TERM;
    if (result.node.operation == NETLIST_MARK)
        return operand_terms[0];
    if (result.node.operation == NETLIST_MUX && operand_terms[1] == operand_terms[2] &&
        values[operands[1]] == values[operands[2]])
        return operand_terms[1];
    for (unsigned i = 0; i < NETLIST_OPERAND_COUNT; i++) {
        netlist_id operand = operands[i];
        operands[i] =
            operand_terms[i] != NO_TERM || operand == NETLIST_FALSE
                ? operand_terms[i]
                : terms_add_counter(table, design->nodes[operand].width, values[operand], 0);
    }
    if (table->is_void)
        return NO_TERM;
    join_slices(table, &result.node);
    analyse_term(table, &result);
    return result.step == 0 && result.horizon == MAX_REPETITIONS ? NO_TERM
                                                                 : append_term(table, result);
}

void terms_require_step(term_table *table, term_id id, uint64_t step) {
    term *required = &table->terms[id];
    if (id == NO_TERM)
        table->is_void |= step != 0;
    else if (step != 0 || !required->must_be_constant)
        *LCD_APPEND(table->constraints, table->constraint_count) = (term_constraint){id, step};
    required->must_be_constant |= step == 0;
}

uint64_t terms_bound_repetitions(const term_table *table) {
    uint64_t bound = table->is_void ? 1 : MAX_REPETITIONS;
    for (size_t i = 0; i < table->constraint_count; i++) {
        const term *required = &table->terms[table->constraints[i].id];
        bound = MIN(bound, required->step == table->constraints[i].step ? required->horizon : 1);
    }
    return bound;
}
