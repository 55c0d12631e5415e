#include "session/probes.h"

#include "base/array.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum {
    /* In cycles of the fastest clock: the margin on each side of a detail window, and the maximum
     * length between the margins. */
    MARGIN_CLOCKS = 64,
    MAX_WINDOW_CLOCKS = 2048,
    /* A probe is fast after FAST_CHANGE_COUNT consecutive changes that are at most
     * MAX_RAPID_SAMPLES apart. */
    FAST_CHANGE_COUNT = 32,
    MAX_RAPID_SAMPLES = 4,
};
#define MIN_MARGIN (5 * LCD_US)

size_t lcd_probes_add(lcd_probes *probes, lcd_probe_info signal) {
    signal.name = lcd_format("%s", signal.name);
    signal.width = MAX(1, MIN(signal.width, LCD_PROBE_MAX_WIDTH));
    LCD_APPEND(probes->items, probes->count)->info = signal;
    probes->tracked = lcd_reallocate(probes->tracked, probes->count * (LCD_PROBE_MAX_WIDTH / 8),
                                     sizeof *probes->tracked);
    probes->is_settled = false;
    return probes->count - 1;
}

void lcd_probes_free(lcd_probes *probes) {
    for (size_t i = 0; i < probes->count; i++)
        free((void *)probes->items[i].info.name);
    free(probes->items);
    free(probes->tracked);
    *probes = (lcd_probes){0};
}

void lcd_probes_set_value(lcd_probes *probes, size_t index, lcd_ps time, const char *bits) {
    if (probes->listen)
        probes->listen(probes->listener, index, time, bits);
}

/* Sampling */

static bool is_in_detail_window(lcd_probes *probes, lcd_ps time) {
    size_t *next = &probes->next_window_index;
    if (*next > 0 && time <= probes->detail_windows[*next - 1].to)
        *next = 0;
    while (*next < probes->detail_window_count && time > probes->detail_windows[*next].to)
        ++*next;
    return probes->keep_all ||
           (*next < probes->detail_window_count && time >= probes->detail_windows[*next].from);
}

static size_t get_byte_count(const lcd_probe *probe) {
    return (probe->info.width + 7) / 8;
}

/* Sets probe `index` to x. Returns whether it had a value. */
static bool set_unknown(lcd_probes *probes, size_t index, lcd_ps time) {
    if (!probes->items[index].is_known)
        return false;
    probes->items[index].is_known = false;
    lcd_probes_set_value(probes, index, time, nullptr);
    return true;
}

static void record_last_value(lcd_probes *probes, size_t index, lcd_ps time) {
    lcd_probe *probe = &probes->items[index];
    char bits[LCD_PROBE_MAX_WIDTH + 1];
    unsigned width = probe->info.width;
    for (unsigned bit = 0; bit < width; bit++)
        bits[width - 1 - bit] = probe->last[bit / 8] >> bit % 8 & 1 ? '1' : '0';
    bits[width] = '\0';
    probe->is_known = true;
    lcd_probes_set_value(probes, index, time, bits);
}

static bool is_fast(const lcd_probe *probe) {
    return probe->rapid_change_count >= FAST_CHANGE_COUNT;
}

/* Lists the bytes of all probes that are not fast, so that most samples compare only those. */
static void list_tracked_bytes(lcd_probes *probes) {
    probes->tracked_count = 0;
    for (lcd_probe *probe = probes->items; probe < probes->items + probes->count; probe++) {
        if (!probe->info.value || is_fast(probe))
            continue;
        size_t size = get_byte_count(probe);
        for (size_t i = 0; i < size; i++)
            probes->tracked[probes->tracked_count++] =
                (lcd_tracked_byte){(const uint8_t *)probe->info.value + i, probe->last[i]};
    }
    probes->is_settled = true;
}

static bool has_tracked_byte_changed(const lcd_probes *probes) {
    unsigned differences = 0;
    for (size_t i = 0; i < probes->tracked_count; i++)
        differences |= *probes->tracked[i].now ^ probes->tracked[i].last;
    return differences != 0;
}

/* Samples probe `index`. Returns whether a change was recorded. */
static bool sample_probe(lcd_probes *probes, size_t index, lcd_ps time, bool is_detailed) {
    lcd_probe *probe = &probes->items[index];
    if (!probe->info.value || (is_fast(probe) && !is_detailed))
        return set_unknown(probes, index, time);
    if (probe->is_known && memcmp(probe->info.value, probe->last, get_byte_count(probe)) == 0)
        return false;
    if (!is_fast(probe))
        probe->rapid_change_count = probes->samples - probe->last_change_sample <= MAX_RAPID_SAMPLES
                                        ? probe->rapid_change_count + 1
                                        : 0;
    probe->last_change_sample = probes->samples;
    memcpy(probe->last, probe->info.value, get_byte_count(probe));
    record_last_value(probes, index, time);
    return true;
}

void lcd_probes_sample(lcd_probes *probes, lcd_ps time) {
    bool is_detailed = is_in_detail_window(probes, time);
    probes->samples++;
    if (probes->is_settled && !is_detailed && !has_tracked_byte_changed(probes))
        return;
    bool is_unchanged = !is_detailed;
    for (size_t i = 0; i < probes->count; i++)
        is_unchanged &= !sample_probe(probes, i, time, is_detailed);
    probes->is_settled = false;
    if (is_unchanged)
        list_tracked_bytes(probes);
}

/* Detail windows */

static lcd_ps get_min_clock_period(const lcd_probes *probes) {
    int64_t hz = 0;
    for (size_t i = 0; i < probes->count; i++)
        hz = MAX(hz, probes->items[i].info.clock_hz);
    return hz > 0 ? MAX(LCD_S / hz, 1) : LCD_US / 10;
}

static void insert_window(lcd_probes *probes, lcd_span added) {
    lcd_span *spans = probes->detail_windows;
    size_t first = 0;
    while (first < probes->detail_window_count && spans[first].to < added.from)
        first++;
    size_t end = first;
    for (; end < probes->detail_window_count && spans[end].from <= added.to; end++)
        added = (lcd_span){MIN(added.from, spans[end].from), MAX(added.to, spans[end].to)};
    if (end == first && probes->detail_window_count == LCD_MAX_DETAIL_WINDOWS)
        return;
    memmove(spans + first + 1, spans + end, (probes->detail_window_count - end) * sizeof *spans);
    spans[first] = added;
    probes->detail_window_count = probes->detail_window_count + 1 - (end - first);
}

void lcd_probes_add_detail_window(lcd_probes *probes, lcd_span span) {
    lcd_ps period = get_min_clock_period(probes);
    lcd_ps margin = MAX(MARGIN_CLOCKS * period, MIN_MARGIN);
    /* For a long interval, record only its two ends. */
    if (span.to - span.from > MAX_WINDOW_CLOCKS * period) {
        insert_window(probes, (lcd_span){span.from - margin, span.from + margin});
        span.from = span.to;
    }
    insert_window(probes, (lcd_span){span.from - margin, span.to + margin});
}
