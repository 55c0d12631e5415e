#include "sources/design/vhdl_netlist/edges.h"

#include "base/memory.h"
#include "base/strings.h"

#include <string.h>

#define EDGE_GATES "posedge negedge"
/* A signal's output is its value before the edge. */
#define STATE_GATES                                                                                \
    "signal isignal output ioutput inout iinout dff idff adff iadff mdff midff memory "            \
    "memory_init mem_rd mem_rd_sync mem_wr_sync mem_multiport " EDGE_GATES

typedef struct {
    ghdl_netlist *netlist;
    ghdl_module *module;
    edge_table table;
    ghdl_net *levels[2];
} edge_resolver;

static bool is_combinational(const ghdl_gate *gate) {
    return gate && !gate->is_module && gate->outputs.count == 1 &&
           !is_driven_by(gate->outputs.items[0], STATE_GATES);
}

static bool is_same_edge(const ghdl_net *a, const ghdl_net *b) {
    net_slice first = trace_wiring((net_slice){a->driver->inputs.items[0], 0, 1});
    net_slice second = trace_wiring((net_slice){b->driver->inputs.items[0], 0, 1});
    return strcmp(a->driver->kind, b->driver->kind) == 0 && first.net == second.net &&
           first.offset == second.offset;
}

/* Returns the index in the table of the clock with `edge`, and adds it if it is new. */
static size_t get_clock_index(edge_table *table, ghdl_net *edge) {
    for (size_t i = 1; i < table->clocks.count; i++)
        if (is_same_edge(table->clocks.items[i].edge, edge))
            return i;
    *LCD_ARRAY_APPEND(table->clocks) =
        (edge_logic){edge, (ghdl_net **)lcd_allocate(table->net_count, sizeof(ghdl_net *))};
    return table->clocks.count - 1;
}

/* Returns the value of `net` if `inputs` of its driver decide it with no gate, or nullptr. */
static ghdl_net *fold_constants(const edge_resolver *self, const ghdl_net *net,
                                ghdl_net *const *inputs) {
    for (size_t level = 0; level < 2; level++) {
        ghdl_net *constant = self->levels[level];
        if (inputs[0] == constant && is_driven_by(net, "mux2 not"))
            return is_driven_by(net, "not") ? self->levels[!level] : inputs[1 + level];
        for (size_t i = 0; i < 2 && is_driven_by(net, "and or"); i++)
            if (inputs[i] == constant)
                return level == is_driven_by(net, "or") ? constant : inputs[!i];
    }
    return nullptr;
}

/* Returns the value of `net` at the edge of clock `clock`. */
static ghdl_net *evaluate_net(edge_resolver *self, size_t clock, ghdl_net *net) {
    if (is_driven_by(net, EDGE_GATES))
        return self->levels[clock > 0 && is_same_edge(self->table.clocks.items[clock].edge, net)];
    if (!net || net->id >= self->table.net_count || !is_combinational(net->driver))
        return net;
    ghdl_net **value = &self->table.clocks.items[clock].values[net->id];
    if (*value)
        return *value;
    *value = clock > 0 ? evaluate_net(self, 0, net) : net;
    const ghdl_gate *gate = net->driver;
    LCD_AUTO_FREE LCD_ARRAY(ghdl_net *) inputs = {};
    bool differs = false;
    FOR_EACH (ghdl_net *, input, gate->inputs) {
        ghdl_net *evaluated = evaluate_net(self, clock, *input);
        differs |= evaluated != (clock > 0 ? evaluate_net(self, 0, *input) : *input);
        *LCD_ARRAY_APPEND(inputs) = evaluated;
    }
    if (!differs || (*value = fold_constants(self, net, inputs.items)))
        return *value;
    *value = ghdl_add_gate(self->netlist, self->module, gate->kind, net->width);
    (*value)->driver->offset = gate->offset;
    FOR_EACH (ghdl_net *, input, inputs)
        *LCD_ARRAY_APPEND((*value)->driver->inputs) = *input;
    return *value;
}

/* Returns the input of `gate` that is an edge, or nullptr. */
static ghdl_net *find_edge_input(const ghdl_gate *gate) {
    FOR_EACH (ghdl_net *, input, gate->inputs)
        if (is_driven_by(*input, EDGE_GATES))
            return *input;
    return nullptr;
}

/* Gives a register that GHDL inferred its inputs at its own edge, and logic those between edges. */
static void replace_inputs(edge_resolver *self, ghdl_gate *gate) {
    ghdl_net *edge = find_edge_input(gate);
    bool is_logic = is_combinational(gate);
    FOR_EACH (ghdl_net *, input, gate->inputs)
        if (edge && is_logic == is_driven_by(*input, EDGE_GATES))
            *input = evaluate_net(self, is_logic ? 0 : get_clock_index(&self->table, edge), *input);
    ghdl_net **inputs = gate->inputs.items;
    for (size_t level = 0; is_logic && strcmp(gate->kind, "mux2") == 0 && level < 2; level++)
        if (evaluate_net(self, 0, inputs[0]) == self->levels[level])
            inputs[2 - level] = inputs[1 + level];
}

edge_table resolve_edges(ghdl_netlist *netlist, ghdl_module *module) {
    bool is_needed = false;
    FOR_EACH (ghdl_gate *, gate, module->gates)
        is_needed |= is_combinational(*gate) && find_edge_input(*gate);
    if (!is_needed)
        return (edge_table){};
    edge_resolver self = {.netlist = netlist, .module = module};
    edge_table *table = &self.table;
    table->net_count = netlist->nets.count;
    size_t gate_count = module->gates.count;
    for (size_t level = 0; level < 2; level++)
        self.levels[level] = ghdl_add_constant(netlist, module, 1, "01"[level]);
    get_clock_index(table, nullptr);
    FOR_EACH (ghdl_gate *, gate, module->gates)
        if (lcd_is_in_token_list((*gate)->kind, strlen((*gate)->kind), EDGE_GATES))
            get_clock_index(table, (*gate)->outputs.items[0]);
    for (size_t clock = 0; clock < table->clocks.count; clock++)
        for (size_t i = 0; i < gate_count; i++)
            if (is_combinational(module->gates.items[i]))
                evaluate_net(&self, clock, module->gates.items[i]->outputs.items[0]);
    for (size_t i = 0; i < gate_count; i++)
        replace_inputs(&self, module->gates.items[i]);
    return *table;
}

ghdl_net *find_edge_value(const edge_table *self, size_t index, const ghdl_net *net) {
    ghdl_net *value =
        net->id < self->net_count ? self->clocks.items[index].values[net->id] : nullptr;
    return value && value != self->clocks.items[0].values[net->id] ? value : nullptr;
}

void edge_table_free(edge_table *self) {
    FOR_EACH (edge_logic, clock, self->clocks)
        free((void *)clock->values);
    free(self->clocks.items);
}
