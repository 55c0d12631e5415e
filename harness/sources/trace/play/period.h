/* Determines the sample period, which is the uncertainty of each time in a file. */
#ifndef LCDSIM_TRACE_PERIOD_H
#define LCDSIM_TRACE_PERIOD_H

#include "session/session.h"
#include "sources/trace/options.h"
#include "sources/trace/sink.h"

/* Returns whether the period is inferred from the timestamps, and so needs the complete file. */
bool period_needs_timestamps(const trace_options *options, const trace_metadata *metadata);

/* Returns the sample period for the times up to `last`, or 0 if they are exact. Adds its
 * assumptions to `notes`. */
lcd_ps determine_sample_period(const trace_options *options, const trace_metadata *metadata,
                               lcd_ps last, lcd_notes *notes);

#endif
