#include "display.h"

#include <string.h>

lcd_screen lcd_display_get_screen(const lcd_display *display) {
    lcd_glass part = lcd_glass_get_chip_part(&display->glass);
    lcd_screen screen;
    lcd_glass_render_screen(&part, &display->cores[0], &screen);
    if (lcd_glass_count_chips(&display->glass) > 1) {
        lcd_screen lower;
        lcd_glass_render_screen(&part, &display->cores[1], &lower);
        memcpy(screen.codes[part.rows], lower.codes, part.rows * sizeof *lower.codes);
    }
    screen.glass = display->glass;
    return screen;
}

bool lcd_display_blink_is_dark(const lcd_display *display, lcd_ps time) {
    return lcd_blink_is_dark(time - display->blink_origin, display->blink_phase_ps);
}

void lcd_display_get_dots(const lcd_display *display, bool blink_is_dark, lcd_dots *dots) {
    lcd_glass part = lcd_glass_get_chip_part(&display->glass);
    lcd_glass_render_dots(&part, &display->cores[0], blink_is_dark, dots);
    if (lcd_glass_count_chips(&display->glass) > 1) {
        size_t cells = (size_t)part.rows * part.columns;
        lcd_dots lower;
        lcd_glass_render_dots(&part, &display->cores[1], blink_is_dark, &lower);
        memcpy(dots->cells + cells, lower.cells, cells * sizeof *lower.cells);
    }
    dots->glass = display->glass;
}

const lcd_core *lcd_display_find_cursor(const lcd_display *display, unsigned row, unsigned column) {
    lcd_glass part = lcd_glass_get_chip_part(&display->glass);
    const lcd_core *core = &display->cores[row / part.rows];
    bool shows = core->display_on && (core->cursor_on || core->blink_on) &&
                 lcd_glass_get_address(&part, core, row % part.rows, column) == core->address;
    return shows ? core : nullptr;
}

lcd_cursor lcd_display_get_cursor(const lcd_display *display) {
    lcd_glass part = lcd_glass_get_chip_part(&display->glass);
    lcd_cursor cursor = {};
    for (unsigned row = 0; row < display->glass.rows; row++) {
        const lcd_core *core = &display->cores[row / part.rows];
        for (unsigned column = 0; column < part.columns; column++) {
            if (lcd_glass_get_address(&part, core, row % part.rows, column) != core->address)
                continue;
            if (lcd_display_find_cursor(display, row, column))
                return (lcd_cursor){true, row, column, core->cursor_on, core->blink_on};
            if (!cursor.is_on_glass)
                cursor = (lcd_cursor){.is_on_glass = true, .row = row, .column = column};
        }
    }
    return cursor;
}

lcd_custom_glyph lcd_core_get_custom_glyph(const lcd_core *core, unsigned code) {
    constexpr unsigned dot_mask = 0x1F;
    bool is_tall = lcd_core_is_tall(core);
    lcd_custom_glyph glyph = {.row_count = is_tall ? LCD_TALL_DOTS_DOWN : LCD_DOTS_DOWN};
    unsigned address = (code & (is_tall ? 6U : 7U)) * LCD_DOTS_DOWN;
    for (unsigned row = 0; row < glyph.row_count; row++, address++) {
        bool is_written = core->cgram_written[address / 8] >> address % 8 & 1;
        glyph.rows[row] = is_written ? (int)(core->cgram[address] & dot_mask) : LCD_UNDEFINED_ROW;
        glyph.is_defined |= is_written;
    }
    return glyph;
}

lcd_custom_glyph lcd_display_get_custom_glyph(const lcd_display *display, unsigned code) {
    lcd_custom_glyph glyph = {};
    for (unsigned chip = 0; chip < lcd_glass_count_chips(&display->glass) && !glyph.is_defined;
         chip++)
        glyph = lcd_core_get_custom_glyph(&display->cores[chip], code);
    return glyph;
}
