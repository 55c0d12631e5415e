#include "outputs/picture/pixel_response.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

/* A dot within this distance of its target level is treated as settled. */
static const float SETTLED_TOLERANCE = 0.01F;

void pixel_response_init(pixel_response *glass, const lcd_module *module, lcd_ps time) {
    *glass = (pixel_response){.rise = module->rise,
                              .fall = module->fall,
                              .cell_count = (unsigned)module->glass.rows * module->glass.columns,
                              .height = LCD_DOTS_DOWN};
    for (unsigned cell = 0; cell < glass->cell_count; cell++)
        glass->cells[cell].time = time;
}

/* Returns the fraction of a transition that remains after `elapsed`. It falls by a factor of 9,
 * from 90% to 10%, in each `response` time. */
static float get_remaining_fraction(lcd_ps elapsed, lcd_ps response) {
    return response > 0 ? (float)pow(9, -(double)elapsed / (double)response) : 0;
}

static float get_target_level(const cell_response *cell, unsigned x, unsigned y) {
    return (float)(cell->driven.rows[y] >> (LCD_DOTS_ACROSS - 1 - x) & 1);
}

static void advance_cell(const pixel_response *glass, cell_response *cell, lcd_ps time) {
    float rising = get_remaining_fraction(time - cell->time, glass->rise);
    float falling = get_remaining_fraction(time - cell->time, glass->fall);
    cell->time = time;
    for (unsigned y = 0; y < glass->height; y++) {
        for (unsigned x = 0; x < LCD_DOTS_ACROSS; x++) {
            float target = get_target_level(cell, x, y);
            cell->levels[y][x] =
                target + (cell->levels[y][x] - target) * (target > 0 ? rising : falling);
        }
    }
}

void pixel_response_set_dots(pixel_response *glass, lcd_ps time, const lcd_dots *dots) {
    glass->is_settled &= dots->height <= glass->height;
    glass->height = MAX(glass->height, dots->height);
    for (unsigned i = 0; i < glass->cell_count; i++) {
        cell_response *cell = &glass->cells[i];
        if (memcmp(&cell->driven, &dots->cells[i], sizeof cell->driven) == 0)
            continue;
        advance_cell(glass, cell, time);
        cell->driven = dots->cells[i];
        glass->is_settled = false;
    }
}

void pixel_response_sample(pixel_response *glass, lcd_ps time, glass_shades *shades) {
    *shades = (glass_shades){.height = glass->height};
    glass->is_settled = true;
    for (unsigned i = 0; i < glass->cell_count; i++) {
        cell_response *cell = &glass->cells[i];
        advance_cell(glass, cell, time);
        for (unsigned y = 0; y < glass->height; y++) {
            for (unsigned x = 0; x < LCD_DOTS_ACROSS; x++) {
                float *level = &cell->levels[y][x];
                if (fabsf(*level - get_target_level(cell, x, y)) < SETTLED_TOLERANCE)
                    *level = get_target_level(cell, x, y);
                else
                    glass->is_settled = false;
                shades->cells[i].dots[y][x] = (uint8_t)lroundf(*level * OPAQUE);
            }
        }
    }
}
