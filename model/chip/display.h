/* A snapshot of the display state of a module with one or two chips. */
#ifndef LCDSIM_CHIP_DISPLAY_H
#define LCDSIM_CHIP_DISPLAY_H

#include "dots.h"

LCD_BEGIN_C

typedef struct {
    lcd_glass glass;
    lcd_core cores[LCD_MAX_CHIPS];
    lcd_ps time;
    lcd_ps blink_origin;
    lcd_ps blink_phase_ps;
    bool backlight_off;
} lcd_display;

/* Returns the characters on the glass. */
lcd_screen lcd_display_get_screen(const lcd_display *display);

/* Returns whether a blinking cursor has all its dots on at `time`. */
bool lcd_display_blink_is_dark(const lcd_display *display, lcd_ps time);
/* Computes the `dots` of every cell, in the blink phase `blink_is_dark`. */
void lcd_display_get_dots(const lcd_display *display, bool blink_is_dark, lcd_dots *dots);

/* Returns the chip whose cursor is visible at `row` and `column`, or nullptr. */
const lcd_core *lcd_display_find_cursor(const lcd_display *display, unsigned row, unsigned column);

typedef struct {
    bool is_on_glass; /* If false, the other members are zero. */
    unsigned row;     /* `row` and `column` count from 0. */
    unsigned column;
    bool underline; /* Both `underline` and `blink` are false while the display is off. */
    bool blink;
} lcd_cursor;

/* Returns the cell at the address counter. Of two chips, a visible cursor takes precedence. */
lcd_cursor lcd_display_get_cursor(const lcd_display *display);

enum { LCD_CUSTOM_GLYPH_COUNT = 8, LCD_UNDEFINED_ROW = -1 };

typedef struct {
    bool is_defined; /* At least one row has been written. */
    unsigned row_count;
    int rows[LCD_TALL_DOTS_DOWN]; /* Bit 4 is the left dot; LCD_UNDEFINED_ROW if never written. */
} lcd_custom_glyph;

/* Returns the custom character `code`, 0 to 7, from the first chip that defines it. */
lcd_custom_glyph lcd_display_get_custom_glyph(const lcd_display *display, unsigned code);
/* As lcd_display_get_custom_glyph, for the single chip `core`. */
lcd_custom_glyph lcd_core_get_custom_glyph(const lcd_core *core, unsigned code);

LCD_END_C

#endif
