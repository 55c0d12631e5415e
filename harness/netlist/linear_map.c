#include "netlist/linear_map.h"

#include "base/memory.h"
#include "netlist/bit_blast.h"

#include <stdlib.h>

/* Enough for a period of a few hundred clocks, and 1 MB of gate words. */
constexpr term_id MAX_TERM_SPAN = 1 << 12;
/* In units of netlist_evaluator.work. */
constexpr uint64_t BLASTED_TERM_WORK = 16;
constexpr uint64_t SQUARING_WORK = 64;

/* A gate is an index into `gates`. */
typedef struct {
    netlist_gate_builder base;
    linear_bit *gates;
    size_t gate_count;
    bool is_nonlinear;
} linear_builder;

static linear_bit add_bits(linear_bit a, linear_bit b) {
    return (linear_bit){a.mask ^ b.mask, a.constant != b.constant};
}

static netlist_gate append_gate(linear_builder *self, linear_bit bit) {
    if (bit.mask == 0 && self->gate_count >= 2)
        return bit.constant;
    *LCD_APPEND(self->gates, self->gate_count) = bit;
    return (netlist_gate)self->gate_count - 1;
}

/* A multiplexer is `if_false ^ (select & (if_true ^ if_false))`. */
static netlist_gate add_linear_mux(netlist_gate_builder *builder, netlist_gate select,
                                   netlist_gate if_true, netlist_gate if_false) {
    linear_builder *self = (linear_builder *)builder;
    linear_bit difference = add_bits(self->gates[if_true], self->gates[if_false]);
    self->is_nonlinear |= difference.mask != 0;
    return difference.constant
               ? append_gate(self, add_bits(self->gates[if_false], self->gates[select]))
               : if_false;
}

typedef struct {
    bool reads_input;
    bool is_needed;
    netlist_gate_word *word; /* if both are set */
} term_state;

typedef struct {
    linear_builder builder;
    term_table *table;
    term_id input;
    term_state *states; /* by term, from `input` on */
} extractor;

/* Returns the state of term `id` if it reads the input, or else nullptr. */
static term_state *find_dependent_state(const extractor *self, term_id id) {
    return id >= self->input && self->states[id - self->input].reads_input
               ? &self->states[id - self->input]
               : nullptr;
}

static void mark_terms(const extractor *self, term_id output) {
    const term *terms = self->table->terms;
    self->states[0].reads_input = self->states[output - self->input].is_needed = true;
    for (term_id id = self->input + 1; id <= output; id++)
        for (unsigned i = 0; i < NETLIST_OPERAND_COUNT; i++)
            if (find_dependent_state(self, terms[id].node.operands[i]))
                self->states[id - self->input].reads_input = true;
    for (term_id id = output; id > self->input; id--) {
        for (unsigned i = 0; self->states[id - self->input].is_needed && i < NETLIST_OPERAND_COUNT;
             i++) {
            term_state *operand = find_dependent_state(self, terms[id].node.operands[i]);
            if (operand)
                operand->is_needed = true;
        }
    }
}

static netlist_gate_word get_term_word(extractor *self, term_id id) {
    const term_state *state = find_dependent_state(self, id);
    if (state && state->word)
        return *state->word;
    terms_require_step(self->table, id, 0);
    return netlist_make_constant_word(self->table->terms[id].value);
}

static netlist_gate_word blast_term(extractor *self, term_id id) {
    const netlist_node *node = &self->table->terms[id].node;
    netlist_gate_word words[NETLIST_OPERAND_COUNT] = {};
    self->builder.is_nonlinear |= node->operation == NETLIST_READ;
    for (unsigned i = 0; id == self->input && i < node->width; i++)
        words[0].bits[i] = append_gate(&self->builder, (linear_bit){UINT64_C(1) << i, false});
    if (id == self->input || self->builder.is_nonlinear)
        return words[0];
    for (unsigned i = 0; i < NETLIST_OPERAND_COUNT; i++)
        words[i] = get_term_word(self, node->operands[i]);
    return netlist_blast_node(&self->builder.base, node, &words[0], &words[1], &words[2]);
}

bool linear_map_extract(linear_map *map, term_table *table, term_id input, term_id output,
                        uint64_t *work) {
    if (output < input || output - input > MAX_TERM_SPAN)
        return false;
    size_t count = output - input + 1;
    extractor self = {
        {.base = {add_linear_mux}}, table, input, lcd_allocate(count, sizeof(term_state))};
    append_gate(&self.builder, (linear_bit){0, false});
    append_gate(&self.builder, (linear_bit){0, true});
    mark_terms(&self, output);
    for (term_id id = input; id <= output; id++) {
        term_state *state = &self.states[id - input];
        if (!state->reads_input || !state->is_needed)
            continue;
        netlist_gate_word word = blast_term(&self, id);
        state->word = lcd_copy_array(&word, 1, sizeof word);
        *work += BLASTED_TERM_WORK;
    }
    netlist_gate_word result = get_term_word(&self, output);
    for (unsigned i = 0; i < NETLIST_WORD_BITS; i++)
        map->bits[i] = self.builder.gates[result.bits[i]];
    for (size_t i = 0; i < count; i++)
        free(self.states[i].word);
    free(self.states);
    free(self.builder.gates);
    return !self.builder.is_nonlinear;
}

static uint64_t apply_map(const linear_map *map, uint64_t value) {
    uint64_t result = 0;
    for (unsigned i = 0; i < NETLIST_WORD_BITS; i++)
        result |= (uint64_t)(__builtin_parityll(map->bits[i].mask & value) != map->bits[i].constant)
                  << i;
    return result;
}

static linear_map square_map(const linear_map *map) {
    linear_map square;
    for (unsigned i = 0; i < NETLIST_WORD_BITS; i++) {
        linear_bit sum = {0, map->bits[i].constant};
        for (uint64_t mask = map->bits[i].mask; mask != 0; mask &= mask - 1)
            sum = add_bits(sum, map->bits[__builtin_ctzll(mask)]);
        square.bits[i] = sum;
    }
    return square;
}

uint64_t linear_map_iterate(const linear_map *map, uint64_t value, uint64_t count, uint64_t *work) {
    for (linear_map power = *map; count > 0; count /= 2) {
        value = count % 2 ? apply_map(&power, value) : value;
        power = square_map(&power);
        *work += SQUARING_WORK;
    }
    return value;
}
