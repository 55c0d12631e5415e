#include "tests/random/driver.h"

#include "tables/tables.h"
#include "tests/support/suite.h"

#define SETUP_PS (200 * LCD_NS)
#define LONG_WAIT (2200 * LCD_US)

driver driver_create(unsigned bus) {
    driver d = {.w = waveform_create(),
                .bus = bus,
                .width = 500 * LCD_NS,
                .nibble_gap = LCD_US,
                .wait = 100 * LCD_US,
                .now = 50 * LCD_MS,
                .random = rng_create(1)};
    waveform_add(&d.w, (sample){0});
    return d;
}

static void set_pins(driver *d, unsigned level, lcd_ps delay) {
    waveform_add(&d->w, (sample){.time = d->now, .pins.level = (uint16_t)level});
    d->now += delay;
}

void driver_send_strobe(driver *d, unsigned pins, lcd_ps delay) {
    if (d->bus == 4 && d->low != LOW_SHIFTED) {
        pins &= ~(unsigned)LCD_DB_LOW;
        pins |= d->low == LOW_ONES     ? 0xF
                : d->low == LOW_RANDOM ? rng_next_below(&d->random, 16)
                                       : 0;
    }
    set_pins(d, d->rs_idles_high ? pins | LCD_RS : pins, SETUP_PS);
    set_pins(d, pins | LCD_E, d->width);
    set_pins(d, pins, SETUP_PS);
    if (d->rs_idles_high)
        set_pins(d, pins | LCD_RS, 0);
    d->now += delay;
}

void driver_send_byte(driver *d, unsigned pins) {
    lcd_ps wait = pins <= 0x03 && d->wait < LONG_WAIT ? LONG_WAIT : d->wait;
    if (d->bus == 4)
        driver_send_strobe(d, pins, d->nibble_gap);
    driver_send_strobe(d, d->bus == 4 ? (pins & ~(unsigned)LCD_DB) | (pins << 4 & LCD_DB) : pins,
                       wait);
}

void driver_send_text(driver *d, const char *text) {
    for (; *text; text++)
        driver_send_byte(d, *text == '\n' ? 0xC0 : LCD_RS | (unsigned char)*text);
}

void driver_initialize_display(driver *d, start_up kind) {
    static const uint8_t settings[START_KINDS][4] = {
        {0x08, 0x01, 0x06, 0x0C}, {0x0C, 0x01, 0x06}, {0x0E, 0x01, 0x06}, {0x0C, 0x06, 0x01, 0x80}};
    for (int repetition = 0; repetition < 3 && kind <= START_LIBRARY; repetition++)
        driver_send_strobe(d, 0x30, 4500 * LCD_US);
    if (d->bus == 4 && kind == START_HOME)
        driver_send_strobe(d, 0x00, LONG_WAIT);
    if (d->bus == 4)
        driver_send_strobe(d, 0x20, LONG_WAIT);
    driver_send_byte(d, d->bus == 4 ? 0x28 : 0x38);
    for (size_t i = 0; i < sizeof settings[kind] && settings[kind][i] != 0; i++)
        driver_send_byte(d, settings[kind][i]);
}

lcd_config driver_get_config(const driver *d) {
    static lcd_module module;
    if (module.glass.rows == 0)
        ASSERT_OK(lcd_generic_module("ST7066U", "16x2", &module, &error));
    lcd_config config = lcd_default_config(&module.ic, &module.glass);
    config.source.recorded = true;
    if (d->bus == 4 && d->low == LOW_OPEN)
        config.source.wired &= (uint16_t)~LCD_DB_LOW;
    return config;
}

void waveform_hold(waveform *w, lcd_ps time, unsigned pins, unsigned levels) {
    for (sample *s = w->samples; s < w->samples + w->count; s++)
        if (s->time >= time)
            s->pins.level = (uint16_t)((s->pins.level & ~pins) | (levels & pins));
}

void waveform_sample(waveform *w, lcd_ps period, lcd_config *config) {
    size_t kept_count = 0;
    for (size_t i = 0; i < w->count; i++) {
        sample s = w->samples[i];
        s.time = (s.time + period - 1) / period * period;
        kept_count -= kept_count > 0 && w->samples[kept_count - 1].time == s.time;
        w->samples[kept_count++] = s;
    }
    w->count = kept_count;
    config->source.capture = true;
    config->source.power_on_known = false;
    config->source.sample_period = period;
}

void waveform_play(const waveform *w, size_t from, lcd_model *model) {
    for (const sample *s = w->samples + from; s < w->samples + w->count; s++) {
        lcd_model_pins(model, s->time, s->pins);
        if (s->edge > 0)
            lcd_model_check_edge_time(model, s->edge);
    }
    lcd_model_finish(model, model->now + LCD_MS);
}

lcd_rule_set get_fired_rules(const lcd_results *results) {
    lcd_rule_set fired = 0;
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        fired |= results->rules[rule].count > 0 ? LCD_RULE_BIT(rule) : 0;
    return fired;
}
