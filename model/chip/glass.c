#include "glass.h"

#include "rom.h"

#include <string.h>

bool lcd_glass_is_valid(const lcd_glass *glass) {
    if (glass->rows != 1 && glass->rows != 2 && glass->rows != 4)
        return false;
    if (glass->split && (glass->rows != 1 || glass->columns % 2 != 0))
        return false;
    return glass->columns >= 1 && glass->columns * glass->rows <= LCD_ONE_LINE_CELLS;
}

unsigned lcd_glass_count_chips(const lcd_glass *glass) {
    return glass->rows == LCD_MAX_ROWS && glass->columns * glass->rows > LCD_ONE_LINE_CELLS ? 2 : 1;
}

lcd_glass lcd_glass_get_chip_part(const lcd_glass *glass) {
    lcd_glass part = *glass;
    part.rows = (uint8_t)(glass->rows / lcd_glass_count_chips(glass));
    return part;
}

bool lcd_glass_has_two_lines(const lcd_glass *glass) {
    return glass->rows > 1 || glass->split;
}

typedef struct {
    unsigned line;
    unsigned cell;
} line_position;

static line_position get_line_position(const lcd_glass *glass, unsigned row, unsigned column) {
    if (glass->split) {
        unsigned half = glass->columns / 2U;
        return (line_position){column / half, column % half};
    }
    /* Rows 3 and 4 continue lines 1 and 2. */
    return (line_position){row % 2, row / 2 * glass->columns + column};
}

uint8_t lcd_glass_get_home_address(const lcd_glass *glass, unsigned row, unsigned column) {
    line_position position = get_line_position(glass, row, column);
    return (uint8_t)(position.line * LCD_LINE_2 + position.cell);
}

int lcd_glass_get_address(const lcd_glass *glass, const lcd_core *core, unsigned row,
                          unsigned column) {
    line_position position = get_line_position(glass, row, column);
    unsigned cell = position.cell + core->shift;
    if (!core->two_lines)
        return position.line == 0 ? (int)(cell % LCD_ONE_LINE_CELLS) : LCD_NOT_DRIVEN;
    if (position.cell >= LCD_LINE_CELLS)
        return LCD_NOT_DRIVEN;
    return (int)(position.line * LCD_LINE_2 + cell % LCD_LINE_CELLS);
}

bool lcd_glass_is_address_visible(const lcd_glass *glass, const lcd_core *core, uint8_t address) {
    if (core->shift == 0 && !glass->split && address < glass->columns && address < LCD_LINE_CELLS)
        return true;
    /* Each line shows a contiguous range of cells that begins at the shift offset. */
    unsigned shown = glass->split ? glass->columns / 2U : glass->columns * ((glass->rows + 1U) / 2);
    unsigned position = address + 2U * LCD_ONE_LINE_CELLS - core->shift;
    if (!core->two_lines)
        return address < LCD_ONE_LINE_CELLS && position % LCD_ONE_LINE_CELLS < shown;
    unsigned line = address / LCD_LINE_2;
    return line <= lcd_glass_has_two_lines(glass) && address % LCD_LINE_2 < LCD_LINE_CELLS &&
           (position - line * LCD_LINE_2) % LCD_LINE_CELLS < shown;
}

void lcd_glass_render_screen(const lcd_glass *glass, const lcd_core *core, lcd_screen *screen) {
    screen->glass = *glass;
    memset(screen->codes, LCD_SPACE, sizeof screen->codes);
    if (!core->display_on)
        return;
    for (unsigned row = 0; row < glass->rows; row++) {
        int first = lcd_glass_get_address(glass, core, row, 0);
        int last = lcd_glass_get_address(glass, core, row, glass->columns - 1U);
        if (!glass->split && first != LCD_NOT_DRIVEN && last - first == glass->columns - 1) {
            memcpy(screen->codes[row], &core->ddram[first], glass->columns);
            continue;
        }
        for (unsigned column = 0; column < glass->columns; column++) {
            int address = lcd_glass_get_address(glass, core, row, column);
            if (address != LCD_NOT_DRIVEN)
                screen->codes[row][column] = core->ddram[address];
        }
    }
}

void lcd_screen_format_row(const lcd_screen *screen, unsigned row, char text[LCD_ROW_TEXT_SIZE]) {
    for (unsigned column = 0; column < screen->glass.columns; column++)
        text += lcd_utf8_encode(lcd_rom_to_unicode(screen->glass.rom, screen->codes[row][column]),
                                text);
    *text = '\0';
}
