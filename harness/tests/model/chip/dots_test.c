/* Tests the font and the dot matrix of the glass. */
#include "chip/dots.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>

static const lcd_glass two_rows = {16, 2, false, LCD_ROM_A00};
static const lcd_glass one_row = {16, 1, false, LCD_ROM_A00};

enum { TWO_LINES = 0x38, ONE_LINE = 0x30, TALL = 0x34, TALL_ON_TWO_LINES = 0x3C };
enum { ON = 0x0C, CURSOR = 0x0E, BLINK = 0x0D, CGRAM = 0x40, DDRAM = 0x80, FULL = 0xFF };

static lcd_core make_core(uint8_t function, uint8_t display, const char *codes) {
    lcd_core core;
    lcd_core_init(&core);
    lcd_core_execute_instruction(&core, function);
    lcd_core_execute_instruction(&core, display);
    for (; *codes; codes++)
        lcd_core_write(&core, (uint8_t)*codes);
    return core;
}

static lcd_glyph render_cell(const lcd_glass *glass, const lcd_core *core, bool dark,
                             unsigned cell) {
    lcd_dots dots;
    lcd_glass_render_dots(glass, core, dark, &dots);
    return dots.cells[cell];
}

#define ASSERT_ROWS(glyph, ...)                                                                    \
    do {                                                                                           \
        lcd_glyph got = glyph;                                                                     \
        lcd_glyph expected_glyph = {{__VA_ARGS__}};                                                \
        ck_assert_mem_eq(got.rows, expected_glyph.rows, sizeof got.rows);                          \
    } while (0)

static int count_differing_dots(lcd_glyph a, lcd_glyph b, unsigned rows) {
    int count = 0;
    for (unsigned row = 0; row < rows; row++)
        count += __builtin_popcount(a.rows[row] ^ b.rows[row]);
    return count;
}

static lcd_glyph get_a00_glyph(unsigned code) {
    return lcd_font_get_glyph(LCD_ROM_A00, (uint8_t)code);
}

static bool is_blank_code(unsigned code) {
    return code <= 0x20 || (code >= 0x80 && code <= 0xA0) || code == 0xFE;
}

START_TEST(test_only_blank_codes_have_no_dots) {
    for (unsigned code = 0x10; code <= 0xFF; code++) {
        bool blank =
            count_differing_dots(get_a00_glyph(code), (lcd_glyph){{0}}, LCD_TALL_DOTS_DOWN) == 0;
        ck_assert_msg(blank == is_blank_code(code), "0x%02X", code);
    }
}
END_TEST

START_TEST(test_glyphs_are_distinct) {
    for (unsigned code = 0x21; code <= 0xFF; code++)
        for (unsigned other = 0x21; other < code && !is_blank_code(code); other++)
            /* The katakana long vowel is a dash. */
            if (count_differing_dots(get_a00_glyph(code), get_a00_glyph(other),
                                     LCD_TALL_DOTS_DOWN) == 0 &&
                code != 0xB0)
                ck_abort_msg("0x%02X and 0x%02X", code, other);
}
END_TEST

START_TEST(test_codes_below_0xe0_leave_cursor_row_empty) {
    for (unsigned code = 0x10; code < 0xE0; code++)
        ck_assert_msg(get_a00_glyph(code).rows[7] == 0, "0x%02X", code);
}
END_TEST

START_TEST(test_ascii_rom_marks_unknown_glyphs) {
    ASSERT_ROWS(lcd_font_get_glyph(LCD_ROM_ASCII, 0xB1), 0x15, 0, 0x11, 0, 0x11, 0, 0x15);
    ck_assert_int_eq(
        count_differing_dots(lcd_font_get_glyph(LCD_ROM_ASCII, 'z'), get_a00_glyph('z'), 11), 0);
    ck_assert_int_ne(
        count_differing_dots(lcd_font_get_glyph(LCD_ROM_ASCII, '{'), get_a00_glyph('{'), 11), 0);
    ck_assert_int_eq(
        count_differing_dots(lcd_font_get_glyph(LCD_ROM_ASCII, 0x5C), get_a00_glyph(0xEC), 11), 0);
}
END_TEST

START_TEST(test_left_dot_is_highest_bit) {
    lcd_core core = make_core(TWO_LINES, ON, "L");
    ASSERT_ROWS(render_cell(&two_rows, &core, false, 0), 16, 16, 16, 16, 16, 16, 31);
    lcd_dots dots;
    lcd_glass_render_dots(&two_rows, &core, false, &dots);
    ck_assert(lcd_dot_is_on(&dots, 0, 0, 0) && !lcd_dot_is_on(&dots, 0, 4, 0));
}
END_TEST

static void fill_cgram(lcd_core *core) {
    lcd_core_execute_instruction(core, CGRAM);
    for (unsigned address = 0; address < LCD_CGRAM_SIZE; address++)
        lcd_core_write(core, (uint8_t)(0xE0 | address));
}

START_TEST(test_custom_character_shows_five_bits_for_both_codes) {
    lcd_core core = make_core(TWO_LINES, ON, "\x01\x09");
    fill_cgram(&core);
    for (unsigned cell = 0; cell < 2; cell++)
        ASSERT_ROWS(render_cell(&two_rows, &core, false, cell), 8, 9, 10, 11, 12, 13, 14, 15);
}
END_TEST

START_TEST(test_custom_characters_end_at_0x0f) {
    lcd_core core = make_core(TWO_LINES, ON, "\x10");
    fill_cgram(&core);
    ASSERT_ROWS(render_cell(&two_rows, &core, false, 0), 0);
}
END_TEST

START_TEST(test_tall_custom_character_is_selected_by_bits_2_and_1) {
    lcd_core core = make_core(TALL, ON, "\x02\x0B");
    fill_cgram(&core);
    for (unsigned cell = 0; cell < 2; cell++)
        ASSERT_ROWS(render_cell(&one_row, &core, false, cell), 16, 17, 18, 19, 20, 21, 22, 23, 24,
                    25, 26);
}
END_TEST

START_TEST(test_cursor_is_bottom_row_and_follows_shift) {
    lcd_core core = make_core(TWO_LINES, CURSOR, "ab");
    ASSERT_ROWS(render_cell(&two_rows, &core, true, 2), [7] = 31);
    lcd_core_execute_instruction(&core, 0x1C);
    ASSERT_ROWS(render_cell(&two_rows, &core, true, 3), [7] = 31);
    core = make_core(TALL, CURSOR, "");
    ASSERT_ROWS(render_cell(&one_row, &core, true, 0), [10] = 31);
}
END_TEST

START_TEST(test_blink_alternates_glyph_with_all_dots) {
    lcd_core core = make_core(TWO_LINES, BLINK, "-");
    lcd_core_execute_instruction(&core, DDRAM);
    ASSERT_ROWS(render_cell(&two_rows, &core, false, 0), [3] = 31);
    ASSERT_ROWS(render_cell(&two_rows, &core, true, 0), 31, 31, 31, 31, 31, 31, 31, 31);
    ASSERT_ROWS(render_cell(&two_rows, &core, true, 1), 0);
}
END_TEST

START_TEST(test_display_off_hides_text_and_cursor) {
    lcd_core core = make_core(TWO_LINES, 0x0B, "\xFF");
    ASSERT_ROWS(render_cell(&two_rows, &core, true, 0), 0);
    ASSERT_ROWS(render_cell(&two_rows, &core, true, 1), 0);
}
END_TEST

START_TEST(test_one_line_mode_leaves_second_row_undriven) {
    lcd_core core = make_core(ONE_LINE, CURSOR, "\xFF");
    lcd_core_execute_instruction(&core, DDRAM | 0x40);
    lcd_core_write(&core, FULL);
    ASSERT_ROWS(render_cell(&two_rows, &core, true, 16), 0);
    ASSERT_ROWS(render_cell(&two_rows, &core, true, 17), 0);
}
END_TEST

START_TEST(test_tall_font_has_descenders_only_in_one_line_mode) {
    lcd_core core = make_core(TALL, ON, "\xF0");
    ck_assert_uint_eq(render_cell(&one_row, &core, false, 0).rows[9], 16);
    ASSERT_ROWS(render_cell(&two_rows, &core, false, 16), 16, 16);
    lcd_core_execute_instruction(&core, TALL_ON_TWO_LINES);
    ck_assert_uint_eq(render_cell(&one_row, &core, false, 0).rows[8], 0);
    ASSERT_ROWS(render_cell(&two_rows, &core, false, 16), 0);
}
END_TEST

START_TEST(test_descenders_appear_in_row_below) {
    lcd_core core = make_core(TALL, ON, "\xF0  \xF0");
    lcd_dots dots;
    lcd_glass_render_dots(&one_row, &core, false, &dots);
    ck_assert_uint_eq(dots.height, 11);
    lcd_glass_render_dots(&(lcd_glass){.columns = 3, .rows = 4}, &core, false, &dots);
    ck_assert_uint_eq(dots.height, 8);
    for (unsigned cell = 0; cell <= 6; cell += 6) {
        ck_assert_uint_eq(dots.cells[cell].rows[8], 0);
        ASSERT_ROWS(dots.cells[cell + 3], 16, 16);
    }
}
END_TEST

START_TEST(test_dots_are_indexed_from_left_within_cell) {
    lcd_core core = {.display_on = true, .tall_font = _i};
    memset(core.cgram, 0x18, sizeof core.cgram);
    static lcd_dots dots;
    lcd_glass_render_dots(&(lcd_glass){.columns = 1, .rows = 2}, &core, false, &dots);
    for (unsigned x = 0; x < LCD_DOTS_ACROSS; x++)
        ck_assert_int_eq(lcd_dot_is_on(&dots, 0, x, 0), x < 2);
    ck_assert(!lcd_dot_is_on(&dots, 2, 0, 0));
    /* The top of row 3 is unchanged, because no descender line is wired to it. */
    lcd_glass_render_dots(&(lcd_glass){.columns = 1, .rows = 4}, &core, false, &dots);
    ck_assert(lcd_dot_is_on(&dots, 2, 0, 0));
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, test_only_blank_codes_have_no_dots);
    tcase_add_test(tests, test_glyphs_are_distinct);
    tcase_add_test(tests, test_codes_below_0xe0_leave_cursor_row_empty);
    tcase_add_test(tests, test_ascii_rom_marks_unknown_glyphs);
    tcase_add_test(tests, test_left_dot_is_highest_bit);
    tcase_add_test(tests, test_custom_character_shows_five_bits_for_both_codes);
    tcase_add_test(tests, test_custom_characters_end_at_0x0f);
    tcase_add_test(tests, test_tall_custom_character_is_selected_by_bits_2_and_1);
    tcase_add_test(tests, test_cursor_is_bottom_row_and_follows_shift);
    tcase_add_test(tests, test_blink_alternates_glyph_with_all_dots);
    tcase_add_test(tests, test_display_off_hides_text_and_cursor);
    tcase_add_test(tests, test_one_line_mode_leaves_second_row_undriven);
    tcase_add_test(tests, test_tall_font_has_descenders_only_in_one_line_mode);
    tcase_add_test(tests, test_descenders_appear_in_row_below);
    tcase_add_loop_test(tests, test_dots_are_indexed_from_left_within_cell, 0, 2);
}
