/* A single model with no session, for test programs that drive its pins directly. */
#ifndef LCDSIM_BARE_MODEL_H
#define LCDSIM_BARE_MODEL_H

#include "lcdsim.h"
#include "tables/tables.h"
#include "tests/support/suite.h"

#define READY (50 * LCD_MS)
#define H (LCD_RS | 'H')

static lcd_config config;
static lcd_model lcd;

/* Sets `config` to the defaults for a 16x2 ST7066U. */
static inline void configure_model(void) {
    lcd_module module;
    ASSERT_OK(lcd_generic_module("ST7066U", "16x2", &module, &error));
    config = lcd_default_config(&module.ic, &module.glass);
}

/* Makes the source a capture with `sample_period` and an unknown power-on time. */
static inline void configure_as_capture(lcd_ps sample_period) {
    config.source.capture = true;
    config.source.power_on_known = false;
    config.source.sample_period = sample_period;
}

/* Sets the model's `pins` at `time`. */
static inline void apply_pins(lcd_ps time, lcd_pins pins) {
    ck_assert(lcd_model_pins(&lcd, time, pins));
}

/* Sets the model's pins to `level` at `time`, with no x or z. */
static inline void set_levels(lcd_ps time, unsigned level) {
    apply_pins(time, (lcd_pins){.level = (uint16_t)level});
}

/* Initializes the model, with the pins at `level` at time 0. */
static inline void start_model(unsigned level) {
    lcd_model_init(&lcd, &config);
    set_levels(0, level);
}

/* Sends a strobe with `pins` whose fall is 20 µs after `time`. */
static inline void send_slow_strobe_pins(lcd_ps time, lcd_pins pins) {
    apply_pins(time, pins);
    apply_pins(time + 10 * LCD_US, (lcd_pins){pins.level | LCD_E, pins.x, pins.z});
    apply_pins(time + 20 * LCD_US, pins);
}

/* Sends the same strobe with the pins at `level`. */
static inline void send_slow_strobe(lcd_ps time, unsigned level) {
    send_slow_strobe_pins(time, (lcd_pins){.level = (uint16_t)level});
}

/* Ends the run 1 ms after the latest change. */
static inline void finish_model(void) {
    lcd_model_finish(&lcd, lcd.now + LCD_MS);
}

#define COUNT(rule) lcd.results.rules[LCD_RULE_##rule].count
#define UNDECIDED(rule) (lcd_results_get_undecided_reason(&lcd.results, LCD_RULE_##rule) != nullptr)
/* Tests of single strobes send no start-up, so lost-text is left out. */
#define ERRORS() (lcd_results_count(&lcd.results, LCD_ERROR) - COUNT(LOST_TEXT))

#endif
