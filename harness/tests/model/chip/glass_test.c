/* Tests the mapping from DDRAM to the glass. */
#include "tests/support/bare_model.h"

START_TEST(test_each_line_drives_40_columns) {
    lcd_glass glass = {.columns = 80, .rows = 1};
    lcd_core core = {.two_lines = true};
    ck_assert_int_eq(lcd_glass_get_address(&glass, &core, 0, 39), 0x27);
    ck_assert_int_eq(lcd_glass_get_address(&glass, &core, 0, 40), LCD_NOT_DRIVEN);
}

static const lcd_glass glasses[] = {{.columns = 16, .rows = 1, .split = true},
                                    {.columns = 16, .rows = 1},
                                    {.columns = 80, .rows = 1},
                                    {.columns = 16, .rows = 2},
                                    {.columns = 20, .rows = 4}};

START_TEST(test_visible_addresses_match_glass_positions) {
    const lcd_glass *glass = &glasses[_i / 2];
    for (lcd_core core = {.two_lines = _i % 2}; core.shift < (uint8_t)LCD_ONE_LINE_CELLS;
         core.shift++) {
        bool is_shown[LCD_DDRAM_SPAN] = {false};
        for (unsigned cell = 0; cell < (unsigned)glass->rows * glass->columns; cell++) {
            int address =
                lcd_glass_get_address(glass, &core, cell / glass->columns, cell % glass->columns);
            if (address != LCD_NOT_DRIVEN)
                is_shown[address] = true;
        }
        for (unsigned address = 0; address < LCD_DDRAM_SPAN; address++)
            if (lcd_glass_is_address_visible(glass, &core, (uint8_t)address) != is_shown[address])
                ck_abort_msg("0x%02X, shifted by %u", address, core.shift);
    }
}

START_TEST(test_screen_is_blank_below_last_row) {
    lcd_core core = {.two_lines = true, .display_on = true, .address = 0x10};
    lcd_core_write(&core, 'H');
    lcd_screen screen;
    lcd_glass_render_screen(&(lcd_glass){.columns = 16, .rows = 2}, &core, &screen);
    ck_assert_uint_eq(screen.codes[2][0], ' ');
}

START_TEST(test_right_half_of_split_row_is_second_line) {
    ck_assert_uint_eq(lcd_glass_get_home_address(&glasses[0], 0, 7), 0x07);
    ck_assert_uint_eq(lcd_glass_get_home_address(&glasses[0], 0, 8), 0x40);
}

START_TEST(test_tall_font_on_largest_glass_stays_in_bounds) {
    start_model(0);
    send_slow_strobe(READY, 0x34);
    send_slow_strobe(READY + LCD_MS, 0x0C);
    finish_model();
    static lcd_dots dots[3];
    memset(dots, 0xFF, sizeof dots);
    lcd_glass_render_dots(&(lcd_glass){.columns = 40, .rows = 2}, &lcd.chip.core, false, dots);
    ck_assert_mem_eq(&dots[1], &dots[2], sizeof *dots);
}

START_TEST(test_one_cell_glass_shows_one_cell) {
    config.glass = (lcd_glass){.columns = 1, .rows = 1};
    config.start = LCD_START_8BIT;
    ck_assert(lcd_glass_is_valid(&config.glass));
    start_model(0);
    send_slow_strobe(READY, H);
    send_slow_strobe(READY + LCD_MS, H);
    finish_model();
    lcd_screen screen;
    lcd_model_screen(&lcd, &screen);
    ck_assert(screen.codes[0][0] == 'H' && screen.codes[0][1] == ' ');
}

START_TEST(test_decrement_writes_right_to_left) {
    static const unsigned bytes[] = {0x0C, 0x04, 0x81, LCD_RS | 'i', H};
    start_model(0);
    for (unsigned i = 0; i < LCD_COUNT_OF(bytes); i++)
        send_slow_strobe(READY + i * LCD_MS, bytes[i]);
    finish_model();
    lcd_screen screen = {0};
    char row[LCD_ROW_TEXT_SIZE];
    lcd_model_screen(&lcd, &screen);
    lcd_screen_format_row(&screen, 0, row);
    ck_assert_str_eq(row, "Hi              ");
}

START_TEST(test_shifted_rows_wrap_within_their_lines) {
    lcd_core core = {.two_lines = true, .display_on = true};
    for (unsigned address = 0; address < LCD_DDRAM_SPAN; address++)
        core.ddram[address] = (uint8_t)address;
    for (; core.shift < 40; core.shift++) {
        lcd_screen screen;
        lcd_glass_render_screen(&(lcd_glass){.columns = 24, .rows = 2}, &core, &screen);
        for (unsigned row = 0; row < 2; row++)
            for (unsigned column = 0; column < 24; column++)
                if (screen.codes[row][column] != 0x40 * row + (column + core.shift) % 40)
                    ck_abort_msg("row %u, column %u, shifted by %u", row, column, core.shift);
    }
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, configure_model, nullptr);
    tcase_add_test(tests, test_each_line_drives_40_columns);
    tcase_add_loop_test(tests, test_visible_addresses_match_glass_positions, 0,
                        2 * (int)LCD_COUNT_OF(glasses));
    tcase_add_test(tests, test_screen_is_blank_below_last_row);
    tcase_add_test(tests, test_right_half_of_split_row_is_second_line);
    tcase_add_test(tests, test_tall_font_on_largest_glass_stays_in_bounds);
    tcase_add_test(tests, test_one_cell_glass_shows_one_cell);
    tcase_add_test(tests, test_decrement_writes_right_to_left);
    tcase_add_test(tests, test_shifted_rows_wrap_within_their_lines);
}
