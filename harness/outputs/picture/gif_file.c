#include "outputs/picture/gif_file.h"

#include "base/memory.h"

#include <gif_lib.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum {
    PIXEL_UM = 100,
    PALETTE_SIZE = 256,
    DOT_SHADE_COUNT = 64,    /* The first palette entries, from background to foreground. */
    MAX_COLOUR_DISTANCE = 5, /* Colours within this distance share a palette entry. */
    MAX_DELAY_CS = 6000,
};

#define CENTISECOND (10 * LCD_MS)

/* The module with no dots, in one state of the backlight. */
typedef struct {
    uint8_t *pixels; /* the palette entry of each pixel; nullptr until the state is first shown */
    GifColorType palette[PALETTE_SIZE];
    unsigned palette_used;
} indexed_body;

struct gif_file {
    GifFileType *encoder;
    bool ok;
    const lcd_module *module;
    canvas image;
    indexed_body bodies[2]; /* lit, which has the global palette, and unlit */

    /* A frame is pending until the next one determines its duration. */
    bool has_pending;
    lcd_ps pending_time;
    glass_shades pending;
    bool is_pending_unlit;
    glass_shades written; /* of height 0 before the first frame */
    bool is_written_unlit;
};

/* Colours */

static uint8_t add_colour(indexed_body *body, colour paint) {
    body->palette[body->palette_used] = (GifColorType){paint.red, paint.green, paint.blue};
    return (uint8_t)body->palette_used++;
}

static uint8_t find_palette_entry(indexed_body *body, colour paint) {
    unsigned nearest = 0;
    int min_distance = INT32_MAX;
    for (unsigned i = 0; i < body->palette_used && min_distance > 0; i++) {
        const GifColorType *entry = &body->palette[i];
        int distance = abs(entry->Red - paint.red) + abs(entry->Green - paint.green) +
                       abs(entry->Blue - paint.blue);
        if (distance < min_distance) {
            min_distance = distance;
            nearest = i;
        }
    }
    /* The tolerance increases as the palette fills, to reserve entries for later colours. */
    bool is_new = min_distance > MAX_COLOUR_DISTANCE + (int)body->palette_used / 16;
    return is_new && body->palette_used < PALETTE_SIZE ? add_colour(body, paint) : (uint8_t)nearest;
}

/* Draws `module` into gif->image, and stores it in `body`. */
static void quantize_body(gif_file *gif, const lcd_module *module, indexed_body *body) {
    free(gif->image.pixels);
    gif->image = draw_body(module, PIXEL_UM);
    glass_colours glass = get_glass_colours(module);
    for (unsigned shade = 0; shade < DOT_SHADE_COUNT; shade++)
        add_colour(body, colour_mix(glass.background, glass.foreground,
                                    shade * OPAQUE / (DOT_SHADE_COUNT - 1)));
    size_t count = (size_t)gif->image.width * (size_t)gif->image.height;
    const colour *pixels = gif->image.pixels;
    body->pixels = lcd_allocate(count, 1);
    for (size_t i = 0; i < count; i++) {
        bool repeats = i > 0 && memcmp(&pixels[i], &pixels[i - 1], sizeof *pixels) == 0;
        body->pixels[i] = repeats ? body->pixels[i - 1] : find_palette_entry(body, pixels[i]);
    }
}

/* The file */

static int write_bytes(GifFileType *encoder, const GifByteType *bytes, int size) {
    (void)fwrite(bytes, 1, (size_t)size, encoder->UserData);
    return size;
}

static ColorMapObject get_colour_map(indexed_body *body) {
    return (ColorMapObject){.ColorCount = PALETTE_SIZE, .BitsPerPixel = 8, .Colors = body->palette};
}

static bool write_header(gif_file *gif) {
    static const char application[] = "NETSCAPE2.0";
    static const uint8_t loop_for_ever[] = {1, 0, 0};
    GifFileType *encoder = gif->encoder;
    ColorMapObject map = get_colour_map(&gif->bodies[0]);
    EGifSetGifVersion(encoder, true);
    return EGifPutScreenDesc(encoder, gif->image.width, gif->image.height, 8, 0, &map) &&
           EGifPutExtensionLeader(encoder, APPLICATION_EXT_FUNC_CODE) &&
           EGifPutExtensionBlock(encoder, sizeof application - 1, application) &&
           EGifPutExtensionBlock(encoder, sizeof loop_for_ever, loop_for_ever) &&
           EGifPutExtensionTrailer(encoder);
}

gif_file *gif_file_open(FILE *out, const lcd_module *module) {
    gif_file *gif = lcd_allocate(1, sizeof *gif);
    gif->module = module;
    quantize_body(gif, module, &gif->bodies[0]);
    gif->encoder = EGifOpen(out, write_bytes, nullptr);
    gif->ok = gif->encoder && write_header(gif);
    return gif;
}

/* Frames */

/* Returns the bounding box of the cells that differ from the previous frame; at least one pixel. */
static box find_changed_pixels(const gif_file *gif) {
    const canvas *image = &gif->image;
    const glass_shades *next = &gif->pending;
    if (next->height != gif->written.height || gif->is_pending_unlit != gif->is_written_unlit)
        return (box){0, 0, image->width, image->height};
    box changed = {image->width, image->height, 0, 0};
    for (unsigned i = 0; i < LCD_MAX_CELLS; i++) {
        if (memcmp(&next->cells[i], &gif->written.cells[i], sizeof *next->cells) == 0)
            continue;
        box cell = get_cell_pixel_box(image, gif->module, i, next->height);
        changed = (box){MIN(changed.left, cell.left), MIN(changed.top, cell.top),
                        MAX(changed.right, cell.right), MAX(changed.bottom, cell.bottom)};
    }
    bool is_empty = changed.right <= changed.left || changed.bottom <= changed.top;
    return is_empty ? (box){0, 0, 1, 1} : changed;
}

static bool write_pixels(gif_file *gif, box window) {
    indexed_body *body = &gif->bodies[gif->is_pending_unlit];
    if (!body->pixels) {
        lcd_module unlit = *gif->module;
        unlit.backlight = LCD_BACKLIGHT_NONE;
        quantize_body(gif, &unlit, body);
    }
    /* giflib leaks its copy of a frame's palette if the next frame has none. */
    GifFreeMapObject(gif->encoder->Image.ColorMap);
    gif->encoder->Image.ColorMap = nullptr;
    ColorMapObject map = get_colour_map(body);
    int width = window.right - window.left;
    uint8_t *intensities = render_dot_intensities(&gif->image, gif->module, &gif->pending, window);
    bool ok =
        EGifPutImageDesc(gif->encoder, window.left, window.top, width, window.bottom - window.top,
                         false, gif->is_pending_unlit ? &map : nullptr);
    uint8_t *line = intensities;
    for (int32_t y = window.top; ok && y < window.bottom; y++, line += width) {
        const uint8_t *background = &body->pixels[y * gif->image.width + window.left];
        for (int x = 0; x < width; x++)
            line[x] = line[x] == 0 ? background[x] : line[x] / ((OPAQUE + 1) / DOT_SHADE_COUNT);
        ok = EGifPutLine(gif->encoder, line, width);
    }
    free(intensities);
    return ok;
}

static void write_pending_frame(gif_file *gif, lcd_ps until) {
    if (!gif->ok || !gif->has_pending)
        return;
    lcd_ps delay_cs = (until - gif->pending_time) / CENTISECOND;
    GraphicsControlBlock control = {.DisposalMode = DISPOSE_DO_NOT,
                                    .DelayTime = (int)MIN(delay_cs, MAX_DELAY_CS),
                                    .TransparentColor = NO_TRANSPARENT_COLOR};
    GifByteType bytes[4];
    int size = (int)EGifGCBToExtension(&control, bytes);
    gif->ok = EGifPutExtension(gif->encoder, GRAPHICS_EXT_FUNC_CODE, size, bytes) &&
              write_pixels(gif, find_changed_pixels(gif));
    gif->written = gif->pending;
    gif->is_written_unlit = gif->is_pending_unlit;
}

void gif_file_add_frame(gif_file *gif, lcd_ps time, const glass_shades *shades, bool is_unlit) {
    if (gif->has_pending && is_unlit == gif->is_pending_unlit &&
        memcmp(shades, &gif->pending, sizeof *shades) == 0)
        return;
    write_pending_frame(gif, time);
    gif->has_pending = true;
    gif->pending_time = time;
    gif->pending = *shades;
    gif->is_pending_unlit = is_unlit;
}

bool gif_file_close(gif_file *gif, lcd_ps end) {
    write_pending_frame(gif, end);
    bool ok = gif->encoder && EGifCloseFile(gif->encoder, nullptr) && gif->ok;
    free(gif->image.pixels);
    free(gif->bodies[0].pixels);
    free(gif->bodies[1].pixels);
    free(gif);
    return ok;
}
