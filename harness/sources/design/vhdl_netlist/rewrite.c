#include "sources/design/vhdl_netlist/rewrite.h"

#include "base/memory.h"
#include "base/strings.h"
#include "sources/design/ghdl/drivers.h"
#include "sources/design/vhdl_netlist/edges.h"

#include <string.h>

#define MULTIPLEXER_GATES "mux2 mux4 pmux"

static void set_gate_kind(ghdl_gate *gate, const char *kind) {
    free(gate->kind);
    gate->kind = lcd_format("%s", kind);
    gate->inputs.count = 0;
}

static void add_input(ghdl_gate *gate, ghdl_net *input) {
    *LCD_ARRAY_APPEND(gate->inputs) = input;
}

/* Marks */

static bool is_mark_signal(const ghdl_net *net) {
    return is_driven_by(net, "signal isignal") &&
           lcd_starts_with(net->driver->name, VHDL_MARK_PREFIX);
}

/* GHDL merges nested conditions into one AND. Returns the mark signal in `select`, or nullptr. */
static ghdl_net *find_mark_term(ghdl_net *select) {
    if (!is_driven_by(select, "and"))
        return is_mark_signal(select) ? select : nullptr;
    for (size_t i = 0; i < 2; i++)
        if (is_mark_signal(select->driver->inputs.items[i]))
            return select->driver->inputs.items[i];
    ghdl_net *second = select->driver->inputs.items[1];
    return find_mark_term(is_driven_by(second, "and") ? second : select->driver->inputs.items[0]);
}

static void recover_mark(ghdl_netlist *netlist, ghdl_module *module, ghdl_gate *multiplexer) {
    ghdl_net **inputs = multiplexer->inputs.items;
    bool is_inverted = is_driven_by(inputs[0], "not");
    ghdl_net *condition = is_inverted ? inputs[0]->driver->inputs.items[0] : inputs[0];
    ghdl_net *signal = find_mark_term(condition);
    if (!signal)
        return;
    ghdl_net **value = &inputs[is_inverted ? 1 : 2];
    ghdl_net *assigned = *value;
    ghdl_gate *mark = multiplexer;
    if (signal != condition)
        mark = (*value = ghdl_add_gate(netlist, module, "mark", assigned->width))->driver;
    set_gate_kind(mark, "mark");
    add_input(mark, assigned);
    add_input(mark, signal);
}

void recover_marks(ghdl_netlist *netlist, ghdl_module *module) {
    for (size_t i = 0, count = module->gates.count; i < count; i++)
        if (strcmp(module->gates.items[i]->kind, "mux2") == 0)
            recover_mark(netlist, module, module->gates.items[i]);
    ghdl_net *one = ghdl_add_constant(netlist, module, 1, '1');
    FOR_EACH (ghdl_gate *, gate, module->gates)
        for (size_t i = 0; i < (*gate)->inputs.count; i++)
            if (is_mark_signal((*gate)->inputs.items[i]) && strcmp((*gate)->kind, "mark") != 0)
                (*gate)->inputs.items[i] = one;
}

/* Initial values */

/* Replaces each z constant in the concatenation `net` by its part of `bits`, the most significant
 * first. */
static void fill_unassigned_parts(ghdl_netlist *netlist, ghdl_module *module, const ghdl_net *net,
                                  const char *bits) {
    if (!is_driven_by(net, CONCATENATION_GATES))
        return;
    FOR_EACH (ghdl_net *, input, net->driver->inputs) {
        unsigned width = (*input)->width;
        if (is_driven_by(*input, "const") && strspn((*input)->driver->bits, "z") == width) {
            *input = ghdl_add_constant(netlist, module, width, '0');
            memcpy((*input)->driver->bits, bits, width);
        }
        fill_unassigned_parts(netlist, module, *input, bits);
        bits += width;
    }
}

void recover_initial_values(ghdl_netlist *netlist, ghdl_module *module) {
    for (size_t i = 0, count = module->gates.count; i < count; i++) {
        const ghdl_gate *gate = module->gates.items[i];
        /* A value of all zeros may be one that adapt.c added to a bus that is released. */
        if (strcmp(gate->kind, "isignal") == 0 && is_driven_by(gate->inputs.items[1], "const") &&
            strchr(gate->inputs.items[1]->driver->bits, '1'))
            fill_unassigned_parts(netlist, module, gate->inputs.items[0],
                                  gate->inputs.items[1]->driver->bits);
    }
}

/* Read-only memories */

typedef struct {
    ghdl_gate *memory;
    ghdl_gate *first_port;
    net_slice contents;
} read_only_memory;

/* Describes `gate` in `rom`. Returns whether it is a memory with constant contents and only read
 * ports. The ports form a ring with the memory, through input 0. */
static bool describe_rom(ghdl_gate *gate, read_only_memory *rom) {
    if (gate->is_module || strcmp(gate->kind, "memory_init") != 0)
        return false;
    ghdl_net *contents = gate->inputs.items[1], *link = gate->inputs.items[0];
    *rom =
        (read_only_memory){gate, nullptr, trace_wiring((net_slice){contents, 0, contents->width})};
    for (; is_driven_by(link, "mem_rd mem_rd_sync"); link = link->driver->inputs.items[0])
        rom->first_port = link->driver;
    return rom->first_port && link == gate->outputs.items[0] &&
           is_driven_by(rom->contents.net, "const") &&
           rom->contents.width == rom->contents.net->width;
}

void merge_equal_roms(ghdl_module *module) {
    LCD_AUTO_FREE LCD_ARRAY(read_only_memory) roms = {};
    FOR_EACH (ghdl_gate *, gate, module->gates) {
        read_only_memory rom;
        if (!describe_rom(*gate, &rom))
            continue;
        const read_only_memory *equal = nullptr;
        FOR_EACH (read_only_memory, other, roms)
            if (other->first_port->outputs.items[1]->width ==
                    rom.first_port->outputs.items[1]->width &&
                strcmp(other->contents.net->driver->bits, rom.contents.net->driver->bits) == 0)
                equal = other;
        if (equal) {
            rom.first_port->inputs.items[0] = equal->memory->outputs.items[0];
            set_gate_kind(rom.memory, "nop");
            rom.memory->outputs.count = 0;
        } else {
            *LCD_ARRAY_APPEND(roms) = rom;
        }
    }
}

/* Latches */

/* The logic of one node of a multiplexer tree, with the path to the stored value cut. */
typedef struct {
    ghdl_net *hold; /* 1 while the stored value is selected; nullptr if it never is */
    ghdl_net *data;
} latch_logic;

typedef struct {
    unsigned search_id; /* of the last search that visited the gate */
    unsigned offset;
    latch_logic logic;
    bool is_acyclic; /* no value that it can select depends on itself */
} gate_visit;

typedef struct {
    ghdl_netlist *netlist;
    ghdl_module *module;
    size_t first_index; /* of the module's gates */
    size_t visit_count;
    gate_visit *visits;
    unsigned search_id;
    net_slice stored;
    const edge_table *edges;
} latch_finder;

/* Returns the visit of the driver of `net`, or nullptr for a gate that the rewrite added. */
static gate_visit *get_visit(const latch_finder *self, const ghdl_net *net) {
    size_t index = net && net->driver ? net->driver->index - self->first_index : SIZE_MAX;
    return index < self->visit_count ? &self->visits[index] : nullptr;
}

/* Returns whether `net` is the stored net, or can select it. */
static bool can_select_stored_net(latch_finder *self, const ghdl_net *net) {
    if (net == self->stored.net)
        return true;
    gate_visit *visit = get_visit(self, net);
    if (visit && (visit->search_id == self->search_id || visit->is_acyclic))
        return false;
    if (visit)
        visit->search_id = self->search_id;
    size_t first = is_driven_by(net, MULTIPLEXER_GATES);
    size_t end = first > 0 || is_driven_by(net, CONCATENATION_GATES)
                     ? net->driver->inputs.count
                     : is_driven_by(net, BUFFER_GATES " extract");
    bool is_acyclic = true;
    for (size_t i = first; i < end; i++) {
        const ghdl_net *input = net->driver->inputs.items[i];
        if (can_select_stored_net(self, input))
            return true;
        const gate_visit *input_visit = get_visit(self, input);
        is_acyclic &= input_visit ? input_visit->is_acyclic : !input || !input->driver;
    }
    if (visit)
        visit->is_acyclic = is_acyclic;
    return false;
}

/* Reduces the stored width until no concatenation under `slice` has a boundary within it. */
static void limit_stored_width(latch_finder *self, net_slice slice) {
    slice.width = self->stored.width;
    slice = trace_wiring(slice);
    if (is_driven_by(slice.net, CONCATENATION_GATES)) {
        net_slice part = select_concatenation_input(slice);
        if (part.width == self->stored.width)
            return;
        self->stored.width = part.width;
        limit_stored_width(self, part);
        return;
    }
    gate_visit *visit = get_visit(self, slice.net);
    if (!visit || !is_driven_by(slice.net, MULTIPLEXER_GATES) ||
        visit->search_id == self->search_id)
        return;
    visit->search_id = self->search_id;
    for (size_t i = 1; i < slice.net->driver->inputs.count; i++)
        limit_stored_width(self, (net_slice){slice.net->driver->inputs.items[i], slice.offset, 0});
}

static ghdl_net *add_extraction(const latch_finder *self, net_slice slice) {
    if (slice.width == slice.net->width)
        return slice.net;
    ghdl_net *part = ghdl_add_gate(self->netlist, self->module, "extract", slice.width);
    part->driver->offset = slice.offset;
    add_input(part->driver, slice.net);
    return part;
}

static latch_logic cut_feedback(latch_finder *self, net_slice slice);

/* Returns the logic of `slice`, the output of a multiplexer. `data` is nullptr if it has no path to
 * the stored value and is not the stored net itself. */
static latch_logic cut_multiplexer(latch_finder *self, net_slice slice) {
    const ghdl_gate *gate = slice.net->driver;
    LCD_AUTO_FREE latch_logic *branches = lcd_allocate(gate->inputs.count, sizeof *branches);
    bool can_hold = false;
    for (size_t i = 1; i < gate->inputs.count; i++) {
        branches[i] =
            cut_feedback(self, (net_slice){gate->inputs.items[i], slice.offset, slice.width});
        can_hold |= branches[i].hold != nullptr;
    }
    latch_logic logic = {};
    if (can_hold || slice.net == self->stored.net) {
        logic = (latch_logic){ghdl_add_gate(self->netlist, self->module, gate->kind, 1),
                              ghdl_add_gate(self->netlist, self->module, gate->kind, slice.width)};
        branches[0] = (latch_logic){gate->inputs.items[0], gate->inputs.items[0]};
        for (size_t i = 0; i < gate->inputs.count; i++) {
            /* The default of a complete case is x, and is never selected. */
            bool is_unreachable = i == 1 && strcmp(gate->kind, "pmux") == 0 &&
                                  is_driven_by(gate->inputs.items[1], "const") &&
                                  strchr(gate->inputs.items[1]->driver->bits, 'x');
            latch_logic branch = branches[is_unreachable ? gate->inputs.count - 1 : i];
            add_input(logic.hold->driver,
                      branch.hold ? branch.hold
                                  : ghdl_add_constant(self->netlist, self->module, 1, '0'));
            add_input(logic.data->driver, branch.data);
        }
        logic.hold = can_hold ? logic.hold : nullptr;
    }
    return logic;
}

static latch_logic cut_feedback(latch_finder *self, net_slice slice) {
    net_slice source = trace_wiring(slice);
    if (source.net == self->stored.net && source.offset == self->stored.offset)
        return (latch_logic){ghdl_add_constant(self->netlist, self->module, 1, '1'),
                             ghdl_add_constant(self->netlist, self->module, slice.width, '0')};
    gate_visit *visit = get_visit(self, source.net);
    if (!visit || source.net == self->stored.net || !is_driven_by(source.net, MULTIPLEXER_GATES))
        return (latch_logic){nullptr, add_extraction(self, slice)};
    if (visit->search_id != self->search_id) {
        *visit = (gate_visit){
            .search_id = self->search_id, .offset = source.offset, .is_acyclic = visit->is_acyclic};
        visit->logic = cut_multiplexer(self, source);
    }
    return visit->logic.hold && visit->offset == source.offset
               ? visit->logic
               : (latch_logic){nullptr, add_extraction(self, slice)};
}

/* Returns the initial value of the stored bits, from a signal that they drive; or nullptr. */
static char *find_initial_bits(const latch_finder *self) {
    FOR_EACH (ghdl_gate *, each, self->module->gates) {
        const ghdl_gate *signal = *each;
        ghdl_net *output = signal->outputs.count == 1 ? signal->outputs.items[0] : nullptr;
        if (!output || !is_driven_by(output, "isignal ioutput") ||
            !is_driven_by(signal->inputs.items[1], "const"))
            continue;
        for (unsigned end = self->stored.width; end <= output->width; end++) {
            net_slice source =
                trace_wiring((net_slice){output, end - self->stored.width, self->stored.width});
            if (source.net == self->stored.net && source.offset == self->stored.offset)
                return lcd_format("%.*s", (int)self->stored.width,
                                  signal->inputs.items[1]->driver->bits + output->width - end);
        }
    }
    return nullptr;
}

/* Adds to `latch` each edge that changes the stored bits, and their value at that edge. */
static void add_clock_inputs(const latch_finder *self, ghdl_gate *latch) {
    for (size_t i = 1; i < self->edges->clocks.count; i++) {
        net_slice next = self->stored;
        if (!(next.net = find_edge_value(self->edges, i, next.net)))
            continue;
        free(latch->kind);
        latch->kind = lcd_format(latch->inputs.count == 2 ? "loaded_dff" : "two clock edges");
        add_input(latch, self->edges->clocks.items[i].edge);
        add_input(latch, add_extraction(self, next));
    }
}

/* Replaces the multiplexer that drives `net` by a concatenation of latches and plain logic. */
static void replace_with_latches(latch_finder *self, ghdl_net *net) {
    LCD_AUTO_FREE LCD_ARRAY(ghdl_net *) parts = {};
    bool has_latch = false;
    for (unsigned offset = 0; offset < net->width; offset += self->stored.width) {
        self->stored = (net_slice){net, offset, net->width - offset};
        self->search_id++;
        limit_stored_width(self, self->stored);
        self->search_id++;
        latch_logic logic = cut_multiplexer(self, self->stored);
        ghdl_net *part = logic.data;
        if (logic.hold) {
            part = ghdl_add_gate(self->netlist, self->module, "latch", self->stored.width);
            part->driver->bits = find_initial_bits(self);
            add_input(part->driver, logic.hold);
            add_input(part->driver, logic.data);
            add_clock_inputs(self, part->driver);
            has_latch = true;
        }
        *LCD_ARRAY_APPEND(parts) = part;
    }
    if (has_latch)
        set_gate_kind(net->driver, "concatn");
    while (has_latch && parts.count > 0)
        add_input(net->driver, parts.items[--parts.count]);
}

/* GHDL numbers its gates in the order of creation, so the root of a tree has the highest number.
 * A conditional assignment is created from its root on, so it counts as its last `else`. */
static unsigned long get_tree_rank(const ghdl_gate *multiplexer) {
    unsigned long number = strtoul(multiplexer->name + 1, nullptr, 10);
    const ghdl_net *alternative = multiplexer->inputs.items[1];
    return is_driven_by(alternative, "mux2") &&
                   strtoul(alternative->driver->name + 1, nullptr, 10) > number
               ? get_tree_rank(alternative->driver) + 1
               : number;
}

static int compare_newest_first(const void *first, const void *second) {
    unsigned long a = get_tree_rank(*(ghdl_gate *const *)first);
    unsigned long b = get_tree_rank(*(ghdl_gate *const *)second);
    return (a < b) - (a > b);
}

/* GHDL 5 has a gate for some latches, whose enable may contain a clock edge. Each becomes the
 * multiplexer with feedback that GHDL 2.0 gives. */
static void expand_latch_gates(ghdl_module *module) {
    FOR_EACH (ghdl_gate *, each, module->gates) {
        ghdl_gate *gate = *each;
        if (gate->is_module || strcmp(gate->kind, "dlatch") != 0 || gate->inputs.count != 2 ||
            gate->outputs.count != 1)
            continue;
        ghdl_net *data = gate->inputs.items[0], *enable = gate->inputs.items[1];
        set_gate_kind(gate, "mux2");
        add_input(gate, enable);
        add_input(gate, gate->outputs.items[0]);
        add_input(gate, data);
    }
}

/* GHDL keeps the value of an unassigned inout port by reading the port. Makes the multiplexers
 * under `*input` select the driver of the inout gate `port` instead. `is_visited` is by gate index.
 */
static void redirect_port_feedback(const ghdl_gate *port, ghdl_net **input, bool *is_visited) {
    if (*input == port->outputs.items[0]) {
        *input = port->inputs.items[0];
        return;
    }
    if (!is_driven_by(*input, MULTIPLEXER_GATES " mark") || is_visited[(*input)->driver->index])
        return;
    ghdl_gate *gate = (*input)->driver;
    is_visited[gate->index] = true;
    bool is_mark = strcmp(gate->kind, "mark") == 0;
    for (size_t i = !is_mark; i < (is_mark ? 1 : gate->inputs.count); i++)
        redirect_port_feedback(port, &gate->inputs.items[i], is_visited);
}

void recover_latches(ghdl_netlist *netlist, ghdl_module *module) {
    expand_latch_gates(module);
    LCD_AUTO_FREE bool *is_visited = lcd_allocate(netlist->gate_count + 1, sizeof *is_visited);
    FOR_EACH (ghdl_port, port, module->ports)
        if (port->direction == PORT_INOUT)
            redirect_port_feedback(port->value->driver, port->value->driver->inputs.items,
                                   is_visited);
    LCD_ARRAY(ghdl_gate *) multiplexers = {};
    FOR_EACH (ghdl_gate *, gate, module->gates)
        if ((*gate)->outputs.count == 1 &&
            is_driven_by((*gate)->outputs.items[0], MULTIPLEXER_GATES))
            *LCD_ARRAY_APPEND(multiplexers) = *gate;
    if (multiplexers.count == 0)
        return;
    qsort((void *)multiplexers.items, multiplexers.count, sizeof(ghdl_gate *),
          compare_newest_first);
    LCD_CLEANUP(edge_table_free) edge_table edges = resolve_edges(netlist, module);
    latch_finder self = {netlist,
                         module,
                         module->gates.items[0]->index,
                         module->gates.count,
                         lcd_allocate(module->gates.count, sizeof(gate_visit)),
                         0,
                         {},
                         &edges};
    FOR_EACH (ghdl_gate *, each, multiplexers) {
        const ghdl_gate *root = *each;
        self.stored.net = root->outputs.items[0];
        self.search_id++;
        bool has_feedback = false;
        for (size_t i = 1; i < root->inputs.count && !has_feedback; i++)
            has_feedback = can_select_stored_net(&self, root->inputs.items[i]);
        if (has_feedback)
            replace_with_latches(&self, root->outputs.items[0]);
    }
    free(self.visits);
    free((void *)multiplexers.items);
}
