/* Prior probabilities of the instructions and the text in LCD programs. */
#ifndef LCDSIM_SCORING_PRIORS_H
#define LCDSIM_SCORING_PRIORS_H

#include "inference/scoring/text_model.h"

typedef struct {
    lcd_language language;
    /* The cost of each instruction in bits, indexed by [is_4bit][is_initializing][byte]. */
    float costs[2][2][LCD_CODES];
} lcd_priors;

/* Fills the tables of `priors`. */
void lcd_priors_init(lcd_priors *priors);

#endif
