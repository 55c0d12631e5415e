/* A trace file as a source. The format is detected from the contents, its reader passes channels to
 * a sink (sink.h), and play/ maps the channels to the module's pins and drives the session. */
#ifndef LCDSIM_TRACE_H
#define LCDSIM_TRACE_H

#include "session/session.h"
#include "sources/trace/options.h"

/* Reads the trace at `path`, or standard input for "-", into `session`. Returns false if it cannot
 * be read. */
bool trace_read(const char *path, const trace_options *options, lcd_session *session,
                lcd_problem *error);

#endif
