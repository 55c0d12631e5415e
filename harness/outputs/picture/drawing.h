/* Draws the front of a module to scale. */
#ifndef LCDSIM_DRAWING_H
#define LCDSIM_DRAWING_H

#include "chip/dots.h"
#include "outputs/picture/canvas.h"

/* The intensity of each dot of a cell, from 0 to OPAQUE. */
typedef struct {
    uint8_t dots[LCD_TALL_DOTS_DOWN][LCD_DOTS_ACROSS];
} cell_shades;

typedef struct {
    unsigned height; /* as in lcd_dots */
    cell_shades cells[LCD_MAX_CELLS];
} glass_shades;

/* Each pixel of the glass is a blend of these two colours. */
typedef struct {
    colour background;
    colour foreground;
} glass_colours;

/* Returns the glass colours for the backlight and polarity of `module`. */
glass_colours get_glass_colours(const lcd_module *module);

/* Returns a canvas with the board, the bezel and an empty viewing area of `module`. */
canvas draw_body(const lcd_module *module, int32_t pixel_um);

/* Returns the box of pixels that `cell`, with `height` rows of dots, touches. */
box get_cell_pixel_box(const canvas *image, const lcd_module *module, unsigned cell,
                       unsigned height);

/* Returns the foreground opacity of each pixel of `window`, in row-major order. The caller frees
 * it. */
uint8_t *render_dot_intensities(const canvas *image, const lcd_module *module,
                                const glass_shades *shades, box window);

/* Returns a canvas with the complete module showing `dots` in the steady state. */
canvas draw_module(const lcd_module *module, const lcd_dots *dots, int32_t pixel_um);

#endif
