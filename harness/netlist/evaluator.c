#include "netlist/evaluator.h"

#include "base/memory.h"
#include "netlist/netlist.h"

#include <stdlib.h>
#include <string.h>

/* A value that a register takes once all triggered registers have been sampled. */
typedef struct staged_write {
    netlist_id node;
    term_id value_term;
    uint64_t value;
} staged_write;

typedef struct loop_state {
    bool is_on_loop; /* with some values the register reads itself */
    bool is_held;    /* it does not load `held_input` */
    uint64_t held_input;
    uint64_t last_settle; /* 1 + settle_count at its last step on a loop */
} loop_state;

static loop_state *get_loop_state(const netlist_evaluator *self, const netlist_register *stored) {
    return &self->loop_states[self->design->nodes[stored->node].immediate];
}

bool evaluator_is_on_loop(const netlist_evaluator *self, const netlist_register *stored) {
    return get_loop_state(self, stored)->is_on_loop;
}

/* Construction */

static netlist_group *find_group(netlist_group **groups, size_t *count, netlist_id trigger) {
    for (size_t i = 0; i < *count; i++)
        if ((*groups)[i].trigger == trigger)
            return &(*groups)[i];
    netlist_group *added = LCD_APPEND(*groups, *count);
    added->trigger = trigger;
    return added;
}

static void add_to_group(netlist_group *group, const netlist_register *stored) {
    *LCD_APPEND(group->registers, group->register_count) = *stored;
}

static void clear_groups(netlist_group *groups, size_t count) {
    for (size_t i = 0; i < count; i++) {
        free(groups[i].registers);
        free(groups[i].write_ports);
        groups[i] = (netlist_group){.trigger = groups[i].trigger};
    }
}

/* A domain keeps its index when it becomes empty. */
static void group_state(netlist_evaluator *self) {
    const netlist *design = self->design;
    clear_groups(self->domains, self->domain_count);
    clear_groups(self->loads, self->load_count);
    clear_groups(&self->unclocked, 1);
    self->load_count = 0;
    for (size_t i = 0; i < design->register_count; i++) {
        const netlist_register *stored = &design->registers[i];
        if (!self->is_evaluated[stored->node])
            continue;
        if (stored->kind != NETLIST_FLIP_FLOP) {
            add_to_group(&self->unclocked, stored);
            continue;
        }
        add_to_group(find_group(&self->domains, &self->domain_count, stored->clock), stored);
        if (stored->load != NETLIST_FALSE)
            add_to_group(find_group(&self->loads, &self->load_count, stored->load), stored);
    }
    for (size_t i = 0; i < design->write_port_count; i++) {
        const netlist_write_port *port = &design->write_ports[i];
        size_t source = design->node_count + port->memory_index;
        if (self->fanout_offsets[source] == self->fanout_offsets[source + 1])
            continue;
        netlist_group *domain = find_group(&self->domains, &self->domain_count, port->clock);
        *LCD_APPEND(domain->write_ports, domain->write_port_count) = *port;
    }
    for (size_t i = 0; i < self->domain_count; i++)
        if (self->domains[i].register_count + self->domains[i].write_port_count == 0)
            self->domains[i].trigger = NETLIST_FALSE;
}

/* Calls for each edge of the graph are made twice: to count the fanouts, and to store them. A
 * memory is the source node_count + its index. */
static void add_fanout(netlist_evaluator *self, size_t source, netlist_id user) {
    if (source < self->design->node_count &&
        self->design->nodes[source].operation == NETLIST_CONSTANT)
        return;
    if (self->fanouts)
        self->fanouts[--self->fanout_offsets[source]] = user;
    else
        self->fanout_offsets[source]++;
}

static void add_all_fanouts(netlist_evaluator *self) {
    const netlist *design = self->design;
    self->evaluated_node_count = 0;
    for (netlist_id id = 0; id < design->node_count; id++) {
        const netlist_node *node = &design->nodes[id];
        if (!self->is_evaluated[id] || node->operation < NETLIST_READ)
            continue;
        self->evaluated_node_count++;
        for (unsigned i = 0; i < NETLIST_OPERAND_COUNT; i++)
            add_fanout(self, node->operands[i], id);
        if (node->operation == NETLIST_READ)
            add_fanout(self, design->node_count + node->immediate, id);
    }
}

static void build_fanouts(netlist_evaluator *self) {
    size_t source_count = self->design->node_count + self->design->memory_count;
    free(self->fanout_offsets);
    free(self->fanouts);
    self->fanouts = nullptr;
    self->fanout_offsets = lcd_allocate(source_count + 1, sizeof *self->fanout_offsets);
    add_all_fanouts(self);
    for (size_t i = 0; i < source_count; i++)
        self->fanout_offsets[i + 1] += self->fanout_offsets[i];
    self->fanouts = lcd_allocate(self->fanout_offsets[source_count] + 1, sizeof *self->fanouts);
    add_all_fanouts(self);
}

static void load_initial_state(netlist_evaluator *self) {
    const netlist *design = self->design;
    self->values = lcd_allocate(design->node_count + self->domain_count + 1, sizeof *self->values);
    for (netlist_id id = 0; id < design->node_count; id++) {
        if (design->nodes[id].operation == NETLIST_CONSTANT)
            self->values[id] = design->nodes[id].immediate;
        if (design->nodes[id].operation == NETLIST_REGISTER)
            self->values[id] = netlist_get_register(design, id)->initial_value;
    }
    self->memories = (uint64_t **)lcd_allocate(design->memory_count + 1, sizeof(uint64_t *));
    for (size_t i = 0; i < design->memory_count; i++) {
        const netlist_memory *memory = &design->memories[i];
        self->memories[i] =
            lcd_copy_array(memory->initial_words, memory->word_count, sizeof(uint64_t));
    }
}

/* The counters share the low half of the bits, and the other registers the high half. */
static void compute_supports(netlist_evaluator *self) {
    const netlist *design = self->design;
    constexpr unsigned half_width = NETLIST_WORD_BITS / 2;
    unsigned counter_count = 0;
    for (netlist_id id = 0; id < design->node_count; id++) {
        const netlist_node *node = &design->nodes[id];
        if (node->operation == NETLIST_REGISTER)
            self->supports[id] = netlist_is_counter(design, node->immediate)
                                     ? UINT64_C(1) << counter_count++ % half_width
                                     : UINT64_C(1) << (half_width + node->immediate % half_width);
        for (unsigned i = 0; i < NETLIST_OPERAND_COUNT; i++)
            self->supports[id] |= self->supports[node->operands[i]];
    }
}

void evaluator_update_observed(netlist_evaluator *self) {
    const netlist *design = self->design;
    memset(self->is_evaluated, 0, design->node_count * sizeof *self->is_evaluated);
    self->variable_watched_count = 0;
    for (size_t i = 0; i < self->observed.watched_count; i++) {
        netlist_id id = self->observed.watched[i];
        if (i == 0 || (!self->is_evaluated[id] && design->nodes[id].operation != NETLIST_CONSTANT))
            self->variable_watched[self->variable_watched_count++] = id;
        self->is_evaluated[id] = true;
    }
    for (size_t i = 0; i < self->observed.probe_count; i++)
        self->is_evaluated[self->observed.probes[i]] = true;
    netlist_mark_fanin(design, self->is_evaluated, true);
    build_fanouts(self);
    group_state(self);
    self->is_stale = true;
    for (size_t i = 0; i < self->unclocked.register_count; i++) {
        const netlist_register *stored = &self->unclocked.registers[i];
        loop_state *state = get_loop_state(self, stored);
        state->is_on_loop = netlist_is_on_loop(design, nullptr, stored, UINT64_MAX);
    }
}

void evaluator_init(netlist_evaluator *self, const netlist *design, netlist_observed observed) {
    *self = (netlist_evaluator){
        .design = design,
        .observed = observed,
        .variable_watched = lcd_allocate(observed.watched_count, sizeof(netlist_id)),
        .loop_states = lcd_allocate(design->register_count + 1, sizeof(loop_state)),
        .node_terms = lcd_allocate(design->node_count, sizeof(term_id)),
        .supports = lcd_allocate(design->node_count, sizeof(uint64_t)),
        .has_cached_term = lcd_allocate(design->node_count, sizeof(bool)),
        .is_evaluated = lcd_allocate(design->node_count, sizeof(bool)),
        .dirty_bits = lcd_allocate(netlist_count_words(design->node_count), sizeof(uint64_t)),
        .first_dirty_word = SIZE_MAX,
        .staged = lcd_allocate(2 * design->register_count + 1, sizeof(staged_write)),
    };
    evaluator_update_observed(self);
    load_initial_state(self);
    compute_supports(self);
}

void evaluator_free(netlist_evaluator *self) {
    for (size_t i = 0; self->design && i < self->design->memory_count; i++)
        free(self->memories[i]);
    clear_groups(self->domains, self->domain_count);
    clear_groups(self->loads, self->load_count);
    clear_groups(&self->unclocked, 1);
    void *arrays[] = {self->values,          (void *)self->memories, self->domains,
                      self->loads,           self->loop_states,      self->node_terms,
                      self->fanouts,         self->fanout_offsets,   self->is_evaluated,
                      self->dirty_bits,      self->staged,           self->supports,
                      self->has_cached_term, self->variable_watched};
    for (size_t i = 0; i < LCD_COUNT_OF(arrays); i++)
        free(arrays[i]);
    *self = (netlist_evaluator){};
}

bool evaluator_is_plain_clock(const netlist_evaluator *self, netlist_id input) {
    const netlist *design = self->design;
    bool is_used = design->nodes[input].width > 1 ||
                   self->fanout_offsets[input] != self->fanout_offsets[input + 1];
    for (size_t i = 0; i < design->register_count; i++) {
        const netlist_register *stored = &design->registers[i];
        is_used |= stored->next == input || stored->load == input || stored->load_value == input;
    }
    for (const netlist_write_port *port = design->write_ports;
         port < design->write_ports + design->write_port_count; port++)
        is_used |= port->address == input || port->data == input || port->enable == input;
    for (size_t i = 0; i < self->observed.watched_count; i++)
        is_used |= self->observed.watched[i] == input;
    return !is_used;
}

/* Combinational logic */

static inline void mark_fanouts(netlist_evaluator *self, size_t source) {
    uint32_t first = self->fanout_offsets[source], end = self->fanout_offsets[source + 1];
    if (first == end)
        return;
    /* They are in descending order. */
    size_t lowest = self->fanouts[end - 1] / NETLIST_WORD_BITS;
    size_t highest = self->fanouts[first] / NETLIST_WORD_BITS;
    self->first_dirty_word = lowest < self->first_dirty_word ? lowest : self->first_dirty_word;
    self->last_dirty_word = highest > self->last_dirty_word ? highest : self->last_dirty_word;
    for (uint32_t i = first; i < end; i++)
        self->dirty_bits[self->fanouts[i] / NETLIST_WORD_BITS] |=
            UINT64_C(1) << self->fanouts[i] % NETLIST_WORD_BITS;
}

void evaluator_set_node(netlist_evaluator *self, netlist_id node, uint64_t value,
                        term_id value_term) {
    if (self->values[node] == value && self->node_terms[node] == value_term)
        return;
    self->values[node] = value;
    self->node_terms[node] = value_term;
    mark_fanouts(self, node);
    if (value_term == NO_TERM || (self->supports[node] & self->term_support) != 0)
        return;
    self->term_support |= self->supports[node];
    if (self->has_any_cached_term)
        memset(self->has_cached_term, 0, self->design->node_count * sizeof(bool));
    self->has_any_cached_term = false;
}

static inline uint64_t compute_value(const netlist_evaluator *self, netlist_id id) {
    const netlist_node *node = &self->design->nodes[id];
    const uint64_t *values = self->values;
    uint64_t a = values[node->operands[0]];
    if (node->operation == NETLIST_MUX)
        return values[node->operands[a ? 1 : 2]];
    if (node->operation == NETLIST_READ)
        return a < self->design->memories[node->immediate].word_count
                   ? self->memories[node->immediate][a]
                   : 0;
    return netlist_compute_node(node, a, values[node->operands[1]], 0);
}

void evaluator_update_all(netlist_evaluator *self) {
    for (netlist_id id = 0; id < self->design->node_count; id++)
        if (self->design->nodes[id].operation >= NETLIST_READ)
            self->values[id] = compute_value(self, id);
    self->work += self->design->node_count / 2;
    self->is_stale = false;
}

static void propagate_changes(netlist_evaluator *self) {
    if (self->is_stale)
        evaluator_update_all(self);
    for (size_t word = self->first_dirty_word; word <= self->last_dirty_word; word++) {
        for (uint64_t bits; (bits = self->dirty_bits[word]) != 0; self->work++) {
            netlist_id id = (netlist_id)(word * NETLIST_WORD_BITS + (size_t)__builtin_ctzll(bits));
            self->dirty_bits[word] = bits & (bits - 1);
            uint64_t value = compute_value(self, id);
            bool has_changed = value != self->values[id];
            self->values[id] = value;
            if (self->terms) {
                has_changed |= self->has_cached_term[id];
                self->has_cached_term[id] = false;
            }
            if (has_changed)
                mark_fanouts(self, id);
        }
    }
    self->first_dirty_word = SIZE_MAX;
    self->last_dirty_word = 0;
}

/* Terms. They are built on demand, so that the logic behind a constant select or mask has none. A
 * cached term is discarded when its node is evaluated again. */

void evaluator_set_terms(netlist_evaluator *self, term_table *table) {
    for (size_t i = 0; self->terms && i < self->design->register_count; i++)
        self->node_terms[self->design->registers[i].node] = NO_TERM;
    self->terms = table;
    self->term_support = 0;
    self->work += self->design->node_count / 256;
}

static term_id build_term(netlist_evaluator *self, netlist_id id);

static inline term_id get_term(netlist_evaluator *self, netlist_id id) {
    if (!self->terms || (self->supports[id] & self->term_support) == 0)
        return NO_TERM;
    if (!self->has_cached_term[id] && self->design->nodes[id].operation >= NETLIST_READ) {
        self->node_terms[id] = build_term(self, id);
        self->has_cached_term[id] = self->has_any_cached_term = true;
    }
    return self->node_terms[id];
}

static term_id build_term(netlist_evaluator *self, netlist_id id) {
    const netlist_node *node = &self->design->nodes[id];
    const netlist_id *operands = node->operands;
    term_id first = get_term(self, operands[0]);
    uint64_t first_value = self->values[operands[0]];
    self->work++;
    if (first == NO_TERM && node->operation == NETLIST_MUX)
        return get_term(self, operands[first_value ? 1 : 2]);
    if (first == NO_TERM && node->operation == NETLIST_AND && first_value == 0)
        return NO_TERM;
    term_id operand_terms[] = {first, get_term(self, operands[1]), get_term(self, operands[2])};
    size_t old_count = self->terms->term_count;
    term_id result = terms_add_node(self->terms, self->design, id, self->values, operand_terms);
    self->work += self->terms->term_count - old_count;
    return result;
}

/* Returns the value of the control `node`, and constrains it to be equal in each skipped period. */
static inline uint64_t read_control(netlist_evaluator *self, netlist_id node) {
    term_id control = get_term(self, node);
    if (control != NO_TERM)
        terms_require_step(self->terms, control, 0);
    return self->values[node];
}

/* Registers and memories */

/* Returns whether `node` keeps its value for more than one repetition, and if so requires that. */
static bool hold_constant(netlist_evaluator *self, netlist_id node) {
    term_id id = get_term(self, node);
    const term *value = id != NO_TERM ? &self->terms->terms[id] : nullptr;
    if (value && (value->step != 0 || value->horizon == 1))
        return false;
    read_control(self, node);
    return true;
}

/* Returns whether an edge of `domain` would change nothing, and if so requires that to last. */
static bool hold_idle(netlist_evaluator *self, const netlist_group *domain) {
    for (size_t i = 0; i < domain->register_count; i++) {
        const netlist_register *stored = &domain->registers[i];
        if (self->values[stored->next] != self->values[stored->node] ||
            !hold_constant(self, stored->next) || !hold_constant(self, stored->node))
            return false;
    }
    for (size_t i = 0; i < domain->write_port_count; i++) {
        netlist_id enable = domain->write_ports[i].enable;
        if (self->values[enable] != 0 || !hold_constant(self, enable))
            return false;
    }
    return true;
}

bool evaluator_is_domain_idle(netlist_evaluator *self, netlist_id clock) {
    for (size_t i = 0; i < self->domain_count && !self->is_stale; i++)
        if (self->domains[i].trigger == clock && !hold_idle(self, &self->domains[i]))
            return false;
    return !self->is_stale;
}

/* Returns whether `stored` would change again after its step, if no other register changed first.
 */
static bool is_step_unstable(netlist_evaluator *self, const netlist_register *stored) {
    const uint64_t *values = self->values;
    uint64_t old_value = values[stored->node];
    evaluator_set_node(self, stored->node, values[stored->load_value], NO_TERM);
    propagate_changes(self);
    bool is_unstable = values[stored->load] &&
                       netlist_is_on_loop(self->design, values, stored,
                                          values[stored->load_value] ^ values[stored->node]);
    evaluator_set_node(self, stored->node, old_value, NO_TERM);
    propagate_changes(self);
    return is_unstable;
}

/* Returns whether `stored`, which can be on a loop, may change the bits `changes`. One bit that
 * changes once is a loop that settles, as in `if (!flag) flag = 1`. */
static bool allow_loop_step(netlist_evaluator *self, const netlist_register *stored,
                            loop_state *state, uint64_t changes) {
    uint64_t input = self->values[stored->load_value];
    state->is_held &= state->held_input == input;
    if (state->is_held)
        return false;
    self->work += self->design->node_count / 8;
    if (!netlist_is_on_loop(self->design, self->values, stored, changes))
        return true;
    state->is_held = state->last_settle == self->settle_count + 1;
    state->held_input = input;
    state->last_settle = self->settle_count + 1;
    if (!self->cuts_loops &&
        (state->is_held || (changes & (changes - 1)) != 0 || is_step_unstable(self, stored)))
        self->loop_register = netlist_get_register(self->design, stored->node);
    return !state->is_held;
}

/* Appends the active asynchronous loads at `staged`, and returns their end. */
static inline staged_write *stage_loads(netlist_evaluator *self, staged_write *staged) {
    const uint64_t *values = self->values;
    for (size_t i = 0; i < self->load_count; i++) {
        const netlist_group *group = &self->loads[i];
        for (size_t k = 0, count = read_control(self, group->trigger) ? group->register_count : 0;
             k < count; k++) {
            const netlist_register *stored = &group->registers[k];
            if (read_control(self, stored->load_value) != values[stored->node] ||
                self->node_terms[stored->node] != NO_TERM)
                *staged++ = (staged_write){stored->node, NO_TERM, values[stored->load_value]};
        }
    }
    return staged;
}

/* Returns whether a latch or a feedback register has changed. */
static bool update_unclocked(netlist_evaluator *self) {
    size_t staged_count = 0;
    bool has_loop_step = false;
    self->has_held_loop = false;
    for (size_t i = 0; i < self->unclocked.register_count; i++) {
        const netlist_register *stored = &self->unclocked.registers[i];
        loop_state *state = get_loop_state(self, stored);
        uint64_t changes = read_control(self, stored->load)
                               ? read_control(self, stored->load_value) ^ self->values[stored->node]
                               : 0;
        if (changes == 0)
            state->is_held = false;
        else if (!state->is_on_loop || allow_loop_step(self, stored, state, changes))
            self->staged[staged_count++] =
                (staged_write){stored->node, NO_TERM, self->values[stored->load_value]};
        self->has_held_loop |= state->is_held;
        has_loop_step |=
            changes != 0 && !state->is_held && state->last_settle == self->settle_count + 1;
    }
    /* A reset that clears itself lasts long enough to load the flip-flops. */
    if (has_loop_step)
        staged_count = (size_t)(stage_loads(self, self->staged + staged_count) - self->staged);
    for (size_t i = 0; i < staged_count; i++)
        evaluator_set_node(self, self->staged[i].node, self->staged[i].value, NO_TERM);
    self->work += self->unclocked.register_count / 4;
    return staged_count > 0;
}

static bool write_memory(netlist_evaluator *self, const netlist_write_port *port) {
    uint64_t enable = read_control(self, port->enable);
    if (enable == 0 ||
        read_control(self, port->address) >= self->design->memories[port->memory_index].word_count)
        return false;
    uint64_t *word = &self->memories[port->memory_index][self->values[port->address]];
    uint64_t changes = (*word ^ read_control(self, port->data)) & enable;
    if (changes == 0)
        return false;
    *word ^= changes;
    self->memory_version++;
    mark_fanouts(self, self->design->node_count + port->memory_index);
    if (self->terms)
        self->terms->is_void = true;
    return true;
}

/* Returns whether a flip-flop or a memory has changed. */
static bool update_clocked(netlist_evaluator *self) {
    const uint64_t *values = self->values;
    const term_id *node_terms = self->node_terms;
    staged_write *staged = stage_loads(self, self->staged);
    bool has_written = false;
    for (size_t i = 0; i < self->domain_count; i++) {
        const netlist_group *domain = &self->domains[i];
        uint64_t *last_level = evaluator_get_clock_level(self, i);
        bool has_risen = read_control(self, domain->trigger) > *last_level;
        *last_level = values[domain->trigger];
        if (!has_risen)
            continue;
        for (size_t k = 0; k < domain->register_count; k++) {
            const netlist_register *stored = &domain->registers[k];
            netlist_id next = stored->next;
            term_id next_term = get_term(self, next);
            if ((values[next] != values[stored->node] ||
                 (self->terms && next_term != node_terms[stored->node])) &&
                !values[stored->load])
                *staged++ = (staged_write){stored->node, next_term, values[next]};
        }
        for (size_t k = 0; k < domain->write_port_count; k++)
            has_written |= write_memory(self, &domain->write_ports[k]);
        self->work += domain->register_count / 4 + domain->write_port_count;
    }
    for (const staged_write *write = self->staged; write < staged; write++)
        evaluator_set_node(self, write->node, write->value, write->value_term);
    return has_written || staged > self->staged;
}

/* Settling */

/* Returns a flip-flop in `loads` that is loading a changed value computed from its own; or nullptr.
 */
static netlist_register *find_self_loading_register(const netlist_evaluator *self) {
    const netlist *design = self->design;
    for (const netlist_group *group = self->loads; group < self->loads + self->load_count;
         group++) {
        for (size_t i = 0; self->values[group->trigger] && i < group->register_count; i++) {
            netlist_register *stored = &group->registers[i];
            netlist_register latch = *stored;
            latch.kind = NETLIST_LATCH;
            uint64_t changes = self->values[stored->load_value] ^ self->values[stored->node];
            if (changes != 0 && netlist_is_on_loop(design, self->values, &latch, changes))
                return stored;
        }
    }
    return nullptr;
}

static bool settle_design(netlist_evaluator *self, bool is_power_on) {
    for (unsigned round = 0; round < NETLIST_MAX_ROUNDS && !self->loop_register; round++) {
        self->work += 2 + self->domain_count / 2;
        propagate_changes(self);
        if (self->unclocked.register_count > 0 && update_unclocked(self))
            continue;
        for (size_t i = 0; is_power_on && i < self->domain_count; i++)
            *evaluator_get_clock_level(self, i) = self->values[self->domains[i].trigger];
        is_power_on = false;
        for (size_t i = 0; self->terms && i < self->variable_watched_count; i++)
            read_control(self, self->variable_watched[i]);
        for (size_t i = 0; self->terms && i < self->domain_count; i++)
            self->has_outside_activity |=
                self->domains[i].is_outside_frames && !hold_idle(self, &self->domains[i]);
        *evaluator_get_high_bits(self) |= self->values[self->observed.watched[0]];
        if (!self->loop_register && !update_clocked(self)) {
            self->settle_count++;
            return true;
        }
    }
    if (self->loop_register)
        return false;
    propagate_changes(self);
    netlist_register *loading = find_self_loading_register(self);
    if (loading && self->cuts_loops) {
        loading->load_value = loading->node;
        return settle_design(self, is_power_on);
    }
    self->loop_register =
        netlist_get_register(self->design, loading ? loading->node : self->staged[0].node);
    return false;
}

bool evaluator_settle(netlist_evaluator *self) {
    return settle_design(self, false);
}

bool evaluator_power_on(netlist_evaluator *self) {
    return settle_design(self, true);
}
