/* A history of the edges of up to 64 channels. Each channel has its own capacity, so a clock
 * displaces no other edges. */
#ifndef LCDSIM_TRAFFIC_EDGES_H
#define LCDSIM_TRAFFIC_EDGES_H

#include "inference/scoring/wiring.h"

/* For each channel: the strobes of several screens of text, with their polls. */
constexpr size_t MAX_EDGES = 1 << 15;
constexpr size_t MAX_STROBES = MAX_EDGES / 4;

typedef struct {
    lcd_ps *times;
    size_t count;
    size_t capacity;
    lcd_ps horizon;     /* the time of the first edge that was not stored, or LCD_NEVER */
    bool has_discarded; /* edges before times[0] */
} edge_list;

typedef struct {
    unsigned channel_count;
    /* If not 0, at least this many of the latest edges of each channel are stored, in place of the
     * first MAX_EDGES. Only edges_copy_window can then read the record. */
    size_t sliding_edge_count;
    lcd_ps sliding_start; /* in a sliding record, edges before this time may be discarded too */
    edge_list channels[LCD_MAX_CHANNELS];
    lcd_sample first;
    lcd_sample last;
    uint64_t full; /* the channels that have a horizon */
    uint64_t change_count;
} edge_record;

/* Initializes an empty `record` of `channel_count` channels. */
void edges_init(edge_record *record, unsigned channel_count);
/* Frees the edges of `record`. */
void edges_free(edge_record *record);
/* Records the edges of `change`. Times must not decrease. */
void edges_add(edge_record *record, lcd_sample change);

/* Copies the edges of `channel` from `start` to `end` inclusive into `window`. Returns false, and
 * copies none, if there are none, more than `max_count`, or some have been discarded. */
bool edges_copy_window(const edge_record *record, unsigned channel, lcd_ps start, lcd_ps end,
                       size_t max_count, edge_record *window);

/* Returns whether channels `a` and `b` have the same initial level and edges. */
bool are_channels_identical(const edge_record *record, unsigned a, unsigned b);
/* Returns whether a lower-numbered channel is identical to `channel`. */
bool is_duplicate_channel(const edge_record *record, unsigned channel);

/* Returns the number of complete high pulses of `channel`. */
size_t count_pulses(const edge_record *record, unsigned channel);
/* Returns the rise and fall times of pulse number `pulse` of `channel`. */
const lcd_ps *get_pulse_edges(const edge_record *record, unsigned channel, size_t pulse);

/* Returns the median of the first 64 of `count` durations, or 0 if there are none. */
lcd_ps get_median_duration(const lcd_ps *durations, size_t count);
/* Returns the median width of the first pulses of `channel`, or 0 if it has none. */
lcd_ps get_median_pulse_width(const edge_record *record, unsigned channel);
/* Returns the mask of the channels whose level is not the same at all `strobes`. */
uint64_t get_varying_channels(lcd_strobes strobes);

/* Stores the levels at each falling edge of `channel` in `strobes`, up to MAX_STROBES. Returns
 * their number. */
size_t latch_strobes(const edge_record *record, unsigned channel, lcd_sample *strobes);

/* Iterates over the changes of some channels in time order, up to the earliest horizon. */
typedef struct {
    const edge_record *record;
    uint64_t channels;
    size_t next[LCD_MAX_CHANNELS];
    lcd_sample sample;
} edge_iterator;

/* Returns an iterator over the mask `channels`, positioned at the initial levels. */
edge_iterator create_edge_iterator(const edge_record *record, uint64_t channels);
/* Moves iterator->sample to the next change. Returns false at the end. */
bool advance_iterator(edge_iterator *iterator);

/* Returns the mask of `channel`, or 0 for LCD_NO_CHANNEL. */
static inline uint64_t get_channel_mask(unsigned channel) {
    return (uint64_t)(channel != LCD_NO_CHANNEL) << channel % LCD_MAX_CHANNELS;
}

/* Returns the mask of the channels that `wiring` uses. */
static inline uint64_t get_used_channels(const lcd_wiring *wiring) {
    uint64_t channels = 0;
    for (unsigned pin = 0; pin < LCD_PIN_COUNT; pin++)
        channels |= get_channel_mask(wiring->channels[pin]);
    return channels;
}

/* Returns the lowest channel in the non-empty mask `set`. */
static inline uint8_t get_first_channel(uint64_t set) {
    return (uint8_t)__builtin_ctzll(set);
}

#endif
