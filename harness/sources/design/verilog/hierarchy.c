#include "sources/design/verilog/hierarchy.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

constexpr int MAX_SCOPES = 20000; /* bounds the time and memory for a very large design */

static bool is_within(const instance_scope *inner, const hdl_module *outer) {
    return inner && (inner->module == outer || is_within(inner->parent, outer));
}

static instance_scope *add_scope(hierarchy *self, hdl_module *module, instance_scope *parent,
                                 instance *instantiation) {
    instance_scope *added = *LCD_ARRAY_APPEND(self->scopes) = lcd_allocate(1, sizeof *added);
    *added = (instance_scope){
        .module = module,
        .parent = parent,
        .instance = instantiation,
        .children = lcd_allocate(module->instances.count + 1, sizeof(instance_scope *)),
        .nets = lcd_allocate(module->nets.count + 1, sizeof *added->nets)};
    return added;
}

void hierarchy_build(hierarchy *self, const syntax_tree *source, hdl_module *top,
                     const lcd_string_list *overrides, const lcd_string_list *black_boxes) {
    *self = (hierarchy){};
    add_scope(self, top, nullptr, nullptr)->overrides = overrides;
    for (size_t next = 0; next < self->scopes.count; next++) {
        instance_scope *parent = self->scopes.items[next];
        for (size_t i = 0; i < parent->module->instances.count; i++) {
            instance *child_instance = &parent->module->instances.items[i];
            hdl_module *module = syntax_tree_find_module(source, child_instance->module_name);
            LCD_AUTO_FREE char *name = token_copy_name(child_instance->module_name);
            if (module && !lcd_string_list_contains(black_boxes, name) &&
                !is_within(parent, module) && self->scopes.count < MAX_SCOPES)
                parent->children[i] = add_scope(self, module, parent, child_instance);
        }
    }
}

void hierarchy_free(hierarchy *self) {
    for (size_t i = 0; i < self->scopes.count; i++) {
        free(self->scopes.items[i]->children);
        free(self->scopes.items[i]->nets);
        free(self->scopes.items[i]);
    }
    free(self->scopes.items);
    *self = (hierarchy){};
}

instance_scope *find_scope_by_path(instance_scope *top, const char *path) {
    for (; *path; path += strcspn(path, "."), path += *path == '.') {
        token name = {.text = path, .length = strcspn(path, ".[")};
        for (size_t i = 0; i < top->module->instances.count; i++) {
            if (top->children[i] &&
                is_same_identifier(top->module->instances.items[i].name, &name)) {
                top = top->children[i];
                break;
            }
        }
    }
    return top;
}

char *format_net_path(scoped_net reference) {
    char *path = token_copy_name(get_net(reference)->name);
    for (const instance_scope *scope = reference.scope; scope->parent; scope = scope->parent) {
        LCD_AUTO_FREE char *name = token_copy_name(scope->instance->name);
        LCD_AUTO_FREE char *suffix = path;
        path = lcd_format("%s.%s", name, suffix);
    }
    return path;
}

span find_port_connection(const instance_scope *child, int32_t port) {
    const hdl_module *module = child->module;
    const token *name = module->nets.items[port].name;
    const connection_list *connections = &child->instance->ports;
    for (size_t i = 0; i < connections->count; i++)
        if (connections->items[i].name ? is_same_identifier(connections->items[i].name, name)
                                       : i < module->ports.count && module->ports.items[i] == port)
            return connections->items[i].value;
    int32_t implicit_net =
        child->instance->has_wildcard ? module_find_net(child->parent->module, name) : NO_NET;
    token *outer =
        implicit_net != NO_NET ? child->parent->module->nets.items[implicit_net].name : nullptr;
    return outer ? (span){outer, outer + 1} : (span){};
}

/* Returns whether `target` assigns the net `net_index`. Nets in an index expression are only read.
 */
static bool is_net_in_target(span target, int32_t net_index) {
    for (token *t = target.from; t < target.to; t = token_equals(t, "[") ? token_skip(t) : t + 1)
        if (t->net == net_index)
            return true;
    return false;
}

static void add_output_drivers(driver_list *list, scoped_net driven, instance_scope *child) {
    FOR_EACH (int32_t, port, child->module->ports) {
        const net *inner = &child->module->nets.items[*port];
        span outer = inner->direction == NET_INPUT ? (span){} : find_port_connection(child, *port);
        if (is_net_in_target(outer, driven.net))
            *LCD_ARRAY_APPEND(*list) =
                (driver){driven.scope, outer, child, {inner->name, inner->name + 1}, nullptr};
    }
}

static bool is_net_connected(const instance *child_instance, int32_t net_index) {
    FOR_EACH (connection, port, child_instance->ports)
        if (is_net_in_target(port->value, net_index))
            return true;
    return child_instance->has_wildcard;
}

driver_list find_drivers(scoped_net driven) {
    driver_list list = {};
    instance_scope *scope = driven.scope;
    FOR_EACH (assignment, assigned, scope->module->assignments)
        if (is_net_in_target(assigned->target, driven.net))
            *LCD_ARRAY_APPEND(list) =
                (driver){scope, assigned->target, scope, assigned->value, assigned};
    for (size_t i = 0; i < scope->module->instances.count; i++)
        if (scope->children[i] && is_net_connected(scope->children[i]->instance, driven.net))
            add_output_drivers(&list, driven, scope->children[i]);
    const net *declared = get_net(driven);
    /* A port with no direction is an interface port. */
    bool is_driven_by_parent =
        declared->direction == NET_INTERNAL ? list.count == 0 : declared->direction != NET_OUTPUT;
    span outer =
        scope->parent && is_driven_by_parent ? find_port_connection(scope, driven.net) : (span){};
    if (outer.to > outer.from)
        *LCD_ARRAY_APPEND(list) =
            (driver){scope, {declared->name, declared->name + 1}, scope->parent, outer, nullptr};
    return list;
}

bool is_counter(scoped_net reference) {
    FOR_EACH (assignment, assigned, reference.scope->module->assignments) {
        if (assigned->target.from->net != reference.net)
            continue;
        for (const token *t = assigned->value.from; t < assigned->value.to; t++)
            if (t->net == reference.net && token_matches(t + 1, "+ - ++ -- += -="))
                return true;
    }
    return false;
}

bool is_register(scoped_net reference) {
    const hdl_module *module = reference.scope->module;
    FOR_EACH (assignment, assigned, module->assignments)
        if (assigned->kind == PROCEDURAL && get_block_clock(module, assigned->block) &&
            is_net_in_target(assigned->target, reference.net))
            return true;
    return false;
}

void net_list_add_unique(net_list *list, scoped_net added, size_t max_count) {
    FOR_EACH (scoped_net, item, *list)
        if (item->scope == added.scope && item->net == added.net)
            return;
    if (list->count < max_count)
        *LCD_ARRAY_APPEND(*list) = added;
}

static void add_expression_nets(net_list *nets, instance_scope *scope, span text) {
    for (const token *t = text.from; t < text.to; t++)
        if (t->net != NO_NET && !scope->module->nets.items[t->net].is_parameter)
            *LCD_ARRAY_APPEND(*nets) = (scoped_net){scope, t->net};
}

void add_assignment_inputs(net_list *nets, instance_scope *scope, const assignment *assigned) {
    for (int i = assigned->guard; i != NONE; i = scope->module->guards.items[i].parent)
        add_expression_nets(nets, scope, scope->module->guards.items[i].test);
    add_expression_nets(nets, scope, assigned->value);
}

static void add_driver_inputs(net_list *nets, scoped_net driven) {
    LCD_AUTO_FREE driver_list drivers = find_drivers(driven);
    FOR_EACH (driver, item, drivers) {
        add_expression_nets(nets, item->target_scope, item->target);
        if (!item->assignment) {
            add_expression_nets(nets, item->value_scope, item->value);
            continue;
        }
        add_assignment_inputs(nets, driven.scope, item->assignment);
        const block *process = item->assignment->block != NONE
                                   ? &driven.scope->module->blocks.items[item->assignment->block]
                                   : nullptr;
        for (size_t i = 0; process && i < process->edge_count; i++)
            add_expression_nets(nets, driven.scope, process->edges[i].signal);
    }
}

/* Removes the nets from index `first` on that traversal `visit` has already reached, and marks the
 * others. */
static void remove_visited(net_list *nets, size_t first, unsigned visit) {
    size_t unique_count = first;
    for (size_t i = first; i < nets->count; i++) {
        net_state *state = &nets->items[i].scope->nets[nets->items[i].net];
        if (state->visit != visit)
            nets->items[unique_count++] = nets->items[i];
        state->visit = visit;
    }
    nets->count = unique_count;
}

void hierarchy_add_fanin(hierarchy *self, net_list *nets, bool stop_at_registers) {
    remove_visited(nets, 0, ++self->visits);
    for (size_t next = 0; next < nets->count; next++) {
        size_t first = nets->count;
        if (!stop_at_registers || !is_register(nets->items[next]))
            add_driver_inputs(nets, nets->items[next]);
        remove_visited(nets, first, self->visits);
    }
}
