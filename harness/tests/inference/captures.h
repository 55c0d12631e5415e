/* Builds captures with a host's pins among a logic analyser's unnamed channels, and runs them. */
#ifndef LCDSIM_INFERENCE_CAPTURES_H
#define LCDSIM_INFERENCE_CAPTURES_H

#include "session/pin_selection.h"
#include "tests/inference/programs.h"

typedef struct {
    change_list changes;
    unsigned channel_count;
    lcd_wiring wiring;
} capture;

/* Returns a capture with the pins `wired` of `pins` on random channels, and `noise_count` idle or
 * unrelated channels. */
capture create_capture(const change_list *pins, uint16_t wired, unsigned noise_count, rng *random);

/* The result of pin inference on a capture. */
typedef struct {
    bool has_wiring;
    lcd_wiring wiring;
    size_t consumed_changes;
    char message[2 * sizeof(lcd_problem)]; /* the error, or the notes */
} inference_outcome;

/* Infers the pins of `recording`, whose channels are named CH0, CH1 and so on. `named` holds the
 * --pin options, or is nullptr. */
inference_outcome infer_capture(const capture *recording, const char *const named[LCD_ROLE_COUNT]);

/* Returns a session for a module of `size`, or of the default size for nullptr. */
lcd_session *create_session(const char *size);
/* Returns an ended session that has received `pins`, from the chip state `start`. */
lcd_session *run_session(const change_list *pins, uint16_t wired, lcd_start start);

#endif
