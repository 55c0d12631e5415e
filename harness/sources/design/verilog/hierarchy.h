/* The tree of instances under a top module, and the drivers and fan-in cones of their nets. */
#ifndef LCDSIM_VERILOG_HIERARCHY_H
#define LCDSIM_VERILOG_HIERARCHY_H

#include "sources/design/verilog/syntax_tree.h"

typedef struct instance_scope instance_scope;

/* The state of one net in one instance. */
typedef struct {
    unsigned visit; /* the number of the last traversal that visited the net */
    void *signal;   /* the back end's recorded signal, or nullptr */
} net_state;

struct instance_scope {
    hdl_module *module;
    instance_scope *parent;
    instance *instance;        /* the instantiation in `parent` */
    instance_scope **children; /* one for each instance; nullptr if its module is missing */
    net_state *nets;
    const lcd_string_list *overrides; /* the top's parameters, as NAME=VALUE */
};

typedef struct {
    instance_scope *scope;
    int32_t net;
} scoped_net;

typedef LCD_ARRAY(scoped_net) net_list;

/* Appends `added` to `list`, unless it is present or the list has `max_count` items. */
void net_list_add_unique(net_list *list, scoped_net added, size_t max_count);

typedef struct {
    LCD_ARRAY(instance_scope *) scopes; /* items[0] is the top */
    unsigned visits;
} hierarchy;

/* Builds in `self` the instance tree of `top`, a module of `source`, with the parameter
 * `overrides`. Instances of `black_boxes` are omitted. */
void hierarchy_build(hierarchy *self, const syntax_tree *source, hdl_module *top,
                     const lcd_string_list *overrides, const lcd_string_list *black_boxes);
/* Frees the scopes of `self`. */
void hierarchy_free(hierarchy *self);

/* Returns the scope at `path` below `top`, such as "a.gen[1].b". Names that are not instances are
 * skipped as block labels. */
instance_scope *find_scope_by_path(instance_scope *top, const char *path);
/* Returns the path of `reference` from the top, such as "a.b.name". The caller frees it. */
char *format_net_path(scoped_net reference);
/* Returns the declaration of `reference`. */
static inline net *get_net(scoped_net reference) {
    return &reference.scope->module->nets.items[reference.net];
}
/* Returns the parent's expression on the net `port` of `child`, or an empty span. */
span find_port_connection(const instance_scope *child, int32_t port);

/* An assignment, or a port connection treated as an assignment. */
typedef struct {
    instance_scope *target_scope;
    span target;
    instance_scope *value_scope;
    span value;
    assignment *assignment; /* nullptr for a connection */
} driver;

typedef LCD_ARRAY(driver) driver_list;

/* Returns the drivers of the net `driven`. The caller frees the items. */
driver_list find_drivers(scoped_net driven);
/* Returns whether `reference` is assigned an increment or decrement of itself. */
bool is_counter(scoped_net reference);
/* Returns whether a clocked always block assigns `reference`. */
bool is_register(scoped_net reference);

/* Appends to `nets` their fan-in cone in `self`, nearest first. With `stop_at_registers`, the cone
 * ends at registers. */
void hierarchy_add_fanin(hierarchy *self, net_list *nets, bool stop_at_registers);
/* Appends to `nets` the nets that the value and the conditions of `assigned`, in `scope`, read. */
void add_assignment_inputs(net_list *nets, instance_scope *scope, const assignment *assigned);

#endif
