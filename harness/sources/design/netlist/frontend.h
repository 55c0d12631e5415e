/* What the netlist back end asks of a language. A front end gives Yosys some Verilog (yosys.h), and
 * maps what is in the netlist back to the user's sources.
 *
 * Besides marks (netlist/import.h), its Verilog may have these internal ports, at any depth:
 *
 *   lcdsim_clock_N    an input, for clock N of the plan if that is on an inner net;
 *   lcdsim_generator* those of lcdsim_clock.v, with LCDSIM_NETLIST defined;
 *   lcdsim_task_N     an output that changes when the design runs system task N: see tasks.h. */
#ifndef LCDSIM_RUN_NETLIST_FRONTEND_H
#define LCDSIM_RUN_NETLIST_FRONTEND_H

#include "netlist/netlist.h"
#include "sources/design/netlist/tasks.h"
#include "sources/design/simulator.h"

/* Put one first in a struct of your own. Each string that it returns lasts as long as it does. */
typedef struct netlist_frontend netlist_frontend;
struct netlist_frontend {
    /* Returns the netlist of the request's top, which the caller frees, or nullptr. It is called
     * with `plan` nullptr, and once more with the plan if a clock of that is on an inner net. */
    netlist *(*synthesize)(netlist_frontend *self, const bench_plan *plan, lcd_problem *error);
    /* Fills in the hints and the pull-ups of `ports`, which are those of the netlist. */
    void (*describe_ports)(netlist_frontend *self, port_list *ports);
    /* Returns "FILE:LINE" for the register `stored`, or nullptr. */
    const char *(*locate_register)(netlist_frontend *self, const netlist_register *stored);
    /* Returns the file, line, text and clock name of the assignment with the mark `mark_name`, and
     * in `states` the names of the signals that explain it. */
    line_driver (*describe_mark)(netlist_frontend *self, const char *mark_name);
    /* Returns the source's name for `value` of a signal that describe_mark gave, or nullptr. */
    const char *(*find_label)(netlist_frontend *self, const char *signal_name, uint64_t value);
    /* Adds to `names` the state registers behind the port `port_name`. */
    void (*list_state_registers)(netlist_frontend *self, const char *port_name,
                                 lcd_string_list *names);
    void (*destroy)(netlist_frontend *self);

    /* From `synthesize` on. */
    task_list tasks;
};

#endif
