/* Tests that each injected fault is reported first, across buses, initializations, lines and
 * texts. */
#include "diagnostics/detail.h"
#include "internal.h"
#include "tests/model/fault_injection.h"

static const char *const texts[] = {GREETING, "Hi", "42", "OK"};

START_TEST(test_rs_falling_with_e_reports_rs_lost) {
    create_initialized_host(_i);
    size_t from = d.w.count;
    driver_send_text(&d, texts[_i / HOSTS]);
    for (sample *s = d.w.samples + from; s < d.w.samples + d.w.count; s += 3) {
        s[1].pins.level &= (uint16_t)~LCD_RS;
        s[2].pins.level &= (uint16_t)~LCD_RS;
    }
    run_waveform();
    assert_explains_all(LCD_RULE_RS_LOST, "fell again as E rose");
}

/* A digit executes as Function Set, which changes the pairing of the nibbles. */
START_TEST(test_text_executed_as_home_follows_from_rs_lost) {
    create_initialized_host(1);
    d.nibble_gap = d.wait;
    size_t from = d.w.count;
    driver_send_text(&d, "Temp: 23.5 C");
    for (sample *s = d.w.samples + from; s < d.w.samples + d.w.count; s += 3) {
        s[1].pins.level &= (uint16_t)~LCD_RS;
        s[2].pins.level &= (uint16_t)~LCD_RS;
    }
    run_waveform();
    ck_assert_uint_gt(lcd.results.rules[LCD_RULE_BUSY].count, 0);
    assert_explains_all(LCD_RULE_RS_LOST, "fell again as E rose");
}

START_TEST(test_nibbles_in_8bit_mode_report_bus_width) {
    d = driver_create(4);
    d.low = (low_lines)(_i % LOW_RANDOM);
    d.nibble_gap = _i / LOW_RANDOM % 2 ? d.wait : LCD_US;
    static const uint8_t set_up[] = {0x38, 0x0C, 0x01, 0x06};
    for (size_t i = 0; i < sizeof set_up; i++)
        driver_send_byte(&d, set_up[i]);
    driver_send_text(&d, "The quick brown\nfox jumps over");
    config = driver_get_config(&d);
    run_waveform();
    assert_explains_all(LCD_RULE_BUS_WIDTH, "sends nibbles");
}

START_TEST(test_nibbles_after_8bit_initialization_report_bus_width) {
    create_initialized_host(0);
    for (const char *letter = "Hello, world"; *letter; letter++) {
        driver_send_strobe(&d, LCD_RS | (*letter & 0xF0), _i ? d.wait : LCD_US);
        driver_send_strobe(&d, LCD_RS | (*letter << 4 & 0xF0), d.wait);
    }
    run_waveform();
    assert_explains_all(LCD_RULE_BUS_WIDTH, "sends nibbles");
}

START_TEST(test_bytes_in_4bit_mode_report_bus_width) {
    d = driver_create(8);
    static const uint8_t set_up[][4] = {{0x28, 0x0C, 0x01, 0x06}, {0x38, 0x0C, 0x28, 0x01}};
    for (size_t i = 0; i < sizeof set_up[0]; i++)
        driver_send_byte(&d, set_up[_i % 2][i]);
    driver_send_text(&d, texts[_i / 2]);
    config = driver_get_config(&d);
    run_waveform();
    ASSERT_CONTAINS(describe_worst_finding(LCD_RULE_BUS_WIDTH).text, "sends bytes");
    /* With DB4 always low, the traffic is also consistent with a host that sent 0x38. */
    if (lcd.results.rules[LCD_RULE_STUCK_LINE].count == 0 || _i < 2)
        assert_explains_all(LCD_RULE_BUS_WIDTH, "Keep DL high");
}

START_TEST(test_spurious_nibble_is_located) {
    create_initialized_host(3);
    driver_send_text(&d, _i % 2 ? "Hel" : "");
    lcd_ps spurious = d.now + 700 * LCD_NS;
    driver_send_strobe(&d, (_i / 2 ? LCD_RS : 0) | 0x50, LCD_MS);
    driver_send_text(&d, GREETING);
    run_waveform();
    assert_explains_all(LCD_RULE_NIBBLE_MISMATCH, "A stray nibble 0x5");
    ck_assert_int_eq(lcd.results.evidence.misalignment.time, spurious);
}

START_TEST(test_misalignment_without_rs_change_alters_busy_fix) {
    create_initialized_host(3);
    driver_send_text(&d, "a");
    driver_send_strobe(&d, LCD_RS | 0x50, LCD_MS);
    driver_send_text(&d, "slipped");
    run_waveform();
    ASSERT_CONTAINS(describe_worst_finding(LCD_RULE_BUSY).text, "A stray nibble 0x5");
}

START_TEST(test_fast_host_has_no_spurious_nibble) {
    create_initialized_host(3);
    d.nibble_gap = _i ? LCD_US : 100 * LCD_US;
    d.wait = LCD_US;
    driver_send_text(&d, GREETING);
    run_waveform();
    assert_explains_all(LCD_RULE_BUSY, "Wait longer, or poll");
}

static const struct {
    lcd_ps glitch;
    lcd_ps others;
    lcd_ps sample_period;
} glitches[] = {{20 * LCD_NS, 500 * LCD_NS, 0},
                {100 * LCD_NS, 500 * LCD_NS, 0},
                {300 * LCD_NS, 10 * LCD_US, 0},
                {LCD_US, 8 * LCD_US, LCD_US}};

START_TEST(test_single_short_pulse_reports_glitch) {
    d = driver_create(_i % 2 ? 4 : 8);
    d.width = glitches[_i / 2].others;
    driver_initialize_display(&d, START_LIBRARY);
    driver_send_text(&d, "Count");
    d.width = glitches[_i / 2].glitch;
    driver_send_strobe(&d, d.w.samples[d.w.count - 1].pins.level, 10 * LCD_US);
    d.width = glitches[_i / 2].others;
    driver_send_text(&d, " 42\nand more");
    config = driver_get_config(&d);
    if (glitches[_i / 2].sample_period > 0)
        waveform_sample(&d.w, glitches[_i / 2].sample_period, &config);
    run_waveform();
    assert_explains_all(LCD_RULE_E_GLITCH, "noise");
    ck_assert_uint_eq(lcd.results.rules[LCD_RULE_E_WIDTH].count, _i < 4);
}

START_TEST(test_repeated_noise_reports_e_width_as_cause) {
    create_initialized_host(1);
    lcd_ps width = d.width;
    for (int pass = 0; pass < 2; pass++) {
        driver_send_text(&d, "Count");
        d.width = 60 * LCD_NS;
        driver_send_strobe(&d, d.w.samples[d.w.count - 1].pins.level, LCD_MS);
        d.width = width;
        driver_send_text(&d, " 42\n");
    }
    run_waveform();
    ck_assert_uint_gt(lcd.results.rules[LCD_RULE_NIBBLE_MISMATCH].count, 0);
    assert_explains_all(LCD_RULE_E_WIDTH, "60 ns");
}

START_TEST(test_dropout_in_pulse_reports_glitch) {
    create_initialized_host(_i);
    driver_send_text(&d, "Co");
    unsigned pins = LCD_RS | 0x70;
    static const lcd_ps times_ns[] = {0, 200, 600, 610, 1000};
    for (size_t i = 0; i < LCD_COUNT_OF(times_ns); i++)
        waveform_add(&d.w, (sample){.time = d.now + times_ns[i] * LCD_NS,
                                    .pins.level = (uint16_t)(i % 2 ? pins | LCD_E : pins)});
    run_waveform();
    assert_explains_all(LCD_RULE_E_GLITCH, "E was low for 10 ns once");
}

START_TEST(test_undersampled_correct_host_has_no_error) {
    uint64_t warned = 0;
    for (lcd_ps period = 520 * LCD_NS; period < 1200 * LCD_NS; period += 7 * LCD_NS) {
        create_initialized_host(_i);
        driver_send_text(&d, GREETING);
        waveform_sample(&d.w, period, &config);
        run_waveform();
        ck_assert_msg(lcd_results_count(&lcd.results, LCD_ERROR) == 0, "at %d ps: %s", (int)period,
                      describe_worst_finding(lcd_order_findings(&lcd.results).order[0]).text);
        ck_assert(!(get_fired_rules(&lcd.results) & (RULE(DISPLAY_OFF) | RULE(NOT_INITIALISED))) ||
                  !lcd.results.rules[LCD_RULE_UNDERSAMPLED].count);
        warned += lcd.results.rules[LCD_RULE_UNDERSAMPLED].count;
    }
    ck_assert_uint_ge(warned, 97);
    ASSERT_CONTAINS(describe_worst_finding(LCD_RULE_UNDERSAMPLED).text, "15 MHz");
}

START_TEST(test_undersampled_capture_reports_unexplained_short_wait) {
    create_initialized_host(_i);
    driver_send_byte(&d, 0x01);
    d.now -= 2 * LCD_MS;
    driver_send_text(&d, "A");
    waveform_sample(&d.w, 500 * LCD_NS, &config);
    run_waveform();
    ck_assert_uint_eq(get_fired_rules(&lcd.results) & ~RULE(NO_RESYNC),
                      RULE(BUSY) | RULE(UNDERSAMPLED));
}

START_TEST(test_suggested_boot_time_passes) {
    static const struct {
        lcd_ps first_write;
        lcd_ps power_on;
        const char *suggestion;
        lcd_ps passing;
    } runs[] = {{LCD_US, 0, "--boot 40ms would", -40 * LCD_MS},
                {15 * LCD_MS, -LCD_MS, "--boot 25ms would", -25 * LCD_MS},
                {39950 * LCD_US, 0, "--boot 0.05ms would", -50 * LCD_US},
                {100 * LCD_MS, 90 * LCD_MS, "--power-on 60000us would", 60 * LCD_MS}};
    for (int again = 0; again <= 1; again++) {
        d = driver_create(8);
        d.now = runs[_i].first_write;
        driver_initialize_display(&d, START_SHORT);
        d.now -= 99 * LCD_US;
        driver_send_text(&d, "A");
        config = driver_get_config(&d);
        config.source.power_on = again ? runs[_i].passing : runs[_i].power_on;
        run_waveform();
        lcd_causes causes = lcd_order_findings(&lcd.results);
        ck_assert_uint_eq(causes.count, again ? 1 : 2);
        ck_assert_int_eq(causes.order[0], LCD_RULE_BUSY);
        if (!again)
            ASSERT_CONTAINS(describe_worst_finding(LCD_RULE_POWER_ON).text, runs[_i].suggestion);
    }
}

/* Each frame is a text and then Clear, with a period of `us`. Odd frames use `other`, if it is
 * set. */
typedef struct {
    int passes;
    lcd_ps us;
    const char *text;
    const char *other;
    lcd_ps other_us;
} loop;

#define LOOP(passes, us) {passes, us, .text = "1"}
#define PAUSE LOOP(1, 85000)

static const struct {
    uint64_t flickers;
    lcd_ps period_us;
    loop loops[3];
} clears[] = {
    /* The threshold is ten similar frames, four if they last 85 ms, or forty of any kind. */
    {10, 5000, {LOOP(10, 5000)}},
    {0, 0, {LOOP(9, 5000)}},
    {4, 21250, {LOOP(4, 21250)}},
    {0, 0, {LOOP(4, 21249)}},
    {4, 84999, {LOOP(4, 84999)}},
    {0, 0, {LOOP(3, 84999)}},
    {0, 0, {LOOP(40, 85000)}},
    {40, 7000, {{40, 5000, "1", "1", 9000}}},
    {0, 0, {{39, 5000, "1", "1", 9000}}},
    {5, 18000, {LOOP(1, 5000), LOOP(4, 21250)}},
    {0, 0, {LOOP(1, 80000), LOOP(4, 5000)}},
    /* Similar frames differ by at most 25% in period and by one character in length. */
    {10, 4500, {LOOP(5, 4000), LOOP(5, 5000)}},
    {0, 0, {LOOP(5, 4000), LOOP(5, 5001)}},
    {10, 3500, {LOOP(5, 4000), LOOP(5, 3000)}},
    {0, 0, {LOOP(5, 4000), LOOP(5, 2999)}},
    {10, 5000, {{10, 5000, "9", "10", 5000}}},
    {0, 0, {LOOP(5, 5000), {5, 5000, .text = "100"}}},
    {0, 0, {{5, 5000, .text = "100"}, LOOP(5, 5000)}},
    /* Loops are evaluated separately, and the first that flickers gives the reported period. */
    {0, 0, {LOOP(9, 5000), PAUSE, LOOP(9, 5000)}},
    {0, 0, {LOOP(3, 21000), PAUSE, LOOP(4, 21000)}},
    {20, 5000, {LOOP(10, 5000), PAUSE, LOOP(10, 6000)}},
    {10, 6000, {LOOP(3, 5000), PAUSE, LOOP(10, 6000)}},
    {10, 5000, {LOOP(10, 5000), PAUSE, LOOP(3, 6000)}},
    {11, 6000, {LOOP(10, 5000), LOOP(1, 16000)}},
    /* Clearing a blank screen does not count as a frame. */
    {10, 6000, {LOOP(1, 6000), {18, 3000, "", "1", 3000}}},
    {10, 5000, {{1, 5000, .text = ""}, LOOP(10, 5000)}},
    /* A font test page does not count as a frame: eight or more codes, three quarters of them
     * consecutive. */
    {0, 0, {{10, 5000, "xabcdefg", "xhijklmn", 5000}}},
    {10, 5000, {{10, 5000, "xxabcdef", "xxhijklm", 5000}}},
    {10, 5000, {{10, 5000, "xxabcdefghi", "xxjklmnopqr", 5000}}},
    {10, 5000, {{10, 5000, "abcdefg", "hijklmn", 5000}}},
    {10, 5000, {{11, 5000, .text = "abcdefgh"}}},
};

START_TEST(test_only_fast_clear_loop_reports_flicker) {
    d = driver_create(8);
    driver_send_text(&d, "1");
    lcd_ps clear = d.now;
    driver_send_byte(&d, 0x01);
    for (const loop *at = clears[_i].loops; at < clears[_i].loops + 3; at++) {
        for (int pass = 0; pass < at->passes; pass++) {
            bool is_other = at->other && pass % 2;
            driver_send_text(&d, is_other ? at->other : at->text);
            d.now = clear += (is_other ? at->other_us : at->us) * LCD_US;
            driver_send_byte(&d, 0x01);
        }
    }
    config = driver_get_config(&d);
    run_waveform();
    const lcd_rule_result *flicker = &lcd.results.rules[LCD_RULE_FLICKER];
    ck_assert_uint_eq(flicker->count, clears[_i].flickers);
    ck_assert_int_eq(flicker->first.detail, clears[_i].period_us * LCD_US);
}

#define MAYBE(columns, rows) ((rows) << 16 | (columns) << 8)
#define INTENDED(columns, rows) (MAYBE(columns, rows) | LCD_SIZE_IS_INTENDED)

static const struct {
    uint8_t columns;
    uint8_t rows;
    struct {
        unsigned address;
        unsigned length;
    } texts[2];
    int64_t size;
} layouts[] = {
    /* One row overflows the glass by up to four columns. */
    {16, 2, {{0x00, 17}}, MAYBE(20, 2)},
    {16, 2, {{0x00, 16}, {0x40, 20}}, MAYBE(20, 2)},
    {16, 2, {{0x00, 21}}, 0},
    {16, 2, {{0x40, 21}}, 0},
    {20, 2, {{0x00, 24}}, MAYBE(24, 2)},
    {15, 2, {{0x00, 20}}, 0},
    {16, 1, {{0x00, 17}}, 0},
    /* Both rows overflow, or the host sets an off-screen address. */
    {8, 2, {{0x00, 16}, {0x40, 9}}, INTENDED(16, 2)},
    {16, 2, {{0x00, 17}, {0x40, 24}}, INTENDED(24, 2)},
    {16, 2, {{0x00, 25}, {0x40, 17}}, INTENDED(40, 2)},
    {16, 2, {{0x00, 40}, {0x40, 40}}, INTENDED(40, 2)},
    {16, 2, {{0x11, 1}}, INTENDED(20, 2)},
    {16, 2, {{0x55, 1}}, INTENDED(24, 2)},
    {16, 1, {{0x40, 1}}, INTENDED(16, 2)},
    /* Four rows are suggested if the host addresses the start of row 3 or 4. */
    {16, 2, {{0x10, 1}}, INTENDED(16, 4)},
    {16, 2, {{0x50, 16}}, INTENDED(16, 4)},
    {16, 2, {{0x50, 17}}, INTENDED(40, 2)},
    {16, 2, {{0x10, 1}, {0x54, 1}}, INTENDED(16, 4)},
    {16, 4, {{0x14, 20}, {0x54, 20}}, INTENDED(20, 4)},
};

START_TEST(test_wrong_size_names_smallest_common_glass) {
    create_initialized_host(0);
    config.glass.columns = layouts[_i].columns;
    config.glass.rows = layouts[_i].rows;
    for (int i = 0; i < 2 && layouts[_i].texts[i].length > 0; i++) {
        driver_send_byte(&d, 0x80 | layouts[_i].texts[i].address);
        for (unsigned cell = 0; cell < layouts[_i].texts[i].length; cell++)
            driver_send_text(&d, "x");
    }
    run_waveform();
    ck_assert_uint_gt(lcd.results.rules[LCD_RULE_OFFSCREEN_WRITE].count, 0);
    ck_assert_uint_eq(lcd.results.rules[LCD_RULE_WRONG_SIZE].count, layouts[_i].size != 0);
    ck_assert_int_eq(lcd.results.rules[LCD_RULE_WRONG_SIZE].first.detail, layouts[_i].size);
}

START_TEST(test_indented_third_row_suggests_four_row_glass) {
    create_initialized_host(0);
    driver_send_byte(&d, 0x80 | 20);
    driver_send_text(&d, "  Menu");
    run_waveform();
    ASSERT_CONTAINS(describe_worst_finding(LCD_RULE_WRONG_SIZE).text, "20x4");
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, test_nibbles_after_8bit_initialization_report_bus_width, 0, 2);
    tcase_add_loop_test(tests, test_rs_falling_with_e_reports_rs_lost, 0,
                        HOSTS * LCD_COUNT_OF(texts));
    tcase_add_test(tests, test_text_executed_as_home_follows_from_rs_lost);
    tcase_add_loop_test(tests, test_nibbles_in_8bit_mode_report_bus_width, 0, 2 * LOW_RANDOM);
    tcase_add_loop_test(tests, test_bytes_in_4bit_mode_report_bus_width, 0,
                        2 * LCD_COUNT_OF(texts));
    tcase_add_loop_test(tests, test_spurious_nibble_is_located, 0, 4);
    tcase_add_test(tests, test_misalignment_without_rs_change_alters_busy_fix);
    tcase_add_loop_test(tests, test_fast_host_has_no_spurious_nibble, 0, 2);
    tcase_add_loop_test(tests, test_single_short_pulse_reports_glitch, 0,
                        2 * LCD_COUNT_OF(glitches));
    tcase_add_test(tests, test_repeated_noise_reports_e_width_as_cause);
    tcase_add_loop_test(tests, test_dropout_in_pulse_reports_glitch, 0, 2);
    tcase_add_loop_test(tests, test_undersampled_correct_host_has_no_error, 0, HOSTS);
    tcase_add_loop_test(tests, test_undersampled_capture_reports_unexplained_short_wait, 0, 2);
    tcase_add_loop_test(tests, test_suggested_boot_time_passes, 0, 4);
    ADD_FOR_EACH(tests, test_only_fast_clear_loop_reports_flicker, clears);
    ADD_FOR_EACH(tests, test_wrong_size_names_smallest_common_glass, layouts);
    tcase_add_test(tests, test_indented_third_row_suggests_four_row_glass);
}
