/* Statistics of the strobe (E or SCL), which show whether a file's times resolve the order of its
 * edges and whether their unit is plausible. */
#ifndef LCDSIM_TRACE_PULSES_H
#define LCDSIM_TRACE_PULSES_H

#include "base/problem.h"
#include "sources/trace/options.h"
#include "sources/trace/sink.h"

/* Zero-initialize before use. */
typedef struct {
    uint64_t edges;
    lcd_ps last_edge;
    uint64_t count; /* pulses of non-zero width */
    lcd_ps shortest;
    uint64_t collapsed; /* edges with the same time as the previous edge */
    lcd_ps first_collapse;

    lcd_ps last_fall;
    uint64_t long_waits;
    bool starts_slowly;
} trace_pulses;

/* Practical hosts wait less than this after most bytes, and under 1 s within the first few
 * pulses. */
constexpr lcd_ps PULSES_LONG_WAIT = 30 * LCD_MS;
constexpr uint64_t PULSES_OF_START_UP = 4;

/* Counts an edge of the strobe at `time`, rising if `rises`. */
static inline void pulses_add_edge(trace_pulses *pulses, lcd_ps time, bool rises) {
    lcd_ps width = time - pulses->last_edge;
    pulses->last_edge = time;
    if (pulses->edges++ == 0)
        return;
    if (width == 0 && pulses->collapsed++ == 0)
        pulses->first_collapse = time;
    if (width == 0 || rises)
        return;
    lcd_ps wait = time - pulses->last_fall;
    pulses->last_fall = time;
    if (pulses->count++ == 0 || width < pulses->shortest)
        pulses->shortest = width;
    if (wait >= PULSES_LONG_WAIT && pulses->count > 1) {
        pulses->long_waits++;
        pulses->starts_slowly |= wait >= LCD_S && pulses->count <= PULSES_OF_START_UP;
    }
}

/* Counts `count` pulses for a decoded byte at `start`. Their width is bounded by the time between
 * bytes. */
static inline void pulses_add_byte(trace_pulses *pulses, lcd_ps start, unsigned count) {
    lcd_ps width = pulses->count > 0 ? (start - pulses->last_fall) / (2 * (lcd_ps)count) : 0;
    if (width > 0 && (pulses->shortest == 0 || width < pulses->shortest))
        pulses->shortest = width;
    pulses->last_fall = start;
    pulses->count += count;
}

/* Returns false, and sets `error`, if the times are too coarse or their unit is implausible.
 * `period` is the session's sample period. */
bool pulses_check(const trace_pulses *pulses, const trace_metadata *metadata,
                  const trace_options *options, bool is_i2c, lcd_ps period, lcd_problem *error);

#endif
