/* Tests the instruction core. */
#include "tests/support/bare_model.h"

static lcd_core run_instructions(const char *instructions) {
    lcd_core core;
    lcd_core_init(&core);
    for (; *instructions; instructions++)
        lcd_core_execute_instruction(&core, (uint8_t)*instructions);
    return core;
}

/* The addresses to the left and right of the one that `instructions` select. */
static const struct {
    const char *instructions;
    uint8_t left;
    uint8_t right;
} neighbours[] = {{"\x38\x80", 0x67, 0x01}, {"\x38\xA7", 0x26, 0x40}, {"\x38\xC0", 0x27, 0x41},
                  {"\x38\xE7", 0x66, 0x00}, {"\x30\x80", 0x4F, 0x01}, {"\x30\xC0", 0x3F, 0x41},
                  {"\x30\xCF", 0x4E, 0x00}, {"\x38\x40", 0x3F, 0x01}, {"\x38\x7F", 0x3E, 0x00}};

START_TEST(test_shift_moves_one_position_and_wraps) {
    for (uint8_t shift = 0x10; shift <= 0x1F; shift++) {
        lcd_core core = run_instructions(neighbours[_i].instructions);
        uint8_t before = core.address;
        lcd_core_execute_instruction(&core, shift);
        bool is_display = shift >= 0x18;
        bool is_right = shift % 8 >= 4;
        uint8_t next = is_right ? neighbours[_i].right : neighbours[_i].left;
        ck_assert_uint_eq(core.address, is_display ? before : next);
        ck_assert_uint_eq(core.shift, !is_display ? 0 : is_right ? 79 : 1);
    }
}

START_TEST(test_cursor_shift_or_read_refreshes_read_data) {
    lcd_core core = run_instructions("");
    lcd_core_write(&core, 'H');
    ck_assert_uint_eq(lcd_core_peek_data(&core), 'H');
    if (_i)
        lcd_core_end_read(&core);
    else
        lcd_core_execute_instruction(&core, 0x14);
    ck_assert_uint_eq(lcd_core_peek_data(&core), ' ');
}

START_TEST(test_clear_restores_increment_and_function_set_ignores_low_bits) {
    ck_assert(run_instructions("\x04\x01").increment);
    lcd_core core = run_instructions("\x33");
    ck_assert(!core.two_lines && !core.tall_font);
}

START_TEST(test_one_line_ends_at_0x4f) {
    lcd_core core = run_instructions("\x30");
    ck_assert(lcd_core_has_address(&core, 0x4F) && !lcd_core_has_address(&core, 0x50));
}

START_TEST(test_unwritten_cgram_is_checkerboard) {
    start_model(0);
    for (unsigned row = 1; row < LCD_CGRAM_SIZE; row++)
        ck_assert_uint_eq(lcd.chip.core.cgram[row] ^ lcd.chip.core.cgram[row - 1], 0x1F);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, configure_model, nullptr);
    ADD_FOR_EACH(tests, test_shift_moves_one_position_and_wraps, neighbours);
    tcase_add_loop_test(tests, test_cursor_shift_or_read_refreshes_read_data, 0, 2);
    tcase_add_test(tests, test_clear_restores_increment_and_function_set_ignores_low_bits);
    tcase_add_test(tests, test_one_line_ends_at_0x4f);
    tcase_add_test(tests, test_unwritten_cgram_is_checkerboard);
}
