/* The inside of a running circuit: its signals in the waveform, the assignment behind each change
 * of a line, and why a line does not change. */
#ifndef LCDSIM_RUN_NETLIST_INSPECTOR_H
#define LCDSIM_RUN_NETLIST_INSPECTOR_H

#include "sources/design/netlist/runner.h"

/* Zero it, and set the first four members. */
typedef struct {
    netlist_frontend *frontend;
    const netlist *complete; /* for the names of the marks */
    const bench_circuit *circuit;
    const netlist_runner *runner;

    lcd_probes probes;
    recorder values;

    /* Private. */
    LCD_ARRAY(const netlist_signal *) signals; /* that are recorded */
    struct mark_description *marks;            /* by number */
    netlist_id line_clocks[MAX_LINES];         /* of the flip-flop nearest behind each line */
} netlist_inspector;

/* Chooses the signals to record, and adds the nodes that must stay up to date to `nodes`. */
void inspector_choose_signals(netlist_inspector *self, node_list *nodes);
/* Adds the probes, once the runner has been initialised with those nodes. */
void inspector_begin(netlist_inspector *self);
/* Frees what `self` owns. */
void inspector_free(netlist_inspector *self);

/* These two are the simulator's `get_line_driver` and `diagnose_inactivity`. */
line_driver inspector_find_driver(netlist_inspector *self, unsigned line);
inactivity_evidence inspector_diagnose_inactivity(netlist_inspector *self, unsigned line);

#endif
