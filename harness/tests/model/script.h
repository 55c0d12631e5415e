/* A slow host on the 8-bit bus, programmed with a script string. */
#ifndef LCDSIM_SCRIPT_H
#define LCDSIM_SCRIPT_H

#include "tests/support/bare_model.h"

#include <stdlib.h>

#define ON "{38 0C}"

static lcd_ps marked; /* the end time of the byte marked with ^ */

/* Sends one strobe with the levels `pins`, after a long wait. */
static inline void send_byte(unsigned pins) {
    lcd_ps time = lcd.now + READY;
    for (int edge = 0; edge < 3; edge++)
        lcd_model_pins(&lcd, time + edge * LCD_US,
                       (lcd_pins){.level = (uint16_t)(edge == 1 ? pins | LCD_E : pins)});
}

/* Sends `script`: instructions are hex between braces, ? is a data read, ^ marks the next byte, and
 * any other character is data. */
static inline void send_script(const char *script) {
    bool in_braces = false;
    bool is_marked = false;
    for (const char *at = script; *at; at++) {
        if (*at == '{' || *at == '}') {
            in_braces = *at == '{';
        } else if (*at == '^') {
            is_marked = true;
        } else if (!in_braces || *at != ' ') {
            if (in_braces)
                send_byte((unsigned)strtoul(at++, nullptr, 16));
            else
                send_byte(LCD_RS | (*at == '?' ? LCD_RW : (unsigned char)*at));
            marked = is_marked ? lcd.now : marked;
            is_marked = false;
        }
    }
}

/* Runs `script` on a new model, and finishes the run. */
static inline void run_script(const char *script) {
    start_model(0);
    send_script(script);
    finish_model();
}

/* Asserts that `rule` fired `count` times, first at the marked byte and with `detail`. */
static inline void assert_findings(lcd_rule rule, uint64_t count, int64_t detail) {
    const lcd_rule_result *result = &lcd.results.rules[rule];
    ck_assert_uint_eq(result->count, count);
    if (count > 0) {
        ck_assert_int_eq(result->first.time, marked);
        ck_assert_int_eq(result->first.detail, detail);
    }
}

#endif
