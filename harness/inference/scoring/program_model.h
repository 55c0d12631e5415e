/* Scores a byte sequence as an LCD program. Only novel bytes count, so a loop scores the same as
 * one iteration. */
#ifndef LCDSIM_SCORING_PROGRAM_MODEL_H
#define LCDSIM_SCORING_PROGRAM_MODEL_H

#include "inference/scoring/frame.h"
#include "inference/scoring/priors.h"

typedef struct {
    float bits;                 /* log-likelihood ratio of a program against noise */
    unsigned novel_count;       /* bytes that are not repetitions */
    unsigned anomaly_count;     /* novel bytes that programs rarely send */
    unsigned mismatched_reads;  /* reads that contradict the preceding writes */
    unsigned matching_polls;    /* polls that returned the expected address */
    unsigned idle_polls;        /* polls that read an undriven bus */
    unsigned row_address_count; /* Set CGRAM instructions that address the next row of a glyph */
    /* The distinct letters and kana in DDRAM, each weighted by the probability that it is part of a
     * word. */
    float letter_count;
    bool has_start_up;
    bool has_words;      /* a start-up, and enough letters for the text model to be reliable */
    bool is_initialized; /* the initialization also turns the display on */
    /* The program shows the glyphs that it defines, and no others. Their rows score low if the
     * three unused bits are set. */
    bool shows_defined_glyphs;
    bool has_unused_glyphs; /* glyphs are defined, and none is shown */
    bool is_full;           /* the frame is at capacity */
    lcd_start start;
} lcd_analysis;

/* The values of a frame under one wiring. */
typedef struct {
    bool is_4bit;
    uint8_t writes[LCD_FRAME_BYTES];
    uint8_t reads[LCD_FRAME_READS];
    /* Only these bits make a byte novel. Otherwise a noisy channel would turn a loop into a long
     * text, and raise the score. */
    uint8_t trusted_bits;
} lcd_bytes;

/* Returns the analysis of `frame`, whose transfers have the bytes `values`. */
lcd_analysis lcd_analyze_program(const lcd_priors *priors, const lcd_frame *frame,
                                 const lcd_bytes *values);

#endif
