/* Tests which levels the model checks, and when the module drives DB. The limits are the
 * ST7066U's. */
#include "tests/support/bare_model.h"

static unsigned get_driven_lines(lcd_ps time) {
    lcd_model_advance(&lcd, time);
    return lcd_model_get_drive(&lcd).mask;
}

START_TEST(test_x_on_absent_pin_is_ignored) {
    config.source.wired = LCD_E | LCD_RS | LCD_DB_HIGH;
    start_model(0);
    send_slow_strobe_pins(READY, (lcd_pins){.level = H, .x = LCD_RW | LCD_DB_LOW});
    finish_model();
    ck_assert_uint_eq(ERRORS(), 0);
}

START_TEST(test_unknown_output_enable_matters_only_on_write) {
    config.source.wired |= LCD_OE;
    start_model(LCD_OE);
    send_slow_strobe_pins(READY, (lcd_pins){.level = _i == 0 ? H : LCD_RW, .x = LCD_OE});
    finish_model();
    ck_assert_uint_eq(COUNT(UNKNOWN_LEVEL), _i == 0);
}

START_TEST(test_floating_lines_during_read_are_ignored) {
    lcd_model_init(&lcd, &config);
    send_slow_strobe_pins(READY, (lcd_pins){.level = LCD_RW, .z = LCD_DB});
    send_slow_strobe(READY + LCD_MS, H);
    finish_model();
    ck_assert_uint_eq(ERRORS(), 0);
}

/* The level appears while R/W is high, or within the read hold time after R/W falls. */
START_TEST(test_level_around_read_does_not_mark_line_driven) {
    lcd_model_init(&lcd, &config);
    send_slow_strobe_pins(READY, (lcd_pins){.level = H, .z = LCD_DB_LOW});
    send_slow_strobe_pins(READY + LCD_MS, (lcd_pins){.level = LCD_RW, .z = LCD_DB});
    set_levels(lcd.now + (_i == 0 ? LCD_US : LCD_NS), _i == 0 ? LCD_RW : 0);
    finish_model();
    ck_assert_uint_eq(COUNT(UNKNOWN_LEVEL), 0);
}

/* Cases: 0, a read; 1, a write whose rise of E precedes the start of the source. */
START_TEST(test_data_setup_and_hold_apply_only_to_timed_write) {
    unsigned address = _i == 0 ? LCD_RW : LCD_RS;
    start_model(_i == 0 ? address : address | LCD_E);
    set_levels(READY, address | LCD_E);
    set_levels(READY + LCD_US, address | LCD_E | LCD_DB);
    set_levels(lcd.now + 1, address | LCD_DB);
    set_levels(lcd.now + 1, address);
    finish_model();
    ck_assert_uint_eq(ERRORS(), 0);
}

START_TEST(test_consecutive_changes_violate_each_hold_once) {
    start_model(0);
    send_slow_strobe(READY, 0x80);
    set_levels(lcd.now + 1, LCD_RS | 0x82);
    set_levels(lcd.now + 1, LCD_RS | LCD_RW | LCD_DB);
    finish_model();
    ck_assert_uint_eq(COUNT(ADDR_HOLD), 1);
    ck_assert_uint_eq(COUNT(DATA_HOLD), 1);
}

START_TEST(test_change_at_fall_is_undecided_only_if_sampled) {
    config.source.sample_period = _i;
    start_model(H);
    set_levels(READY, H | LCD_E);
    set_levels(READY + LCD_US, LCD_RS);
    finish_model();
    ck_assert_int_eq(UNDECIDED(DATA_SETUP), _i);
}

/* The read hold is 10 ns, so with 4 ns samples a change is certainly within it only up to 6 ns. */
START_TEST(test_sampled_contention_needs_margin_of_one_sample) {
    config.source.wired |= LCD_OE;
    config.source.sample_period = 4 * LCD_NS;
    start_model(0);
    send_slow_strobe(READY, LCD_RW);
    set_levels(lcd.now + 6 * LCD_NS + _i, LCD_RW | LCD_OE);
    finish_model();
    ck_assert_uint_eq(COUNT(CONTENTION), _i == 0);
    ck_assert_int_eq(UNDECIDED(CONTENTION), _i);
}

START_TEST(test_module_drives_db_while_e_and_rw_are_high) {
    unsigned level = (_i & 1 ? LCD_E : 0) | (_i & 2 ? LCD_RW : 0);
    start_model(level);
    ck_assert_uint_eq(get_driven_lines(LCD_US), _i == 3 ? LCD_DB : 0);
    set_levels(READY, level ^ LCD_RW);
    ck_assert_uint_eq(get_driven_lines(READY + LCD_US), _i == 1 ? LCD_DB : 0);
}

START_TEST(test_low_lines_need_setup_only_on_8bit_bus) {
    config.start = _i ? LCD_START_8BIT : LCD_START_4BIT;
    start_model(H);
    set_levels(READY, H | LCD_E);
    set_levels(READY + LCD_US, (H + 1) | LCD_E);
    set_levels(READY + LCD_US + LCD_NS, H + 1);
    finish_model();
    ck_assert_uint_eq(COUNT(DATA_SETUP), _i == 1);
}

static const struct {
    unsigned address;
    uint16_t wired;
    uint64_t count;
} long_strobes[] = {{LCD_RW, 0, 1}, {LCD_RW | LCD_RS, 0, 0}, {0, 0, 0}, {LCD_RW, LCD_SDA, 0}};

START_TEST(test_e_held_applies_only_to_parallel_status_read) {
    config.source.wired |= long_strobes[_i].wired;
    start_model(long_strobes[_i].address);
    set_levels(READY, long_strobes[_i].address | LCD_E);
    set_levels(READY + LCD_MS, long_strobes[_i].address);
    finish_model();
    ck_assert_uint_eq(COUNT(E_HELD), long_strobes[_i].count);
}

/* DB7 or DB0 changes 1 µs before the fall of E, and after that only RS changes. */
START_TEST(test_data_setup_starts_at_last_data_line_change) {
    start_model(0);
    set_levels(READY, LCD_E | (_i ? 0x01 : 0x80));
    set_levels(READY + LCD_US, LCD_E | 0x81);
    set_levels(READY + LCD_US + 1, LCD_E | LCD_RS | 0x81);
    set_levels(READY + 2 * LCD_US, LCD_RS | 0x81);
    finish_model();
    ck_assert_int_eq(lcd.results.rules[LCD_RULE_DATA_SETUP].tightest, LCD_US);
}

/* A line that appears constant may have changed during the gap. */
START_TEST(test_resume_marks_all_lines_changed) {
    start_model(0);
    send_slow_strobe(READY, 0);
    lcd_model_resume(&lcd, LCD_START_8BIT);
    ck_assert_uint_eq(lcd.bus.changed_pins, LCD_DB | LCD_RS | LCD_RW);
}

START_TEST(test_late_write_data_is_not_module_output) {
    config.source.recorded = true;
    start_model(0);
    set_levels(READY, LCD_E);
    set_levels(READY + LCD_US, LCD_E | 0x80);
    set_levels(READY + 2 * LCD_US, 0x80);
    send_slow_strobe(READY + LCD_MS, LCD_RW);
    finish_model();
    ck_assert(UNDECIDED(UNANSWERED_READ));
}

START_TEST(test_rw_change_is_not_rs_edge) {
    start_model(0);
    set_levels(READY, LCD_RS);
    set_levels(READY + 1, LCD_RS | LCD_RW);
    set_levels(READY + 2, LCD_RW);
    set_levels(READY + 3, 0);
    finish_model();
    ck_assert(lcd.bus.rs_rise == READY && lcd.bus.rs_fall == READY + 2);
}

START_TEST(test_rs_change_during_strobe_uses_setup_limit) {
    ASSERT_OK(lcd_load_ic("NT3881D", &config.ic, &error));
    start_model(0);
    set_levels(READY, LCD_E);
    set_levels(READY + LCD_US, LCD_E | LCD_RS);
    finish_model();
    ck_assert_int_eq(lcd.results.rules[LCD_RULE_ADDR_SETUP].first.limit, 60 * LCD_NS);
}

START_TEST(test_consecutive_data_changes_violate_hold_once) {
    start_model(0);
    send_slow_strobe(READY, H);
    set_levels(lcd.now + 1, H ^ 0x01);
    set_levels(lcd.now + 1, H ^ 0x03);
    finish_model();
    ck_assert_uint_eq(COUNT(DATA_HOLD), 1);
}

START_TEST(test_each_data_line_has_setup_and_hold) {
    unsigned line = 1U << _i;
    start_model(H);
    set_levels(READY, H | LCD_E);
    set_levels(READY + LCD_US, (H ^ line) | LCD_E);
    set_levels(READY + LCD_US + 1, H ^ line);
    set_levels(READY + LCD_US + 3, H);
    finish_model();
    ck_assert_int_eq(lcd.results.rules[LCD_RULE_DATA_SETUP].worst.measured, 1);
    ck_assert_int_eq(lcd.results.rules[LCD_RULE_DATA_HOLD].worst.measured, 2);
}

START_TEST(test_low_line_going_unknown_is_change) {
    start_model(0);
    send_slow_strobe(READY, LCD_RS);
    apply_pins(lcd.now + 1, (lcd_pins){.level = LCD_RS, .x = _i == 0, .z = _i == 1});
    finish_model();
    ck_assert_uint_eq(COUNT(DATA_HOLD), 1);
}

START_TEST(test_late_level_reports_only_its_line) {
    lcd_model_init(&lcd, &config);
    send_slow_strobe_pins(READY, (lcd_pins){.level = LCD_RS, .z = LCD_DB});
    apply_pins(READY + LCD_MS, (lcd_pins){.z = (uint16_t)(LCD_DB ^ 1 << _i)});
    lcd_model_advance(&lcd, lcd.now);
    ck_assert_uint_eq(COUNT(UNKNOWN_LEVEL), 1);
    /* The other lines were latched no earlier, so the first finding is unchanged. */
    set_levels(READY + 2 * LCD_MS, 0);
    finish_model();
    ck_assert_int_eq(lcd.results.rules[LCD_RULE_UNKNOWN_LEVEL].first.detail, 1 << _i);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, configure_model, nullptr);
    tcase_add_test(tests, test_x_on_absent_pin_is_ignored);
    tcase_add_loop_test(tests, test_unknown_output_enable_matters_only_on_write, 0, 2);
    tcase_add_test(tests, test_floating_lines_during_read_are_ignored);
    tcase_add_loop_test(tests, test_level_around_read_does_not_mark_line_driven, 0, 2);
    tcase_add_loop_test(tests, test_data_setup_and_hold_apply_only_to_timed_write, 0, 2);
    tcase_add_test(tests, test_consecutive_changes_violate_each_hold_once);
    tcase_add_loop_test(tests, test_change_at_fall_is_undecided_only_if_sampled, 0, 2);
    tcase_add_loop_test(tests, test_sampled_contention_needs_margin_of_one_sample, 0, 2);
    tcase_add_loop_test(tests, test_module_drives_db_while_e_and_rw_are_high, 0, 4);
    tcase_add_loop_test(tests, test_low_lines_need_setup_only_on_8bit_bus, 0, 2);
    ADD_FOR_EACH(tests, test_e_held_applies_only_to_parallel_status_read, long_strobes);
    tcase_add_loop_test(tests, test_data_setup_starts_at_last_data_line_change, 0, 2);
    tcase_add_test(tests, test_resume_marks_all_lines_changed);
    tcase_add_test(tests, test_late_write_data_is_not_module_output);
    tcase_add_test(tests, test_rw_change_is_not_rs_edge);
    tcase_add_test(tests, test_rs_change_during_strobe_uses_setup_limit);
    tcase_add_test(tests, test_consecutive_data_changes_violate_hold_once);
    tcase_add_loop_test(tests, test_each_data_line_has_setup_and_hold, 0, 8);
    tcase_add_loop_test(tests, test_low_line_going_unknown_is_change, 0, 2);
    tcase_add_loop_test(tests, test_late_level_reports_only_its_line, 0, 8);
}
