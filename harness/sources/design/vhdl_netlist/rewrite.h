/* Rewrites GHDL's gates before they are written as Verilog: recovers marks and latches, for which
 * GHDL has only multiplexers. */
#ifndef LCDSIM_VHDL_NETLIST_REWRITE_H
#define LCDSIM_VHDL_NETLIST_REWRITE_H

#include "sources/design/vhdl_netlist/gates.h"

/* Replaces each multiplexer of `module` that a signal lcdsim_vhdl_mark_N selects (ghdl/drivers.h)
 * by a gate "mark", whose inputs are the assigned value and that signal. Elsewhere the signal is
 * 1. */
void recover_marks(ghdl_netlist *netlist, ghdl_module *module);

/* Gives the parts of each signal of `module` that nothing assigns, which GHDL makes z, their
 * initial value. */
void recover_initial_values(ghdl_netlist *netlist, ghdl_module *module);

/* Replaces each multiplexer tree of `module` that can select its own output by gates "latch", whose
 * inputs are a hold condition and the data, and whose `bits` are the initial value or nullptr.
 * If a clock edge selects in the tree, the gates are "loaded_dff", whose further inputs are that
 * edge and the data at it. */
void recover_latches(ghdl_netlist *netlist, ghdl_module *module);

/* Makes the equal read-only memories of `module` one. GHDL has one for each read of a table, and
 * Yosys is slow to initialise them. Call it last. */
void merge_equal_roms(ghdl_module *module);

#endif
