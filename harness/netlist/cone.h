/* Reduces a netlist to the logic that chosen nodes depend on. */
#ifndef LCDSIM_NETLIST_CONE_H
#define LCDSIM_NETLIST_CONE_H

#include "netlist/netlist.h"

/* Returns a copy of `design` with only the registers and memories that the `root_count` nodes in
 * `roots` depend on, and replaces each root by its node in the copy.
 *
 * Marks are removed, and so are registers that never leave their initial value. All ports remain,
 * with their NETLIST_EXTERNAL words; their other words are constant 0. A signal remains if it can
 * be computed from what is left. To tie an input, make its node a constant before the call. */
[[nodiscard]] netlist *netlist_extract_cone(const netlist *design, netlist_id *roots,
                                            size_t root_count);

/* As netlist_extract_cone, for roots that are stored at the `count` `addresses`. */
[[nodiscard]] netlist *netlist_reduce_to_cone(const netlist *design, netlist_id *const *addresses,
                                              size_t count);

#endif
