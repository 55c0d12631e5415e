/* Computes the screen that a module would show under a given wiring. A copy is a snapshot. */
#ifndef LCDSIM_SCORING_PREVIEW_H
#define LCDSIM_SCORING_PREVIEW_H

#include "base/string_builder.h"
#include "inference/scoring/wiring.h"

typedef struct {
    lcd_model model;
    bool has_risen;
    bool expects_low_nibble; /* the traffic starts after the high nibble of a byte */
    bool holds_nibble;       /* `held` is a low nibble that was sent first */
    bool was_selected;       /* no byte has followed the switch to the 4-bit bus */
    lcd_sample held;
} lcd_preview_chip;

typedef struct {
    lcd_wiring wiring;
    lcd_glass glass;
    bool repeats_selection; /* the strobe that selects the 4-bit bus is latched twice */
    bool has_levels;
    uint64_t levels;
    lcd_preview_chip chips[LCD_MAX_CHIPS];
} lcd_preview;

/* Initializes `preview` for `module` under `wiring`, with its chips in state `start`. */
void lcd_preview_init(lcd_preview *preview, const lcd_module *module, const lcd_wiring *wiring,
                      lcd_start start);
/* Applies the channel levels of `change`. Times must increase. */
void lcd_preview_apply_change(lcd_preview *preview, lcd_sample change);
/* Returns the current screen. */
lcd_screen lcd_preview_get_screen(const lcd_preview *preview);

/* Appends the rows of `screen` to `text`, as in "Hello" over "world". */
void lcd_append_screen(lcd_string_builder *text, const lcd_screen *screen);

#endif
