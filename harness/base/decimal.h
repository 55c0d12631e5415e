/* Exact decimal numbers, with no floating point. */
#ifndef LCDSIM_DECIMAL_H
#define LCDSIM_DECIMAL_H

#include <stdbool.h>
#include <stdint.h>

__extension__ typedef __int128 lcd_int128;

/* The value digits × 10^exponent. */
typedef struct {
    lcd_int128 digits;
    int exponent;
} lcd_decimal;

/* Parses an optional sign, digits, decimal point and exponent into `number`. Returns the rest of
 * `text`, or nullptr if it does not start with a number. */
const char *lcd_parse_decimal(const char *text, bool comma_is_point, lcd_decimal *number);

/* Returns whether `number` has no fractional part. */
bool lcd_decimal_is_integer(lcd_decimal number);

/* Rounds `number` × 10^`exponent` to the nearest integer, into `value`. Returns false if its
 * magnitude exceeds `max_magnitude`. */
bool lcd_decimal_scale(lcd_decimal number, int exponent, int64_t max_magnitude, int64_t *value);
/* As lcd_decimal_scale, with a 128-bit result. */
bool lcd_decimal_scale_wide(lcd_decimal number, int exponent, lcd_int128 max_magnitude,
                            lcd_int128 *value);

#endif
