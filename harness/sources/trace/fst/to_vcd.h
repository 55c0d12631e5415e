/* Converts FST to VCD. It runs in a child process, which isolates a crash or an infinite loop on a
 * corrupt file. */
#ifndef LCDSIM_TRACE_FST_TO_VCD_H
#define LCDSIM_TRACE_FST_TO_VCD_H

#include "sources/trace/reader.h"

enum { FST_NO_READER = 127 };

/* Writes the FST at `path` to the descriptor `out` as VCD, and returns an exit status. With fstapi
 * it writes all declarations but only the selected channels' changes; without it, it executes
 * fst2vcd. */
int fst_to_vcd(trace_reader *reader, const char *path, int out);

#endif
