/* Binds instances of vendor primitives to the models in sim/primitives/, which declare only the
 * parameters and ports that affect simulation. */
#ifndef LCDSIM_VERILOG_PRIMITIVES_H
#define LCDSIM_VERILOG_PRIMITIVES_H

#include "sources/design/embedded_files.h"
#include "sources/design/verilog/syntax_tree.h"

/* Returns the embedded file with the model of the primitive `name`, or with lcdsim's own module of
 * that name; or nullptr. Case is ignored, as in VHDL and in Quartus. */
const embedded_file *find_model_file(const char *name);
/* Returns the module of `tree` that models `name`, or nullptr. */
const hdl_module *find_model_module(const syntax_tree *tree, const char *name);
/* Returns whether other vendors' parts or users' modules commonly have the name of `model`. An
 * instance with a parameter, or with a port that `model` lacks, is then one of those. */
bool has_ambiguous_name(const hdl_module *model);

/* Makes `part`, an instance in `user`, an instance of `model`: removes the parameters and ports
 * that `model` lacks, and ties each unconnected input to its default. */
void adapt_primitive_instance(hdl_module *user, instance *part, const hdl_module *model);
/* Appends to `errors` a message for each parameter or port of `part`, an instance of `model` in
 * `user`, that is not modelled and would change a pin or a clock. */
void check_primitive_instance(const hdl_module *user, const instance *part, const hdl_module *model,
                              lcd_string_list *errors);

/* Returns nullptr if the model of `primitive` supports `value` for the parameter or input `name`;
 * otherwise a message, which the caller frees. `value` is a Verilog constant, or "" if unknown. */
[[nodiscard]] char *check_primitive_setting(const char *primitive, const char *name,
                                            const char *value);
/* Returns whether the Verilog constants `a` and `b` are the same number, or the same string but for
 * case. */
bool is_same_constant(const char *a, const char *b);

#endif
