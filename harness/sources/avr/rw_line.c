#include "sources/avr/rw_line.h"

void rw_search_update(rw_search *self, const lcd_pin_map *map, const board_port ports[AVR_PORTS]) {
    if (map->wired & (LCD_RW | LCD_SCL))
        return;
    bool e_is_high = false;
    bool drives_data = false;
    for (unsigned line = 0; line < LCD_PIN_COUNT; line++) {
        unsigned role = map->wired & 1U << line;
        uint64_t pin = role ? map->wires[line].id : 0;
        const board_port *port = &ports[pin / 8];
        e_is_high |= (role & (LCD_E | LCD_E2)) && ((port->outputs & port->levels) >> pin % 8 & 1);
        drives_data |= (role & LCD_DB) && (port->outputs >> pin % 8 & 1);
    }
    if (e_is_high) {
        self->is_reading = !drives_data;
        for (size_t n = 0; n < AVR_PORTS; n++)
            self->high[n] = ports[n].outputs & ports[n].levels;
    } else if (self->e_is_high && (self->has_written || !self->is_reading)) {
        *(self->is_reading ? &self->has_read : &self->has_written) = true;
        for (size_t n = 0; n < AVR_PORTS; n++)
            self->ruled_out[n] |= self->is_reading ? (uint8_t)~self->high[n] : self->high[n];
    }
    self->e_is_high = e_is_high;
}

static bool is_wired(const lcd_pin_map *map, int pin) {
    for (unsigned line = 0; line < LCD_PIN_COUNT; line++)
        if ((map->wired >> line & 1) && map->wires[line].id == (uint64_t)pin)
            return true;
    return false;
}

int rw_search_get_pin(const rw_search *self, const lcd_pin_map *map) {
    int found = AVR_NO_PIN;
    for (int pin = 0; self->has_read && pin < AVR_PINS; pin++) {
        if ((self->ruled_out[pin / 8] >> pin % 8 & 1) || is_wired(map, pin))
            continue;
        if (found != AVR_NO_PIN)
            return AVR_NO_PIN;
        found = pin;
    }
    return found;
}
