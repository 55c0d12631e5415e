/* Derives the sample period of a capture from its timestamps. */
#ifndef LCDSIM_TRACE_GRID_H
#define LCDSIM_TRACE_GRID_H

#include "chip/pins.h"

#include <stdbool.h>
#include <stddef.h>

enum { GRID_SLOTS = 4096 };

/* Zero-initialize before use. */
typedef struct {
    bool started;
    lcd_ps first;
    lcd_ps last;
    lcd_ps divisor; /* Greatest common divisor of the intervals; 0 until there is one. */

    /* For decimal timestamps: the largest significand, and the smallest value of a last digit. */
    int64_t max_significand;
    lcd_ps min_digit_ps;

    /* A hash set of the timestamps modulo 4 µs, each plus 1. */
    size_t phase_count;
    uint32_t phases[GRID_SLOTS];
} trace_grid;

/* Records a timestamp. `time` must not precede the previous one. */
void grid_add(trace_grid *grid, lcd_ps time);

/* Records that a timestamp was printed as `digits`, with a last digit worth `digit_ps`. */
static inline void grid_add_decimal(trace_grid *grid, int64_t digits, lcd_ps digit_ps) {
    if (grid->max_significand == 0 || digit_ps < grid->min_digit_ps)
        grid->min_digit_ps = digit_ps;
    if (digits > grid->max_significand)
        grid->max_significand = digits;
}

/* Returns the largest power of ten, in picoseconds, that divides every interval. */
lcd_ps grid_get_resolution(const trace_grid *grid);
/* Returns the value of the last printed digit of a timestamp at `time`, allowing for files that
 * print a fixed number of significant digits. */
lcd_ps grid_get_resolution_at(const trace_grid *grid, lcd_ps time);

/* Returns the lowest sample rate whose rounded times match the timestamps, or 0. For example, 24
 * MHz printed in nanoseconds has a divisor of 1 ns, which overstates the capture's resolution. */
int64_t grid_find_rounded_rate(const trace_grid *grid);

#endif
