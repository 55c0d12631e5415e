/* Resolves the clock edges that GHDL left in combinational logic, where it inferred no register.
 * The logic is evaluated once with no edge, and once for each clock with its edge true. */
#ifndef LCDSIM_VHDL_NETLIST_EDGES_H
#define LCDSIM_VHDL_NETLIST_EDGES_H

#include "sources/design/vhdl_netlist/gates.h"

typedef struct {
    ghdl_net *edge;    /* nullptr for the time between edges */
    ghdl_net **values; /* by net id: the net's value at `edge` */
} edge_logic;

typedef struct {
    size_t net_count;
    LCD_ARRAY(edge_logic) clocks; /* the first has no edge */
} edge_table;

/* Makes each edge in the combinational logic of `module` false. Returns the logic's values at the
 * edges; free the result with edge_table_free. */
edge_table resolve_edges(ghdl_netlist *netlist, ghdl_module *module);
/* Returns the value of `net` at clock `index` of `self`, or nullptr if that edge has no effect on
 * it. */
ghdl_net *find_edge_value(const edge_table *self, size_t index, const ghdl_net *net);
/* Frees the members of `self`. */
void edge_table_free(edge_table *self);

#endif
