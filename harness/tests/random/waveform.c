#include "tests/random/waveform.h"

#include "base/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

void waveform_add(waveform *w, sample s) {
    /* The capacity doubles at each power of two. */
    if ((w->count & (w->count - 1)) == 0)
        w->samples = lcd_reallocate(w->samples, 2 * w->count + 1, sizeof *w->samples);
    w->samples[w->count++] = s;
}

static void record_pins(lcd_output *output, const lcd_session *session) {
    waveform *w = (waveform *)output;
    lcd_pins pins = lcd_port_get_host_pins(session->port);
    if (w->count == 0 || memcmp(&pins, &w->samples[w->count - 1].pins, sizeof pins) != 0)
        waveform_add(w, (sample){.time = lcd_session_get_time(session), .pins = pins});
}

waveform waveform_create(void) {
    return (waveform){.recorder = {.step = record_pins}};
}

void waveform_free(waveform *w) {
    free(w->samples);
}

void vector_builder_add_settings(vector_builder *out, const lcd_session *session) {
    const lcd_config *config = lcd_session_get_config(session);
    const lcd_glass *glass = &config->glass;
    vector_builder_append(
        out, "ic %s\nsize %dx%d%s\nbus %d\nfosc %" PRId64 " Hz\non-busy %s\nstart bare\n",
        config->ic.name, glass->columns, glass->rows,
        glass->rows == 1 && !glass->split ? "-linear" : "",
        config->source.wired & LCD_DB_LOW ? 8 : 4, config->fosc_hz,
        config->drop_when_busy ? "drop" : "accept");
}

/* Appends NAME=VALUE. `top` is the mask of the pin, or of the highest line of a bus. */
static void append_pin(vector_builder *out, const char *name, lcd_pins pins, unsigned top,
                       unsigned value) {
    if ((pins.x | pins.z) & top)
        vector_builder_append(out, " %s=%c", name, pins.x & top ? 'x' : 'z');
    else
        vector_builder_append(out, top == 0x80 ? " %s=0x%02X" : " %s=%u", name, value);
}

void vector_builder_add_waveform(vector_builder *out, const waveform *w) {
    lcd_ps now = 0;
    for (const sample *s = w->samples; s < w->samples + w->count; now = s++->time) {
        if (s->time > now)
            vector_builder_append(out, "wait %" PRId64 " ps\n", s->time - now);
        vector_builder_append(out, "set");
        append_pin(out, "e", s->pins, LCD_E, (s->pins.level & LCD_E) != 0);
        append_pin(out, "rs", s->pins, LCD_RS, (s->pins.level & LCD_RS) != 0);
        append_pin(out, "rw", s->pins, LCD_RW, (s->pins.level & LCD_RW) != 0);
        append_pin(out, "db", s->pins, 0x80, s->pins.level & LCD_DB);
        vector_builder_append(out, "\n");
        if (s->edge > 0)
            vector_builder_append(out, "edge %" PRId64 " ps\n", s->edge);
    }
}

/* Noise */

static void change_at_random(rng *d, lcd_pins *pins) {
    static const uint16_t groups[] = {LCD_E,  LCD_E,  LCD_E,  LCD_E,  LCD_E,
                                      LCD_DB, LCD_DB, LCD_DB, LCD_RS, LCD_RW};
    uint16_t group = groups[rng_next_below(d, LCD_COUNT_OF(groups))];
    /* Small bytes are the instructions. */
    unsigned level = group == LCD_DB   ? rng_next_below(d, 2U << rng_next_below(d, 8))
                     : group == LCD_RW ? rng_next_chance(d, 4) * (unsigned)LCD_RW
                                       : ~(unsigned)pins->level;
    unsigned anomaly = rng_next_below(d, 40);
    pins->level = (uint16_t)((pins->level & ~group) | (level & group));
    pins->x = (uint16_t)((pins->x & ~group) | (anomaly == 0 ? group : 0));
    pins->z = (uint16_t)((pins->z & ~group) | (anomaly == 1 ? group : 0));
}

waveform generate_noise(rng *d) {
    waveform w = waveform_create();
    sample s = {.time = rng_next_below(d, 60) * LCD_MS};
    for (unsigned remaining = 20 + rng_next_below(d, 200); remaining > 0; remaining--) {
        s.time += 1 + (lcd_ps)rng_next_below(d, 1U << (10 + rng_next_below(d, 22)));
        do
            change_at_random(d, &s.pins);
        while (rng_next_chance(d, 8));
        s.edge = rng_next_chance(d, 20) ? 1 + rng_next_below(d, 40000) : 0;
        waveform_add(&w, s);
    }
    return w;
}
