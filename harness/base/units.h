/* Parsers for quantities as users write them: "40ms", "1.52 ms", "37 µs", "50MHz", "1e6". They are
 * case-insensitive and use no floating point. Each returns false with the cause in `error`; the
 * caller prefixes the option or source location. */
#ifndef LCDSIM_UNITS_H
#define LCDSIM_UNITS_H

#include "base/problem.h"
#include "messages/describe.h"

/* Parses a time, which may be negative. A unit is required, except for 0. */
bool lcd_parse_time(const char *text, lcd_ps *time, lcd_problem *error);

/* Parses a frequency from 1 Hz to 1 THz. A number with no unit is in `default_unit`, such as "kHz",
 * and is an error if that is nullptr. */
bool lcd_parse_frequency(const char *text, const char *default_unit, int64_t *hz,
                         lcd_problem *error);
/* Returns the formatted text, truncated to fit. */
LCD_PRINTF(1, 2) lcd_short_text lcd_format_short_text(const char *format, ...);
/* Returns the upper limit `hz` rounded down to four digits, such as "52.63 MHz". */
lcd_short_text lcd_describe_max_frequency(int64_t hz);

/* Parses a module's oscillator frequency, from 1 kHz to 100 MHz. The default unit is kHz. */
bool lcd_parse_oscillator(const char *text, int64_t *hz, lcd_problem *error);

/* Parses the name of a rule. */
bool lcd_parse_rule(const char *name, lcd_rule *rule, lcd_problem *error);

/* Parses a non-negative number with no unit, into thousandths. */
bool lcd_parse_thousandths(const char *text, int64_t *thousandths, lcd_problem *error);

/* Parses an integer from `min` to `max`, in decimal or with the prefix 0x or 0b. */
bool lcd_parse_integer(const char *text, int64_t min, int64_t max, int64_t *value,
                       lcd_problem *error);

#endif
