/* The meaning of Yosys's combinational cells. */
#ifndef LCDSIM_NETLIST_CELLS_H
#define LCDSIM_NETLIST_CELLS_H

#include "netlist/vector.h"

typedef struct yosys_cell yosys_cell;

/* Put one first in a struct of your own. */
struct yosys_cell {
    const char *type; /* as in "$add" */
    size_t output_width;
    bool is_a_signed;
    bool is_b_signed;
    /* Returns one aspect, other than NETLIST_EXTERNAL, of the input called `port`. */
    bit_vector (*get_input)(const yosys_cell *cell, const char *port, netlist_aspect aspect);
};

/* Sets `output` to one aspect of the port Y of `cell`. Returns false if its type is unsupported.
 *
 * Synthesis may give an x any value, and the netlist gives it 0. Cells that move or mask data pass
 * x on, and multiplexers pass z on. Arithmetic, comparisons and selects use the 0. */
bool cell_lower(vector_builder *builder, const yosys_cell *cell, netlist_aspect aspect,
                bit_vector *output);

#endif
