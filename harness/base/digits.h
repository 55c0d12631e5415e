/* Formats integers where printf would take most of the time: in the timestamps of a VCD. */
#ifndef LCDSIM_DIGITS_H
#define LCDSIM_DIGITS_H

#include <stdint.h>
#include <string.h>

enum { LCD_MAX_DIGITS = 20 };

/* Writes `value`, below 10^8, to 8 bytes at `out`, with leading zeros only if `is_padded`. Returns
 * the end of the digits. */
static inline char *lcd_format_8_digits(char *out, uint64_t value, bool is_padded) {
    /* Each step divides every field of the word in two, with the quotient in the lower half. */
    uint64_t fours = value / 10000 | (value % 10000) << 32;
    uint64_t hundreds = fours * 10486 >> 20 & UINT64_C(0x0000007F0000007F);
    uint64_t pairs = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = pairs * 103 >> 10 & UINT64_C(0x000F000F000F000F);
    uint64_t digits = tens | (pairs - 10 * tens) << 8;
    unsigned zero_count = is_padded ? 0 : (unsigned)__builtin_ctzll(digits | UINT64_C(1) << 56) / 8;
    digits = (digits | UINT64_C(0x3030303030303030)) >> 8 * zero_count;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    digits = __builtin_bswap64(digits);
#endif
    memcpy(out, &digits, sizeof digits);
    return out + sizeof digits - zero_count;
}

/* Writes `value` in decimal to the LCD_MAX_DIGITS bytes at `out`. Returns the end of the digits. */
static inline char *lcd_format_digits(char *out, uint64_t value) {
    constexpr uint64_t BASE = 100000000;
    uint64_t high = value / BASE;
    if (high >= BASE)
        out = lcd_format_8_digits(lcd_format_8_digits(out, high / BASE, false), high % BASE, true);
    else if (high > 0)
        out = lcd_format_8_digits(out, high, false);
    return lcd_format_8_digits(out, value - high * BASE, high > 0);
}

#endif
