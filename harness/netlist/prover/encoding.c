#include "netlist/prover/encoding.h"

#include "base/memory.h"
#include "netlist/bit_blast.h"
#include "netlist/term_solver.h"

constexpr int INITIAL_NODE_COUNT = 1 << 17;
constexpr int NODES_PER_CACHE_ENTRY = 8;
/* The node table grows unless garbage collection frees this much of it. */
constexpr int MIN_FREE_PERCENT = 60;

static LCD_ARRAY(BDD) held_bdds;

BDD hold_bdd(BDD value) {
    return *LCD_ARRAY_APPEND(held_bdds) = bdd_addref(value);
}

size_t count_held_bdds(void) {
    return held_bdds.count;
}

void release_bdds(size_t kept_count) {
    while (held_bdds.count > kept_count)
        bdd_delref(held_bdds.items[--held_bdds.count]);
}

void store_bdd(BDD *variable, BDD value) {
    bdd_addref(value);
    bdd_delref(*variable);
    *variable = value;
}

BDD intersect_sets(BDD a, BDD b) {
    return hold_bdd(bdd_and(a, b));
}

BDD subtract_set(BDD a, BDD b) {
    /* bddop_diff would traverse all of `b`, even where `a` is empty. */
    return hold_bdd(bdd_xor(a, intersect_sets(a, b)));
}

/* The variable order */

/* Lists the words that `id` reads, depth first and the select of a multiplexer before its data. */
static void visit_node(bdd_encoding *self, bool *is_visited, netlist_id id) {
    const reachability_task *task = self->task;
    const netlist_node *node = &task->system->nodes[id];
    if (is_visited[id])
        return;
    is_visited[id] = true;
    bool is_state = node->operation == NETLIST_REGISTER && !task->is_cut[id];
    if (is_state || task->is_cut[id] || node->operation == NETLIST_INPUT) {
        *LCD_ARRAY_APPEND(self->words) =
            (encoded_word){.node = id,
                           .width = node->width,
                           .is_state = is_state,
                           .is_counter = is_state && task->classes[id].is_counter};
        if (is_state)
            visit_node(self, is_visited, netlist_get_register(task->system, id)->next);
        return;
    }
    for (unsigned i = 0; i < NETLIST_OPERAND_COUNT; i++)
        visit_node(self, is_visited, node->operands[i]);
}

static void find_cone(bdd_encoding *self) {
    const netlist *system = self->task->system;
    LCD_AUTO_FREE bool *is_visited = lcd_allocate(system->node_count, sizeof *is_visited);
    visit_node(self, is_visited, self->task->target);
    visit_node(self, is_visited, self->task->constraint);
    FOR_EACH (encoded_word, word, self->words)
        is_visited[word->node] = false;
    for (netlist_id id = 0; id < system->node_count; id++)
        if (is_visited[id])
            *LCD_ARRAY_APPEND(self->logic) = id;
}

/* Numbers the bits from `first_bit` to below `end_bit` of each word that has `role`. */
static void number_bits(bdd_encoding *self, word_role role, unsigned first_bit, unsigned end_bit) {
    FOR_EACH (encoded_word, word, self->words) {
        if (self->task->classes[word->node].role != role)
            continue;
        for (unsigned bit = first_bit; bit < end_bit && bit < word->width; bit++) {
            word->variables[bit] = self->variable_count;
            self->variable_count += word->is_state ? 2 : 1;
        }
    }
}

static void order_variables(bdd_encoding *self) {
    for (word_role role = ROLE_CONTROL; role <= ROLE_MEMORY; role++) {
        bool is_interleaved = role == ROLE_COUNT_VALUE || role == ROLE_WIDE_DATA;
        unsigned stride = is_interleaved ? 1 : NETLIST_WORD_BITS;
        for (unsigned bit = 0; bit < NETLIST_WORD_BITS; bit += stride)
            number_bits(self, role, bit, bit + stride);
    }
}

/* The next-state functions */

static netlist_gate add_bdd_mux(netlist_gate_builder *, netlist_gate select, netlist_gate if_true,
                                netlist_gate if_false) {
    return hold_bdd(bdd_ite(select, if_true, if_false));
}

static void encode_logic(bdd_encoding *self) {
    const netlist *system = self->task->system;
    LCD_AUTO_FREE netlist_gate_word *values = lcd_allocate(system->node_count, sizeof *values);
    FOR_EACH (encoded_word, word, self->words) {
        const word_class *known = &self->task->classes[word->node];
        for (unsigned bit = 0; bit < word->width; bit++)
            values[word->node].bits[bit] = known->constant_mask >> bit & 1
                                               ? (netlist_gate)(known->constant_value >> bit & 1)
                                               : bdd_ithvar(word->variables[bit]);
    }
    FOR_EACH (netlist_id, id, self->logic) {
        const netlist_node *node = &system->nodes[*id];
        values[*id] = netlist_blast_node(&(netlist_gate_builder){add_bdd_mux}, node,
                                         &values[node->operands[0]], &values[node->operands[1]],
                                         &values[node->operands[2]]);
        for (unsigned bit = 0; bit < node->width; bit++)
            bdd_addref(values[*id].bits[bit]);
        release_bdds(0);
    }
    FOR_EACH (encoded_word, word, self->words)
        for (unsigned bit = 0; word->is_state && bit < word->width; bit++)
            store_bdd(&word->next[bit],
                      values[netlist_get_register(system, word->node)->next].bits[bit]);
    store_bdd(&self->constraint, values[self->task->constraint].bits[0]);
    store_bdd(&self->target, bdd_and(values[self->task->target].bits[0], self->constraint));
    FOR_EACH (netlist_id, id, self->logic)
        for (unsigned bit = 0; bit < system->nodes[*id].width; bit++)
            bdd_delref(values[*id].bits[bit]);
}

void encoding_init(bdd_encoding *self, const reachability_task *task, int max_node_count,
                   void (*handle_error)(int code)) {
    *self = (bdd_encoding){.task = task};
    find_cone(self);
    order_variables(self);
    term_solver_stop();
    int node_count =
        max_node_count / 2 < INITIAL_NODE_COUNT ? max_node_count / 2 : INITIAL_NODE_COUNT;
    int status = bdd_init(node_count, node_count / NODES_PER_CACHE_ENTRY);
    if (status < 0)
        handle_error(status);
    bdd_error_hook(handle_error);
    bdd_gbc_hook(nullptr);
    bdd_setmaxnodenum(max_node_count);
    bdd_setmaxincrease(max_node_count);
    bdd_setcacheratio(NODES_PER_CACHE_ENTRY);
    bdd_setminfreenodes(MIN_FREE_PERCENT);
    bdd_setvarnum(++self->variable_count);
    self->next_to_current = bdd_newpair();
    self->input_set = bddtrue;
    FOR_EACH (encoded_word, word, self->words) {
        store_bdd(&word->variable_set, bdd_makeset(word->variables, (int)word->width));
        if (word->is_counter)
            word->adders = lcd_allocate(2 * (size_t)word->width, sizeof(BDD));
        if (!word->is_state)
            store_bdd(&self->input_set, bdd_and(self->input_set, word->variable_set));
        for (unsigned bit = 0; word->is_state && bit < word->width; bit++)
            bdd_setpair(self->next_to_current, word->variables[bit] + 1, word->variables[bit]);
    }
    encode_logic(self);
}

void encoding_free(bdd_encoding *self) {
    FOR_EACH (encoded_word, word, self->words)
        free(word->adders);
    free(self->words.items);
    free(self->logic.items);
    free(held_bdds.items);
    held_bdds = (typeof(held_bdds)){};
    bdd_done();
}

void evaluate_encoded_logic(const bdd_encoding *self, uint64_t *values) {
    FOR_EACH (encoded_word, word, self->words) {
        const word_class *known = &self->task->classes[word->node];
        values[word->node] ^= (values[word->node] ^ known->constant_value) & known->constant_mask;
    }
    FOR_EACH (netlist_id, id, self->logic) {
        const netlist_node *node = &self->task->system->nodes[*id];
        values[*id] = netlist_compute_node(node, values[node->operands[0]],
                                           values[node->operands[1]], values[node->operands[2]]);
    }
}

/* Words */

BDD encode_value(const encoded_word *word, uint64_t value) {
    BDD result = bddtrue;
    for (unsigned bit = word->width; bit-- > 0;)
        result = intersect_sets(result, value >> bit & 1 ? bdd_ithvar(word->variables[bit])
                                                         : bdd_nithvar(word->variables[bit]));
    return result;
}

BDD encode_next_value(const encoded_word *word, uint64_t value) {
    BDD result = bddtrue;
    for (unsigned bit = 0; bit < word->width; bit++)
        result = value >> bit & 1 ? intersect_sets(result, word->next[bit])
                                  : subtract_set(result, word->next[bit]);
    return result;
}

BDD encode_step(const encoded_word *word, uint64_t offset) {
    BDD result = bddtrue, carry = bddfalse;
    for (unsigned bit = 0; bit < word->width; bit++) {
        BDD current = bdd_ithvar(word->variables[bit]);
        bool is_set = offset >> bit & 1;
        BDD sum = hold_bdd(bdd_apply(current, carry, is_set ? bddop_biimp : bddop_xor));
        carry = hold_bdd(bdd_apply(current, carry, is_set ? bddop_or : bddop_and));
        result = intersect_sets(result, hold_bdd(bdd_biimp(sum, word->next[bit])));
    }
    return result;
}

/* Returns the relation in which the next-state variables of `word` are its value plus `offset`. */
static BDD encode_adder(const encoded_word *word, uint64_t offset) {
    BDD by_carry[2] = {bddtrue, bddtrue}; /* of the bits above the current one */
    for (unsigned bit = word->width; bit-- > 0;) {
        BDD next = bdd_ithvar(word->variables[bit] + 1);
        BDD by_sum[3]; /* of the current bit and its carry in */
        for (unsigned sum = 0; sum < 3; sum++) {
            uint64_t total = sum + (offset >> bit & 1);
            by_sum[sum] = hold_bdd(total % 2 ? bdd_ite(next, by_carry[total / 2], bddfalse)
                                             : bdd_ite(next, bddfalse, by_carry[total / 2]));
        }
        for (unsigned carry = 0; carry < 2; carry++)
            by_carry[carry] = hold_bdd(
                bdd_ite(bdd_ithvar(word->variables[bit]), by_sum[carry + 1], by_sum[carry]));
    }
    return by_carry[0];
}

static BDD get_adder(const encoded_word *word, uint64_t offset) {
    for (unsigned is_negative = 0; is_negative < 2; is_negative++) {
        uint64_t magnitude = (is_negative ? -offset : offset) & netlist_get_mask(word->width);
        if ((magnitude & (magnitude - 1)) != 0)
            continue;
        BDD *adder = &word->adders[2 * (unsigned)__builtin_ctzll(magnitude) + is_negative];
        if (*adder == bddfalse)
            store_bdd(adder, encode_adder(word, offset));
        return *adder;
    }
    return encode_adder(word, offset);
}

BDD translate_set(const bdd_encoding *self, BDD set, const encoded_word *word, uint64_t offset) {
    if ((offset & netlist_get_mask(word->width)) == 0)
        return hold_bdd(set);
    BDD sums = hold_bdd(bdd_appex(set, get_adder(word, offset), bddop_and, word->variable_set));
    return hold_bdd(bdd_replace(sums, self->next_to_current));
}

/* Assignments */

bool is_member(BDD set, const bool *assignment) {
    while (set != bddfalse && set != bddtrue)
        set = assignment[bdd_var(set)] ? bdd_high(set) : bdd_low(set);
    return set == bddtrue;
}

void pick_member(BDD set, bool *assignment) {
    while (set != bddtrue) {
        bool *value = &assignment[bdd_var(set)];
        if ((*value ? bdd_high(set) : bdd_low(set)) == bddfalse)
            *value = !*value;
        set = *value ? bdd_high(set) : bdd_low(set);
    }
}

uint64_t get_word_value(const encoded_word *word, const bool *assignment) {
    uint64_t value = 0;
    for (unsigned bit = 0; bit < word->width; bit++)
        value |= (uint64_t)assignment[word->variables[bit]] << bit;
    return value;
}

void set_word_value(const encoded_word *word, bool *assignment, uint64_t value) {
    for (unsigned bit = 0; bit < word->width; bit++)
        assignment[word->variables[bit]] = value >> bit & 1;
}
