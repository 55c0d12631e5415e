/* Traces the assignments that may drive one bit. The trace continues through copies, inversions and
 * multiplexers to the assignment that computes the value. */
#ifndef LCDSIM_VERILOG_DRIVER_TRACE_H
#define LCDSIM_VERILOG_DRIVER_TRACE_H

#include "sources/design/verilog/expressions.h"

typedef struct driver_trace driver_trace;

/* One input of a conditional expression. The last has no test. */
typedef struct {
    span test;
    driver_trace *source; /* nullptr if this assignment computes the value */
} trace_branch;

typedef struct {
    instance_scope *scope;
    assignment *assignment; /* nullptr for a port connection */
    const token *location;
    LCD_ARRAY(trace_branch) branches;
    void *cache; /* owned data of the back end */
} trace_step;

struct driver_trace {
    LCD_ARRAY(trace_step) steps;
};

/* Returns the trace of `pin`. Free it with trace_free. */
driver_trace *trace_build(net_bit pin);
/* Frees `self`, which may be nullptr. */
void trace_free(driver_trace *self);
/* Calls `visit` with `context` for each step of `self`, depth first. */
void trace_visit_steps(driver_trace *self, void (*visit)(void *context, trace_step *step),
                       void *context);

/* Callbacks that read the state of a running design. */
typedef struct {
    void *context;
    net_reader *now;
    /* values before the current time step */
    net_reader *before;
    /* a sequence number; 0 if never run */
    uint64_t (*last_run)(void *context, const assignment *assigned);
} runtime_reader;

/* Returns the step of `self` that produced the bit's current value according to `runtime`, or
 * nullptr if that is unknown. */
trace_step *trace_find_active_step(const driver_trace *self, const runtime_reader *runtime);

/* Returns up to `max_count` registers of `design` that determine when `step` runs, state registers
 * first. The caller frees the items. */
net_list find_step_registers(hierarchy *design, const trace_step *step, size_t max_count);
/* Sets `scope` and `block_index` to the clocked block of `design` that times `step`. Returns
 * whether one exists. */
bool find_step_block(hierarchy *design, const trace_step *step, instance_scope **scope,
                     int *block_index);

typedef struct {
    uint64_t value;
    char *name;
} state_label;

typedef LCD_ARRAY(state_label) label_list;

/* Returns the design's names for the values of the register `reference`. The caller frees the names
 * and the items. */
label_list find_state_labels(scoped_net reference);

/* Returns the name of `value` in `labels`, or nullptr. */
const char *find_state_label(const label_list *labels, uint64_t value);
/* Frees the names and the array of `labels`. */
void free_state_labels(label_list *labels);

/* Adds to `registers`, up to four in all, those that best explain the steps of `trace`. */
void add_view_registers(hierarchy *design, driver_trace *trace, net_list *registers);

#endif
