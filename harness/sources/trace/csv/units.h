/* The unit of a time column, in picoseconds. */
#ifndef LCDSIM_TRACE_CSV_UNITS_H
#define LCDSIM_TRACE_CSV_UNITS_H

#include "base/decimal.h"

/* Returns `size` × 10^`exponent`, truncated so that multiplying any timestamp by its digits cannot
 * overflow. */
lcd_decimal csv_make_unit(lcd_int128 size, int exponent);

/* Parses the unit of a heading such as "Time [ms]", "t/us", "elapsed_ns", "Time [10^-6 s]" or
 * "nanoseconds". If `is_first`, the heading need not mention time. Returns false if it has no
 * unit. */
bool csv_parse_heading_unit(const char *heading, bool is_first, lcd_decimal *unit);

#endif
