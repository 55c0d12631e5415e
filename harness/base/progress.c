#include "base/progress.h"

#include "messages/describe.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { INITIAL_DELAY_MS = 1000, TERMINAL_INTERVAL_MS = 200, LOG_INTERVAL_MS = 10000 };

int64_t lcd_get_monotonic_us(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

/* Starts a line if one is due, and returns whether it did. */
static bool begin_line(lcd_progress *progress) {
    if (!progress->enabled)
        return false;
    int64_t now_ms = lcd_get_monotonic_us() / 1000;
    if (progress->next_update_ms == 0)
        progress->next_update_ms = now_ms + INITIAL_DELAY_MS;
    if (now_ms < progress->next_update_ms)
        return false;
    lcd_progress_erase(progress);
    progress->is_line_displayed = isatty(STDERR_FILENO);
    progress->next_update_ms =
        now_ms + (progress->is_line_displayed ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS);
    (void)fputs("lcdsim: working", stderr);
    return true;
}

void lcd_progress_show_text(lcd_progress *progress, const char *text) {
    if (begin_line(progress))
        (void)fprintf(stderr, ": %s%s", text, progress->is_line_displayed ? "" : "\n");
}

void lcd_progress_show(lcd_progress *progress, lcd_ps reached, int64_t done, int64_t total) {
    if (!begin_line(progress))
        return;
    if (reached > -LCD_TIME_MAX)
        (void)fprintf(stderr, ", at %s", lcd_describe_time(reached).text);
    if (total > 0)
        (void)fprintf(stderr, " (%.0f%%)", 100.0 * (double)done / (double)total);
    if (!progress->is_line_displayed)
        (void)fputc('\n', stderr);
}

void lcd_progress_erase(lcd_progress *progress) {
    if (progress->is_line_displayed)
        (void)fputs("\r\033[K", stderr);
    progress->is_line_displayed = false;
}
