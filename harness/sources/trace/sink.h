/* The interface from a format's reader to its consumer. A reader declares its signals, lets the
 * sink select up to 64 of their bits as channels, reports the changes of those channels, and
 * finishes. It may skip all other signals, and knows nothing of LCDs. */
#ifndef LCDSIM_TRACE_SINK_H
#define LCDSIM_TRACE_SINK_H

#include "i2c/decoder.h"
#include "sources/trace/grid.h"

enum { TRACE_CHANNELS = 64 };

typedef struct {
    const char *scope; /* "tb.dut", or "" */
    const char *name;  /* Includes the bit range, if there is one. */
    uint64_t id;       /* Assigned by the reader; aliases of one signal share it. */
    uint32_t width;
} trace_signal;

typedef struct {
    uint64_t id;
    uint32_t bit; /* 0 is the rightmost */
    uint32_t width;
} trace_channel;

typedef struct {
    uint64_t used; /* Mask of the valid entries of `channels`. */
    trace_channel channels[TRACE_CHANNELS];
    /* This is a discovery pass, after which the file is read again. A channel may turn out to be
     * unused, so an invalid value is x and not an error. */
    bool is_trial;
    /* Channels that are only monitored: an invalid value on one is x, as in a trial. */
    uint64_t optional;
    /* Optional channels that the sink no longer needs. It sets them while the file is read. */
    uint64_t dropped;
} trace_selection;

/* Masks with one bit per channel. `level` is 0 where `x` or `z` is set. */
typedef struct {
    uint64_t level;
    uint64_t x;
    uint64_t z;
} trace_levels;

/* Properties of the file. All except `grid` are known before the first change. */
typedef struct {
    bool is_capture;
    bool is_four_state;
    /* The file comes from a logic analyser inside an FPGA, which samples on the design's clock in
     * short windows. All channels are x where it stored no samples. */
    bool is_embedded_analyser;
    bool is_decoded;
    bool assumes_seconds; /* The timestamps have no unit. */
    int64_t file_hz;      /* the sample rate that the file states, or 0 */
    /* Built from every timestamp of a capture, whether or not a channel changed. */
    trace_grid grid;
} trace_metadata;

typedef struct trace_sink trace_sink;

/* A callback returns false to stop the reader, after setting the error if there is one. */
struct trace_sink {
    /* Returns whether `word` is certainly a signal name, which distinguishes headings from
     * values. */
    bool (*is_signal_name)(const char *word);
    void (*declare)(trace_sink *sink, const trace_signal *signal);
    void (*clear_signals)(trace_sink *sink); /* Discards the declarations and the selection. */
    bool (*select_channels)(trace_sink *sink, trace_selection *watch);

    /* Times are in range and non-decreasing. A time repeats if a channel changes twice at it. */
    bool (*change)(trace_sink *sink, lcd_ps time, const trace_levels *levels);
    /* No samples exist from `time` until the next change, which restates all levels. */
    bool (*gap)(trace_sink *sink, lcd_ps time);
    /* Called when a live pipe has stalled. */
    bool (*idle)(trace_sink *sink);
    bool (*finish)(trace_sink *sink, lcd_ps end);

    /* A decoded I²C table uses these two callbacks instead of signals and changes. */
    bool (*is_backpack_address)(unsigned address);
    bool (*i2c_event)(trace_sink *sink, const lcd_i2c_event *event);

    /* Adds an assumption to the report. */
    void (*add_note)(trace_sink *sink, const char *text);
};

#endif
