#include "backpack.h"

static const uint16_t module_pins[LCD_WIRES] = {LCD_RS, LCD_RW, LCD_E, LCD_E2,
                                                0x10,   0x20,   0x40,  0x80};

/* Returns the module pins that are connected to any of the expander `pins`. */
static uint16_t get_connected_pins(const lcd_backpack_map *map, unsigned pins) {
    uint16_t connected = 0;
    for (lcd_backpack_wire wire = 0; wire < LCD_WIRES; wire++)
        if (map->pins[wire] & pins)
            connected |= module_pins[wire];
    return connected;
}

lcd_pins lcd_map_to_module(const lcd_backpack_map *map, lcd_expander_pins drive) {
    uint16_t level = get_connected_pins(map, drive.high | drive.pulled_up);
    /* E has no pull-up in the module, and is assumed to be low when undriven. */
    uint16_t floating =
        get_connected_pins(map, ~(unsigned)(drive.low | drive.high | drive.pulled_up)) &
        (uint16_t)~(LCD_E | LCD_E2);
    if (level & LCD_RW)
        floating |= get_connected_pins(map, drive.pulled_up) & LCD_DB;
    return (lcd_pins){.level = (uint16_t)((level & ~floating) | LCD_OE),
                      .z = floating | LCD_DB_LOW};
}

uint8_t lcd_map_get_levels(const lcd_backpack_map *map, lcd_expander_pins drive, lcd_drive module) {
    unsigned levels = drive.high | drive.pulled_up;
    for (lcd_backpack_wire wire = 0; wire < LCD_WIRES; wire++) {
        if (module_pins[wire] & (LCD_RS | LCD_RW | LCD_DB))
            levels |= map->pins[wire];
        if (module_pins[wire] & module.mask & ~module.level)
            levels &= ~(unsigned)map->pins[wire];
    }
    /* The base of the backlight transistor holds its pin low against a pull-up. Drivers use this to
     * detect the board and the polarity. */
    if (!map->backlight_on_low)
        levels &= ~(unsigned)(map->pins[LCD_WIRE_BACKLIGHT] & drive.pulled_up);
    return (uint8_t)(levels & ~(unsigned)drive.low);
}

uint8_t lcd_map_get_data(const lcd_backpack_map *map, uint8_t levels) {
    return (uint8_t)get_connected_pins(map, levels);
}

bool lcd_map_backlight_is_on(const lcd_backpack_map *map, lcd_expander_pins drive) {
    uint8_t pin = map->pins[LCD_WIRE_BACKLIGHT];
    return pin == 0 || (pin & (map->backlight_on_low ? drive.low : drive.high | drive.pulled_up));
}
