/* Infers the chip's state at the start of a trace from the first strobes. */
#ifndef LCDSIM_INFERENCE_START_H
#define LCDSIM_INFERENCE_START_H

#include "lcdsim.h"

/* Enough for an initialization sequence with its polls, and a screen of text. */
constexpr size_t LCD_START_STROBES = 4096;

typedef struct {
    lcd_ps fall;
    uint16_t pins; /* the latched levels */
} lcd_start_strobe;

typedef struct {
    lcd_ps begin;
    lcd_ps end;
    bool begins_high; /* the first strobe rose before the trace began */
    bool eight_lines;
    bool expects_cold; /* a Function Set is a start-up, even with no pause before it */
    size_t count;
    lcd_start_strobe strobes[LCD_START_STROBES];
} lcd_start_evidence;

typedef struct {
    lcd_start start;
    bool uncertain; /* the nibble phase is the likelier one, but is not proven */
    /* The trace begins with a Function Set, after which a cold chip would have the wrong nibble
     * phase. */
    bool may_be_cold;
} lcd_start_inference;

/* Returns the likeliest state of a chip `ic` before the strobes of `evidence`. */
lcd_start_inference lcd_infer_start(const lcd_start_evidence *evidence, const lcd_ic *ic);

#endif
