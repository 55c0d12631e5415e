/* Reference tools for transition systems (netlist/prover/unroller.h), which use no BDDs. */
#ifndef LCDSIM_NETLIST_SYSTEM_TOOLS_H
#define LCDSIM_NETLIST_SYSTEM_TOOLS_H

#include "netlist/netlist.h"

#include <stdio.h>

/* Returns the values, by node, of the initial state of `system`. The caller frees them. */
[[nodiscard]] uint64_t *create_initial_values(const netlist *system);
/* Computes the logic in `values` from its registers and inputs. */
void evaluate_system(const netlist *system, uint64_t *values);
/* Gives each register in the evaluated `values` its next value. */
void clock_system(const netlist *system, uint64_t *values);

/* Writes the cone of the 1-bit node `target` to `out` as BLIF, for ABC. */
void write_blif(FILE *out, const netlist *system, netlist_id target);

#endif
