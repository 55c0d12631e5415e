/* Runs a netlist through time, in picoseconds from 0. It makes the clocks, skips the periods in
 * which only counters move, and hands a design that stays active to a compiled kernel. The results
 * are those of evaluating every clock edge. */
#ifndef LCDSIM_NETLIST_SIMULATION_H
#define LCDSIM_NETLIST_SIMULATION_H

#include "netlist/kernel.h"
#include "netlist/skipper.h"

/* A square wave on a bit of an input. Edge n, from 1, is at start_ps + floor(n * 10^12 / (2 * hz)),
 * and the odd edges rise. */
typedef struct {
    netlist_id input;
    uint64_t mask; /* of the bit */
    int64_t hz;
    int64_t start_ps;

    /* Private. */
    bool is_stopped;
    bool is_plain;
    uint64_t *domain_level; /* of the flip-flops that it clocks directly */
    uint64_t edge_count;
    uint64_t edges_per_frame; /* 0 if the clock is outside the frames */
    int64_t next_edge_ps;
    int64_t half_period_ps;
    int64_t remainder;
    int64_t accumulated_remainder;
} netlist_clock;

/* The rising edges of the clock of one of the evaluator's domains. */
typedef struct {
    bool is_high;
    int64_t last_rise_ps; /* -1 before the first */
    int64_t period_ps;    /* between the last two; 0 before the second */
} netlist_edge_history;

/* Put one first in a struct of your own. Each function may be nullptr. */
typedef struct netlist_listener netlist_listener;
struct netlist_listener {
    /* The values are final for `time_ps`, and may differ from those of the last call. */
    void (*record_values)(netlist_listener *self, int64_t time_ps);
    /* The period from `period_start_ps` to `time_ps` repeats until the next record_values. */
    void (*begin_skip)(netlist_listener *self, int64_t period_start_ps, int64_t time_ps);
    /* Compiles `source`, at an estimated cost of `work` evaluator units. Returns nullptr if
     * compilation is skipped. */
    netlist_kernel *(*compile_kernel)(netlist_listener *self, const char *source, uint64_t work);
};

typedef enum {
    NETLIST_AT_DEADLINE,
    NETLIST_WATCHED_CHANGED,
    NETLIST_AT_WORK_LIMIT,
    NETLIST_LOOP_FOUND, /* see evaluator.loop_register and evaluator.cuts_loops */
} netlist_stop_reason;

typedef struct {
    netlist_evaluator evaluator;

    /* For the caller to set at any time. */
    netlist_listener *listener;
    uint64_t work_limit;     /* for evaluator.work; there is none at first */
    int64_t skip_from_ps;    /* nothing is skipped before this time */
    uint64_t lead_in_frames; /* up to this many frames before a possible event are not skipped */
    int64_t expected_end_ps; /* to judge whether compiling pays */
    uint64_t pulse_mask;     /* the bits of watched[0] on which a pulse of no width is a change */
    netlist_kernel *kernel;  /* one from an earlier simulation with the same netlist and nodes */

    /* To read. */
    int64_t now_ps;
    uint64_t pulsed_bits; /* of `pulse_mask`, in the last change */
    uint64_t frame_count;
    uint64_t skipped_frame_count;
    netlist_clock *clocks;
    size_t clock_count;
    netlist_edge_history *edge_histories; /* by domain */

    /* Private. */
    counter_skipper skipper;
    uint64_t *watched_values;
    bool is_powered;
    bool needs_recording;
    int64_t next_edge_ps;
    netlist_clock *frame_clock; /* the fastest */
    uint64_t frame_edges_left;
    bool needs_common_frames;
    uint64_t outside_interrupt_count;
    uint64_t lead_in_periods;
    uint64_t lead_in_count;
    bool has_tried_compiling;
    uint64_t sample_start_work;
    uint64_t sample_start_frame;
    int64_t sample_start_ps;
} netlist_simulation;

/* Starts `design` at time 0 with all inputs 0; set them, and call netlist_simulation_settle.
 * `design` and the arrays of `observed` must outlast `self`, which must not move. */
void netlist_simulation_init(netlist_simulation *self, const netlist *design,
                             netlist_observed observed);
/* Frees what `self` owns. */
void netlist_simulation_free(netlist_simulation *self);

/* Drives `bit`, which is 0, at `hz` from `start_ps`, which is not in the past. `bit` is a 1-bit
 * input, or a 1-bit slice of an input. A clock pauses while no observed node depends on it. */
void netlist_simulation_add_clock(netlist_simulation *self, netlist_id bit, int64_t hz,
                                  int64_t start_ps);

/* As evaluator_update_observed. It discards the kernel. */
void netlist_simulation_update_observed(netlist_simulation *self);

/* Sets `input`, apart from its clock bits, to `value` at the current time. It takes effect in
 * netlist_simulation_settle. */
void netlist_simulation_set_input(netlist_simulation *self, netlist_id input, uint64_t value);
/* Settles the design at the current time. Returns NETLIST_AT_DEADLINE if no watched node changed.
 */
netlist_stop_reason netlist_simulation_settle(netlist_simulation *self);

/* Evaluates the clock edges before `deadline_ps`, until a watched node changes. Returns why it
 * stopped, with `now_ps` at the deadline or at the last edge. */
netlist_stop_reason netlist_simulation_run(netlist_simulation *self, int64_t deadline_ps);

#endif
