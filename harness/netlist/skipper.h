/* Decides when a design repeats itself but for its counters, and proves for how long.
 *
 * Time is counted in frames, after each of which the clock edges repeat. The skipper searches for a
 * period, of one frame or many, after which only counters have changed. It simulates the next
 * period with terms (terms.h), which gives the exact number of periods that behave alike. The
 * search is a heuristic: a wrong guess costs time, and never changes a result.
 *
 * A linear-feedback shift register may change too. Its term is unknown, so the proof holds only if
 * nothing else reads it; it is advanced by its own map (linear_map.h). */
#ifndef LCDSIM_NETLIST_SKIPPER_H
#define LCDSIM_NETLIST_SKIPPER_H

#include "netlist/evaluator.h"

typedef enum {
    SKIPPER_WAITING,   /* backing off; the evaluator's nodes need not be up to date */
    SKIPPER_OBSERVING, /* finding the counters that reload often */
    SKIPPER_SEARCHING,
    SKIPPER_PROVING,
    SKIPPER_REPEATING,
} skipper_phase;

typedef struct {
    /* To read. */
    skipper_phase phase;
    uint64_t wait_frames;       /* left in SKIPPER_WAITING */
    uint64_t period_frames;     /* in SKIPPER_REPEATING */
    uint64_t remaining_periods; /* likewise */
    /* If it is not 0, the whole state recurs after this many frames, until the next interrupt. */
    uint64_t cycle_frames;
    /* For the caller to set: the work of a frame that is not skipped, or 0 if it is interpreted. */
    uint64_t compiled_frame_work;

    /* Private. */
    netlist_evaluator *evaluator;
    struct tracked_register *registers;
    term_table terms;
    uint64_t elapsed_frames; /* in this phase, window or period */
    uint64_t window_frames;
    bool is_long_search;
    uint64_t attempt_start_work;
    uint64_t window_start_work;
    uint64_t period_work; /* of the period that the search found */

    uint64_t backoff_frames;
    uint64_t long_backoff_work;
    uint64_t long_search_work;   /* the evaluator's work at which a long search is due */
    uint64_t long_period_frames; /* of the last long search, or 0 if it failed */
    uint64_t observation_frames;
    uint64_t cycle_age_frames; /* since the state that a cycle would return to */
    uint64_t cycle_age_skips;
    uint64_t cycle_window_skips; /* 0 if there is no such state */
    uint64_t cycle_memory_version;
    uint64_t solver_backoff_work;
    uint64_t next_solver_work;
} counter_skipper;

/* Starts a skipper for `evaluator`, which must outlast it. */
void skipper_init(counter_skipper *self, netlist_evaluator *evaluator);
/* Frees what `self` owns. */
void skipper_free(counter_skipper *self);

/* Call it when an input other than the frame's clocks is about to change, or a watched node has. */
void skipper_interrupt(counter_skipper *self);

/* Call it at the end of each frame. Returns whether periods may be skipped now. */
bool skipper_end_frame(counter_skipper *self);

/* Advances the counters by `period_count` periods, at most `remaining_periods`. The caller settles
 * the evaluator afterwards. */
void skipper_skip_periods(counter_skipper *self, uint64_t period_count);

#endif
