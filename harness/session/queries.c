/* The queries that sources and outputs make on a session that has begun. */
#include "session/chips.h"

#include <string.h>

static const lcd_model *get_model(const lcd_session *session, unsigned chip) {
    return session->chips->models[chip];
}

lcd_ps lcd_session_get_time(const lcd_session *session) {
    return session->chips ? session->chips->now : -LCD_TIME_MAX;
}

const lcd_config *lcd_session_get_config(const lcd_session *session) {
    return &get_model(session, 0)->config;
}

const lcd_core *lcd_session_get_core(const lcd_session *session, unsigned chip) {
    return &get_model(session, chip)->chip.core;
}

bool lcd_session_is_busy(const lcd_session *session, unsigned chip) {
    return lcd_chip_is_busy(&get_model(session, chip)->chip, get_model(session, chip)->now);
}

uint8_t lcd_session_get_status(const lcd_session *session, unsigned chip) {
    return (uint8_t)(lcd_session_is_busy(session, chip) * LCD_BUSY_FLAG |
                     (lcd_session_get_core(session, chip)->address & ~LCD_BUSY_FLAG));
}

lcd_display lcd_session_get_display(const lcd_session *session) {
    const lcd_config *config = lcd_session_get_config(session);
    lcd_display display = {
        .glass = session->settings.module.glass,
        .time = lcd_session_get_time(session),
        .backlight_off = session->backlight_off,
        .blink_origin = config->source.power_on_known ? config->source.power_on : 0,
        .blink_phase_ps = lcd_milliperiods_to_time(config->ic.blink_milliperiods, config->fosc_hz)};
    for (unsigned chip = 0; chip < session->chips->count; chip++)
        display.cores[chip] = *lcd_session_get_core(session, chip);
    return display;
}

lcd_screen lcd_session_get_screen(const lcd_session *session) {
    lcd_display display = lcd_session_get_display(session);
    return lcd_display_get_screen(&display);
}

const lcd_display *lcd_session_get_reported_display(const lcd_session *session) {
    return &session->chips->reported_display;
}

bool lcd_session_get_screen_if_ignored(const lcd_session *session, lcd_screen *screen) {
    lcd_screen reported = lcd_display_get_screen(&session->chips->reported_display);
    *screen = lcd_display_get_screen(&session->chips->display_if_ignored);
    return lcd_session_get_results(session)->rules[LCD_RULE_BUSY].count > 0 &&
           memcmp(screen->codes, reported.codes, sizeof reported.codes) != 0;
}

lcd_module lcd_session_get_module_appearance(const lcd_session *session) {
    lcd_module module = session->settings.module;
    if (lcd_session_get_reported_display(session)->backlight_off)
        module.backlight = LCD_BACKLIGHT_NONE;
    return module;
}

bool lcd_session_has_output_enable(const lcd_session *session) {
    bool has_names = session->pin_names[LCD_ROLE_E] != nullptr || session->backpack;
    return (lcd_session_get_config(session)->source.wired & LCD_OE) &&
           (!has_names || session->pin_names[LCD_ROLE_OE]);
}

[[gnu::noinline]] static lcd_pins resolve_wire_levels(const lcd_session *session) {
    lcd_driven drive = lcd_port_get_driven_pins(&session->chips->port);
    lcd_pins pins = lcd_port_get_host_pins(&session->chips->port);
    uint16_t released_lines = drive.mask & pins.z;
    /* Without an output enable, the recorded level during a read already is the bus level. */
    bool has_enable = lcd_session_get_config(session)->source.wired & LCD_OE;
    uint16_t contended = has_enable ? drive.mask & (uint16_t)~pins.z : 0;
    pins.level = (uint16_t)((pins.level & ~contended) | (drive.level & released_lines));
    pins.z &= (uint16_t)~released_lines;
    pins.x |= contended;
    uint16_t unmasked = (uint16_t)~session->backpack_mask;
    const lcd_pins *reported = &session->backpack_wires;
    return (lcd_pins){(pins.level & unmasked) | reported->level, (pins.x & unmasked) | reported->x,
                      (pins.z & unmasked) | reported->z};
}

lcd_pins lcd_session_get_wire_levels(const lcd_session *session) {
    const lcd_model *model = get_model(session, 0);
    if (session->chips->count > 1 || session->backpack || model->now < model->chip.output_release)
        return resolve_wire_levels(session);
    return model->pins;
}

/* Results */

size_t lcd_session_get_ic_count(const lcd_session *session) {
    return session->chips->ic_count;
}

lcd_outcome lcd_session_get_outcome(const lcd_session *session, size_t index) {
    lcd_chips *chips = session->chips;
    const lcd_model *first = &chips->models[0][index];
    if (chips->count == 1 && !chips->has_added_findings)
        return (lcd_outcome){&first->config, &first->results};
    lcd_results *total = &chips->totals[index];
    *total = chips->added_findings;
    for (unsigned chip = 0; chip < chips->count; chip++) {
        lcd_results part = chips->models[chip][index].results;
        for (lcd_rule rule = 0; rule < LCD_RULE_COUNT && chips->count > 1; rule++)
            part.rules[rule].first.chip = part.rules[rule].worst.chip = (uint8_t)(chip + 1);
        lcd_results_add(total, &part);
    }
    return (lcd_outcome){&first->config, total};
}

const lcd_results *lcd_session_get_results(const lcd_session *session) {
    static const lcd_results none;
    return session->chips ? lcd_session_get_outcome(session, 0).results : &none;
}
