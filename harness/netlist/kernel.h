/* Compiles a netlist to straight-line code, for designs with high switching activity. */
#ifndef LCDSIM_NETLIST_KERNEL_H
#define LCDSIM_NETLIST_KERNEL_H

#include "netlist/evaluator.h"

#define NETLIST_KERNEL_SYMBOL "lcdsim_settle"

/* Does what evaluator_settle does, on the evaluator's own `values` and `memories`, but leaves other
 * nodes than inputs, registers and observed ones stale. Returns 0 between two rounds if
 * the design does not settle, or if a register that can be on a loop is about to change. */
typedef int netlist_kernel(uint64_t *values, uint64_t *const *memories);

/* Returns the source, valid as C and as C++, of a netlist_kernel called NETLIST_KERNEL_SYMBOL for
 * `evaluator`. It has no text from the design. The caller frees it. */
[[nodiscard]] char *netlist_generate_kernel(const netlist_evaluator *evaluator);

#endif
