/* Tests a module with two chips, each of which drives two rows of a 40x4 glass. */
#include "chip/display.h"
#include "tests/support/suite.h"

/* Bits D, C and B of Display Control are the low three bits of the loop index. */
START_TEST(test_cursor_shows_at_address_counter_while_display_is_on) {
    bool display_on = _i & 4;
    bool is_shown = display_on && (_i & 3);
    for (unsigned cursor_row = 0; cursor_row < 4; cursor_row++) {
        lcd_display display = {.glass = {.columns = 40, .rows = 4}};
        lcd_core *core = &display.cores[cursor_row / 2];
        *core = (lcd_core){.address = cursor_row % 2 ? 0x45 : 0x05,
                           .two_lines = true,
                           .display_on = display_on,
                           .cursor_on = _i & 2,
                           .blink_on = _i & 1};
        for (unsigned row = 0; row < 4; row++)
            for (unsigned column = 0; column < 40; column++)
                ck_assert_ptr_eq(lcd_display_find_cursor(&display, row, column),
                                 is_shown && row == cursor_row && column == 5 ? core : nullptr);
    }
}

/* Returns a display whose chips are both in two-line mode, and on. */
static lcd_display create_display(void) {
    lcd_display display = {.glass = {.columns = 40, .rows = 4}};
    for (unsigned chip = 0; chip < 2; chip++) {
        lcd_core_init(&display.cores[chip]);
        lcd_core_execute_instruction(&display.cores[chip], 0x38);
        lcd_core_execute_instruction(&display.cores[chip], 0x0C);
    }
    return display;
}

START_TEST(test_visible_cursor_takes_precedence) {
    lcd_display display = create_display();
    lcd_core_execute_instruction(&display.cores[0], 0x83);
    lcd_core_execute_instruction(&display.cores[1], 0xC7);
    lcd_cursor cursor = lcd_display_get_cursor(&display);
    ck_assert(cursor.is_on_glass && cursor.row == 0 && cursor.column == 3);
    ck_assert(!cursor.underline && !cursor.blink);

    lcd_core_execute_instruction(&display.cores[1], 0x0E);
    cursor = lcd_display_get_cursor(&display);
    ck_assert(cursor.is_on_glass && cursor.row == 3 && cursor.column == 7);
    ck_assert(cursor.underline && !cursor.blink);
}

/* The second chip defines the top row of glyph 1, and shows it in its last cell. */
START_TEST(test_second_chip_shows_its_custom_glyph_on_lower_rows) {
    lcd_display display = create_display();
    lcd_core_execute_instruction(&display.cores[1], 0x48);
    lcd_core_write(&display.cores[1], 0xF1);
    lcd_core_execute_instruction(&display.cores[1], 0xE7);
    lcd_core_write(&display.cores[1], 0x01);

    ck_assert(!lcd_display_get_custom_glyph(&display, 0).is_defined);
    lcd_custom_glyph glyph = lcd_display_get_custom_glyph(&display, 1);
    ck_assert(glyph.is_defined);
    ck_assert_int_eq(glyph.rows[0], 0x11);
    ck_assert_int_eq(glyph.rows[1], LCD_UNDEFINED_ROW);

    lcd_dots dots;
    lcd_display_get_dots(&display, false, &dots);
    ck_assert_uint_eq(dots.glass.rows, 4);
    for (unsigned cell = 0; cell < 160; cell++)
        ck_assert_uint_eq(dots.cells[cell].rows[0], cell == 159 ? 0x11 : 0);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, test_cursor_shows_at_address_counter_while_display_is_on, 0, 8);
    tcase_add_test(tests, test_visible_cursor_takes_precedence);
    tcase_add_test(tests, test_second_chip_shows_its_custom_glyph_on_lower_rows);
}
