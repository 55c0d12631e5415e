/* Measures which channels are correlated in time with a strobe. A bus line changes at a few fixed
 * offsets from the strobe, and at most twice between two strobes; an unrelated channel changes at
 * any time. */
#ifndef LCDSIM_TRAFFIC_CORRELATION_H
#define LCDSIM_TRAFFIC_CORRELATION_H

#include "inference/traffic/edges.h"

/* A channel that changes in fewer gaps between strobes may correlate with E by chance. */
constexpr unsigned MIN_TRUSTED_GAPS = 3;

typedef struct {
    float bits[LCD_MAX_CHANNELS];   /* log-likelihood ratio of each channel being a bus line */
    uint8_t gaps[LCD_MAX_CHANNELS]; /* the number of gaps between strobes that were scored */
} correlation;

/* Returns the correlation of every channel of `record` with the channel `strobe`. */
correlation measure_correlation(const edge_record *record, unsigned strobe);

/* If the host sets its data lines simultaneously, increases `penalties` for each of `channels` that
 * changes at other times, as RS often does. */
void penalize_isolated_edges(const edge_record *record, unsigned strobe, uint64_t channels,
                             float penalties[LCD_MAX_CHANNELS]);

/* Returns whether the intervals between `strobes` are nearly equal, as those of a clock are. */
bool is_periodic(lcd_strobes strobes);

/* Returns whether `channel` holds each level for the same number of `strobes`, as a counter's bit
 * does. */
bool is_strobe_counter(lcd_strobes strobes, unsigned channel);

/* Returns whether `channel` may be the R/W of a host that rarely reads: it is seldom high, and each
 * edge has the same setup time as an edge of `rs`. A rise may be later, as a read has no data to
 * set up. */
bool is_rare_read_candidate(const edge_record *record, lcd_strobes strobes, unsigned channel,
                            unsigned rs);

/* Returns the mask of the `count` channels in `set` with the highest `values`. */
uint64_t select_top_channels(uint64_t set, const float *values, unsigned count);

#endif
