/* The netlist front end for designs that are wholly or partly in VHDL. */
#ifndef LCDSIM_VHDL_NETLIST_FRONTEND_H
#define LCDSIM_VHDL_NETLIST_FRONTEND_H

#include "sources/design/files.h"
#include "sources/design/netlist/frontend.h"

/* Returns the front end for the top of `project`, which is one of `projects`. `entities` names the
 * top if it is VHDL, and each entity that a Verilog module instantiates. Its `synthesize` fails
 * unless each entity's netlist matches GHDL's simulation (comparison.h), or the project's
 * guess_limit allows a difference. */
netlist_frontend *create_vhdl_frontend(design_project *project,
                                       const design_project projects[LANGUAGE_COUNT],
                                       const lcd_string_list *entities);

#endif
