#include "outputs/waves/clocks.h"

#include "chip/spec.h"

#include <sys/param.h>

enum { MAX_FULLY_DRAWN_CYCLES = 10000 };

bool is_clock_fully_drawn(const lcd_probes *probes, const lcd_probe_info *signal, lcd_span run) {
    return probes->keep_all ||
           lcd_tick_to_time(MAX_FULLY_DRAWN_CYCLES, signal->clock_hz) >= run.to - run.from;
}

/* Returns the window being drawn, which starts at LCD_NEVER after the last. */
static lcd_span get_current_window(const clock_generator *clock) {
    bool is_fully_drawn = is_clock_fully_drawn(clock->probes, clock->signal, clock->run);
    if (clock->detail_window >= (is_fully_drawn ? 1 : clock->probes->detail_window_count))
        return (lcd_span){LCD_NEVER, LCD_NEVER};
    lcd_span span =
        is_fully_drawn ? clock->run : clock->probes->detail_windows[clock->detail_window];
    return (lcd_span){MAX(span.from, clock->run.from), MIN(span.to, clock->run.to)};
}

static void start_window(clock_generator *clock) {
    lcd_span span = get_current_window(clock);
    for (; span.from > span.to; span = get_current_window(clock))
        clock->detail_window++;
    clock->time = span.from;
    if (span.from == LCD_NEVER)
        return;
    lcd_ps elapsed = span.from - clock->signal->first_rise;
    clock->edge = elapsed < 0 ? 0 : lcd_time_to_tick(elapsed + 1, 2 * clock->signal->clock_hz);
    clock->level = clock->edge % 2 ? "1" : "0";
}

clock_generator clock_generator_start(const lcd_probes *probes, const lcd_probe_info *signal,
                                      lcd_span run) {
    clock_generator clock = {.signal = signal, .probes = probes, .run = run};
    start_window(&clock);
    return clock;
}

void clock_generator_advance(clock_generator *clock) {
    lcd_ps end = get_current_window(clock).to;
    lcd_ps elapsed = lcd_tick_to_time(clock->edge, 2 * clock->signal->clock_hz);
    if (*clock->level == 'x') {
        clock->detail_window++;
        start_window(clock);
    } else if (elapsed <= end - clock->signal->first_rise) {
        clock->time = clock->signal->first_rise + elapsed;
        clock->level = clock->edge++ % 2 ? "0" : "1";
    } else {
        clock->time = end < clock->run.to ? end : LCD_NEVER;
        clock->level = "x";
    }
}
