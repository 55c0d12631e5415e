/* Encodes the frames of a module's animation incrementally. */
#ifndef LCDSIM_GIF_FILE_H
#define LCDSIM_GIF_FILE_H

#include "outputs/picture/drawing.h"

#include <stdio.h>

typedef struct gif_file gif_file;

/* Returns an encoder that writes to `out`. `module` must outlive it. The caller checks `out` for
 * errors. */
gif_file *gif_file_open(FILE *out, const lcd_module *module);

/* Adds a frame that shows `shades` from `time` on, with the backlight off if `is_unlit`. Times are
 * non-decreasing, and multiples of 10 ms apart. */
void gif_file_add_frame(gif_file *gif, lcd_ps time, const glass_shades *shades, bool is_unlit);

/* Shows the last frame until `end`, and frees `gif`. Returns false if giflib failed at any
 * point. */
bool gif_file_close(gif_file *gif, lcd_ps end);

#endif
