#include "inference/traffic/edges.h"

#include "base/memory.h"
#include "base/problem.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

constexpr size_t MEDIAN_SAMPLES = 64;

void edges_init(edge_record *record, unsigned channel_count) {
    *record = (edge_record){.channel_count = channel_count};
    for (unsigned channel = 0; channel < channel_count; channel++)
        record->channels[channel].horizon = LCD_NEVER;
}

void edges_free(edge_record *record) {
    for (unsigned channel = 0; channel < record->channel_count; channel++)
        free(record->channels[channel].times);
}

/* Discards the oldest quarter of `list`, in pairs, if the sliding `record` no longer needs it. */
static void discard_old_edges(const edge_record *record, edge_list *list) {
    size_t old_count = list->count / 8 * 2;
    if (old_count == 0 || (list->count - old_count < record->sliding_edge_count &&
                           list->times[old_count] >= record->sliding_start))
        return;
    list->count -= old_count;
    memmove(list->times, list->times + old_count, list->count * sizeof *list->times);
    list->has_discarded = true;
}

void edges_add(edge_record *record, lcd_sample change) {
    change.levels &= UINT64_MAX >> (LCD_MAX_CHANNELS - record->channel_count);
    if (record->change_count++ == 0)
        record->first = record->last = change;
    uint64_t changed = (change.levels ^ record->last.levels) & ~record->full;
    record->last = change;
    for (; changed != 0; changed &= changed - 1) {
        edge_list *list = &record->channels[get_first_channel(changed)];
        if (record->sliding_edge_count > 0) {
            discard_old_edges(record, list);
        } else if (list->count == MAX_EDGES) {
            list->horizon = change.time;
            record->full |= get_channel_mask(get_first_channel(changed));
            continue;
        }
        if (list->count == list->capacity) {
            list->capacity = MAX(2 * list->capacity, 64);
            list->times = lcd_reallocate(list->times, list->capacity, sizeof *list->times);
        }
        list->times[list->count++] = change.time;
    }
}

/* Returns the number of edges in `list` at or before `time`. */
static size_t count_edges_until(const edge_list *list, lcd_ps time) {
    size_t low = 0;
    for (size_t high = list->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (list->times[middle] <= time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool edges_copy_window(const edge_record *record, unsigned channel, lcd_ps start, lcd_ps end,
                       size_t max_count, edge_record *window) {
    const edge_list *list = &record->channels[channel];
    size_t first = count_edges_until(list, start - 1);
    size_t count = count_edges_until(list, end) - first;
    if (count == 0 || count > max_count || (first == 0 && list->has_discarded))
        return false;
    edge_list *copy = &window->channels[channel];
    copy->times = memcpy(lcd_allocate(count, sizeof *copy->times), list->times + first,
                         count * sizeof *copy->times);
    copy->count = count;
    /* Edges are discarded in pairs, so the parity of `first` gives the level. */
    uint64_t level = record->first.levels ^ (first % 2 ? UINT64_MAX : 0);
    window->first.levels ^= (window->first.levels ^ level) & get_channel_mask(channel);
    return true;
}

bool are_channels_identical(const edge_record *record, unsigned a, unsigned b) {
    const edge_list *x = &record->channels[a];
    const edge_list *y = &record->channels[b];
    return lcd_get_level(record->first.levels, a) == lcd_get_level(record->first.levels, b) &&
           x->count == y->count &&
           (x->count == 0 || memcmp(x->times, y->times, x->count * sizeof *x->times) == 0);
}

bool is_duplicate_channel(const edge_record *record, unsigned channel) {
    for (unsigned other = 0; other < channel; other++)
        if (are_channels_identical(record, other, channel))
            return true;
    return false;
}

size_t count_pulses(const edge_record *record, unsigned channel) {
    size_t count = record->channels[channel].count;
    return count > 0 ? (count - lcd_get_level(record->first.levels, channel)) / 2 : 0;
}

const lcd_ps *get_pulse_edges(const edge_record *record, unsigned channel, size_t pulse) {
    return record->channels[channel].times + lcd_get_level(record->first.levels, channel) +
           2 * pulse;
}

static int compare_times(const void *a, const void *b) {
    return (*(const lcd_ps *)a > *(const lcd_ps *)b) - (*(const lcd_ps *)a < *(const lcd_ps *)b);
}

lcd_ps get_median_duration(const lcd_ps *durations, size_t count) {
    lcd_ps sorted[MEDIAN_SAMPLES] = {};
    count = MIN(count, MEDIAN_SAMPLES);
    memcpy(sorted, durations, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, compare_times);
    return sorted[count / 2];
}

lcd_ps get_median_pulse_width(const edge_record *record, unsigned channel) {
    lcd_ps widths[MEDIAN_SAMPLES];
    size_t count = MIN(count_pulses(record, channel), MEDIAN_SAMPLES);
    for (size_t i = 0; i < count; i++)
        widths[i] = get_pulse_edges(record, channel, i)[1] - get_pulse_edges(record, channel, i)[0];
    return get_median_duration(widths, count);
}

uint64_t get_varying_channels(lcd_strobes strobes) {
    uint64_t varying = 0;
    for (size_t i = 1; i < strobes.count; i++)
        varying |= strobes.items[i].levels ^ strobes.items[0].levels;
    return varying;
}

size_t latch_strobes(const edge_record *record, unsigned channel, lcd_sample *strobes) {
    size_t count = MIN(count_pulses(record, channel), MAX_STROBES);
    for (size_t i = 0; i < count; i++)
        strobes[i] = (lcd_sample){get_pulse_edges(record, channel, i)[1], record->first.levels};
    for (unsigned other = 0; other < record->channel_count; other++) {
        const edge_list *list = &record->channels[other];
        size_t passed = 0;
        for (size_t i = 0; i < count && list->count > 0; i++) {
            while (passed < list->count && list->times[passed] < strobes[i].time)
                passed++;
            strobes[i].levels ^= (uint64_t)(passed % 2) << other;
        }
    }
    return count;
}

edge_iterator create_edge_iterator(const edge_record *record, uint64_t channels) {
    return (edge_iterator){.record = record, .channels = channels, .sample = record->first};
}

bool advance_iterator(edge_iterator *iterator) {
    lcd_ps soonest = LCD_NEVER;
    lcd_ps horizon = LCD_NEVER;
    uint64_t changed = 0;
    for (uint64_t remaining = iterator->channels; remaining != 0; remaining &= remaining - 1) {
        unsigned channel = get_first_channel(remaining);
        const edge_list *list = &iterator->record->channels[channel];
        lcd_ps time = iterator->next[channel] < list->count ? list->times[iterator->next[channel]]
                                                            : LCD_NEVER;
        if (time <= soonest)
            changed = (time == soonest ? changed : 0) | get_channel_mask(channel);
        soonest = MIN(soonest, time);
        horizon = MIN(horizon, list->horizon);
    }
    if (soonest >= horizon)
        return false;
    iterator->sample = (lcd_sample){soonest, iterator->sample.levels ^ changed};
    for (; changed != 0; changed &= changed - 1)
        iterator->next[get_first_channel(changed)]++;
    return true;
}
