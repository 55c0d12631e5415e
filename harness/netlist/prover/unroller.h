/* Converts a design to a transition system by evaluating it symbolically, with the semantics of
 * evaluator.h: derived clocks, both clock edges, asynchronous loads and latches are exact.
 *
 * A transition system is a netlist with no memories, in which every register takes `next` once in
 * each step. The caller defines a step: it sets inputs and settles, as often as it needs. */
#ifndef LCDSIM_NETLIST_PROVER_UNROLLER_H
#define LCDSIM_NETLIST_PROVER_UNROLLER_H

#include "netlist/netlist.h"

/* The name of each register of a system that holds a word of a memory. */
constexpr char MEMORY_WORD_NAME[] = "(memory)";

typedef struct {
    const netlist *design;
    netlist *system;
    /* By node of `design`: its current value, as a node of `system`. The caller sets the inputs. */
    netlist_id *values;
    /* After unroller_settle: `watched` was 1 at some time between its first and its last value. */
    netlist_id watched_glitch;

    /* Private. */
    netlist_id watched;
    bool *is_needed;
    const bool *is_free;     /* nullptr until unroller_begin_step */
    netlist_id *free_values; /* by node */
    struct unrolled_register *registers;
    struct unrolled_memory *memories;
    netlist_id *port_clock_levels;
} netlist_unroller;

/* Puts the logic of `design` that is set in `is_needed`, by node, in its initial state with all
 * inputs 0. `watched` is a 1-bit node. The arguments must outlast `self`. */
void unroller_init(netlist_unroller *self, const netlist *design, bool *is_needed,
                   netlist_id watched, netlist *system);
/* Frees what `self` owns. */
void unroller_free(netlist_unroller *self);

/* Settles the design. With `is_power_on`, a clock that starts high is no edge. Returns false, with
 * `error` set, if a signal is its own clock, asynchronous load or latch input. */
[[nodiscard]] bool unroller_settle(netlist_unroller *self, bool is_power_on, lcd_problem *error);

/* Replaces the state, which must be constant, by registers of the system that start with those
 * values. Before the call, set each input to the value that it had when the previous step ended.
 * From now on each node that is set in `is_free` is a free input of the system. No clock, and no
 * asynchronous load of a flip-flop that is not free itself, may depend on one combinationally. The
 * reads of one memory must all be free, or none. */
void unroller_begin_step(netlist_unroller *self, const bool *is_free);
/* Gives each free node a new input, for the next unroller_settle. That also does so whenever
 * flip-flops have changed. */
void unroller_renew_free_nodes(netlist_unroller *self);
/* Makes the current state the `next` of those registers. */
void unroller_end_step(netlist_unroller *self);

#endif
