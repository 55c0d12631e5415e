/* An expander under one pin map, and the pins that the chips receive from it.
 *
 * A PCF8574 powers up with every pin high, which is a read with E high, and some drivers raise
 * every pin again to identify the board. Until the first other strobe, the chips receive an idle
 * bus instead. */
#ifndef LCDSIM_BACKPACK_BOARD_H
#define LCDSIM_BACKPACK_BOARD_H

#include "i2c/backpack.h"
#include "i2c/decoder.h"

typedef struct {
    lcd_backpack_map map;
    lcd_expander expander;
    lcd_pins wires;     /* The actual levels on the module's pins. */
    lcd_pins chip_pins; /* The levels that the chip models receive. */
    bool has_started;
    bool is_probing; /* `chip_pins` is idle regardless of `wires`. */
    uint32_t probing_strobes;
} lcd_board;

/* Returns a board for `map`. If `is_warm`, an MCP23008 starts as a driver configures it: all
 * outputs, with a fixed register pointer. */
lcd_board lcd_board_create(const lcd_backpack_map *map, bool is_warm);
/* Writes `byte` to the expander; `is_first` marks the first data byte of a transfer. */
void lcd_board_write(lcd_board *board, uint8_t byte, bool is_first);

/* Returns whether either enable is high in `pins`. */
bool lcd_is_strobing(lcd_pins pins);

#endif
