/* The state and functions that all format readers share. A reader's error gives only the cause;
 * trace.c prefixes the file name and line number. */
#ifndef LCDSIM_TRACE_READER_H
#define LCDSIM_TRACE_READER_H

#include "base/progress.h"
#include "sources/trace/input.h"
#include "sources/trace/options.h"
#include "sources/trace/sink.h"

typedef struct {
    const char *path; /* nullptr for standard input */
    const trace_options *options;
    trace_sink *sink;
    lcd_progress *progress;
    lcd_problem *error;
    trace_input input;

    trace_metadata metadata;
    trace_selection selection;
    lcd_ps now;      /* Time of the latest change. */
    bool is_stopped; /* The sink has stopped the reader. */
    bool is_truncated;
    /* An ambiguous channel in a discovery pass; reported if pin inference fails. */
    lcd_problem deferred_error;
} trace_reader;

/* The first bytes of a file, NUL-terminated. */
typedef struct {
    const char *bytes;
    size_t size;
} trace_prefix;

#define PREFIX_MATCHES(head, magic) (memcmp((head).bytes, magic, sizeof(magic) - 1) == 0)

/* The descriptor of a file format. */
typedef struct {
    bool (*matches)(trace_prefix head);
    bool (*read)(trace_reader *reader);
    bool has_lines; /* The format is read through the input's window, not by a library. */
} trace_format;

/* Returns whether `head` has no control characters below tab. */
bool is_text_prefix(trace_prefix head);

/* Lets the sink fill in reader->selection. Returns false if it cannot select channels. */
bool reader_select_channels(trace_reader *reader);
/* Declares that the file will not be rewound. Call it before the first change. */
void reader_commit(trace_reader *reader);

/* Passes the channel `levels` at `time` to the sink. Returns false if the sink stops. */
static inline bool reader_emit_change(trace_reader *reader, lcd_ps time,
                                      const trace_levels *levels) {
    reader->now = time;
    reader->is_stopped = !reader->sink->change(reader->sink, time, levels);
    return !reader->is_stopped;
}

/* Reports that no samples exist from `time` on. Returns false if the sink stops. */
bool reader_emit_gap(trace_reader *reader, lcd_ps time);
/* Reports the end of the trace at time `end`. Returns false on an error. */
bool reader_finish(trace_reader *reader, lcd_ps end);
/* Adds a formatted assumption to the report. */
LCD_PRINTF(2, 3) void reader_add_note(const trace_reader *reader, const char *format, ...);

/* As input_read_block, and also shows progress and reports a stalled pipe to the sink. */
bool reader_read_block(trace_reader *reader);
/* Returns whether a live pipe has stalled with no complete line, which ends a look-ahead. */
bool reader_would_block(trace_reader *reader);
/* Returns --sample-rate if set, else the rate that the file states, else 0. */
int64_t reader_get_sample_hz(const trace_reader *reader);
/* Sets the error for an FPGA analyser's export that needs --sample-rate. Returns false. */
bool reader_fail_missing_rate(trace_reader *reader);
/* Returns false, with an error, if a name of `length` bytes exceeds TRACE_MAX_NAME_BYTES. */
bool reader_check_name(const trace_reader *reader, size_t length);

/* Sets `channel` from a VHDL or Verilog level character. Returns false if `level` is invalid. */
bool set_level(trace_levels *levels, unsigned channel, char level);

/* Returns the lowest channel in the non-empty mask `set`. */
static inline unsigned get_first_channel(uint64_t set) {
    return (unsigned)__builtin_ctzll(set);
}

/* The reader of CSV files, with one row per change or per sample. */

extern const trace_format csv_format;

/* The reader of GTKWave's FST format, which a child process converts to VCD. */

extern const trace_format fst_format;

/* The reader of I²C tables that a logic analyser has already decoded. It produces events instead of
 * channels. */

extern const trace_format i2c_format;

/* A sigrok .sr file: a zip of `metadata` and raw samples, in one member or in numbered chunks. */

extern const trace_format sigrok_format;

#endif
