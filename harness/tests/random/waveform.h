/* A sequence of pin changes that a random test generates, records or modifies, and can write as a
 * vector. */
#ifndef LCDSIM_WAVEFORM_H
#define LCDSIM_WAVEFORM_H

#include "tests/random/vector_builder.h"

typedef struct {
    lcd_ps time;
    lcd_pins pins; /* DB is all levels, all x or all z */
    lcd_ps edge;   /* Rise or fall time of E; 0 if unspecified. */
} sample;

typedef struct {
    lcd_output recorder; /* Pass it to vector_builder_run to record a run's pins. */
    sample *samples;
    size_t count;
} waveform;

/* Returns an empty waveform. */
waveform waveform_create(void);
/* Appends the sample `s`. */
void waveform_add(waveform *w, sample s);
/* Frees the samples. */
void waveform_free(waveform *w);

/* Appends the settings of `session` to `out`, with no initialization sequence. */
void vector_builder_add_settings(vector_builder *out, const lcd_session *session);
/* Appends the samples of `w` to `out` as `set` and `wait` steps. */
void vector_builder_add_waveform(vector_builder *out, const waveform *w);

/* Returns random pin changes, weighted so that complete bytes still occur. */
waveform generate_noise(rng *d);

/* Returns 4-bit writes with every interval near its limit, for an initialized `ic` at fosc-min. If
 * `violations` is not nullptr, some intervals are too short, and it receives the count for each
 * rule, computed from the times alone. */
waveform generate_tight_writes(rng *d, const lcd_ic *ic, unsigned violations[LCD_RULE_COUNT]);

#endif
