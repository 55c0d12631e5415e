/* Parsers for the time units, dates, sample rates and radixes in trace files. */
#ifndef LCDSIM_TRACE_NUMBER_H
#define LCDSIM_TRACE_NUMBER_H

#include "base/decimal.h"

#include <stddef.h>

/* As lcd_parse_decimal, accepting a decimal comma. */
static inline const char *parse_trace_number(const char *text, lcd_decimal *number) {
    return lcd_parse_decimal(text, true, number);
}

/* Parses a unit such as "ms", "µs" or "Nanoseconds" into `exponent`, a power of ten of picoseconds.
 * Returns false if `name` is not a time unit. */
bool parse_time_unit(const char *name, size_t length, int *exponent);

/* Parses "2024-03-05T12:00:00.25+01:00" into picoseconds from an arbitrary epoch. Returns false if
 * `text` is not a date. */
bool parse_iso_date(const char *text, lcd_int128 *ps);

/* Parses the sample rate after a label, as in ": 500 kHz" or " [Hz] = 1e6". Returns false if there
 * is none. */
bool parse_sample_rate(const char *text, int64_t *hz);

/* A radix is a numeric base or one of these values. */
enum { NO_RADIX, RADIX_ASCII };

/* Returns the radix that `token` names, as in "HEX", "Unsigned" or "bin]", or NO_RADIX. */
unsigned parse_radix_name(const char *token);

#endif
