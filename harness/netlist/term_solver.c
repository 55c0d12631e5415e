#include "netlist/term_solver.h"

#include "base/memory.h"
#include "netlist/bit_blast.h"

#include <bdd.h>
#include <stdlib.h>

/* Variable 0, at the top, is the most significant bit of d. A sum then shares its carry chain. */
constexpr unsigned VARIABLE_COUNT = 28;
constexpr int BDD_NODE_COUNT = 1 << 15;
constexpr int BDD_CACHE_SIZE = 1 << 11;
constexpr size_t MAX_BLASTED_TERMS = 400;
/* The BDD of step * d grows exponentially with the number of ones in the step. */
constexpr int MAX_STEP_ONES = 4;

typedef struct {
    netlist_gate_builder base;
    const term_table *table;
    BDD *results; /* each holds a reference */
    size_t result_count;
    uint64_t limit;           /* the words are only valid for d below this */
    uint32_t *word_indexes;   /* by term: 1 + an index into `words`, or 0 */
    netlist_gate_word *words; /* MAX_BLASTED_TERMS of them */
    uint32_t word_count;
} solver;

static bool is_running;
static bool has_overflowed;

static void note_overflow(int) {
    has_overflowed = true;
}

static void start_buddy(void) {
    if (is_running)
        return;
    bdd_init(BDD_NODE_COUNT, BDD_CACHE_SIZE);
    bdd_setmaxnodenum(bdd_getallocnum() + 1);
    bdd_setvarnum(VARIABLE_COUNT);
    bdd_gbc_hook(nullptr);
    bdd_error_hook(note_overflow);
    is_running = true;
}

void term_solver_stop(void) {
    if (is_running)
        bdd_done();
    is_running = false;
}

static netlist_gate add_bdd_mux(netlist_gate_builder *builder, netlist_gate select,
                                netlist_gate if_true, netlist_gate if_false) {
    solver *self = (solver *)builder;
    if (has_overflowed)
        return 0;
    BDD result = bdd_addref(bdd_ite(select, if_true, if_false));
    *LCD_APPEND(self->results, self->result_count) = result;
    return result;
}

static netlist_gate_word apply_operation(solver *self, netlist_operation operation, unsigned width,
                                         const netlist_gate_word *a, const netlist_gate_word *b) {
    return netlist_blast_node(&self->base, &(netlist_node){operation, (uint8_t)width, {}, 0}, a, b,
                              b);
}

/* Returns value + step * d in `width` bits. */
static netlist_gate_word make_affine(solver *self, unsigned width, uint64_t value, uint64_t step) {
    netlist_gate_word start = netlist_make_constant_word(value);
    if (step == 0)
        return start;
    uint64_t negated = -step & netlist_get_mask(width);
    bool is_falling = negated < step;
    has_overflowed |= __builtin_popcountll(is_falling ? negated : step) > MAX_STEP_ONES;
    netlist_gate_word count = {};
    for (unsigned i = 0; i < VARIABLE_COUNT && i < width; i++)
        count.bits[i] = bdd_ithvar((int)(VARIABLE_COUNT - 1 - i));
    netlist_gate_word magnitude = netlist_make_constant_word(is_falling ? negated : step);
    netlist_gate_word change = apply_operation(self, NETLIST_MULTIPLY, width, &count, &magnitude);
    return apply_operation(self, is_falling ? NETLIST_SUBTRACT : NETLIST_ADD, width, &start,
                           &change);
}

static const netlist_gate_word *blast_term(solver *self, term_id id) {
    if (self->word_indexes[id] != 0)
        return &self->words[self->word_indexes[id] - 1];
    has_overflowed |= self->word_count == MAX_BLASTED_TERMS;
    if (has_overflowed)
        return &self->words[0];
    netlist_gate_word *word = &self->words[self->word_count++];
    self->word_indexes[id] = self->word_count;
    const term *source = &self->table->terms[id];
    netlist_operation operation = source->node.operation;
    bool is_opaque = operation == NETLIST_INPUT || operation == NETLIST_READ ||
                     (operation >= NETLIST_MULTIPLY && operation <= NETLIST_REMAINDER);
    if (is_opaque && source->horizon < self->limit)
        self->limit = source->horizon;
    if (source->horizon >= self->limit) {
        *word = make_affine(self, source->node.width, source->value, source->step);
        return word;
    }
    const netlist_gate_word *operands[NETLIST_OPERAND_COUNT];
    for (unsigned i = 0; i < NETLIST_OPERAND_COUNT; i++)
        operands[i] = blast_term(self, source->node.operands[i]);
    *word = netlist_blast_node(&self->base, &source->node, operands[0], operands[1], operands[2]);
    return word;
}

/* Returns the least d for which `holds`, which is not constant 1, is false. */
static uint64_t find_first_violation(BDD holds) {
    uint64_t count = 0;
    while (holds != 0) {
        bool is_set = bdd_low(holds) == 1;
        count |= (uint64_t)is_set << (VARIABLE_COUNT - 1 - (unsigned)bdd_var(holds));
        holds = is_set ? bdd_high(holds) : bdd_low(holds);
    }
    return count;
}

static void apply_constraint(solver *self, const term_constraint *constraint) {
    const term *required = &self->table->terms[constraint->id];
    if (required->step == constraint->step && required->horizon >= self->limit)
        return;
    netlist_gate_word expected =
        make_affine(self, required->node.width, required->value, constraint->step);
    BDD holds = apply_operation(self, NETLIST_EQUAL, 1, blast_term(self, constraint->id), &expected)
                    .bits[0];
    if (!has_overflowed && holds != 1 && find_first_violation(holds) < self->limit)
        self->limit = find_first_violation(holds);
}

uint64_t term_solver_count_repetitions(const term_table *table, uint64_t *operation_count) {
    uint64_t bound = terms_bound_repetitions(table);
    if (table->is_void)
        return bound;
    start_buddy();
    solver self = {.base = {add_bdd_mux},
                   .table = table,
                   .limit = UINT64_C(1) << VARIABLE_COUNT,
                   .word_indexes = lcd_allocate(table->term_count, sizeof(uint32_t)),
                   .words = lcd_allocate(MAX_BLASTED_TERMS, sizeof(netlist_gate_word))};
    for (size_t i = 0; i < table->constraint_count && self.limit > bound && !has_overflowed; i++)
        apply_constraint(&self, &table->constraints[i]);
    for (size_t i = 0; i < self.result_count; i++)
        bdd_delref(self.results[i]);
    *operation_count += self.result_count;
    if (has_overflowed) {
        *operation_count += BDD_NODE_COUNT / 8;
        self.limit = bound;
        has_overflowed = false;
        bdd_clear_error();
    }
    free(self.results);
    free(self.word_indexes);
    free(self.words);
    return self.limit > bound ? self.limit : bound;
}
