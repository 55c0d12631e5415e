/* The dot matrix of the glass. */
#ifndef LCDSIM_CHIP_DOTS_H
#define LCDSIM_CHIP_DOTS_H

#include "font.h"
#include "glass.h"

LCD_BEGIN_C

typedef struct {
    lcd_glass glass;
    /* The dot rows in a cell: 11 with the tall font on a one-row glass, and otherwise 8. On a glass
     * with more rows, the descender of a tall character appears in the cell below. */
    unsigned height;
    lcd_glyph cells[LCD_MAX_CELLS]; /* row by row */
} lcd_dots;

/* Fills `dots` with the image that `core` shows on `glass`. `blink_is_dark` is the blink phase. */
void lcd_glass_render_dots(const lcd_glass *glass, const lcd_core *core, bool blink_is_dark,
                           lcd_dots *dots);

/* Returns whether dot (`x`, `y`), from the top left, of `cell`, in row-major order, is on. */
bool lcd_dot_is_on(const lcd_dots *dots, unsigned cell, unsigned x, unsigned y);

LCD_END_C

#endif
