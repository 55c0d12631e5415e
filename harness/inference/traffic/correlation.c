#include "inference/traffic/correlation.h"

#include "inference/scoring/log_ratio.h"

#include <sys/param.h>

/* Time offsets are binned logarithmically, with two bins for each octave. */
constexpr unsigned BIN_COUNT = 128;
constexpr float TYPICAL_BIN_COUNT = 30;
/* Bounds on the work for each channel. */
constexpr size_t MAX_SCORED_GAPS = 128;
constexpr unsigned MAX_SCANNED_CHANGES = 4096;
/* A bus line is set before a strobe, and may be cleared after it. */
constexpr int MAX_EDGES_IN_GAP = 2;

/* The remaining counts and scores are tuned on the wiring sweep. */
constexpr int MIN_SIMULTANEOUS_EDGES = 3;
constexpr unsigned MIN_SIMULTANEOUS_LINES = 4;
constexpr size_t MAX_RARE_READ_EDGES = 6;
constexpr size_t MAX_RARE_READ_STROBES = 48;
constexpr float MAX_EDGE_BITS = 4; /* edges on one sample grid coincide by chance */
constexpr float BUSY_GAP_BITS = 2;
constexpr float ISOLATED_EDGE_BITS = 9;

typedef struct {
    const edge_record *record;
    unsigned strobe;
    size_t count;
    float time_in[BIN_COUNT];    /* total time at each offset from a strobe */
    float time_up_to[BIN_COUNT]; /* total time in gaps of up to each length */
} strobe_gaps;

/* The edge offsets so far, which predict the next offset. */
typedef struct {
    uint8_t counts[BIN_COUNT];
    unsigned count;
    float exposure;
    float bits;
} offset_histogram;

static unsigned get_bin(lcd_ps distance) {
    if (distance < 2)
        return 0;
    unsigned octave = 63 - (unsigned)__builtin_clzll((uint64_t)distance);
    return 2 * octave - 1 + (unsigned)(distance >> (octave - 1) & 1);
}

static float get_bin_start(unsigned bin) {
    unsigned octave = (bin + 1) / 2;
    return bin == 0 ? 0 : (float)((uint64_t)1 << (octave - 1)) * (bin % 2 ? 2.0F : 3.0F);
}

/* Gap n ends at strobe n, and the one after the last strobe at the end of the record. */
static lcd_ps get_gap_end(const strobe_gaps *gaps, size_t gap) {
    return gap < gaps->count ? get_pulse_edges(gaps->record, gaps->strobe, gap)[1]
                             : gaps->record->last.time + 1;
}

static lcd_ps get_gap_start(const strobe_gaps *gaps, size_t gap) {
    return gap > 0 ? get_gap_end(gaps, gap - 1) : gaps->record->first.time;
}

static void measure_gaps(strobe_gaps *gaps) {
    size_t ending[BIN_COUNT] = {0};
    for (size_t gap = 0; gap < gaps->count; gap++) {
        lcd_ps length = get_gap_end(gaps, gap) - get_gap_start(gaps, gap);
        unsigned bin = get_bin(length);
        ending[bin]++;
        gaps->time_in[bin] += MAX(0, (float)length - get_bin_start(bin));
        gaps->time_up_to[bin] += (float)length;
    }
    size_t longer = gaps->count;
    for (unsigned bin = 0; bin + 1 < BIN_COUNT; bin++) {
        longer -= ending[bin];
        gaps->time_in[bin] += (float)longer * (get_bin_start(bin + 1) - get_bin_start(bin)) + 1;
        gaps->time_up_to[bin + 1] += gaps->time_up_to[bin];
    }
}

/* Returns the total time of the gaps in which an edge of `list` can be scored. An unrelated channel
 * has too many edges in longer gaps. */
static float get_exposure_time(const strobe_gaps *gaps, const edge_list *list) {
    lcd_ps span = MIN(list->horizon, gaps->record->last.time) - gaps->record->first.time;
    return gaps->time_up_to[get_bin(span / (lcd_ps)(list->count + MAX_EDGES_IN_GAP) *
                                    (lcd_ps)MAX_EDGES_IN_GAP)];
}

static void score_offset(const strobe_gaps *gaps, offset_histogram *histogram, lcd_ps distance) {
    unsigned bin = get_bin(distance);
    float if_unrelated = gaps->time_in[bin] / (histogram->exposure + gaps->time_in[bin]);
    float if_correlated =
        ((float)histogram->counts[bin] + (if_unrelated + 1.0F / TYPICAL_BIN_COUNT) / 2) /
        (float)++histogram->count;
    histogram->bits += MIN(lcd_approximate_log2(if_correlated / if_unrelated), MAX_EDGE_BITS);
    histogram->counts[bin]++;
}

/* A host changes a line either a fixed time before the strobe, or a fixed time after the last. */
static float score_channel(const strobe_gaps *gaps, const edge_list *list, uint8_t *gap_count) {
    offset_histogram before = {.exposure = get_exposure_time(gaps, list)};
    offset_histogram after = before;
    float penalty = 0;
    size_t gap = 0;
    for (size_t from = 0, to = 0; from < list->count && *gap_count < MAX_SCORED_GAPS;
         from = to, ++*gap_count) {
        while (gap < gaps->count && get_gap_end(gaps, gap) <= list->times[from])
            gap++;
        if (gap == gaps->count)
            break;
        while (to < list->count && list->times[to] < get_gap_end(gaps, gap))
            to++;
        if (to - from > MAX_EDGES_IN_GAP) {
            penalty += BUSY_GAP_BITS;
        } else {
            score_offset(gaps, &before, get_gap_end(gaps, gap) - list->times[to - 1]);
            score_offset(gaps, &after, list->times[from] - get_gap_start(gaps, gap));
        }
    }
    return MAX(before.bits, after.bits) - penalty;
}

correlation measure_correlation(const edge_record *record, unsigned strobe) {
    correlation correlations = {0};
    strobe_gaps gaps = {record, strobe, .count = MIN(count_pulses(record, strobe), MAX_STROBES)};
    measure_gaps(&gaps);
    for (unsigned channel = 0; channel < record->channel_count; channel++)
        if (!are_channels_identical(record, channel, strobe))
            correlations.bits[channel] =
                score_channel(&gaps, &record->channels[channel], &correlations.gaps[channel]);
    return correlations;
}

/* Counts the edges before a strobe, by their offset from it. */
typedef struct {
    uint16_t by_channel[LCD_MAX_CHANNELS][BIN_COUNT];
    bool is_simultaneous[BIN_COUNT];
} setup_histogram;

static void count_setup_edges(const strobe_gaps *gaps, uint64_t channels, setup_histogram *counts) {
    edge_iterator iterator = create_edge_iterator(gaps->record, channels);
    size_t gap = 0;
    uint64_t before = iterator.sample.levels;
    for (unsigned step = 0; step < MAX_SCANNED_CHANGES && advance_iterator(&iterator);
         step++, before = iterator.sample.levels) {
        while (gap < gaps->count && get_gap_end(gaps, gap) <= iterator.sample.time)
            gap++;
        lcd_ps distance = get_gap_end(gaps, gap) - iterator.sample.time;
        if (gap == gaps->count ||
            iterator.sample.time > *get_pulse_edges(gaps->record, gaps->strobe, gap) ||
            2 * distance > get_gap_end(gaps, gap) - get_gap_start(gaps, gap))
            continue;
        uint64_t changed = before ^ iterator.sample.levels;
        counts->is_simultaneous[get_bin(distance)] |=
            __builtin_popcountll(changed) >= MIN_SIMULTANEOUS_EDGES;
        for (; changed != 0; changed &= changed - 1)
            counts->by_channel[get_first_channel(changed)][get_bin(distance)]++;
    }
}

void penalize_isolated_edges(const edge_record *record, unsigned strobe, uint64_t channels,
                             float penalties[LCD_MAX_CHANNELS]) {
    strobe_gaps gaps = {record, strobe, .count = MIN(count_pulses(record, strobe), MAX_STROBES)};
    setup_histogram counts = {0};
    count_setup_edges(&gaps, channels, &counts);
    float isolated[LCD_MAX_CHANNELS] = {0};
    unsigned simultaneous_lines = 0;
    for (uint64_t remaining = channels; remaining != 0; remaining &= remaining - 1) {
        unsigned edges[2] = {0, 0};
        for (unsigned bin = 0; bin < BIN_COUNT; bin++)
            edges[counts.is_simultaneous[bin]] +=
                counts.by_channel[get_first_channel(remaining)][bin];
        simultaneous_lines += edges[true] >= MIN_SIMULTANEOUS_EDGES && edges[false] == 0;
        isolated[get_first_channel(remaining)] =
            MAX((float)edges[false] - (float)edges[true] / 4, 0);
    }
    for (unsigned channel = 0;
         channel < record->channel_count && simultaneous_lines >= MIN_SIMULTANEOUS_LINES; channel++)
        penalties[channel] += ISOLATED_EDGE_BITS * MIN(isolated[channel], 2);
}

bool is_periodic(lcd_strobes strobes) {
    lcd_ps shortest = LCD_NEVER;
    lcd_ps longest = 0;
    for (size_t i = 1; i < strobes.count; i++) {
        shortest = MIN(shortest, strobes.items[i].time - strobes.items[i - 1].time);
        longest = MAX(longest, strobes.items[i].time - strobes.items[i - 1].time);
    }
    return longest - shortest <= shortest / 2;
}

bool is_strobe_counter(lcd_strobes strobes, unsigned channel) {
    size_t changes = 0;
    size_t last = 0;
    size_t first = 0;
    size_t length = 0;
    for (size_t i = 1; i < strobes.count; i++) {
        if (!lcd_get_level(strobes.items[i].levels ^ strobes.items[i - 1].levels, channel))
            continue;
        if (++changes > 2 && i - last != length)
            return false;
        first = changes == 1 ? i : first;
        length = i - last;
        last = i;
    }
    return changes >= MIN_TRUSTED_GAPS && MAX(first, strobes.count - last) <= length;
}

/* Returns the time from `time` to the next strobe; 0 outside the strobes, where the host configures
 * and releases its pins. */
static lcd_ps get_setup_time(lcd_strobes strobes, lcd_ps time) {
    size_t low = 0;
    for (size_t high = strobes.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (strobes.items[middle].time <= time)
            low = middle + 1;
        else
            high = middle;
    }
    return low > 0 && low < strobes.count ? strobes.items[low].time - time : 0;
}

bool is_rare_read_candidate(const edge_record *record, lcd_strobes strobes, unsigned channel,
                            unsigned rs) {
    const edge_list *candidate_edges = &record->channels[channel];
    const edge_list *rs_edges = &record->channels[rs];
    if (candidate_edges->count > MAX_RARE_READ_EDGES)
        return false;
    for (size_t i = 0; i < candidate_edges->count; i++) {
        lcd_ps setup = get_setup_time(strobes, candidate_edges->times[i]);
        bool rises = lcd_get_level(record->first.levels, channel) == i % 2;
        bool is_similar = setup == 0;
        for (size_t j = 0; j < MIN(rs_edges->count, MAX_SCORED_GAPS) && !is_similar; j++) {
            lcd_ps other = get_setup_time(strobes, rs_edges->times[j]);
            is_similar = setup - setup / 5 <= other && (rises || other - other / 5 <= setup);
        }
        if (!is_similar)
            return false;
    }
    size_t highs = 0;
    for (size_t i = 0; i < strobes.count; i++)
        highs += lcd_get_level(strobes.items[i].levels, channel);
    return highs > 0 && highs <= MAX_RARE_READ_STROBES && 2 * highs < strobes.count;
}

uint64_t select_top_channels(uint64_t set, const float *values, unsigned count) {
    while ((unsigned)__builtin_popcountll(set) > count) {
        unsigned worst = get_first_channel(set);
        for (uint64_t remaining = set; remaining != 0; remaining &= remaining - 1)
            if (values[get_first_channel(remaining)] <= values[worst])
                worst = get_first_channel(remaining);
        set &= ~get_channel_mask(worst);
    }
    return set;
}
