/* Helpers for the tests, fuzz targets and benchmarks of the trace readers. They do not need
 * libcheck. */
#ifndef LCDSIM_TRACE_TOOLS_H
#define LCDSIM_TRACE_TOOLS_H

#include "sources/trace/trace.h"

typedef struct {
    const char *name;
    const void *bytes;
    size_t size;
} zip_member;

/* Writes a zip archive of `count` members to `path`. Returns false on an error. */
bool write_zip(const char *path, const zip_member *members, size_t count, bool deflate);

/* The result of read_trace. The session has ended, and the caller frees it. `digest` hashes the
 * time and levels of every model step. */
typedef struct {
    bool ok;
    lcd_problem error;
    lcd_session *session;
    uint64_t digest;
} trace_outcome;

/* The settings that read_trace uses. By default only the module's own IC is checked. */
extern lcd_settings trace_settings;

/* Reads the trace at `path` into `outcome`, on a generic 16x2 module unless trace_settings names
 * another. */
void read_trace(const char *path, trace_options options, trace_outcome *outcome);

/* Returns whether the fast paths and the reference parser give the same result or error for `path`.
 * `*is_valid` receives whether the file was accepted. */
bool do_readers_agree(const char *path, trace_options options, bool *is_valid);

#endif
