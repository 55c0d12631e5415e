/* Observes a design's internals: the last assignment that ran, the edges of its clocks, and its
 * signals. The first two are recorded by statements that are inserted into the source. */
#ifndef LCDSIM_VERILATOR_INSTRUMENTATION_H
#define LCDSIM_VERILATOR_INSTRUMENTATION_H

#include "sources/design/verilator/clocks.h"
#include "sources/design/verilator/context.h"
#include "sources/design/verilator/recorder.h"
#include "sources/design/verilog/driver_trace.h"

/* A clock whose edges are counted in one module. */
typedef struct {
    const hdl_module *module;
    const edge *clock;
} clock_monitor;

typedef struct {
    build_context *build;
    hierarchy *design;
    const bench_plan *plan;
    driver_trace *traces[MAX_LINES];
    net_list fanin; /* the fan-in cone of all lines */
    LCD_ARRAY(clock_monitor) clock_monitors;
    int mark_count;

    /* Valid during a run. */
    const model_marks *marks;
    const clock_set *clocks;
    lcd_probes probes;
    recorder values;
    lcd_string_list texts; /* owns the strings of each line_driver */
    LCD_ARRAY(label_list) labels;
} design_instrumentation;

/* Initializes `self` with the driver traces of the lines of `plan`. */
void instrumentation_init(design_instrumentation *self, build_context *build,
                          const bench_plan *plan);
/* Frees the members of `self`. */
void instrumentation_free(design_instrumentation *self);

/* Inserts the recording statements into the original text of the design. */
void instrumentation_insert_marks(design_instrumentation *self);
/* Returns a .vlt file that makes the recorded signals public. The caller frees it. */
char *instrumentation_format_config(design_instrumentation *self);

/* Returns whether the lines depend on the lcdsim_clock instance at Verilator's scope `path`. */
bool instrumentation_is_clock_used(const design_instrumentation *self, const char *path);

/* Starts to record the signals of `model`, which has started and runs on `clocks`. */
void instrumentation_start_recording(design_instrumentation *self, const model_functions *model,
                                     const clock_set *clocks);

/* Returns the current driver of `line`. */
line_driver instrumentation_get_driver(design_instrumentation *self, unsigned line);
/* Returns the evidence of why `line` never changed. */
inactivity_evidence instrumentation_diagnose_inactivity(design_instrumentation *owner,
                                                        unsigned line);

/* Returns the top's net that carries `line`. */
scoped_net get_line_net(const design_instrumentation *self, unsigned line);
/* Returns the recorded edges of the clock of block `block_index` in `scope`, or nullptr if it is
 * not monitored. */
const model_tick *instrumentation_get_ticks(const design_instrumentation *self,
                                            const instance_scope *scope, int block_index);
/* A net_reader: sets `value` to the current value of `reference`, and returns whether it is
 * recorded. */
bool read_current_value(void *context, scoped_net reference, uint64_t *value);

#endif
