/* An RGB raster with anti-aliased drawing in micrometre coordinates. */
#ifndef LCDSIM_CANVAS_H
#define LCDSIM_CANVAS_H

#include "chip/spec.h"

typedef struct {
    uint8_t red;
    uint8_t green;
    uint8_t blue;
} colour;

#define RGB(hex) {(hex) >> 16, (hex) >> 8 & 0xFF, (hex) % 0x100}

/* A rectangle, in micrometres from the top left of the module unless stated to be in pixels. */
typedef struct {
    int32_t left;
    int32_t top;
    int32_t right;
    int32_t bottom;
} box;

typedef struct {
    int32_t width;
    int32_t height;
    int32_t pixel_um;
    colour *pixels; /* In row-major order; the owner frees them. */
} canvas;

enum { CANVAS_MAX_SIDE = 3200, OPAQUE = 255 };

/* Returns a canvas of `size`, filled with `background`. `pixel_um` is increased if a side would
 * exceed CANVAS_MAX_SIDE pixels. */
canvas canvas_create(lcd_size size, int32_t pixel_um, colour background);

/* Fills `area` with `paint` at `opacity`, with corners rounded to `radius_um`. */
void canvas_fill(canvas *image, box area, int32_t radius_um, colour paint, unsigned opacity);

/* Returns the box of pixels that `area` touches. */
box canvas_get_pixel_box(const canvas *image, box area);

/* Returns the fraction of pixel (`x`, `y`) that `area` covers, from 0 to OPAQUE. */
unsigned canvas_get_coverage(const canvas *image, box area, int32_t x, int32_t y);

/* Returns `over` blended onto `under` at `opacity`. */
colour colour_mix(colour under, colour over, unsigned opacity);

/* Returns a box of `width` by `height` centred on (`x`, `y`). */
box box_make_centred(int32_t x, int32_t y, int32_t width, int32_t height);
/* Returns `area` extended by `across` on the left and right, and by `down` on the top and
 * bottom. */
box box_expand(box area, int32_t across, int32_t down);
/* Returns the intersection of `a` and `b`, which has zero size if they are disjoint. */
box box_intersect(box a, box b);

#endif
