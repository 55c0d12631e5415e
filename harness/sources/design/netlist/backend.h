/* The simulator that runs the netlist of a design. */
#ifndef LCDSIM_RUN_NETLIST_BACKEND_H
#define LCDSIM_RUN_NETLIST_BACKEND_H

#include "sources/design/netlist/circuit.h"

/* Returns the front end for the Verilog and SystemVerilog of `project`. */
netlist_frontend *create_verilog_frontend(design_project *project);

/* Returns a simulator for the netlists of `frontend`, which it takes over. It has no `scan_units`.
 * If its `elaborate` fails, the error is a reason to simulate the sources, and it has added no
 * note.
 */
simulator *create_netlist_simulator(design_project *project, netlist_frontend *frontend);

/* Returns the circuit of the current plan of `netlist_simulator`, which has been built. */
const bench_circuit *netlist_simulator_get_circuit(simulator *netlist_simulator);

#endif
