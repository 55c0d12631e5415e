/* VHDL models of the common clock and pad primitives, for a design that GHDL must simulate: it
 * cannot run those in sim/primitives/. Each is a list of statements that replaces an instance. */
#ifndef LCDSIM_GHDL_PRIMITIVES_H
#define LCDSIM_GHDL_PRIMITIVES_H

#include "sources/design/ghdl/black_boxes.h"

/* Returns the statements that model `part` of `unit`; the caller frees them. Appends to
 * `errors` each connection of `box`, which describes the instance, that has an effect which they
 * lack. */
[[nodiscard]] char *format_primitive_model(const vhdl_unit *unit, const vhdl_instance *part,
                                           const black_box *box, lcd_string_list *errors);

/* Returns whether the port name `formal` is the clock input of a PLL primitive. */
bool is_pll_input(const token *formal);
/* If `formal` is the input of the buffer `part`, returns the signal on its output; else
 * nullptr. */
const token *find_buffer_output(const vhdl_instance *part, const token *formal);

#endif
