/* Sends strobes that are written as tokens. A token is DB in two hex digits, prefixed by w for a
 * data write, s for a status read or r for a data read. Falls are 100 µs apart, 2 µs if a hyphen
 * joins the tokens, or N ns after +N. A token that begins with = sets the pins and leaves E low. */
#ifndef LCDSIM_STROBES_H
#define LCDSIM_STROBES_H

#include "diagnostics/detail.h"
#include "internal.h"
#include "tests/model/fault_injection.h"

#include <stdlib.h>

#define RESULT(name) lcd.results.rules[LCD_RULE_##name]

/* The strobes of the latest call of send_strobes. */
static struct {
    uint16_t pins;
    lcd_ps fall;
} sent[64];

/* Creates an 8-bit host that has sent nothing, for a chip in state `start`. */
static inline void create_host_in_state(lcd_start start) {
    d = driver_create(8);
    config = driver_get_config(&d);
    config.start = start;
}

/* Appends a change to `level` at `time` to the waveform. */
static inline void set_pins(lcd_ps time, unsigned level) {
    waveform_add(&d.w, (sample){.time = time, .pins.level = (uint16_t)level});
}

/* Returns the pin levels of `token`, and sets `*end` to the character after it. */
static inline unsigned parse_strobe_token(const char *token, char **end) {
    unsigned kind = *token == 'w'   ? LCD_RS
                    : *token == 's' ? LCD_RW
                    : *token == 'r' ? LCD_RS | LCD_RW
                                    : 0;
    unsigned db = (unsigned)strtoul(token + (kind != 0), end, 16);
    ck_assert_msg(*end != token, "no strobe at \"%s\"", token);
    return kind | db;
}

/* Appends the strobes in `tokens` to the waveform, and returns their number. */
static inline unsigned send_strobes(const char *tokens) {
    unsigned count = 0;
    lcd_ps gap = d.wait;
    for (char *end = nullptr; *tokens; tokens = end ? end : tokens + 1, end = nullptr) {
        if (*tokens == '-') {
            gap = 2 * LCD_US;
        } else if (*tokens == '+') {
            gap = strtol(tokens + 1, &end, 10) * LCD_NS;
        } else if (*tokens == '=') {
            set_pins(d.now + gap / 2, parse_strobe_token(tokens + 1, &end));
        } else if (*tokens != ' ') {
            unsigned pins = parse_strobe_token(tokens, &end);
            d.now += gap;
            gap = d.wait;
            set_pins(d.now - d.width - 200 * LCD_NS, pins);
            set_pins(d.now - d.width, pins | LCD_E);
            set_pins(d.now, pins);
            ck_assert_uint_lt(count, LCD_COUNT_OF(sent));
            sent[count].pins = (uint16_t)pins;
            sent[count++].fall = d.now;
        }
    }
    d.now += d.wait;
    return count;
}

/* Runs the waveform on a new model, which can then continue. */
static inline void run_without_finishing(void) {
    lcd_model_init(&lcd, &config);
    for (size_t i = 0; i < d.w.count; i++)
        lcd_model_pins(&lcd, d.w.samples[i].time, d.w.samples[i].pins);
}

/* Runs the strobes `before`, a gap that resumes in state `start`, and the strobes `after`. */
static inline void run_with_gap(const char *before, lcd_start start, const char *after) {
    send_strobes(before);
    run_without_finishing();
    lcd_model_resume(&lcd, start);
    size_t from = d.w.count;
    send_strobes(after);
    waveform_play(&d.w, from, &lcd);
    waveform_free(&d.w);
}

/* Returns the pins of the stuck-line finding. */
static inline unsigned get_stuck_pins(void) {
    return RESULT(STUCK_LINE).first.detail & UINT16_MAX;
}

/* Asserts that stuck-line names `pins`, of which `high` are high, with `evidence`. */
static inline void assert_stuck(unsigned pins, unsigned high, unsigned evidence) {
    ck_assert_uint_eq(get_stuck_pins(), pins);
    ck_assert_uint_eq(RESULT(STUCK_LINE).count, pins != 0);
    if (pins == 0)
        return;
    ck_assert_uint_eq(RESULT(STUCK_LINE).first.detail >> LCD_STUCK_LEVELS_SHIFT & UINT16_MAX, high);
    ck_assert_int_eq(RESULT(STUCK_LINE).first.detail >> LCD_STUCK_EVIDENCE_SHIFT, evidence);
}

#endif
