/* Exact scaling of times, with a 128-bit intermediate product. Private to the library. */
#ifndef LCDSIM_CHIP_MULDIV_H
#define LCDSIM_CHIP_MULDIV_H

#include "pins.h"

__extension__ typedef __int128 wide_int;

/* Returns a * b / c for non-negative values, rounded up, and at most LCD_TIME_MAX. */
static inline int64_t muldiv_up(int64_t a, int64_t b, int64_t c) {
    wide_int quotient = ((wide_int)a * b + c - 1) / c;
    return quotient > LCD_TIME_MAX ? LCD_TIME_MAX : (int64_t)quotient;
}

#endif
