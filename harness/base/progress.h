/* Reports the progress of a long run on standard error. A run under one second shows none. */
#ifndef LCDSIM_PROGRESS_H
#define LCDSIM_PROGRESS_H

#include "chip/pins.h"

#include <stdbool.h>

typedef struct {
    bool enabled;
    bool is_line_displayed; /* The terminal shows a line that the next update overwrites. */
    int64_t next_update_ms;
} lcd_progress;

/* Shows that the run has reached simulated time `reached`, and `done` of `total` units of work;
 * `total` is 0 if unknown. It reads the system clock, so call it at most about once per
 * millisecond. */
void lcd_progress_show(lcd_progress *progress, lcd_ps reached, int64_t done, int64_t total);
/* As lcd_progress_show, for work that `text` describes. */
void lcd_progress_show_text(lcd_progress *progress, const char *text);
/* Erases the progress line from the terminal, if one is displayed. */
void lcd_progress_erase(lcd_progress *progress);

/* Returns the monotonic system clock in microseconds. */
int64_t lcd_get_monotonic_us(void);

#endif
