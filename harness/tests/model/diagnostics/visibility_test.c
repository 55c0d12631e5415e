/* Tests the count and the first occurrence of each hint about text that is not visible. */
#include "diagnostics/detail.h"
#include "internal.h"
#include "tests/model/script.h"

#define AGAIN LCD_PARTLY_DONE
#define ONE_LINE "{30 0C}"
#define GLYPH "........" /* eight glyph rows that are printable */

typedef struct {
    const char *script;
    uint64_t count;
    int64_t detail;
} program;

static void assert_hint(lcd_rule rule, const program *run) {
    run_script(run->script);
    assert_findings(rule, run->count, run->detail);
}

static const program off_the_glass[] = {
    {ON "{8F}a^b c", 2, 0},
    {ON "{CF}a^b", 1, 0},
    {ON "{90}  ", 0, 0},
    {ON "{90}^a{01 90}b", 2, 0},
    {ON "{01 90}^a{01}", 1, 0},
    /* A display shift before or after the write explains the text, but not across a Clear. */
    {ON "{90}a{18}", 0, 0},
    {ON "{90}a{1C 02}", 0, 0},
    {ON "{18 A0}a", 0, 0},
    {ON "{90}a{07}b", 0, 0},
    {ON "{90}^a{14}", 1, 0},
    {ON "{90}^a{80}b", 1, 0},
    {ON "{18 02 90}^a", 1, 0},
    {ON "{90}^a{01 18}", 1, 0},
    /* A DDRAM read also explains the text. */
    {ON "{90}a{90}?", 0, 0},
    {ON "{90}^a{40}?", 1, 0},
    {ON "{90}^a{01}?", 1, 0},
    /* From address 0x40 up, one-line-mode is reported instead. */
    {ONE_LINE "{BF}^ab", 1, 0},
};

START_TEST(test_offscreen_text_is_reported_unless_explained) {
    assert_hint(LCD_RULE_OFFSCREEN_WRITE, &off_the_glass[_i]);
}

static const program in_cgram[] = {
    {ON "{40}\x1F^ab", 2, 0},
    {ON "{40}^a{48}b{80}", 2, 0},
    /* Complete glyphs are accepted if each is later shown, by either of its codes. */
    {ON "{48}" GLYPH "{80}\x01", 0, 0},
    {ON "{78}" GLYPH "{80}\x0F", 0, 0},
    {ON "{48}" GLYPH GLYPH "{80}\x01\x02", 0, 0},
    {ON "\x01{48}" GLYPH, 0, 0},
    {ON "{48}^" GLYPH, 8, 0},
    {ON "{48}^" GLYPH "{80}\x02", 8, 0},
    {ON "{40}^" GLYPH "{80}\x10", 8, 0},
    {ON "{48}^" GLYPH GLYPH "{80}\x01", 16, 0},
    {ON "{48}^" GLYPH GLYPH "{80}\x02", 16, 0},
    {ON "{48}^" GLYPH "{50}" GLYPH "{80}\x02", 16, 0},
    {ON "{48}^.......{80}\x01", 7, 0},
    {ON "{48}^" GLYPH ".{80}\x01\x02", 9, 0},
    /* A glyph with no printable rows need not be shown, nor an incomplete one. */
    {ON "{48}" GLYPH "\x01\x01\x01\x01\x01\x01\x01\x01{80}\x01", 0, 0},
    {ON "{50}^a{48}" GLYPH "{80}\x01", 1, 0},
    /* Only an instruction that sets the address ends a run of rows. */
    {ON "{48}....{0C}....{01}\x01", 0, 0},
    {ON "{48}^....{4C}....{02}\x01", 8, 0},
    /* A CGRAM read explains all earlier CGRAM writes. */
    {ON "{40}a?", 0, 0},
    {ON "{40}a{40}?", 0, 0},
    {ON "{40}" GLYPH "{40}?", 0, 0},
    {ON "{40}^a{80}?", 1, 0},
};

START_TEST(test_cgram_text_is_reported_unless_explained) {
    assert_hint(LCD_RULE_CGRAM_TEXT, &in_cgram[_i]);
}

static const program while_off[] = {
    {"{38} ^ab", 2, 0},       {"{38}^a{08 06}", 1, 0}, {"{38}^a{40}?", 1, 0},
    {ON "a{08}^b", 1, AGAIN}, {"{38}a{0C 08}", 0, 0},  {"{38}a{80}?", 0, 0},
    {"{38 40}a", 0, 0},
};

START_TEST(test_text_with_display_off_is_reported_unless_explained) {
    assert_hint(LCD_RULE_DISPLAY_OFF, &while_off[_i]);
}

static const lcd_glass two_rows = {.columns = 16, .rows = 2};
static const lcd_glass one_row = {.columns = 16, .rows = 1};
static const lcd_glass split_row = {.columns = 16, .rows = 1, .split = true};

typedef struct {
    const lcd_glass *glass;
    program run;
} program_on_glass;

static const program_on_glass on_line_2[] = {
    {&two_rows, {ONE_LINE "{BF}a^bc", 2, 0}},
    {&two_rows, {ONE_LINE "{C0}^a{30}", 1, 0}},
    {&two_rows, {ONE_LINE "{C0}a{38}", 0, 0}},
    {&two_rows, {ONE_LINE "{C0}a{C0}?", 0, 0}},
    {&two_rows, {ON "{D0}a", 0, 0}},
    {&one_row, {ONE_LINE "{C0}a", 0, 0}},
    {&split_row, {ONE_LINE "{87}a^b", 1, 0}},
    {&split_row, {ON "{87}ab", 0, 0}},
    /* 0x3F is a reset nibble with DB3-DB0 unconnected, not a request for two lines. */
    {&two_rows, {"{38}" ONE_LINE "{C0}^a", 1, AGAIN}},
    {&two_rows, {"{3E}" ONE_LINE "{C0}^a", 1, AGAIN}},
    {&two_rows, {"{3F}" ONE_LINE "{C0}^a", 1, 0}},
};

START_TEST(test_second_line_text_needs_two_line_mode) {
    config.glass = *on_line_2[_i].glass;
    assert_hint(LCD_RULE_ONE_LINE_MODE, &on_line_2[_i].run);
}

static const program shifted[] = {
    {ON "{07}^ab", 2, 0},
    {ON "{07}^a {0C}", 1, 0},
    {ON "{07}^a{01 07}b", 2, 0},
    {ON "{07}^a{40}?", 1, 0},
    {ONE_LINE "{07}^a", 1, 0},
    /* The host may shift the text back, or use DDRAM as memory. */
    {ON "{07}a{02}", 0, 0},
    {ON "{07}a{1C}", 0, 0},
    {ON "{07}a{80}?", 0, 0},
    /* Some text was visible when it was written, although it has since shifted off. */
    {ON "{07}a{82}b ", 0, 0},
    /* Other text is still visible, in the first or the last cell. */
    {ON "{81}x{80 07}a", 0, 0},
    {ON "{D0}x{80 07}a", 0, 0},
    {ON "{91}x{D1}x{80 07}^a", 1, 0},
    {ON "{C0}x{80 07}^a", 1, 0},
    {ON "{81}x{80 07}a{01 07}^b", 1, 0},
};

START_TEST(test_shifted_off_requires_blank_glass) {
    assert_hint(LCD_RULE_SHIFTED_OFF, &shifted[_i]);
}

#define SIZE(columns, rows) ((rows) << 16 | (columns) << 8)

static const program for_other_glass[] = {
    {ON "{8F}a^b", 1, SIZE(20, 2)},
    {ON "{CF}a^b", 1, SIZE(20, 2)},
    {ON "{91}^a", 1, SIZE(20, 2) | LCD_SIZE_IS_INTENDED},
    {ON "{D1}^a", 1, SIZE(20, 2) | LCD_SIZE_IS_INTENDED},
    {ON "{8F}a^b{CF}ab", 1, SIZE(20, 2) | LCD_SIZE_IS_INTENDED},
    {ON "{94}^ab{80}c", 1, SIZE(20, 4) | LCD_SIZE_IS_INTENDED},
    /* Clear and Home do not count as addressing a cell. */
    {ON "{90 02}                ^a", 1, SIZE(20, 2)},
    {ON "{94}a{18}", 0, 0},
};

START_TEST(test_addressed_cells_determine_suggested_size) {
    assert_hint(LCD_RULE_WRONG_SIZE, &for_other_glass[_i]);
}

static const program_on_glass initializations[] = {
    {&two_rows, {"", 0, 0}},
    {&two_rows, {"{^06 01}", 1, 0}},
    {&one_row, {"^ab", 1, 0}},
    {&two_rows, {"{^30 01}", 1, LCD_PARTLY_DONE}},
    {&two_rows, {"{^38 30}", 1, LCD_PARTLY_DONE}},
    {&split_row, {"{^30}", 1, LCD_PARTLY_DONE}},
    {&one_row, {"{30}", 0, 0}},
    {&two_rows, {"{38}", 0, 0}},
    {&two_rows, {"{0C}", 0, 0}},
    {&two_rows, {"{0C 08}", 0, 0}},
};

START_TEST(test_display_is_initialized_by_line_mode_or_display_on) {
    config.glass = *initializations[_i].glass;
    assert_hint(LCD_RULE_NOT_INITIALISED, &initializations[_i].run);
}

START_TEST(test_mid_stream_display_counts_as_initialized) {
    config.start = LCD_START_8BIT;
    run_script("{08}a");
    ck_assert_uint_eq(COUNT(NOT_INITIALISED), 0);
    ck_assert_uint_eq(COUNT(DISPLAY_OFF), 1);
}

START_TEST(test_display_stays_initialized_after_finish) {
    run_script(ON);
    send_script("a");
    finish_model();
    ck_assert_uint_eq(COUNT(NOT_INITIALISED), 0);
}

static const struct {
    const char *instruction;
    uint64_t count;
} addressings[] = {{"{01}", 1}, {"{02}", 1}, {"{80}", 1}, {"{06}", 0}, {"{38}", 0}};

START_TEST(test_mid_stream_address_is_known_once_set) {
    config.start = LCD_START_8BIT;
    start_model(0);
    send_script(addressings[_i].instruction);
    send_script("0123456789ABCDEF^x");
    finish_model();
    assert_findings(LCD_RULE_OFFSCREEN_WRITE, addressings[_i].count, 0);
}

START_TEST(test_cgram_text_is_any_printable_code) {
    for (unsigned code = 0; code < 256; code++) {
        start_model(0);
        send_slow_strobe(READY, 0x40);
        send_slow_strobe(READY + LCD_MS, LCD_RS | code);
        finish_model();
        ck_assert_uint_eq(COUNT(CGRAM_TEXT), code >= ' ' && code <= '~');
    }
}

/* Cases: 0, no address is set; 1, an address is set; 2, an address is set before a gap. */
START_TEST(test_offscreen_write_needs_known_address) {
    config.start = LCD_START_8BIT;
    start_model(0);
    send_slow_strobe(READY, _i == 0 ? 0x06 : 0x80);
    if (_i == 2)
        lcd_model_resume(&lcd, LCD_START_8BIT);
    for (int column = 1; column <= 20; column++)
        send_slow_strobe(READY + column * LCD_MS, H);
    finish_model();
    ck_assert_uint_eq(COUNT(OFFSCREEN_WRITE), _i == 1 ? 4 : 0);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, configure_model, nullptr);
    ADD_FOR_EACH(tests, test_offscreen_text_is_reported_unless_explained, off_the_glass);
    ADD_FOR_EACH(tests, test_cgram_text_is_reported_unless_explained, in_cgram);
    ADD_FOR_EACH(tests, test_text_with_display_off_is_reported_unless_explained, while_off);
    ADD_FOR_EACH(tests, test_second_line_text_needs_two_line_mode, on_line_2);
    ADD_FOR_EACH(tests, test_shifted_off_requires_blank_glass, shifted);
    ADD_FOR_EACH(tests, test_addressed_cells_determine_suggested_size, for_other_glass);
    ADD_FOR_EACH(tests, test_display_is_initialized_by_line_mode_or_display_on, initializations);
    tcase_add_test(tests, test_mid_stream_display_counts_as_initialized);
    tcase_add_test(tests, test_display_stays_initialized_after_finish);
    ADD_FOR_EACH(tests, test_mid_stream_address_is_known_once_set, addressings);
    tcase_add_test(tests, test_cgram_text_is_any_printable_code);
    tcase_add_loop_test(tests, test_offscreen_write_needs_known_address, 0, 3);
}
