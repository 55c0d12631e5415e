#include "netlist/prover/unroller.h"

#include "base/memory.h"
#include "netlist/prover/logic.h"

/* Each round follows one level of derived clocks, asynchronous loads or latches. */
constexpr unsigned MAX_ROUNDS = 32;

typedef struct unrolled_register {
    netlist_id state; /* the register of the system */
    /* As of the last update. */
    netlist_id clock_level, load, load_value;
    netlist_id staged_value;
} unrolled_register;

typedef struct unrolled_memory {
    netlist_id *states; /* nullptr if the memory is never written */
    netlist_id *words;  /* nullptr if it is not needed, or its reads are free */
} unrolled_memory;

void unroller_init(netlist_unroller *self, const netlist *design, bool *is_needed,
                   netlist_id watched, netlist *system) {
    *self = (netlist_unroller){
        .design = design,
        .system = system,
        .values = lcd_allocate(design->node_count, sizeof(netlist_id)),
        .watched = watched,
        .is_needed = is_needed,
        .free_values = lcd_allocate(design->node_count, sizeof(netlist_id)),
        .registers = lcd_allocate(design->register_count + 1, sizeof(unrolled_register)),
        .memories = lcd_allocate(design->memory_count + 1, sizeof(unrolled_memory)),
        .port_clock_levels = lcd_allocate(design->write_port_count + 1, sizeof(netlist_id))};
    for (netlist_id id = 0; id < design->node_count; id++) {
        const netlist_node *node = &design->nodes[id];
        uint64_t value = node->operation == NETLIST_CONSTANT ? node->immediate
                         : node->operation == NETLIST_REGISTER
                             ? netlist_get_register(design, id)->initial_value
                             : 0;
        self->values[id] = netlist_add_constant(system, node->width, value);
        if (node->operation != NETLIST_READ || !is_needed[id] ||
            self->memories[node->immediate].words)
            continue;
        const netlist_memory *memory = &design->memories[node->immediate];
        netlist_id *words = lcd_allocate(memory->word_count + 1, sizeof *words);
        for (size_t i = 0; i < memory->word_count; i++)
            words[i] = netlist_add_constant(system, memory->width, memory->initial_words[i]);
        self->memories[node->immediate].words = words;
    }
}

void unroller_free(netlist_unroller *self) {
    for (size_t i = 0; i < self->design->memory_count; i++) {
        free(self->memories[i].states);
        free(self->memories[i].words);
    }
    free(self->values);
    free(self->free_values);
    free(self->registers);
    free(self->memories);
    free(self->port_clock_levels);
}

/* Returns the word that the low `bit_count` bits of `address` select, counted from `first_index`.
 */
static netlist_id select_word(netlist_unroller *self, size_t memory_index, netlist_id address,
                              unsigned bit_count, uint64_t first_index) {
    const netlist_memory *memory = &self->design->memories[memory_index];
    if (first_index >= memory->word_count)
        return netlist_add_constant(self->system, memory->width, 0);
    if (bit_count-- == 0)
        return self->memories[memory_index].words[first_index];
    netlist_id low = select_word(self, memory_index, address, bit_count, first_index);
    netlist_id high =
        select_word(self, memory_index, address, bit_count, first_index | UINT64_C(1) << bit_count);
    return netlist_add_mux(self->system, netlist_add_slice(self->system, address, bit_count, 1),
                           high, low);
}

static bool is_free_node(const netlist_unroller *self, netlist_id id) {
    return self->is_free && self->is_free[id] && self->is_needed[id];
}

void unroller_renew_free_nodes(netlist_unroller *self) {
    for (netlist_id id = 0; id < self->design->node_count; id++)
        if (is_free_node(self, id))
            self->free_values[id] = netlist_add_input(self->system, self->design->nodes[id].width);
}

static void evaluate_logic(netlist_unroller *self) {
    for (netlist_id id = 0; id < self->design->node_count; id++) {
        netlist_node node = self->design->nodes[id];
        if (is_free_node(self, id))
            self->values[id] = self->free_values[id];
        if (!self->is_needed[id] || node.operation < NETLIST_READ || is_free_node(self, id))
            continue;
        for (unsigned i = 0; i < NETLIST_OPERAND_COUNT; i++)
            node.operands[i] = self->values[node.operands[i]];
        netlist_id first = node.operands[0];
        self->values[id] =
            node.operation == NETLIST_MARK ? first
            : node.operation == NETLIST_READ
                ? select_word(self, node.immediate, first, self->system->nodes[first].width, 0)
                : netlist_add_node(self->system, node);
    }
}

static void record_clock_levels(netlist_unroller *self) {
    const netlist *design = self->design;
    for (size_t i = 0; i < design->register_count; i++)
        self->registers[i].clock_level = self->values[design->registers[i].clock];
    for (size_t i = 0; i < design->write_port_count; i++)
        self->port_clock_levels[i] = self->values[design->write_ports[i].clock];
}

/* Returns whether the form of the nodes shows that `a` is 1 only if `b` is. */
static bool is_implied(const netlist *system, netlist_id a, netlist_id b) {
    const netlist_node *node = &system->nodes[a];
    return a == b || a == NETLIST_FALSE ||
           (node->operation == NETLIST_AND && (node->operands[0] == b || node->operands[1] == b));
}

static netlist_id compute_register(netlist_unroller *self, size_t index) {
    const netlist_register *stored = &self->design->registers[index];
    unrolled_register *last = &self->registers[index];
    const netlist_id *values = self->values;
    netlist_id load = values[stored->load], load_value = values[stored->load_value];
    netlist_id has_risen =
        stored->kind != NETLIST_FLIP_FLOP
            ? NETLIST_FALSE
            : add_and_not(self->system, values[stored->clock], last->clock_level);
    bool is_unchanged = has_risen == NETLIST_FALSE && load_value == last->load_value &&
                        is_implied(self->system, load, last->load);
    last->load = load;
    last->load_value = load_value;
    netlist_id value = values[stored->node];
    if (is_unchanged)
        return value;
    if (has_risen != NETLIST_FALSE)
        value = netlist_add_mux(self->system, has_risen, values[stored->next], value);
    return load == NETLIST_FALSE ? value : netlist_add_mux(self->system, load, load_value, value);
}

/* Returns whether a word has changed. */
static bool write_memories(netlist_unroller *self) {
    netlist *system = self->system;
    bool has_changed = false;
    for (size_t i = 0; i < self->design->write_port_count; i++) {
        const netlist_write_port *port = &self->design->write_ports[i];
        netlist_id *words = self->memories[port->memory_index].words;
        netlist_id has_risen =
            add_and_not(system, self->values[port->clock], self->port_clock_levels[i]);
        if (!words || has_risen == NETLIST_FALSE)
            continue;
        netlist_id address = self->values[port->address], enable = self->values[port->enable];
        uint64_t max_address = netlist_get_mask(system->nodes[address].width);
        for (size_t index = 0;
             index < self->design->memories[port->memory_index].word_count && index <= max_address;
             index++) {
            netlist_id written =
                add_or(system, add_and(system, self->values[port->data], enable),
                       add_and(system, words[index], netlist_add_not(system, enable)));
            netlist_id is_selected = add_with_constant(system, NETLIST_EQUAL, address, index);
            written = netlist_add_mux(system, add_and(system, has_risen, is_selected), written,
                                      words[index]);
            has_changed |= written != words[index];
            words[index] = written;
        }
    }
    return has_changed;
}

/* Updates either the flip-flops and memories, or the other registers. Sets *changed_name, and
 * returns true, if one has changed. */
static bool update_state(netlist_unroller *self, bool is_clocked, const char **changed_name) {
    const netlist *design = self->design;
    for (size_t i = 0; i < design->register_count; i++) {
        const netlist_register *stored = &design->registers[i];
        bool is_updated = self->is_needed[stored->node] && !is_free_node(self, stored->node) &&
                          (stored->kind == NETLIST_FLIP_FLOP) == is_clocked;
        self->registers[i].staged_value =
            is_updated ? compute_register(self, i) : self->values[stored->node];
    }
    bool has_changed = is_clocked && write_memories(self);
    if (is_clocked)
        record_clock_levels(self);
    for (size_t i = 0; i < design->register_count; i++) {
        const netlist_register *stored = &design->registers[i];
        if (self->values[stored->node] == self->registers[i].staged_value)
            continue;
        self->values[stored->node] = self->registers[i].staged_value;
        *changed_name = stored->name ? stored->name : *changed_name;
        has_changed = true;
    }
    return has_changed;
}

bool unroller_settle(netlist_unroller *self, bool is_power_on, lcd_problem *error) {
    const char *changed_name = "a signal";
    netlist_id first_level = self->values[self->watched], last_level = first_level;
    self->watched_glitch = NETLIST_FALSE;
    for (unsigned round = 0; round < MAX_ROUNDS; round++) {
        evaluate_logic(self);
        if (update_state(self, false, &changed_name))
            continue;
        if (is_power_on)
            record_clock_levels(self);
        is_power_on = false;
        if (last_level != first_level && last_level != self->values[self->watched])
            self->watched_glitch = add_or(self->system, self->watched_glitch, last_level);
        last_level = self->values[self->watched];
        if (!update_state(self, true, &changed_name))
            return true;
        unroller_renew_free_nodes(self);
    }
    return LCD_FAIL(error,
                    "%s feeds back on itself within one clock edge, through a latch, a clock or an "
                    "asynchronous reset",
                    changed_name);
}

static netlist_id add_state(netlist *system, netlist_id constant, const char *name) {
    netlist_node initial = system->nodes[constant];
    netlist_id state = netlist_add_register(system, initial.width, initial.immediate);
    netlist_get_register(system, state)->name = name ? lcd_format("%s", name) : nullptr;
    return state;
}

void unroller_begin_step(netlist_unroller *self, const bool *is_free) {
    const netlist *design = self->design;
    self->is_free = is_free;
    unroller_renew_free_nodes(self);
    for (netlist_id id = 0; id < design->node_count; id++) {
        if (design->nodes[id].operation != NETLIST_READ || !is_free_node(self, id))
            continue;
        free(self->memories[design->nodes[id].immediate].words);
        self->memories[design->nodes[id].immediate].words = nullptr;
    }
    for (size_t i = 0; i < design->register_count; i++) {
        netlist_id *value = &self->values[design->registers[i].node];
        *value = self->registers[i].state =
            add_state(self->system, *value, design->registers[i].name);
    }
    for (size_t i = 0; i < design->write_port_count; i++) {
        size_t word_count = design->memories[design->write_ports[i].memory_index].word_count;
        unrolled_memory *memory = &self->memories[design->write_ports[i].memory_index];
        if (!memory->words || memory->states)
            continue;
        memory->states = lcd_allocate(word_count + 1, sizeof *memory->states);
        for (size_t index = 0; index < word_count; index++)
            memory->words[index] = memory->states[index] =
                add_state(self->system, memory->words[index], MEMORY_WORD_NAME);
    }
    evaluate_logic(self);
    record_clock_levels(self);
    for (size_t i = 0; i < design->register_count; i++) {
        self->registers[i].load = self->values[design->registers[i].load];
        self->registers[i].load_value = self->values[design->registers[i].load_value];
    }
}

void unroller_end_step(netlist_unroller *self) {
    const netlist *design = self->design;
    for (size_t i = 0; i < design->register_count; i++)
        netlist_get_register(self->system, self->registers[i].state)->next =
            self->values[design->registers[i].node];
    for (size_t i = 0; i < design->memory_count; i++) {
        const unrolled_memory *memory = &self->memories[i];
        for (size_t index = 0; memory->states && index < design->memories[i].word_count; index++)
            netlist_get_register(self->system, memory->states[index])->next = memory->words[index];
    }
}
