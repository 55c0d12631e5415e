/* Records a running design's signals directly from its memory, at a few word comparisons per step.
 * A signal that changes too often is throttled: it appears in the waveform only in detail windows,
 * which are filled from a ring buffer of recent steps. */
#ifndef LCDSIM_VERILATOR_RECORDER_H
#define LCDSIM_VERILATOR_RECORDER_H

#include "base/array.h"
#include "session/probes.h"

typedef struct {
    const uint8_t *value;
    unsigned width;
    size_t probe;
    bool in_view;

    /* Statistics from periodic samples, to detect a counter that has not yet wrapped. */
    uint64_t last_sample;
    unsigned rises;
    unsigned falls;
    lcd_ps last_change_time;

    /* Private. */
    size_t offset; /* byte offset in a row */
    uint64_t changes;
    bool is_throttled;
    lcd_ps emitted_until;
} recorded_signal;

typedef struct {
    LCD_ARRAY(recorded_signal) signals;

    /* Private. */
    lcd_probes *probes;
    size_t word_count;
    const uint8_t **words;
    uint64_t *signal_mask; /* for each word, the mask of all signals */
    uint64_t *active_mask; /* for each word, the mask of unthrottled signals */
    uint64_t *rows;        /* the ring buffer; a row is the time followed by the words */
    size_t row_count;
    uint64_t steps;
    uint64_t next_sample_step;
    uint64_t first_contiguous_step; /* the first since the last skip */
    lcd_ps skip_start;
    uint64_t bus_changes;
    lcd_span detail_window; /* the latest requested detail window */
    bool is_detailed;
} recorder;

/* Starts to record the signals already added to `self`, into `probes`. */
void recorder_start(recorder *self, lcd_probes *probes);
/* Frees the buffers of `self`. */
void recorder_free(recorder *self);

/* Records the settled values at `now`. Returns whether any signal changed. */
bool recorder_record_step(recorder *self, lcd_ps now);
/* Records the last step at `now`, and keeps the values readable after the model is freed. */
void recorder_finish(recorder *self, lcd_ps now);
/* Starts any detail window that the session has requested. Call it after each exchange, before
 * recording that step. `bus_changed` raises the change budget. */
void recorder_update_detail_window(recorder *self, bool bus_changed);

/* Records that the steps from `now` to the next recorded one are skipped, and repeat those since
 * `period_start`. */
void recorder_skip(recorder *self, lcd_ps period_start, lcd_ps now);
/* Returns the time up to which the waveform needs every step. */
lcd_ps recorder_get_detail_window_end(const recorder *self);

/* Returns the low 64 bits of the current value of `signal`. */
uint64_t get_current_value(const recorded_signal *signal);
/* Returns the low 64 bits of `signal` at the last recorded step of `self`. */
uint64_t get_previous_value(const recorder *self, const recorded_signal *signal);

#endif
