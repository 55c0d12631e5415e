/* Writes GHDL's netlist as Verilog for Yosys. */
#ifndef LCDSIM_VHDL_NETLIST_VERILOG_WRITER_H
#define LCDSIM_VHDL_NETLIST_VERILOG_WRITER_H

#include "sources/design/ghdl/black_boxes.h"
#include "sources/design/vhdl_netlist/gates.h"

typedef struct {
    const ghdl_module *top;
    const char *top_name;            /* for the top module, and as a prefix of the other modules */
    const port_list *top_ports;      /* their spelling and index ranges in the source */
    const lcd_string_list *generics; /* NAME=VALUE; the top declares each as an unused parameter */
    const black_box_list *black_boxes;
    /* If true, the ports of each black box are internal ports LABEL.pN (netlist/import.h). If
     * false, the black box is an instance of its Verilog module. */
    bool cuts_black_boxes;
} verilog_options;

/* Returns the Verilog text of `netlist`, which rewrite.h has processed; the caller frees it.
 * Returns nullptr if a gate is not supported. */
[[nodiscard]] char *format_verilog_netlist(const ghdl_netlist *netlist,
                                           const verilog_options *options, lcd_problem *error);

#endif
