/* Finds the module's pins among a top's outputs, from the names of the inner wires that drive them.
 */
#ifndef LCDSIM_NETLIST_INNER_PINS_H
#define LCDSIM_NETLIST_INNER_PINS_H

#include "netlist/netlist.h"
#include "sources/design/ports.h"

/* Sets ports->inner_pins if the aliases of `design` name one parallel bus. `ports` are the first
 * ports of `design`. */
void find_inner_pins(const netlist *design, port_list *ports);

#endif
