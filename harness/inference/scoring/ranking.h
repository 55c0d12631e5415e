/* The highest-scoring wirings of a search. */
#ifndef LCDSIM_SCORING_RANKING_H
#define LCDSIM_SCORING_RANKING_H

#include "inference/scoring/program_model.h"

enum { LCD_MAX_FITS = 6 };

typedef struct {
    lcd_wiring wiring;
    lcd_analysis analysis;
    float score; /* analysis.bits, less the penalties of this wiring */
} lcd_fit;

typedef struct {
    lcd_fit fits[LCD_MAX_FITS]; /* in descending order of score */
    size_t count;
    /* The equivalence class of each channel. Wirings that differ only within classes are
     * equivalent. */
    uint8_t classes[LCD_MAX_CHANNELS];
} lcd_ranking;

/* Inserts `fit` into `ranking`. Of two equivalent wirings the higher score is retained; on a tie,
 * the existing entry. */
void lcd_ranking_insert(lcd_ranking *ranking, const lcd_fit *fit);

#endif
