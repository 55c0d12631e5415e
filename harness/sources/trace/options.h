/* The user's options for reading a trace, and the readers' limits. */
#ifndef LCDSIM_TRACE_OPTIONS_H
#define LCDSIM_TRACE_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    TRACE_MAX_LINE_BYTES = 1 << 20, /* A CSV row, a VCD token or the metadata of a .sr file. */
    TRACE_MAX_NAME_BYTES = 4096,    /* A signal or scope name. */
    TRACE_MAX_PATH_BYTES = 16384,   /* The hierarchical path of a scope. */
    TRACE_MAX_DEPTH = 256,
    TRACE_MAX_SIGNALS = 5000000,
    TRACE_MAX_COLUMNS = 4096, /* CSV columns, or probes of a .sr file. */
    TRACE_MAX_TITLE_LINES = 10000,
    TRACE_MAX_MEMBER_GIB = 4, /* Uncompressed size of one member of a .sr file. */
    TRACE_MAX_ARCHIVE_GIB = 256,
};

typedef struct {
    const char *const *pin_names; /* The --pin values, indexed by role. */
    int64_t sample_hz;            /* 0 uses the rate that the file states. */
    bool exact;
    int64_t timescale; /* Picoseconds per unit, for times with no unit; 0 if unset. */
    unsigned radix;    /* Radix of a bus that does not state one; 0 if unset. */
    bool live;         /* Output is live, so a slow pipe is checked as its data arrives. */
    /* Uses only the reference parsers, with which tests compare the fast paths. */
    bool disable_fast_paths;
} trace_options;

#endif
