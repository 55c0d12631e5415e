/* The C interface between lcdsim and a design that is compiled with its wrapper. */
#ifndef LCDSIM_VERILATOR_MODEL_H
#define LCDSIM_VERILATOR_MODEL_H

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

enum { MODEL_MAX_MARKS = 4096, MODEL_MAX_TICKS = 256, MODEL_NO_CLOCK = 31 };

typedef enum { MODEL_WARNING, MODEL_FINISHED, MODEL_STOPPED, MODEL_FATAL } model_event;

/* Callbacks from the design to lcdsim. */
typedef struct {
    /* Reports a warning, $finish, $stop, $error or $fatal. Must not return for MODEL_FATAL. */
    void (*report_event)(model_event event, const char *file, int line, const char *message);
    void (*print)(const char *format, va_list arguments);
    /* Creates a clock for lcdsim_clock.v, and returns its bit in `clocks`. `rate` is in Hz or, if
     * `period` in ps is nonzero, a ratio to the reference clock. */
    uint32_t (*make_clock)(const char *scope, double rate, int64_t period, double degrees);
    /* Replaces fopen. `is_memory_file` is nonzero for $readmemh and $readmemb. */
    FILE *(*open_file)(const char *name, const char *mode, int is_memory_file);
} model_host;

/* Pointers to the wrapper's ports. The last five are masks with one bit per line. */
typedef struct {
    uint32_t *clocks;
    uint8_t *awake;
    uint32_t *inputs;
    uint64_t *ones;
    uint64_t *zeros;
    const uint64_t *levels;
    const uint64_t *floating;
    const uint64_t *risen; /* toggles at each rising edge of a strobe */
} model_ports;

typedef struct {
    int64_t last;
    int64_t before;
    uint64_t count;
} model_tick;

/* The state that the instrumentation statements update. */
typedef struct {
    int64_t now; /* in ps */
    uint64_t stamp;
    uint64_t last_run[MODEL_MAX_MARKS];
    model_tick ticks[MODEL_MAX_TICKS];
} model_marks;

/* Receives one public signal. `value` points to whole bytes, little-endian. */
typedef void model_signal_visitor(void *context, const char *scope, const char *name,
                                  const void *value, unsigned width);

/* Times are in ticks of 10^precision seconds. */
typedef struct {
    int has_delays;
    int rounds_delays; /* delays are rounded to 1 ns */
    model_marks *marks;
    int (*start)(const model_host *host, model_ports *ports); /* returns the precision */
    void (*evaluate)(uint64_t time);
    uint64_t (*next_event)(void); /* when the next # delay expires; UINT64_MAX if none */
    /* Calls `list` for each public signal. Returns 0 if this Verilator's table is unsupported. */
    int (*list_signals)(model_signal_visitor *list, void *context);
    void (*finish)(void);
} model_functions;

#endif
