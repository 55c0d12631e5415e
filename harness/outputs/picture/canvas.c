#include "outputs/picture/canvas.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

box box_make_centred(int32_t x, int32_t y, int32_t width, int32_t height) {
    return (box){x - width / 2, y - height / 2, x - width / 2 + width, y - height / 2 + height};
}

box box_expand(box area, int32_t across, int32_t down) {
    return (box){area.left - across, area.top - down, area.right + across, area.bottom + down};
}

box box_intersect(box a, box b) {
    int32_t left = MAX(a.left, b.left);
    int32_t top = MAX(a.top, b.top);
    return (box){left, top, MAX(left, MIN(a.right, b.right)), MAX(top, MIN(a.bottom, b.bottom))};
}

static uint8_t blend_channel(uint8_t under, uint8_t over, unsigned opacity) {
    return (uint8_t)((under * (OPAQUE - opacity) + over * opacity + OPAQUE / 2) / OPAQUE);
}

colour colour_mix(colour under, colour over, unsigned opacity) {
    return (colour){blend_channel(under.red, over.red, opacity),
                    blend_channel(under.green, over.green, opacity),
                    blend_channel(under.blue, over.blue, opacity)};
}

canvas canvas_create(lcd_size size, int32_t pixel_um, colour background) {
    int32_t side_um = MAX(size.width_um, size.height_um);
    pixel_um = MAX(pixel_um, (side_um + CANVAS_MAX_SIDE - 1) / CANVAS_MAX_SIDE);
    canvas image = {.width = MAX(1, (size.width_um + pixel_um / 2) / pixel_um),
                    .height = MAX(1, (size.height_um + pixel_um / 2) / pixel_um),
                    .pixel_um = pixel_um};
    size_t count = (size_t)image.width * (size_t)image.height;
    image.pixels = lcd_allocate(count, sizeof *image.pixels);
    for (size_t i = 0; i < count; i++)
        image.pixels[i] = background;
    return image;
}

box canvas_get_pixel_box(const canvas *image, box area) {
    int32_t size = image->pixel_um;
    box touched = {area.left / size, area.top / size, (area.right + size - 1) / size,
                   (area.bottom + size - 1) / size};
    return box_intersect(touched, (box){0, 0, image->width, image->height});
}

unsigned canvas_get_coverage(const canvas *image, box area, int32_t x, int32_t y) {
    int32_t size = image->pixel_um;
    box part = box_intersect(area, (box){x * size, y * size, (x + 1) * size, (y + 1) * size});
    return (unsigned)((part.right - part.left) * (part.bottom - part.top) * OPAQUE / (size * size));
}

static unsigned get_rounded_coverage(const canvas *image, box area, int32_t radius, int32_t x,
                                     int32_t y) {
    int32_t size = image->pixel_um;
    int32_t x_um = x * size + size / 2;
    int32_t y_um = y * size + size / 2;
    box core = box_expand(area, -radius, -radius);
    int32_t across = MAX(core.left - x_um, x_um - core.right);
    int32_t down = MAX(core.top - y_um, y_um - core.bottom);
    if (across <= 0 || down <= 0)
        return canvas_get_coverage(image, area, x, y);
    double inside = (radius - hypot(across, down)) / size + 0.5;
    return (unsigned)(OPAQUE * fmin(1, fmax(0, inside)));
}

void canvas_fill(canvas *image, box area, int32_t radius_um, colour paint, unsigned opacity) {
    box pixels = canvas_get_pixel_box(image, area);
    /* Interior pixels are fully covered, so their coverage is not computed. */
    int32_t rim = radius_um / image->pixel_um + 2;
    box inner = box_expand(pixels, -rim, -2);
    /* Most interior pixels have the colour of the previous one, so its mix is reused. */
    colour under = paint;
    colour mixed = paint;
    for (int32_t y = pixels.top; y < pixels.bottom; y++) {
        colour *row = &image->pixels[y * image->width];
        int32_t inner_right = y >= inner.top && y < inner.bottom ? inner.right : INT32_MIN;
        for (int32_t x = pixels.left; x < pixels.right; x++) {
            if (x < inner.left || x >= inner_right) {
                unsigned covered = get_rounded_coverage(image, area, radius_um, x, y);
                row[x] = colour_mix(row[x], paint, covered * opacity / OPAQUE);
                continue;
            }
            if (memcmp(&row[x], &under, sizeof under) != 0) {
                under = row[x];
                mixed = colour_mix(under, paint, opacity);
            }
            row[x] = mixed;
        }
    }
}
