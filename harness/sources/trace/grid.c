#include "sources/trace/grid.h"

#include "base/problem.h"

#include <stdlib.h>

/* Every candidate rate has an integer number of samples in CYCLE_PS. */
enum { CYCLE_PS = 4000000, STEP_HZ = 250000, MAX_STEPS = 1000, MAX_PHASES = GRID_SLOTS / 2 };
/* With fewer phases some rate matches by chance, so only the rates of common analysers are
 * tried. */
enum { MIN_PHASES_FOR_ANY_RATE = 24 };
static const int64_t common_rates_khz[] = {750,   1500,  3000,  6000, 12000,
                                           16000, 24000, 32000, 48000};

static void add_phase(trace_grid *grid, lcd_ps time) {
    uint32_t phase = (uint32_t)((time % CYCLE_PS + CYCLE_PS) % CYCLE_PS) + 1;
    size_t slot = (phase * 2654435761U >> 16) % GRID_SLOTS;
    while (grid->phases[slot] != 0 && grid->phases[slot] != phase)
        slot = (slot + 1) % GRID_SLOTS;
    grid->phase_count += grid->phases[slot] == 0;
    grid->phases[slot] = phase;
}

void grid_add(trace_grid *grid, lcd_ps time) {
    if (!grid->started)
        grid->first = grid->last = time;
    grid->started = true;
    lcd_ps remainder = time - grid->last;
    for (remainder = grid->divisor != 0 ? remainder % grid->divisor : remainder; remainder != 0;) {
        lcd_ps next = grid->divisor % remainder;
        grid->divisor = remainder;
        remainder = next;
    }
    grid->last = time;
    if (grid->phase_count <= MAX_PHASES)
        add_phase(grid, time);
}

lcd_ps grid_get_resolution(const trace_grid *grid) {
    lcd_ps digit_ps = 1;
    while (grid->divisor != 0 && digit_ps < LCD_S && grid->divisor % (10 * digit_ps) == 0)
        digit_ps *= 10;
    return digit_ps;
}

lcd_ps grid_get_resolution_at(const trace_grid *grid, lcd_ps time) {
    if (grid->max_significand == 0)
        return grid_get_resolution(grid);
    lcd_ps digit_ps = 1;
    lcd_ps excess_digits = llabs(time);
    for (int64_t digits = grid->max_significand; digits > 0; digits /= 10)
        excess_digits /= 10;
    for (; excess_digits > 0; excess_digits /= 10)
        digit_ps *= 10;
    return digit_ps > grid->min_digit_ps ? digit_ps : grid->min_digit_ps;
}

/* Returns the signed distance from `time` to the nearest sample, in picoseconds multiplied by
 * `samples`, the sample count per cycle. */
static int64_t get_sample_offset(int64_t time, int64_t samples) {
    int64_t remainder = (time % CYCLE_PS + CYCLE_PS) * samples % CYCLE_PS;
    return remainder > CYCLE_PS / 2 ? remainder - CYCLE_PS : remainder;
}

/* Returns whether the timestamps match `samples` per cycle: either rounded from a grid through time
 * 0, or all offset or truncated alike. */
static bool matches_rate(const trace_grid *grid, int64_t samples) {
    int64_t digit = grid_get_resolution(grid) * samples;
    if (4 * digit > CYCLE_PS || CYCLE_PS % digit == 0)
        return false;
    int64_t max_distance = 0;
    int64_t min_offset = 0;
    int64_t max_offset = 0;
    for (size_t slot = 0;
         slot < GRID_SLOTS && (2 * max_distance <= digit || max_offset - min_offset < digit);
         slot++) {
        if (grid->phases[slot] == 0)
            continue;
        int64_t phase = grid->phases[slot] - 1;
        int64_t from_zero = llabs(get_sample_offset(phase, samples));
        int64_t from_first = get_sample_offset(phase - grid->first, samples);
        max_distance = from_zero > max_distance ? from_zero : max_distance;
        min_offset = from_first < min_offset ? from_first : min_offset;
        max_offset = from_first > max_offset ? from_first : max_offset;
    }
    return max_offset != min_offset &&
           (2 * max_distance <= digit || max_offset - min_offset < digit);
}

static bool is_common_rate(int64_t hz) {
    for (size_t i = 0; i < LCD_COUNT_OF(common_rates_khz); i++)
        if (common_rates_khz[i] * 1000 == hz)
            return true;
    return false;
}

int64_t grid_find_rounded_rate(const trace_grid *grid) {
    for (int64_t samples = 1; samples <= MAX_STEPS && grid->phase_count <= MAX_PHASES; samples++) {
        int64_t hz = samples * STEP_HZ;
        if (LCD_S / hz > grid->divisor &&
            (grid->phase_count >= MIN_PHASES_FOR_ANY_RATE || is_common_rate(hz)) &&
            matches_rate(grid, samples))
            return hz;
    }
    return 0;
}
