/* A wiring assigns a channel to each pin. Pin inference and the `wiring` rule share this directory:
 * frame.c pairs strobes into bytes, scorer.c scores the bytes as an LCD program, ranking.c retains
 * the best wirings, and preview.c computes the screen of a wiring. */
#ifndef LCDSIM_SCORING_WIRING_H
#define LCDSIM_SCORING_WIRING_H

#include "lcdsim.h"

/* The bits of lcd_pins, after the eight of DB. */
enum { PIN_RS = 8, PIN_RW, PIN_E, PIN_OE, PIN_E2, PIN_SCL, PIN_SDA, LCD_PIN_COUNT };

enum { LCD_MAX_CHANNELS = 64, LCD_NO_CHANNEL = 0xFF };

typedef struct {
    uint8_t channels[LCD_PIN_COUNT]; /* by pin; the bus has 4 bits if DB0 has no channel */
    bool e_inverted;
    bool low_nibble_first;
    bool starts_mid_byte; /* applies only if RS and R/W never change */
} lcd_wiring;

/* The levels of all channels at `time`; bit n is channel n. */
typedef struct {
    lcd_ps time;
    uint64_t levels;
} lcd_sample;

/* The levels just before each falling edge of an enable. */
typedef struct {
    const lcd_sample *items;
    size_t count;
} lcd_strobes;

/* Returns a wiring in which no pin has a channel. */
static inline lcd_wiring lcd_create_empty_wiring(void) {
    lcd_wiring wiring = {0};
    for (unsigned pin = 0; pin < LCD_PIN_COUNT; pin++)
        wiring.channels[pin] = LCD_NO_CHANNEL;
    return wiring;
}

/* Returns the wiring in which each pin from `lowest_line`, 0 or 4, up to E is its own channel. */
static inline lcd_wiring lcd_create_identity_wiring(unsigned lowest_line) {
    lcd_wiring wiring = lcd_create_empty_wiring();
    for (unsigned pin = lowest_line; pin <= PIN_E; pin++)
        wiring.channels[pin] = (uint8_t)pin;
    return wiring;
}

/* Returns bit `channel` of `levels`, or false for LCD_NO_CHANNEL. */
static inline bool lcd_get_level(uint64_t levels, unsigned channel) {
    return channel != LCD_NO_CHANNEL && (levels >> channel & 1);
}

/* Returns DB, RS and R/W, as in lcd_pins, for the channel `levels` under `wiring`. */
static inline uint16_t lcd_wiring_map_levels(const lcd_wiring *wiring, uint64_t levels) {
    uint16_t level = 0;
    for (unsigned pin = 0; pin < PIN_E; pin++)
        level |= (uint16_t)(lcd_get_level(levels, wiring->channels[pin]) << pin);
    return level;
}

/* Returns the index of the lowest data line of `wiring`: 0 or 4. */
static inline unsigned lcd_get_lowest_line(const lcd_wiring *wiring) {
    return wiring->channels[0] == LCD_NO_CHANNEL ? 4 : 0;
}

/* Exchanges the channels of pins `a` and `b`. */
static inline void lcd_swap_pins(lcd_wiring *wiring, unsigned a, unsigned b) {
    uint8_t channel = wiring->channels[a];
    wiring->channels[a] = wiring->channels[b];
    wiring->channels[b] = channel;
}

/* The number of permutations of DB7-DB4. */
enum { LCD_NIBBLE_ORDERS = 24 };
/* Returns `wiring` with DB7-DB4 in permutation number `order`; 0 is the identity. */
static inline lcd_wiring lcd_permute_nibble(lcd_wiring wiring, unsigned order) {
    for (unsigned line = 4; line < 7; order /= 8 - line, line++)
        lcd_swap_pins(&wiring, line, line + order % (8 - line));
    return wiring;
}

#endif
