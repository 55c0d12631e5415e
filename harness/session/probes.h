/* The host's internal signals, which a waveform shows beside the pins. A source owns a
 * zero-initialized lcd_probes, and points session->signals at it before lcd_session_begin. Until
 * the session finishes it may add probes and values, also for past times, so a second pass can
 * cover only the detail windows. A probe is x wherever it was not recorded. */
#ifndef LCDSIM_PROBES_H
#define LCDSIM_PROBES_H

#include "chip/pins.h"

#include <stdbool.h>
#include <stddef.h>

LCD_BEGIN_C

enum { LCD_PROBE_MAX_WIDTH = 256, LCD_MAX_DETAIL_WINDOWS = 96 };

typedef struct {
    const char *name; /* copied; dots make scopes, as in "top.core.state" */
    unsigned width;   /* 1 to LCD_PROBE_MAX_WIDTH */
    bool in_view;     /* Shown in the GTKWave view; otherwise only stored in the file. */
    /* The value that lcd_probes_sample reads, as little-endian bytes; may be nullptr. */
    const void *value;
    /* A periodic clock is generated from these two and needs no values. It is low before
     * `first_rise`. */
    int64_t clock_hz;
    lcd_ps first_rise;
} lcd_probe_info;

typedef struct {
    lcd_ps from;
    lcd_ps to;
} lcd_span;

typedef struct {
    lcd_probe_info info;
    /* Private. */
    uint8_t last[LCD_PROBE_MAX_WIDTH / 8];
    bool is_known;
    unsigned rapid_change_count;
    uint64_t last_change_sample;
} lcd_probe;

typedef struct {
    const uint8_t *now;
    uint8_t last;
} lcd_tracked_byte;

typedef struct lcd_probes {
    lcd_probe *items;
    size_t count;

    /* Set by the waveform output. If `listen` is nullptr, a source need not record anything. */
    void (*listen)(void *listener, size_t index, lcd_ps time, const char *bits);
    void *listener;
    bool keep_all; /* Record full detail for the entire run. */

    /* Sorted and disjoint intervals in which fast signals are recorded. The list is complete once
     * the session has ended. */
    lcd_span detail_windows[LCD_MAX_DETAIL_WINDOWS];
    size_t detail_window_count;

    /* Private. */
    size_t next_window_index;
    uint64_t samples;
    bool is_settled; /* `tracked` is up to date, and every fast probe is x. */
    lcd_tracked_byte *tracked;
    size_t tracked_count;
} lcd_probes;

/* Adds a probe, and returns its index. Add clocks before the session begins, as they determine the
 * size of the detail windows. */
size_t lcd_probes_add(lcd_probes *probes, lcd_probe_info signal);
/* Frees the probes. */
void lcd_probes_free(lcd_probes *probes);

/* Records that probe `index` is `bits` from `time` on: one of 0, 1, x or z per bit, most
 * significant first, or nullptr for all x. Times are non-decreasing within a pass. */
void lcd_probes_set_value(lcd_probes *probes, size_t index, lcd_ps time, const char *bits);

/* Records each probe whose `value` has changed; call it on every clock edge, or every rising edge.
 * Outside the detail windows, a probe that changes on nearly every call is x. */
void lcd_probes_sample(lcd_probes *probes, lcd_ps time);

/* Requests a detail window around `span`. */
void lcd_probes_add_detail_window(lcd_probes *probes, lcd_span span);

LCD_END_C

#endif
