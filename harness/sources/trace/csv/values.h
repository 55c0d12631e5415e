/* Parses the value of a single line or a bus in a CSV field. */
#ifndef LCDSIM_TRACE_CSV_VALUES_H
#define LCDSIM_TRACE_CSV_VALUES_H

#include "sources/trace/csv/internal.h"

/* Returns whether `text` has the same value in every radix, as 0x38, 7 and XX do. */
bool csv_needs_no_radix(const char *text, uint32_t width);
/* Returns whether a tool could have printed `text` for a bus of `width` bits in `radix`. */
bool csv_matches_radix(const char *text, unsigned radix, uint32_t width);

/* Parses `text` into `bits`, with bit n of each mask for bit n of the value. Returns false if it is
 * invalid. */
bool csv_parse_value(const char *text, unsigned radix, uint32_t width, trace_levels *bits);
/* Returns the name of `radix`, which is 2, 8, 10 or 16. */
const char *get_radix_name(unsigned radix);

#endif
