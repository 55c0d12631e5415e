/* Finds the registers that control an assignment, and the names of their values. */
#include "base/memory.h"
#include "sources/design/verilog/driver_trace.h"

#include <stdlib.h>
#include <string.h>

/* Returns whether `reference` is a register that is a case selector or has the name of a state. */
static bool is_state_register(scoped_net reference) {
    const net *declared = get_net(reference);
    LCD_AUTO_FREE char *name = token_copy_lowercase_name(declared->name);
    bool is_named = strstr(name, "state") || strstr(name, "fsm");
    return (declared->is_selector || is_named) && !declared->is_array && is_register(reference);
}

static net_list find_step_fanin(hierarchy *design, const trace_step *step) {
    net_list nets = {};
    if (step->assignment)
        add_assignment_inputs(&nets, step->scope, step->assignment);
    hierarchy_add_fanin(design, &nets, true);
    return nets;
}

net_list find_step_registers(hierarchy *design, const trace_step *step, size_t max_count) {
    LCD_AUTO_FREE net_list fanin = find_step_fanin(design, step);
    net_list found = {};
    FOR_EACH (scoped_net, item, fanin)
        if (is_state_register(*item))
            net_list_add_unique(&found, *item, max_count);
    /* The state registers of the enclosing modules identify the transfer. */
    for (instance_scope *scope = step->scope; scope; scope = scope->parent)
        for (int32_t i = 0; (size_t)i < scope->module->nets.count; i++)
            if (is_state_register((scoped_net){scope, i}))
                net_list_add_unique(&found, (scoped_net){scope, i}, max_count);
    FOR_EACH (scoped_net, item, fanin)
        if (is_register(*item) && !get_net(*item)->is_array)
            net_list_add_unique(&found, *item, max_count - 1);
    return found;
}

typedef struct {
    hierarchy *design;
    net_list *registers;
} view_builder;

static void add_step_to_view(void *context, trace_step *step) {
    constexpr size_t max_count = 4;
    const view_builder *view = context;
    if (view->registers->count >= max_count || !step->assignment)
        return;
    LCD_AUTO_FREE net_list found = find_step_registers(view->design, step, max_count);
    FOR_EACH (scoped_net, item, found)
        if (is_state_register(*item) || !is_state_register(found.items[0]))
            net_list_add_unique(view->registers, *item, max_count);
}

void add_view_registers(hierarchy *design, driver_trace *trace, net_list *registers) {
    trace_visit_steps(trace, add_step_to_view, &(view_builder){design, registers});
}

static bool find_clocked_block(scoped_net reference, int *block_index) {
    LCD_AUTO_FREE driver_list drivers = find_drivers(reference);
    FOR_EACH (driver, item, drivers)
        if (item->assignment && get_block_clock(reference.scope->module, item->assignment->block))
            *block_index = item->assignment->block;
    return *block_index != NONE;
}

bool find_step_block(hierarchy *design, const trace_step *step, instance_scope **scope,
                     int *block_index) {
    *scope = step->scope;
    *block_index = step->assignment && get_block_clock(step->scope->module, step->assignment->block)
                       ? step->assignment->block
                       : NONE;
    if (*block_index != NONE)
        return true;
    LCD_AUTO_FREE net_list fanin = find_step_fanin(design, step);
    for (size_t i = 0; i < fanin.count && *block_index == NONE; i++)
        if (find_clocked_block(fanin.items[i], block_index))
            *scope = fanin.items[i].scope;
    return *block_index != NONE;
}

static void add_label(label_list *labels, instance_scope *scope, token *name) {
    uint64_t value = 0;
    if (name->net == NO_NET ||
        !evaluate_expression(scope, (span){name, name + 1}, nullptr, nullptr, &value))
        return;
    if (!find_state_label(labels, value))
        *LCD_ARRAY_APPEND(*labels) = (state_label){value, token_copy_name(name)};
}

static void add_labels(label_list *labels, scoped_net reference, int depth) {
    const hdl_module *module = reference.scope->module;
    FOR_EACH (case_label, label, module->labels)
        if (label->selector->net == reference.net)
            add_label(labels, reference.scope, label->name);
    if (is_counter(reference))
        return;
    FOR_EACH (assignment, assigned, module->assignments) {
        token *value = assigned->value.from;
        if (assigned->target.from->net != reference.net || assigned->value.to != value + 1 ||
            value->net == NO_NET)
            continue;
        /* In `state <= next_state`, the named constants are assigned to next_state. */
        if (module->nets.items[value->net].is_parameter)
            add_label(labels, reference.scope, value);
        else if (depth == 0)
            add_labels(labels, (scoped_net){reference.scope, value->net}, 1);
    }
}

const char *find_state_label(const label_list *labels, uint64_t value) {
    FOR_EACH (state_label, label, *labels)
        if (label->value == value)
            return label->name;
    return nullptr;
}

void free_state_labels(label_list *labels) {
    FOR_EACH (state_label, label, *labels)
        free(label->name);
    free(labels->items);
}

label_list find_state_labels(scoped_net reference) {
    label_list labels = {};
    add_labels(&labels, reference, 0);
    return labels;
}
