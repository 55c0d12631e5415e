#include "outputs/picture/drawing.h"
#include "outputs/picture/picture.h"

#include <png.h>
#include <stdlib.h>

/* PIXEL_UM equals the gap between two dots of a typical module. */
enum { PIXEL_UM = 50, UM_PER_METRE = 1000000 };

static_assert(sizeof(colour) == 3, "a row of a canvas is a row of an RGB PNG");

/* libpng's write callback. The stream's owner checks it for errors. */
static void write_bytes(png_structp png, png_bytep bytes, size_t size) {
    (void)fwrite(bytes, 1, size, png_get_io_ptr(png));
}

static void write_canvas(png_structp png, png_infop info, const canvas *image) {
    png_uint_32 per_metre = (png_uint_32)(UM_PER_METRE / image->pixel_um);
    png_set_IHDR(png, info, (png_uint_32)image->width, (png_uint_32)image->height, 8,
                 PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    png_set_pHYs(png, info, per_metre, per_metre, PNG_RESOLUTION_METER);
    /* Most rows repeat the one above, so trying the other filters only costs time. */
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    png_write_info(png, info);
    for (int32_t y = 0; y < image->height; y++)
        png_write_row(png, (png_const_bytep)&image->pixels[y * image->width]);
    png_write_end(png, info);
}

static bool try_write_canvas(png_structp png, png_infop info, const canvas *image) {
    if (setjmp(png_jmpbuf(png)))
        return false;
    write_canvas(png, info, image);
    return true;
}

bool write_png(FILE *out, const lcd_session *session, lcd_problem *error) {
    const lcd_display *display = lcd_session_get_reported_display(session);
    lcd_dots dots;
    lcd_display_get_dots(display, lcd_display_blink_is_dark(display, display->time), &dots);
    lcd_module module = lcd_session_get_module_appearance(session);
    canvas image = draw_module(&module, &dots, PIXEL_UM);

    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
    png_infop info = png ? png_create_info_struct(png) : nullptr;
    if (info)
        png_set_write_fn(png, out, write_bytes, nullptr);
    bool ok = info && try_write_canvas(png, info, &image);
    png_destroy_write_struct(&png, &info);
    free(image.pixels);
    return ok || LCD_FAIL(error, "libpng could not encode the picture; free some memory");
}

lcd_output *create_png_output(const char *path) {
    return create_file_output(path, LCD_FILE_PNG, write_png);
}
