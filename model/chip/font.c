#include "font.h"

#include "rom.h"
#include "rom_table.h"

#include <string.h>

lcd_glyph lcd_font_get_glyph(lcd_rom rom, uint8_t code) {
    static const lcd_glyph dashed_box = {{0x15, 0, 0x11, 0, 0x11, 0, 0x15}};
    unsigned rows_lower = 0;
    for (;;) {
        const lcd_rom_table *table = &lcd_rom_tables[rom];
        const lcd_rom_cell *cell = &table->cells[code];
        if (cell->character == ' ' || (cell->character != 0 && cell->is_drawn)) {
            lcd_glyph glyph = {{0}};
            memcpy(glyph.rows + rows_lower, cell->glyph.rows, sizeof glyph.rows - rows_lower);
            return glyph;
        }
        rows_lower += table->rows_lower;
        rom = table->base;
        if (!table->has_base || rows_lower >= LCD_DOTS_DOWN ||
            !lcd_rom_find_code(rom, cell->character, &code))
            return dashed_box;
    }
}
