/* From Verilog text to a netlist, for tests. */
#ifndef LCDSIM_NETLIST_FIXTURE_H
#define LCDSIM_NETLIST_FIXTURE_H

#include "netlist/netlist.h"

/* Returns the netlist of the module `top` in `verilog`, made by the Yosys on PATH. Fails the test
 * if Yosys or the import does. */
netlist *synthesize_verilog(const char *verilog);

/* Returns the first word of one aspect of the port `name`, which must exist. */
netlist_id get_port_word(const netlist *design, const char *name, netlist_aspect aspect);

#endif
