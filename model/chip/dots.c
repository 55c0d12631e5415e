#include "dots.h"

#include "rom.h"

#include <string.h>

enum { FULL_ROW = (1 << LCD_DOTS_ACROSS) - 1 };

static lcd_glyph get_custom_glyph(const lcd_core *core, uint8_t code, unsigned height) {
    /* A tall character occupies two slots. */
    unsigned slot = code & (lcd_core_is_tall(core) ? 6U : 7U);
    lcd_glyph glyph = {{0}};
    for (unsigned row = 0; row < height; row++)
        glyph.rows[row] = core->cgram[slot * LCD_DOTS_DOWN + row] & FULL_ROW;
    return glyph;
}

/* Returns the dots of DDRAM `address`, with the cursor and the blink. */
static lcd_glyph render_cell(lcd_rom rom, const lcd_core *core, int address, bool blink_is_dark) {
    unsigned height = lcd_core_is_tall(core) ? LCD_TALL_DOTS_DOWN : LCD_DOTS_DOWN;
    uint8_t code = core->ddram[address];
    lcd_glyph glyph = code < LCD_FIRST_ROM_CODE ? get_custom_glyph(core, code, height)
                                                : lcd_font_get_glyph(rom, code);
    memset(glyph.rows + height, 0, LCD_TALL_DOTS_DOWN - height);
    /* The cursor follows the address counter even while that points into CGRAM. */
    if (address == core->address) {
        if (core->cursor_on)
            glyph.rows[height - 1] = FULL_ROW;
        if (core->blink_on && blink_is_dark)
            memset(glyph.rows, FULL_ROW, height);
    }
    return glyph;
}

/* The chip's ninth to eleventh common lines are wired to the top of line 2. */
static void move_descenders_down(lcd_dots *dots) {
    enum { DESCENDER_ROWS = LCD_TALL_DOTS_DOWN - LCD_DOTS_DOWN };
    unsigned columns = dots->glass.columns;
    for (unsigned row = 0; row < dots->glass.rows; row += 2) {
        for (unsigned cell = row * columns; cell < (row + 1) * columns; cell++) {
            uint8_t *descender = dots->cells[cell].rows + LCD_DOTS_DOWN;
            memcpy(dots->cells[cell + columns].rows, descender, DESCENDER_ROWS);
            memset(descender, 0, DESCENDER_ROWS);
        }
    }
}

void lcd_glass_render_dots(const lcd_glass *glass, const lcd_core *core, bool blink_is_dark,
                           lcd_dots *dots) {
    bool tall = lcd_core_is_tall(core);
    *dots = (lcd_dots){.glass = *glass,
                       .height = tall && glass->rows == 1 ? LCD_TALL_DOTS_DOWN : LCD_DOTS_DOWN};
    if (!core->display_on)
        return;
    lcd_glyph *cell = dots->cells;
    for (unsigned row = 0; row < glass->rows; row++) {
        for (unsigned column = 0; column < glass->columns; column++, cell++) {
            int address = lcd_glass_get_address(glass, core, row, column);
            if (address != LCD_NOT_DRIVEN)
                *cell = render_cell(glass->rom, core, address, blink_is_dark);
        }
    }
    if (tall && glass->rows > 1)
        move_descenders_down(dots);
}

bool lcd_dot_is_on(const lcd_dots *dots, unsigned cell, unsigned x, unsigned y) {
    return dots->cells[cell].rows[y] >> (LCD_DOTS_ACROSS - 1 - x) & 1;
}
