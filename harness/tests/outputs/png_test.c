/* Tests the PNG output against the dimensions in the modules' datasheets. */
#include "base/memory.h"
#include "outputs/picture/picture.h"
#include "tests/support/fixture.h"
#include "tests/support/suite.h"

#include <png.h>
#include <stdlib.h>

enum { PIXEL_UM = 50 };

/* Dimensions from the modules' datasheets, in micrometres. */
typedef struct {
    const char *name;
    unsigned columns, rows;
    bool negative;
    lcd_size outline, viewing, active, cell_pitch, dot_pitch;
} module_dimensions;

static const module_dimensions datasheets[] = {
    {"NPC1602WRP-FWA-I",
     16,
     2,
     true,
     {84000, 44000},
     {66000, 16000},
     {56200, 11500},
     {3550, 5950},
     {600, 700}},
    {"NPC1602WRP-JWT-I",
     16,
     2,
     true,
     {85000, 30000},
     {66000, 16000},
     {56200, 11500},
     {3550, 5950},
     {600, 700}},
    {"NPC2002WRP-BWA-I",
     20,
     2,
     true,
     {116000, 37000},
     {85000, 18500},
     {73500, 11500},
     {3700, 5950},
     {650, 700}},
    {"PC1601LRS-EWA-H-Q",
     16,
     1,
     false,
     {80000, 36000},
     {65000, 16000},
     {59620, 6560},
     {3770, 0},
     {630, 830}},
    {"PC1602LRS-LNH-H",
     16,
     2,
     false,
     {122000, 44000},
     {99000, 24000},
     {94840, 20000},
     {6000, 10780},
     {980, 1160}},
};
static const module_dimensions *const two_rows = &datasheets[0];
static const module_dimensions *const one_row = &datasheets[3];

typedef struct {
    int width;
    int height;
    uint8_t *rgb;
} picture;

static session_fixture create_fixture(const char *module) {
    session_fixture fixture = fixture_create(module);
    fixture_initialize_display(&fixture, create_png_output(get_scratch_path("screen.png")));
    return fixture;
}

static picture render_png(session_fixture *fixture) {
    ASSERT_OK(fixture_finish(fixture));
    png_image image = {.version = PNG_IMAGE_VERSION};
    ck_assert(png_image_begin_read_from_file(&image, get_scratch_path("screen.png")));
    image.format = PNG_FORMAT_RGB;
    picture rendered = {(int)image.width, (int)image.height,
                        lcd_allocate((size_t)image.width * image.height, 3)};
    ck_assert(png_image_finish_read(&image, nullptr, rendered.rgb, 0, nullptr));
    return rendered;
}

/* Returns the pixel at (`x_um`, `y_um`) from the centre of the image. */
static const uint8_t *get_pixel(const picture *rendered, int x_um, int y_um) {
    int x = (rendered->width * PIXEL_UM / 2 + x_um) / PIXEL_UM;
    int y = (rendered->height * PIXEL_UM / 2 + y_um) / PIXEL_UM;
    return &rendered->rgb[3 * (y * rendered->width + x)];
}

static int get_brightness(const picture *rendered, int x_um, int y_um) {
    const uint8_t *rgb = get_pixel(rendered, x_um, y_um);
    return rgb[0] + rgb[1] + rgb[2];
}

/* Returns the brightness difference from the background, positive for a lit dot. */
static int get_contrast(const picture *rendered, const module_dimensions *module, int x_um,
                        int y_um) {
    int ground = get_brightness(rendered, -module->active.width_um / 2 - 500, 0);
    return (get_brightness(rendered, x_um, y_um) - ground) * (module->negative ? 1 : -1);
}

static int get_dot_contrast(const picture *rendered, const module_dimensions *module, unsigned cell,
                            int x, int y) {
    int column = (int)(cell % module->columns);
    int row = (int)(cell / module->columns);
    return get_contrast(rendered, module,
                        column * module->cell_pitch.width_um + x * module->dot_pitch.width_um +
                            250 - module->active.width_um / 2,
                        row * module->cell_pitch.height_um + y * module->dot_pitch.height_um + 300 -
                            module->active.height_um / 2);
}

/* Asserts the dots of `cell`. Unlit dots must be faintly visible. */
static void assert_cell(const picture *rendered, const module_dimensions *module, unsigned cell,
                        int height, const uint8_t *rows) {
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < 5; x++) {
            int found = get_dot_contrast(rendered, module, cell, x, y);
            if (rows[y] >> (4 - x) & 1 ? found < 300 : found < 10 || found > 60)
                ck_abort_msg("cell %u, dot %d,%d has ink %d", cell, x, y, found);
        }
    }
}

static void assert_viewing_area(const picture *rendered, const module_dimensions *module) {
    for (int side = -1; side <= 1; side += 2) {
        int x = side * module->viewing.width_um / 2;
        int y = side * module->viewing.height_um / 2;
        ck_assert_int_gt(get_brightness(rendered, x - side * 75, 0), 90);
        ck_assert_int_lt(get_brightness(rendered, x + side * 75, 0), 20);
        ck_assert_int_gt(get_brightness(rendered, 0, y - side * 75), 90);
        ck_assert_int_lt(get_brightness(rendered, 0, y + side * 75), 20);
    }
}

START_TEST(test_dot_positions_match_datasheet) {
    static const uint8_t pattern[8] = {0x11, 0x18, 0x04, 0x03, 0x1F, 0x00, 0x0A, 0x19};
    const module_dimensions *module = &datasheets[_i];
    session_fixture fixture = create_fixture(module->name);
    fixture_send_command(&fixture, 0x40);
    for (size_t row = 0; row < sizeof pattern; row++)
        fixture_send_data(&fixture, pattern[row]);
    fixture_send_command(&fixture, 0x80);
    for (unsigned address = 0; address < 80; address++)
        fixture_send_data(&fixture, 0);
    picture rendered = render_png(&fixture);

    ck_assert_int_eq(rendered.width * PIXEL_UM, module->outline.width_um);
    ck_assert_int_eq(rendered.height * PIXEL_UM, module->outline.height_um);
    assert_viewing_area(&rendered, module);
    for (unsigned cell = 0; cell < module->columns * module->rows; cell++)
        assert_cell(&rendered, module, cell, 8, pattern);
    int right = module->active.width_um / 2;
    int bottom = module->active.height_um / 2;
    ck_assert_int_gt(get_contrast(&rendered, module, right - 75, bottom - 75), 300);
    ck_assert_int_eq(get_contrast(&rendered, module, right + 75, bottom - 75), 0);
    ck_assert_int_eq(get_contrast(&rendered, module, right - 75, bottom + 75), 0);
    free(rendered.rgb);
}
END_TEST

START_TEST(test_backlight_follows_glass_polarity) {
    session_fixture fixture = create_fixture(two_rows->name);
    fixture_send_data(&fixture, 0xFF);
    picture rendered = render_png(&fixture);
    const uint8_t *white = get_pixel(&rendered, -28100 + 250, -5750 + 300);
    ck_assert(white[0] > 220 && white[1] > 220 && white[2] > 220);
    /* The gap to the next dot is one pixel of bare glass. */
    ck_assert_int_eq(get_contrast(&rendered, two_rows, -28100 + 575, -5750 + 300), 0);
    free(rendered.rgb);

    fixture = create_fixture(one_row->name);
    rendered = render_png(&fixture);
    const uint8_t *yellow_green = get_pixel(&rendered, 0, 6000);
    ck_assert(yellow_green[1] > yellow_green[0] && yellow_green[0] > 3 * yellow_green[2]);
    free(rendered.rgb);
}
END_TEST

/* Each half of the blink is 379 ms at 270 kHz. */
static const struct {
    lcd_ps at;
    uint8_t rows[8];
} phases[] = {{370 * LCD_MS, {31, 31, 31, 31, 31, 31, 31, 31}}, {390 * LCD_MS, {[7] = 31}}};

START_TEST(test_image_shows_cursor_and_blink_phase) {
    session_fixture fixture = create_fixture(two_rows->name);
    fixture.session->settings.at_given = true;
    fixture.session->settings.at = phases[_i].at;
    fixture_send_command(&fixture, 0x0F);
    fixture_wait(&fixture, LCD_S);
    fixture_send_text(&fixture, "late");
    picture rendered = render_png(&fixture);
    assert_cell(&rendered, two_rows, 0, 8, phases[_i].rows);
    free(rendered.rgb);
}
END_TEST

START_TEST(test_tall_font_has_eleven_rows) {
    session_fixture fixture = create_fixture(one_row->name);
    fixture_send_command(&fixture, 0x34);
    fixture_send_command(&fixture, 0x0E);
    fixture_send_data(&fixture, 0xFF);
    picture rendered = render_png(&fixture);
    assert_cell(&rendered, one_row, 0, 11, (uint8_t[]){31, 31, 31, 31, 31, 31, 31, 31, 31, 31, 0});
    assert_cell(&rendered, one_row, 1, 11, (uint8_t[]){[10] = 31});
    free(rendered.rgb);
}
END_TEST

START_TEST(test_large_module_keeps_aspect_ratio_within_3200_pixels) {
    session_fixture fixture = create_fixture("16x2");
    fixture.session->settings.module.outline = (lcd_size){2000000, 50000};
    picture rendered = render_png(&fixture);
    ck_assert_int_eq(rendered.width, 3200);
    ck_assert_int_eq(rendered.height, 80);
    free(rendered.rgb);
}
END_TEST

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_dot_positions_match_datasheet, datasheets);
    tcase_add_test(tests, test_backlight_follows_glass_polarity);
    ADD_FOR_EACH(tests, test_image_shows_cursor_and_blink_phase, phases);
    tcase_add_test(tests, test_tall_font_has_eleven_rows);
    tcase_add_test(tests, test_large_module_keeps_aspect_ratio_within_3200_pixels);
}
