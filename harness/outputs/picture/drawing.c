/* The outline, viewing area and dots come from the module's description, each centred in the
 * previous one. The holes, pads and bezel have typical dimensions, and are drawn only where they
 * fit. */
#include "outputs/picture/drawing.h"

#include "base/memory.h"

#include <stdlib.h>
#include <sys/param.h>

enum {
    UNLIT_OPACITY = 20,
    HOLE_UM = 2500,
    HOLE_INSET_UM = 2500,
    HOLE_RING_UM = 3900,
    PAD_COUNT = 16,
    PAD_PITCH_UM = 2540,
    PAD_START_UM = 8000,
    PAD_WIDTH_UM = 1800,
    PAD_HEIGHT_UM = 2600,
    DRILL_UM = 1000,
    RIM_UM = 5000, /* Board margin that the holes and pads need. */
    BEZEL_ACROSS_UM = 3400,
    BEZEL_DOWN_UM = 5000,
};

static const colour board = RGB(0x17683A);
static const colour board_edge = RGB(0x0F4A29);
static const colour gold = RGB(0xD9B55C);
static const colour drilled = RGB(0x0C1410);
static const colour steel = RGB(0x1D1F23);
static const colour sheen = RGB(0x4B4F57);
static const colour black = RGB(0x000000);

glass_colours get_glass_colours(const lcd_module *module) {
    static const glass_colours positive[] = {
        [LCD_BACKLIGHT_NONE] = {RGB(0x9FAC94), RGB(0x1C2430)},
        [LCD_BACKLIGHT_WHITE] = {RGB(0xDDE7EC), RGB(0x161C2C)},
        [LCD_BACKLIGHT_YELLOW_GREEN] = {RGB(0xB2D22E), RGB(0x14260C)},
    };
    static const glass_colours negative[] = {
        [LCD_BACKLIGHT_NONE] = {RGB(0x14181C), RGB(0x8C9888)},
        [LCD_BACKLIGHT_WHITE] = {RGB(0x0D1A66), RGB(0xF0F6FF)},
        [LCD_BACKLIGHT_YELLOW_GREEN] = {RGB(0x101C0E), RGB(0xC4E63A)},
    };
    return (module->negative ? negative : positive)[module->backlight];
}

static box get_centred_box(const lcd_module *module, lcd_size size) {
    return box_make_centred(module->outline.width_um / 2, module->outline.height_um / 2,
                            size.width_um, size.height_um);
}

/* The body */

static void draw_disc(canvas *image, int32_t x, int32_t y, int32_t diameter, colour paint) {
    canvas_fill(image, box_make_centred(x, y, diameter, diameter), diameter / 2, paint, OPAQUE);
}

static void draw_holes(canvas *image, box outline) {
    box centres = box_expand(outline, -HOLE_INSET_UM, -HOLE_INSET_UM);
    for (unsigned corner = 0; corner < 4; corner++) {
        int32_t x = corner & 1 ? centres.right : centres.left;
        int32_t y = corner & 2 ? centres.bottom : centres.top;
        draw_disc(image, x, y, HOLE_RING_UM, gold);
        draw_disc(image, x, y, HOLE_UM, drilled);
    }
}

static void draw_pads(canvas *image) {
    for (int32_t pad = 0; pad < PAD_COUNT; pad++) {
        int32_t x = PAD_START_UM + pad * PAD_PITCH_UM;
        /* Pin 1 is square. */
        canvas_fill(image, box_make_centred(x, HOLE_INSET_UM, PAD_WIDTH_UM, PAD_HEIGHT_UM),
                    pad == 0 ? 0 : PAD_WIDTH_UM / 2, gold, OPAQUE);
        draw_disc(image, x, HOLE_INSET_UM, DRILL_UM, drilled);
    }
}

static void draw_bezel(canvas *image, box bezel, box viewing) {
    box shadow = {bezel.left - 250, bezel.top - 100, bezel.right + 250, bezel.bottom + 500};
    canvas_fill(image, shadow, 1100, black, 70);
    canvas_fill(image, bezel, 800, sheen, OPAQUE);
    canvas_fill(image, box_expand(bezel, -150, -150), 700, steel, OPAQUE);
    /* Draw the bezel's stiffening ribs. */
    int32_t width = viewing.top - bezel.top;
    for (int32_t side = 0; side < 2 && width > 2000; side++) {
        int32_t y = side == 0 ? bezel.top + width / 2 : bezel.bottom - width / 2;
        box rib = {viewing.left, y - 350, viewing.right, y + 350};
        canvas_fill(image, rib, 350, sheen, 150);
        rib.bottom -= 150;
        canvas_fill(image, rib, 275, black, 190);
    }
    canvas_fill(image, box_expand(viewing, 350, 350), 900, sheen, 130);
    canvas_fill(image, box_expand(viewing, 200, 200), 750, black, OPAQUE);
}

/* Draws the backlight, which is uniform under the dots and fades towards the bezel. */
static void draw_viewing_area(canvas *image, const lcd_module *module) {
    enum { STEPS = 8, CORNER_UM = 600 };
    box viewing = get_centred_box(module, module->viewing_area);
    box active = get_centred_box(module, module->active_area);
    int32_t margin = MIN(active.left - viewing.left, active.top - viewing.top);
    int32_t step_um = MIN(100, margin / STEPS);
    for (int32_t step = 0; step <= STEPS; step++) {
        unsigned shade = (unsigned)((STEPS - step) * (STEPS - step));
        canvas_fill(image, box_expand(viewing, -step * step_um, -step * step_um),
                    MIN(CORNER_UM, margin),
                    colour_mix(get_glass_colours(module).background, black, shade), OPAQUE);
    }
}

canvas draw_body(const lcd_module *module, int32_t pixel_um) {
    canvas image = canvas_create(module->outline, pixel_um, board_edge);
    box outline = get_centred_box(module, module->outline);
    box viewing = get_centred_box(module, module->viewing_area);
    /* On a narrow board the bezel shrinks to leave space for the pads. */
    int32_t down = MAX(viewing.top / 3, viewing.top - RIM_UM);
    box bezel =
        box_expand(viewing, MIN(BEZEL_ACROSS_UM, viewing.left / 2), MIN(BEZEL_DOWN_UM, down));
    canvas_fill(&image, box_expand(outline, -200, -200), 300, board, OPAQUE);
    if (bezel.top >= RIM_UM || bezel.left >= RIM_UM)
        draw_holes(&image, outline);
    if (bezel.top >= HOLE_INSET_UM + PAD_HEIGHT_UM / 2 + 400 &&
        outline.right >= PAD_START_UM + PAD_COUNT * PAD_PITCH_UM + RIM_UM)
        draw_pads(&image);
    draw_bezel(&image, bezel, viewing);
    draw_viewing_area(&image, module);
    return image;
}

/* The dots */

static box get_dot_box(const lcd_module *module, unsigned cell, unsigned x, unsigned y) {
    box active = get_centred_box(module, module->active_area);
    int32_t column = (int32_t)(cell % module->glass.columns);
    int32_t row = (int32_t)(cell / module->glass.columns);
    int32_t left = active.left + column * module->character_pitch.width_um +
                   (int32_t)x * module->dot_pitch.width_um;
    int32_t top = active.top + row * module->character_pitch.height_um +
                  (int32_t)y * module->dot_pitch.height_um;
    return (box){left, top, left + module->dot.width_um, top + module->dot.height_um};
}

box get_cell_pixel_box(const canvas *image, const lcd_module *module, unsigned cell,
                       unsigned height) {
    box first = get_dot_box(module, cell, 0, 0);
    box last = get_dot_box(module, cell, LCD_DOTS_ACROSS - 1, height - 1);
    return canvas_get_pixel_box(image, (box){first.left, first.top, last.right, last.bottom});
}

static void render_dot(const canvas *image, box dot, unsigned shade, box window,
                       uint8_t *intensities) {
    unsigned strength = UNLIT_OPACITY + shade * (OPAQUE - UNLIT_OPACITY) / OPAQUE;
    box pixels = box_intersect(canvas_get_pixel_box(image, dot), window);
    for (int32_t y = pixels.top; y < pixels.bottom; y++) {
        for (int32_t x = pixels.left; x < pixels.right; x++) {
            /* Two dots may share a pixel. */
            uint8_t *sum =
                &intensities[(y - window.top) * (window.right - window.left) + x - window.left];
            *sum = (uint8_t)(*sum + canvas_get_coverage(image, dot, x, y) * strength / OPAQUE);
        }
    }
}

uint8_t *render_dot_intensities(const canvas *image, const lcd_module *module,
                                const glass_shades *shades, box window) {
    uint8_t *intensities = lcd_allocate((size_t)(window.right - window.left) + 1,
                                        (size_t)(window.bottom - window.top) + 1);
    box viewing = get_centred_box(module, module->viewing_area);
    for (unsigned cell = 0; cell < (unsigned)module->glass.rows * module->glass.columns; cell++) {
        box shown = box_intersect(get_cell_pixel_box(image, module, cell, shades->height), window);
        for (unsigned y = 0; y < shades->height && shown.right > shown.left; y++)
            for (unsigned x = 0; x < LCD_DOTS_ACROSS; x++)
                render_dot(image, box_intersect(get_dot_box(module, cell, x, y), viewing),
                           shades->cells[cell].dots[y][x], window, intensities);
    }
    return intensities;
}

canvas draw_module(const lcd_module *module, const lcd_dots *dots, int32_t pixel_um) {
    glass_shades shades = {.height = dots->height};
    for (unsigned cell = 0; cell < LCD_MAX_CELLS; cell++)
        for (unsigned y = 0; y < dots->height; y++)
            for (unsigned x = 0; x < LCD_DOTS_ACROSS; x++)
                shades.cells[cell].dots[y][x] = lcd_dot_is_on(dots, cell, x, y) ? OPAQUE : 0;

    canvas image = draw_body(module, pixel_um);
    LCD_AUTO_FREE uint8_t *intensities =
        render_dot_intensities(&image, module, &shades, (box){0, 0, image.width, image.height});
    colour foreground = get_glass_colours(module).foreground;
    for (int32_t i = 0; i < image.width * image.height; i++)
        if (intensities[i] != 0)
            image.pixels[i] = colour_mix(image.pixels[i], foreground, intensities[i]);
    return image;
}
