/* Searches for the wirings that best explain the strobes of one channel. */
#ifndef LCDSIM_TRAFFIC_SEARCH_H
#define LCDSIM_TRAFFIC_SEARCH_H

#include "inference/scoring/ranking.h"
#include "inference/traffic/beam.h"
#include "inference/traffic/edges.h"

/* State that successive searches share. */
typedef struct {
    const edge_record *record;
    lcd_wiring specified; /* the pins that are already known */
    lcd_scorer *scorer;
    beam_tables tables;
    lcd_sample strobes[MAX_STROBES];
} search_context;

typedef struct {
    lcd_ranking ranking;
    uint64_t varying; /* the channels that differ from one strobe to another */
    uint64_t counters;
    uint64_t rare_reads;               /* candidates for a rarely active R/W */
    float penalties[LCD_MAX_CHANNELS]; /* the cost in bits of using each channel as a pin */
} search_result;

/* Searches the wirings whose E is channel `e`, and stores the best in `result`. */
void search_wirings(search_context *context, uint8_t e, search_result *result);

/* Returns the penalty of the channel of `pin` in `fit`, less the part that the traffic of `fit`
 * explains. */
float get_pin_penalty(const search_result *result, const lcd_fit *fit, unsigned pin);

#endif
