/* Expands the VHDL fragments in templates/, from which the generated test bench is assembled. */
#ifndef LCDSIM_GHDL_TEMPLATE_H
#define LCDSIM_GHDL_TEMPLATE_H

#include "base/memory.h"
#include "base/string_builder.h"

/* Appends the template file `name` to `out`, replacing each @NAME@ with its value. `bindings` has
 * one NAME=VALUE line for each name, and is freed. */
void vhdl_expand_template(lcd_string_builder *out, const char *name, char *bindings);
/* The same, with a printf format and its arguments for `bindings`. */
#define EMIT_TEMPLATE(out, name, ...) vhdl_expand_template(out, name, lcd_format(__VA_ARGS__))

#endif
