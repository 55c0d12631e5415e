/* Infers which inputs a VHDL design uses as clocks and resets. */
#ifndef LCDSIM_GHDL_INPUT_USAGE_H
#define LCDSIM_GHDL_INPUT_USAGE_H

#include "sources/design/ghdl/parser.h"

/* Sets the hints of `port`, an input of `entity`, by tracing each bit through simple assignments
 * and into the instances in `library`. */
void vhdl_infer_input_usage(const vhdl_library *library, const vhdl_unit *entity,
                            design_port *port);

#endif
