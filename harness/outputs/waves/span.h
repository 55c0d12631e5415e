/* The time intervals that the waveform view and the timing diagrams show. */
#ifndef LCDSIM_SPAN_H
#define LCDSIM_SPAN_H

#include "checks/results.h"
#include "session/probes.h"

typedef lcd_span span;

/* Returns the interval that `finding` measured; an instant for a rule with no limit. */
span get_measured_span(const lcd_finding *finding);
/* Returns the interval that the limit of `finding` requires, from the same edge; an instant for a
 * rule with no limit. */
span get_required_span(const lcd_finding *finding);

/* Returns the smallest span that contains `a` and `b`. */
span span_join(span a, span b);

/* Returns `inner` extended at each end by a percentage of its length. */
span span_pad(span inner, int before_percent, int after_percent);

#endif
