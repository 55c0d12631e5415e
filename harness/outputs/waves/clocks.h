/* Generates the edges of a periodic clock while the waveform is written. */
#ifndef LCDSIM_CLOCKS_H
#define LCDSIM_CLOCKS_H

#include "session/probes.h"

typedef struct {
    /* The next change; LCD_NEVER after the last. */
    lcd_ps time;
    const char *level;

    /* Private. */
    const lcd_probe_info *signal;
    const lcd_probes *probes;
    lcd_span run;
    size_t detail_window;
    int64_t edge; /* Index of the next edge; the first rising edge is 0. */
} clock_generator;

/* Returns whether `signal` is drawn over all of `run`, and not only in the detail windows. */
bool is_clock_fully_drawn(const lcd_probes *probes, const lcd_probe_info *signal, lcd_span run);

/* Returns a generator at the first change of `signal` within `run`. */
clock_generator clock_generator_start(const lcd_probes *probes, const lcd_probe_info *signal,
                                      lcd_span run);
/* Advances `clock` to its next change. */
void clock_generator_advance(clock_generator *clock);

#endif
