/* Tests the chip's timing through the model. */
#include "tests/support/bare_model.h"

START_TEST(test_address_updates_1_5_periods_after_flag_clears) {
    ASSERT_OK(lcd_load_ic("HD44780U", &config.ic, &error));
    config.fosc_hz = 135000;
    start_model(0);
    send_slow_strobe(READY, H);
    /* The flag clears at 74 µs and the address lags by 11.111112 µs; the read rises 10 µs into its
     * strobe. */
    send_slow_strobe(lcd.now + 64 * LCD_US + 11111111 + _i, LCD_RW);
    ck_assert_uint_eq(lcd_model_get_drive(&lcd).level, (unsigned)_i);
}

START_TEST(test_assume_ready_clears_busy_flag) {
    start_model(0);
    lcd_model_assume_ready(&lcd);
    ck_assert(!lcd_model_is_busy(&lcd));
}

START_TEST(test_blink_keeps_period_before_time_zero) {
    config.fosc_hz = 250000;
    start_model(0);
    ck_assert(lcd_model_blink_is_dark(&lcd, 1 - 819200 * LCD_US) ==
              lcd_model_blink_is_dark(&lcd, 1));
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, configure_model, nullptr);
    tcase_add_loop_test(tests, test_address_updates_1_5_periods_after_flag_clears, 0, 2);
    tcase_add_test(tests, test_assume_ready_clears_busy_flag);
    tcase_add_test(tests, test_blink_keeps_period_before_time_zero);
}
