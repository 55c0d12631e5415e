#include "base/decimal.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_DIGITS = 27, MAX_DIVISOR_DIGITS = 38, MAX_EXPONENT = 999 };

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static const char *parse_exponent(const char *text, int *exponent) {
    if ((*text | 0x20) != 'e' || !is_digit(text[1 + (text[1] == '-' || text[1] == '+')]))
        return text;
    char *end = nullptr;
    long value = strtol(text + 1, &end, 10);
    *exponent += value > MAX_EXPONENT    ? MAX_EXPONENT
                 : value < -MAX_EXPONENT ? -MAX_EXPONENT
                                         : (int)value;
    return end;
}

const char *lcd_parse_decimal(const char *text, bool comma_is_point, lcd_decimal *number) {
    static const char minus_sign[] = "\xE2\x88\x92";
    size_t minus_length = *text == '-'                                            ? 1
                          : *text == *minus_sign && !strncmp(text, minus_sign, 3) ? 3
                                                                                  : 0;
    text += minus_length + (*text == '+');
    *number = (lcd_decimal){0};
    int digit_count = 0;
    bool has_digits = false;
    for (bool in_fraction = false;; text++) {
        if ((*text == '.' || (*text == ',' && comma_is_point)) && !in_fraction) {
            in_fraction = true;
            continue;
        }
        if (!is_digit(*text))
            break;
        bool fits = digit_count < MAX_DIGITS;
        if (fits)
            number->digits = number->digits * 10 + (*text - '0');
        digit_count += number->digits != 0;
        number->exponent += (int)!fits - (int)in_fraction;
        has_digits = true;
    }
    if (minus_length)
        number->digits = -number->digits;
    return has_digits ? parse_exponent(text, &number->exponent) : nullptr;
}

bool lcd_decimal_is_integer(lcd_decimal number) {
    for (; number.exponent < 0 && number.digits != 0 && number.digits % 10 == 0; number.exponent++)
        number.digits /= 10;
    return number.exponent >= 0 || number.digits == 0;
}

bool lcd_decimal_scale_wide(lcd_decimal number, int exponent, lcd_int128 max_magnitude,
                            lcd_int128 *value) {
    lcd_int128 magnitude = number.digits < 0 ? -number.digits : number.digits;
    exponent += number.exponent;
    if (exponent < 0) {
        lcd_int128 divisor = 1;
        for (int i = 0; i < -exponent && i < MAX_DIVISOR_DIGITS; i++)
            divisor *= 10;
        magnitude = (magnitude + divisor / 2) / divisor;
    }
    for (; exponent > 0 && magnitude > 0 && magnitude <= max_magnitude; exponent--)
        magnitude *= 10;
    *value = number.digits < 0 ? -magnitude : magnitude;
    return magnitude <= max_magnitude;
}

bool lcd_decimal_scale(lcd_decimal number, int exponent, int64_t max_magnitude, int64_t *value) {
    lcd_int128 wide = 0;
    bool fits = lcd_decimal_scale_wide(number, exponent, max_magnitude, &wide);
    if (fits)
        *value = (int64_t)wide;
    return fits;
}
