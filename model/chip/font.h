/* The shapes of the characters in the ROM. They are this project's drawing, and may differ from a
 * chip's by a few dots. */
#ifndef LCDSIM_CHIP_FONT_H
#define LCDSIM_CHIP_FONT_H

#include "spec.h"

LCD_BEGIN_C

enum { LCD_DOTS_ACROSS = 5, LCD_DOTS_DOWN = 8, LCD_TALL_DOTS_DOWN = 11 };

/* The dot rows from top to bottom, with the left dot in bit 4, as in CGRAM. */
typedef struct {
    uint8_t rows[LCD_TALL_DOTS_DOWN];
} lcd_glyph;

/* Returns the glyph of `code`, at least LCD_FIRST_ROM_CODE, in `rom`; a dashed box if it is
 * unknown. */
lcd_glyph lcd_font_get_glyph(lcd_rom rom, uint8_t code);

LCD_END_C

#endif
