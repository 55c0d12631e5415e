/* The wiring between a backpack's port expander and the module's pins. */
#ifndef LCDSIM_I2C_BACKPACK_H
#define LCDSIM_I2C_BACKPACK_H

#include "../chip/spec.h"
#include "expander.h"

LCD_BEGIN_C

typedef enum {
    LCD_WIRE_RS,
    LCD_WIRE_RW,
    LCD_WIRE_E,
    LCD_WIRE_E2,
    LCD_WIRE_DB4,
    LCD_WIRE_DB5,
    LCD_WIRE_DB6,
    LCD_WIRE_DB7,
    LCD_WIRE_BACKLIGHT,
    LCD_WIRES
} lcd_backpack_wire;

typedef struct {
    char name[LCD_NAME_SIZE];
    int64_t scl_max_hz;
    lcd_expander_kind expander;
    /* The expander pin of each wire, as a bit mask; 0 if unconnected. An unconnected R/W is tied
     * low. */
    uint8_t pins[LCD_WIRES];
    bool backlight_on_low;
} lcd_backpack_map;

/* Returns the module's pins when the expander outputs `drive`: LCD_OE is high, and released lines
 * are z. */
lcd_pins lcd_map_to_module(const lcd_backpack_map *map, lcd_expander_pins drive);

/* Returns the levels on the expander's pins when it outputs `drive` and the module outputs
 * `module`. */
uint8_t lcd_map_get_levels(const lcd_backpack_map *map, lcd_expander_pins drive, lcd_drive module);

/* Returns DB7-DB4 for the given `levels` on the expander's pins. */
uint8_t lcd_map_get_data(const lcd_backpack_map *map, uint8_t levels);

/* Returns whether `drive` turns the backlight on. A backlight with no control pin is always on. */
bool lcd_map_backlight_is_on(const lcd_backpack_map *map, lcd_expander_pins drive);

LCD_END_C

#endif
