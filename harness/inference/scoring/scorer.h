/* Scores one set of strobes under many wirings. */
#ifndef LCDSIM_SCORING_SCORER_H
#define LCDSIM_SCORING_SCORER_H

#include "inference/scoring/program_model.h"

typedef struct {
    lcd_priors priors;
    lcd_strobes strobes;
    uint64_t noisy_channels; /* set by the caller, after lcd_scorer_set_strobes */

    /* Cached while the bus width, RS and R/W are unchanged. */
    lcd_frame frame;
    bool has_frame;
    lcd_wiring framed_wiring;
    uint64_t cached_columns;
    /* Each channel's bits of each write, positioned as the lowest data line. */
    uint8_t columns[LCD_MAX_CHANNELS][LCD_FRAME_BYTES];
} lcd_scorer;

/* Returns a scorer, which the caller releases with free. */
lcd_scorer *lcd_scorer_new(void);
/* Selects the `strobes` to score. They must stay valid until the next call. */
void lcd_scorer_set_strobes(lcd_scorer *scorer, lcd_strobes strobes);

/* Makes scorer->frame the frame of `wiring`. */
void lcd_scorer_build_frame(lcd_scorer *scorer, const lcd_wiring *wiring);
/* Returns the analysis of the strobes under `wiring`, and leaves its frame in scorer->frame. */
lcd_analysis lcd_score_wiring(lcd_scorer *scorer, const lcd_wiring *wiring);

/* Returns the column of `channel` in the current frame. */
const uint8_t *lcd_scorer_get_column(lcd_scorer *scorer, unsigned channel);

/* Returns the byte of `transfer` under `wiring`, with the high nibble first. */
uint8_t lcd_decode_transfer(const lcd_transfer *transfer, const lcd_wiring *wiring);

/* Returns whether `analysis` scores well above noise, with few anomalies. */
bool lcd_is_plausible(const lcd_analysis *analysis);

/* Stores the strobes of `wiring` in `count` changes into `strobes`, which holds count / 2 elements.
 * Returns their number. */
size_t lcd_find_strobes(const lcd_sample *changes, size_t count, const lcd_wiring *wiring,
                        lcd_sample *strobes);

/* The levels from `time` on, as LCD_E | LCD_RS | ... */
typedef struct {
    lcd_ps time;
    uint16_t level;
} lcd_change;

/* A difference between two results of lcd_score_changes that chance does not explain. */
constexpr int LCD_DECISIVE_MARGIN_BITS = 20;

/* Returns the log-likelihood ratio, in bits, of `changes` being an LCD program rather than noise:
 * about 0 or less for noise, and 30 or more for an initialization sequence. `wired` is as in
 * lcd_source. The changes may begin and end anywhere; only the first few hundred strobes count. */
int lcd_score_changes(const lcd_change *changes, size_t count, uint16_t wired);

#endif
