/* Tests the model's API: timestamps, wiring and levels. The vectors cover the instructions and the
 * limits. The limits here are the ST7066U's. */
#include "tests/support/bare_model.h"
#include "tests/support/suite.h"

START_TEST(test_change_at_fall_violates_hold_and_is_not_latched) {
    start_model(H);
    set_levels(READY, H | LCD_E);
    /* The order of the two changes within the timestamp does not matter. */
    set_levels(READY + LCD_US, _i == 0 ? H : LCD_RS | LCD_E | 'x');
    set_levels(READY + LCD_US, LCD_RS | 'x');
    finish_model();
    ck_assert_int_eq(lcd.chip.core.ddram[0], 'H');
    ck_assert_uint_eq(COUNT(DATA_HOLD), 1);
    ck_assert_int_eq(lcd.results.rules[LCD_RULE_DATA_HOLD].worst.measured, 0);
    ck_assert_uint_eq(ERRORS(), 1);
}

START_TEST(test_pulse_within_timestamp_is_not_strobe) {
    start_model(H);
    set_levels(READY, H | LCD_E);
    set_levels(READY, H);
    finish_model();
    ck_assert_uint_eq(lcd.results.strobes, 0);
}

START_TEST(test_invalid_time_is_rejected) {
    start_model(0);
    set_levels(READY, H);
    ck_assert(!lcd_model_pins(&lcd, READY - 1, (lcd_pins){.level = LCD_E}));
    ck_assert(!lcd_model_advance(&lcd, READY - 1));
    ck_assert(!lcd_model_advance(&lcd, LCD_TIME_MAX + 1));
    ck_assert_int_eq(lcd.now, READY);
    ck_assert(lcd_model_advance(&lcd, LCD_TIME_MAX));
}

START_TEST(test_absent_data_lines_read_as_one) {
    config.source.wired = LCD_E | LCD_RS | LCD_DB_HIGH;
    start_model(0);
    send_slow_strobe(READY, LCD_RS | LCD_RW | 0x40);
    finish_model();
    ck_assert_int_eq(lcd.chip.core.ddram[0], 0x4F);
    ck_assert_uint_eq(ERRORS(), 0);
}

START_TEST(test_z_is_error_only_on_driven_line) {
    config.source.four_state = true;
    lcd_model_init(&lcd, &config);
    send_slow_strobe_pins(READY, (lcd_pins){.level = LCD_RS | 0x40, .z = LCD_DB_LOW});
    send_slow_strobe_pins(READY + LCD_MS, (lcd_pins){.level = LCD_RS | 0x40, .z = LCD_DB_LOW});
    lcd_model_advance(&lcd, READY + 2 * LCD_MS);
    ck_assert_int_eq(lcd.chip.core.ddram[0], 0x4F);
    ck_assert_uint_eq(ERRORS(), 0);

    apply_pins(lcd.now, (lcd_pins){.z = 0x0E});
    finish_model();
    const lcd_finding *first = &lcd.results.rules[LCD_RULE_UNKNOWN_LEVEL].first;
    ck_assert_uint_eq(COUNT(UNKNOWN_LEVEL), 2);
    ck_assert_int_eq(first->time, READY + 20 * LCD_US);
    ck_assert_int_eq(first->detail, 0x01);
}

START_TEST(test_low_lines_are_ignored_on_4bit_bus) {
    config.start = LCD_START_4BIT;
    start_model(LCD_RS | 0x40);
    apply_pins(READY, (lcd_pins){.level = LCD_RS | LCD_E | 0x40, .x = 0x01});
    apply_pins(READY + LCD_US - 1, (lcd_pins){.level = LCD_RS | LCD_E | 0x42, .x = 0x01});
    set_levels(READY + LCD_US, LCD_RS | 0x4C);
    send_slow_strobe(READY + 2 * LCD_US, LCD_RS | 0x83);
    finish_model();
    ck_assert_int_eq(lcd.chip.core.ddram[0], 'H');
    ck_assert_uint_eq(ERRORS(), 0);
}

START_TEST(test_e_from_x_to_one_is_rise) {
    lcd_model_init(&lcd, &config);
    apply_pins(0, (lcd_pins){.level = H, .x = LCD_E});
    set_levels(READY, H | LCD_E);
    set_levels(READY + 139 * LCD_NS, H);
    finish_model();
    ck_assert_uint_eq(COUNT(E_WIDTH), 1);
    ck_assert_uint_eq(ERRORS(), 1);
}

START_TEST(test_strobe_without_rise_latches_but_is_not_timed) {
    config.source.power_on_known = false;
    start_model(H | LCD_E);
    set_levels(LCD_NS, 0);
    finish_model();
    ck_assert_int_eq(lcd.chip.core.ddram[0], 'H');
    ck_assert_uint_eq(ERRORS(), 0);
    ck_assert(UNDECIDED(POWER_ON));
}

START_TEST(test_busy_before_power_on_is_skipped_only_if_configured) {
    config.source.skips_busy_before_power_on = _i;
    start_model(0);
    send_slow_strobe(LCD_MS, 0x01);
    send_slow_strobe(LCD_MS + 30 * LCD_US, H);
    finish_model();
    ck_assert_uint_eq(COUNT(POWER_ON), 2);
    ck_assert_uint_eq(COUNT(BUSY), !_i);
}

static const struct {
    lcd_ps width;
    uint64_t count;
    bool undecided;
} sampled_widths[] = {{120000, 1, false}, {120001, 0, true}, {159999, 0, true}, {160000, 0, false}};

START_TEST(test_sampled_violation_needs_margin_of_one_sample) {
    configure_as_capture(20 * LCD_NS);
    start_model(H);
    send_slow_strobe(LCD_MS, H);
    set_levels(READY, H | LCD_E);
    set_levels(READY + sampled_widths[_i].width, H);
    finish_model();
    ck_assert_uint_eq(COUNT(E_WIDTH), sampled_widths[_i].count);
    ck_assert_int_eq(UNDECIDED(E_WIDTH), sampled_widths[_i].undecided);
}

START_TEST(test_sampling_overrides_same_timestamp_rule) {
    configure_as_capture(LCD_US);
    start_model(H);
    send_slow_strobe(LCD_MS, H);
    set_levels(READY, H | LCD_E);
    set_levels(READY + 5 * LCD_US, LCD_RS);
    finish_model();
    ck_assert_uint_eq(ERRORS(), 0);
    ck_assert(UNDECIDED(DATA_HOLD) && UNDECIDED(DATA_SETUP));
}

START_TEST(test_first_strobe_findings_become_one_hint) {
    configure_as_capture(LCD_NS);
    start_model(0);
    for (lcd_ps time = LCD_MS; time <= 2 * LCD_MS; time += LCD_MS) {
        set_levels(time, LCD_E | 0x38);
        set_levels(time + 10 * LCD_NS, 0x0C);
        lcd_model_advance(&lcd, time + LCD_US);
        ck_assert_uint_eq(COUNT(STARTUP_STROBE), 1);
        ck_assert_uint_eq(COUNT(E_WIDTH), time == LCD_MS ? 0 : 1);
    }
}

START_TEST(test_capture_uses_recorded_busy_flag) {
    configure_as_capture(LCD_NS);
    start_model(0);
    send_slow_strobe(LCD_MS, 0x38);
    send_slow_strobe(2 * LCD_MS, 0x01);
    send_slow_strobe(3 * LCD_MS, LCD_RW | (_i == 0 ? 0x00 : 0x80));
    send_slow_strobe(3 * LCD_MS + 100 * LCD_US, H);
    finish_model();
    ck_assert_uint_eq(COUNT(BUSY), _i == 0 ? 0 : 1);
    ck_assert_uint_eq(COUNT(BUSY_MARGIN), 0);
}

START_TEST(test_without_oe_only_x_shows_contention) {
    config.source.four_state = true;
    start_model(0);
    send_slow_strobe_pins(READY, (lcd_pins){.level = LCD_RW, .x = _i == 0 ? 0 : 0x80});
    finish_model();
    ck_assert_uint_eq(COUNT(CONTENTION), (unsigned)_i);
    ck_assert_int_eq(UNDECIDED(CONTENTION), _i == 0);
}

START_TEST(test_read_has_deadlines_for_delay_and_hold) {
    start_model(LCD_RS | LCD_RW);
    set_levels(READY, LCD_RS | LCD_RW | LCD_E);
    lcd_model_advance(&lcd, READY);
    ck_assert_int_eq(lcd_model_get_deadline(&lcd), READY + 100 * LCD_NS);
    ck_assert_int_eq(lcd_model_get_drive(&lcd).level, 0xFF ^ ' ');
    set_levels(READY + LCD_US, LCD_RS | LCD_RW);
    lcd_model_advance(&lcd, READY + LCD_US);
    ck_assert_int_eq(lcd_model_get_drive(&lcd).level, ' ');
    ck_assert_int_eq(lcd_model_get_deadline(&lcd), READY + LCD_US + 10 * LCD_NS);
    lcd_model_advance(&lcd, lcd_model_get_deadline(&lcd));
    ck_assert_int_eq(lcd_model_get_drive(&lcd).mask, 0);
    ck_assert_int_eq(lcd_model_get_deadline(&lcd), READY + LCD_US + 37 * LCD_US);
    lcd_model_advance(&lcd, lcd_model_get_deadline(&lcd));
    ck_assert(!lcd_model_is_busy(&lcd));
    ck_assert_int_eq(lcd_model_get_deadline(&lcd), LCD_NEVER);
}

START_TEST(test_data_read_is_timed_from_rise) {
    start_model(0);
    send_slow_strobe(READY, 0x80);
    send_slow_strobe(READY + 47 * LCD_US - _i, LCD_RS | LCD_RW);
    finish_model();
    ck_assert_uint_eq(COUNT(BUSY), (unsigned)_i);
}

START_TEST(test_times_scale_with_oscillator) {
    config.fosc_hz = 135000;
    start_model(0);
    send_slow_strobe(READY, 0x01);
    lcd_model_advance(&lcd, lcd.now);
    ck_assert_int_eq(lcd_model_get_deadline(&lcd) - lcd.now, 3040 * LCD_US);
}

START_TEST(test_unfinished_status_read_reports_e_held) {
    start_model(LCD_RW);
    set_levels(READY, LCD_RW | LCD_E);
    finish_model();
    ck_assert_uint_eq(COUNT(E_HELD), 1);
}

START_TEST(test_low_nibble_start_skips_first_strobe) {
    config.start = LCD_START_4BIT_LOW_NIBBLE;
    start_model(0);
    send_slow_strobe(READY, LCD_RS | 0x10);
    send_slow_strobe(READY + LCD_MS, LCD_RS | 0x40);
    send_slow_strobe(READY + 2 * LCD_MS, LCD_RS | 0x80);
    finish_model();
    lcd_screen screen;
    lcd_model_screen(&lcd, &screen);
    ck_assert_int_eq(screen.codes[0][0], 'H');
    ck_assert_uint_eq(lcd.results.transactions, 1);
}

START_TEST(test_copy_is_snapshot) {
    start_model(0);
    send_slow_strobe(READY, H);
    lcd_model copy = lcd;
    send_slow_strobe(READY + LCD_MS, LCD_RS | 'i');
    finish_model();
    lcd_model_finish(&copy, READY + LCD_S);
    ck_assert_mem_eq(lcd.chip.core.ddram, "Hi", 2);
    ck_assert_mem_eq(copy.chip.core.ddram, "H ", 2);
}

START_TEST(test_blink_half_period_is_409_6_ms_at_250_khz) {
    const lcd_ps half = 409600 * LCD_US;
    config.fosc_hz = 250000;
    config.source.power_on = LCD_MS;
    config.source.power_on_known = _i == 1;
    start_model(0);
    lcd_ps origin = _i * LCD_MS;
    bool first = lcd_model_blink_is_dark(&lcd, origin);
    ck_assert(lcd_model_blink_is_dark(&lcd, origin + half - 1) == first);
    ck_assert(lcd_model_blink_is_dark(&lcd, origin + half) != first);
    ck_assert(lcd_model_blink_is_dark(&lcd, origin + 2 * half) == first);
    ck_assert(lcd_model_blink_is_dark(&lcd, origin - 1) != first);
}

START_TEST(test_tick_time_is_computed_from_index) {
    ck_assert_int_eq(lcd_tick_to_time(1, 27000000), 37037);
    ck_assert_int_eq(lcd_tick_to_time(INT64_C(27000000) * 3600, 27000000), 3600 * LCD_S);
    ck_assert_int_eq(lcd_tick_to_time(LCD_TIME_MAX / LCD_S, 1), LCD_TIME_MAX);
    ck_assert_int_eq(lcd_tick_to_time(INT64_MAX, 27000000), LCD_NEVER);
    ck_assert_int_eq(lcd_time_to_tick(37037, 27000000), 1);
    ck_assert_int_eq(lcd_time_to_tick(37038, 27000000), 2);
}

/* The level of E before a timestamp, and its two levels within that timestamp. */
static const struct {
    const char *levels;
    uint64_t glitches;
} instants[] = {{"010", 1}, {"101", 1}, {"011", 0}, {"001", 0}, {"000", 0}, {"0x0", 0},
                {"1x1", 0}, {"1z1", 0}, {"x1x", 0}, {"z1z", 0}, {"01x", 0}, {"01z", 0}};

START_TEST(test_only_complete_pulse_within_timestamp_is_glitch) {
    lcd_model_init(&lcd, &config);
    for (int i = 0; i < 3; i++) {
        char level = instants[_i].levels[i];
        apply_pins(i == 0 ? 0 : READY,
                   (lcd_pins){.level = (uint16_t)(i | (level == '1' ? LCD_E : 0)),
                              .x = level == 'x' ? LCD_E : 0,
                              .z = level == 'z' ? LCD_E : 0});
    }
    ck_assert_uint_eq(COUNT(E_GLITCH), instants[_i].glitches);
}

START_TEST(test_initial_levels_may_change_within_timestamp) {
    start_model(LCD_E);
    set_levels(0, 0);
    ck_assert_uint_eq(COUNT(E_GLITCH), 0);
}

START_TEST(test_early_finish_applies_pending_change) {
    start_model(0);
    send_slow_strobe(READY, H);
    lcd_model_finish(&lcd, 0);
    ck_assert_int_eq(lcd.chip.core.ddram[0], 'H');
    ck_assert_int_eq(lcd.now, READY + 20 * LCD_US);
}

/* The hold ends 10 ns after the fall, and the data would be valid 100 ns after the rise. */
START_TEST(test_short_read_has_no_data_valid_deadline) {
    start_model(LCD_RW);
    set_levels(READY, LCD_RW | LCD_E);
    set_levels(READY + 50 * LCD_NS, LCD_RW);
    lcd_model_advance(&lcd, READY + 60 * LCD_NS);
    ck_assert_int_eq(lcd_model_get_deadline(&lcd), LCD_NEVER);
}

static void fail_on_finding(void *context, const lcd_model *model, const lcd_finding *finding) {
    (void)context, (void)model, (void)finding;
    ck_abort();
}

START_TEST(test_mid_stream_start_has_two_lines_and_no_finding) {
    config.start = LCD_START_8BIT;
    config.observer.finding = fail_on_finding;
    start_model(0);
    send_slow_strobe(READY, H);
    finish_model();
    ck_assert(lcd.chip.core.two_lines);
}

START_TEST(test_second_finish_repeats_no_hint) {
    start_model(0);
    send_slow_strobe(READY, H);
    finish_model();
    finish_model();
    ck_assert_uint_eq(COUNT(DISPLAY_OFF), 1);
    ck_assert(lcd.results.rules[LCD_RULE_DISPLAY_OFF].first.has_transaction);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, configure_model, nullptr);
    tcase_add_loop_test(tests, test_change_at_fall_violates_hold_and_is_not_latched, 0, 2);
    tcase_add_test(tests, test_pulse_within_timestamp_is_not_strobe);
    tcase_add_test(tests, test_invalid_time_is_rejected);
    tcase_add_test(tests, test_absent_data_lines_read_as_one);
    tcase_add_test(tests, test_z_is_error_only_on_driven_line);
    tcase_add_test(tests, test_low_lines_are_ignored_on_4bit_bus);
    tcase_add_test(tests, test_e_from_x_to_one_is_rise);
    tcase_add_test(tests, test_strobe_without_rise_latches_but_is_not_timed);
    tcase_add_loop_test(tests, test_busy_before_power_on_is_skipped_only_if_configured, 0, 2);
    ADD_FOR_EACH(tests, test_sampled_violation_needs_margin_of_one_sample, sampled_widths);
    tcase_add_test(tests, test_sampling_overrides_same_timestamp_rule);
    tcase_add_test(tests, test_first_strobe_findings_become_one_hint);
    tcase_add_loop_test(tests, test_capture_uses_recorded_busy_flag, 0, 2);
    tcase_add_loop_test(tests, test_without_oe_only_x_shows_contention, 0, 2);
    tcase_add_test(tests, test_read_has_deadlines_for_delay_and_hold);
    tcase_add_loop_test(tests, test_data_read_is_timed_from_rise, 0, 2);
    tcase_add_test(tests, test_times_scale_with_oscillator);
    tcase_add_test(tests, test_unfinished_status_read_reports_e_held);
    tcase_add_test(tests, test_low_nibble_start_skips_first_strobe);
    tcase_add_test(tests, test_copy_is_snapshot);
    tcase_add_loop_test(tests, test_blink_half_period_is_409_6_ms_at_250_khz, 0, 2);
    tcase_add_test(tests, test_tick_time_is_computed_from_index);
    ADD_FOR_EACH(tests, test_only_complete_pulse_within_timestamp_is_glitch, instants);
    tcase_add_test(tests, test_initial_levels_may_change_within_timestamp);
    tcase_add_test(tests, test_early_finish_applies_pending_change);
    tcase_add_test(tests, test_short_read_has_no_data_valid_deadline);
    tcase_add_test(tests, test_mid_stream_start_has_two_lines_and_no_finding);
    tcase_add_test(tests, test_second_finish_repeats_no_hint);
}
