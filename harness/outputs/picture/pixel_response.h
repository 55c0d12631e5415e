/* Models the response time of the liquid crystal. Each dot turns on and off exponentially, going
 * from 10% to 90% in the module's rise or fall time. */
#ifndef LCDSIM_PICTURE_PIXEL_RESPONSE_H
#define LCDSIM_PICTURE_PIXEL_RESPONSE_H

#include "outputs/picture/drawing.h"

typedef struct {
    lcd_glyph driven;
    lcd_ps time; /* The time at which `levels` was computed. */
    float levels[LCD_TALL_DOTS_DOWN][LCD_DOTS_ACROSS];
} cell_response;

typedef struct {
    lcd_ps rise;
    lcd_ps fall;
    unsigned cell_count;
    /* Maximum cell height so far, so that the bottom rows of a tall character fade out. */
    unsigned height;
    bool is_settled; /* Every dot has reached its driven level. */
    cell_response cells[LCD_MAX_CELLS];
} pixel_response;

/* Initializes `glass` for `module`, with all dots off at `time`. */
void pixel_response_init(pixel_response *glass, const lcd_module *module, lcd_ps time);

/* Drives the glass with `dots` from `time` on. Times must be non-decreasing across all calls. */
void pixel_response_set_dots(pixel_response *glass, lcd_ps time, const lcd_dots *dots);
/* Computes the dot intensities at `time` into `shades`, and updates `is_settled`. */
void pixel_response_sample(pixel_response *glass, lcd_ps time, glass_shades *shades);

#endif
