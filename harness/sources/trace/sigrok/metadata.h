/* The `metadata` member of a sigrok .sr file. */
#ifndef LCDSIM_TRACE_SIGROK_METADATA_H
#define LCDSIM_TRACE_SIGROK_METADATA_H

#include "sources/trace/reader.h"

typedef struct {
    char capture_file[64]; /* the member with the samples, or the stem of its chunks */
    size_t unit_size;      /* bytes in a sample */
} sigrok_layout;

/* Parses `text`, which it modifies, into `layout` and the sample rate, and declares each probe with
 * its bit index as its id. Returns false on an error. */
bool sigrok_read_metadata(trace_reader *reader, char *text, sigrok_layout *layout);

#endif
