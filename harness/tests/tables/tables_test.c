/* Tests the loading of built-in and user tables. */
#include "base/line_reader.h"
#include "base/memory.h"
#include "chip/glass.h"
#include "tables/builtin.h"
#include "tables/tables.h"
#include "tests/support/suite.h"

#include <stdlib.h>

START_TEST(test_every_builtin_value_has_source_mark) {
    for (const lcd_builtin *file = lcd_builtins; file->path; file++) {
        lcd_line_reader lines;
        ASSERT_OK(lcd_line_reader_open(&lines, file->path, (const char *)file->bytes, file->size,
                                       &error));
        while (lcd_read_line(&lines, &error) && lines.token_count > 0) {
            const char *last = lines.tokens[lines.token_count - 1];
            ck_assert_msg(lcd_is_keyword(&lines, 0, "name") || (!last[1] && strchr("SPRA", *last)),
                          "%s:%u has no mark", file->path, lines.line_number);
        }
        ck_assert_uint_gt(lines.line_number, 10);
        lcd_line_reader_close(&lines);
    }
}

#define CUSTOM_MODULE "name Mine\nic HD44780U\nglass 20x4\n"

START_TEST(test_omitted_dimensions_are_derived) {
    lcd_module module;
    ASSERT_OK(lcd_load_module(write_scratch_text("a.module", CUSTOM_MODULE), &module, &error));
    ck_assert_int_eq(module.dot.width_um, 550);
    ck_assert_int_eq(module.dot_pitch.height_um, 700);
    ck_assert_int_eq(module.active_area.width_um, 19 * 3550 + 2950);
    ck_assert_int_gt(module.outline.height_um, module.viewing_area.height_um);
}

START_TEST(test_ic_path_is_relative_to_module_file) {
    const lcd_builtin *table = lcd_find_builtin(".ic", "nt3881d");
    write_scratch_file("my chip.ic", table->bytes, table->size);
    lcd_module module;
    ASSERT_OK(lcd_load_module(
        write_scratch_text("b.module", "name B\nic \"my chip.ic\" A\nglass 8x2"), &module, &error));
    ck_assert_int_eq(module.ic.e_width, 300 * LCD_NS);
}

#define BYTES(text) {text, sizeof(text) - 1}

static const struct {
    const char *bytes;
    size_t size;
} encodings[] = {
    BYTES("\xEF\xBB\xBFname Mine\r\nic HD44780U\r\nglass 20x4\r\nrise 37 \xC2\xB5s\r\n"),
    BYTES("NAME\tMine \t\rIC hd44780u  p\rGlass 20 X 4\rRISE\xC2\xA0"
          "37US S\r\x1A"),
    BYTES(CUSTOM_MODULE "rise 37 \xB5s # Latin-1"),
};

START_TEST(test_encoding_and_line_endings_do_not_change_result) {
    lcd_module module;
    ASSERT_OK(lcd_parse_module("m", encodings[_i].bytes, encodings[_i].size, &module, &error));
    ck_assert_str_eq(module.name, "Mine");
    ck_assert_int_eq(module.glass.rows, 4);
    ck_assert_int_eq(module.rise, 37 * LCD_US);
}

START_TEST(test_utf16_is_read_in_both_byte_orders) {
    const char latin1[] = CUSTOM_MODULE "rise 37 \xB5s\r\n";
    char bytes[2 * sizeof latin1] = {_i ? '\xFE' : '\xFF', _i ? '\xFF' : '\xFE'};
    for (size_t i = 0; latin1[i]; i++)
        bytes[2 + 2 * i + (size_t)_i] = latin1[i];
    lcd_module module;
    ASSERT_OK(lcd_parse_module("m", bytes, sizeof bytes, &module, &error));
    ck_assert_int_eq(module.rise, 37 * LCD_US);
}

static const struct {
    const char *text;
    const char *message;
} invalid_tables[] = {
    {"", "m:1: the file ends with no 'ic' line"},
    {CUSTOM_MODULE "colour blue", "m:4: unknown key 'colour'; a module description has ic, glass,"},
    {CUSTOM_MODULE "\nglass 16x2", "m:5: glass is already on line 3"},
    {CUSTOM_MODULE "rise 70", "m:4: rise: '70' is not a time"},
    {CUSTOM_MODULE "rise 70 S", "m:4: rise: the time has no unit before its mark"},
    {CUSTOM_MODULE "rise -1 ms", "m:4: rise: '-1 ms' is out of range"},
    {CUSTOM_MODULE "look dark", "m:4: look: 'dark' is not known; write positive or negative"},
    {CUSTOM_MODULE "outline 84 x 44", "m:4: outline: '84 x 44' is not a size"},
    {CUSTOM_MODULE "outline 8,4 x 44 mm", "m:4: outline: '8,4 x 44 mm' is not a size"},
    {CUSTOM_MODULE "outline 10 x 10 mm", "m:4: outline does not fit"},
    {CUSTOM_MODULE "character-pitch 1 x 1 mm", "m:4: character-pitch does not fit"},
    {"name A\nic ST7066U\nglass 41x4", "m:3: glass: no module drives '41x4'"},
    {"name A\nic KS0066\nglass 16x2",
     "m:2: no IC or file is called 'KS0066'; name a file, or one of"},
    {"format 2\n" CUSTOM_MODULE, "m:1: format 2 is newer than this lcdsim"},
    {CUSTOM_MODULE "name \"A", "m:4: the text has no closing quote"},
};

START_TEST(test_table_error_names_file_line_and_cause) {
    lcd_module module;
    const char *text = invalid_tables[_i].text;
    ck_assert(!lcd_parse_module("m", text, strlen(text), &module, &error));
    ASSERT_CONTAINS(error.text, invalid_tables[_i].message);
}

START_TEST(test_non_table_file_is_rejected) {
    lcd_ic ic;
    ck_assert(!lcd_parse_ic("t", "name A\n\n\0\1", 10, &ic, &error));
    ASSERT_CONTAINS(error.text, "t:3: binary data");
    ck_assert(!lcd_load_ic("vectors", &ic, &error));
    ASSERT_CONTAINS(error.text, "vectors: cannot read it");
    ck_assert(!lcd_load_ic("/dev/zero", &ic, &error));
    ASSERT_CONTAINS(error.text, "over the limit of 16 MB");

    char *line = lcd_format("name %*s", LCD_MAX_LINE_BYTES, "A");
    ck_assert(!lcd_parse_ic("t", line, strlen(line), &ic, &error));
    ASSERT_CONTAINS(error.text, "t:1: over the limit of 4096 bytes");
    free(line);
}

static const char *const bad_sizes[] = {"0x2",    "16x0", "16x3",  "81x1",       "41x2",
                                        "16.5x2", "16",   "272x1", "16x2-linear"};

START_TEST(test_unsupported_glass_size_is_rejected) {
    lcd_glass glass;
    ck_assert(!lcd_parse_glass(bad_sizes[_i], &glass, &error));
    ASSERT_OK(lcd_parse_glass("80x1", &glass, &error));
    ck_assert(!lcd_glass_is_valid(&(lcd_glass){.columns = 16, .rows = 2, .split = true}));
    ck_assert(!lcd_glass_is_valid(&(lcd_glass){.columns = 15, .rows = 1, .split = true}));
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, test_every_builtin_value_has_source_mark);
    tcase_add_test(tests, test_omitted_dimensions_are_derived);
    tcase_add_test(tests, test_ic_path_is_relative_to_module_file);
    ADD_FOR_EACH(tests, test_encoding_and_line_endings_do_not_change_result, encodings);
    tcase_add_loop_test(tests, test_utf16_is_read_in_both_byte_orders, 0, 2);
    ADD_FOR_EACH(tests, test_table_error_names_file_line_and_cause, invalid_tables);
    tcase_add_test(tests, test_non_table_file_is_rejected);
    ADD_FOR_EACH(tests, test_unsupported_glass_size_is_rejected, bad_sizes);
}
