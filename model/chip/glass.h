/* The mapping from DDRAM addresses to positions on the glass (HD44780U, from page 10). */
#ifndef LCDSIM_CHIP_GLASS_H
#define LCDSIM_CHIP_GLASS_H

#include "core.h"
#include "spec.h"

#include <stddef.h>

LCD_BEGIN_C

enum { LCD_NOT_DRIVEN = -1, LCD_ROW_TEXT_SIZE = 4 * LCD_MAX_COLUMNS + 1 };

typedef struct {
    lcd_glass glass;
    uint8_t codes[LCD_MAX_ROWS][LCD_MAX_COLUMNS]; /* spaces where nothing is shown */
} lcd_screen;

/* Returns whether one chip can drive `glass`. */
bool lcd_glass_is_valid(const lcd_glass *glass);

/* Returns the number of chips for `glass`: 2 for four rows with over 80 cells, and otherwise 1. */
unsigned lcd_glass_count_chips(const lcd_glass *glass);
/* Returns the part of `glass` that one chip drives. The lcd_glass functions below take such a
 * part. */
lcd_glass lcd_glass_get_chip_part(const lcd_glass *glass);

/* Returns whether `glass` needs two-line mode, N=1. */
bool lcd_glass_has_two_lines(const lcd_glass *glass);

/* Returns the DDRAM address at `row` and `column`, counted from 0, with no display shift. */
uint8_t lcd_glass_get_home_address(const lcd_glass *glass, unsigned row, unsigned column);

/* Returns the DDRAM address that `core` shows at `row` and `column`, or LCD_NOT_DRIVEN. */
int lcd_glass_get_address(const lcd_glass *glass, const lcd_core *core, unsigned row,
                          unsigned column);

/* Returns whether `address` is on the glass at the current shift, even if the display is off. */
bool lcd_glass_is_address_visible(const lcd_glass *glass, const lcd_core *core, uint8_t address);

/* Fills `screen` with the codes that `core` shows on `glass`. */
void lcd_glass_render_screen(const lcd_glass *glass, const lcd_core *core, lcd_screen *screen);

/* Writes `row` of `screen` to `text` as UTF-8, with one code point for each cell. */
void lcd_screen_format_row(const lcd_screen *screen, unsigned row, char text[LCD_ROW_TEXT_SIZE]);

LCD_END_C

#endif
