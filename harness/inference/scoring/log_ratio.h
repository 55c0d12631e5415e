/* Scores are log-likelihood ratios, in bits. A cost is the negative log2 of a probability. */
#ifndef LCDSIM_SCORING_LOG_RATIO_H
#define LCDSIM_SCORING_LOG_RATIO_H

#include <stdint.h>
#include <string.h>

/* Returns log2 of the positive `ratio`, to within 0.01, so that the library needs no libm. */
static inline float lcd_approximate_log2(float ratio) {
    uint32_t word = 0;
    memcpy(&word, &ratio, sizeof word);
    float fraction = (float)(word & 0x7FFFFF) / 0x800000;
    return (float)((int)(word >> 23) - 127) + fraction * (1.3466F - 0.3466F * fraction);
}

/* Returns the cost of `lows` low and `highs` high levels from a random source, which is either
 * unbiased or has the observed bias. */
static inline float lcd_get_noise_cost(float lows, float highs) {
    float count = lows + highs;
    float biased = (count + 0.5F) * lcd_approximate_log2(count + 1) -
                   lows * lcd_approximate_log2(lows + 0.5F) -
                   highs * lcd_approximate_log2(highs + 0.5F);
    return biased < count ? biased : count;
}

#endif
