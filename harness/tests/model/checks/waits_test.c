/* Tests each limit from both sides, and the exemptions of the wait rules. The limits are the
 * ST7066U's unless a test loads another IC. */
#include "diagnostics/detail.h"
#include "internal.h"
#include "tests/support/bare_model.h"

#define RESULT(rule) lcd.results.rules[LCD_RULE_##rule]
#define NS(count) ((count) * LCD_NS)
#define US(count) ((count) * LCD_US)

/* Sends a 1 µs strobe whose fall is `wait` after the last change. */
static void send_pulse(lcd_ps wait, unsigned level) {
    lcd_ps fall = lcd.now + wait;
    set_levels(fall - US(3), level);
    set_levels(fall - US(1), level | LCD_E);
    set_levels(fall, level);
    lcd_model_advance(&lcd, fall);
}

/* Sends a write and a status read in which all intervals are different. */
static void write_and_read(void) {
    start_model(0);
    set_levels(READY, LCD_RS);
    set_levels(READY + NS(100), LCD_RS | LCD_E);
    set_levels(READY + NS(150), H | LCD_E);
    set_levels(READY + NS(400), H);
    set_levels(READY + NS(420), LCD_RS);
    set_levels(READY + NS(430), LCD_RW);
    set_levels(READY + NS(1000), LCD_RW | LCD_E);
    set_levels(READY + NS(1500), LCD_RW);
    finish_model();
}

static const struct {
    lcd_ps *limit;
    lcd_rule rule;
    lcd_start start;
    lcd_ps length;
    int end_ns;
} intervals[] = {
    {&config.ic.e_cycle, LCD_RULE_E_CYCLE, LCD_START_8BIT, NS(900), 1000},
    {&config.ic.e_width, LCD_RULE_E_WIDTH, LCD_START_8BIT, NS(300), 400},
    {&config.ic.e_width_read, LCD_RULE_E_WIDTH, LCD_START_8BIT, NS(500), 1500},
    {&config.ic.e_low, LCD_RULE_E_LOW, LCD_START_8BIT, NS(600), 1000},
    {&config.ic.addr_setup, LCD_RULE_ADDR_SETUP, LCD_START_8BIT, NS(100), 100},
    {&config.ic.addr_setup_4bit, LCD_RULE_ADDR_SETUP, LCD_START_4BIT, NS(100), 100},
    {&config.ic.addr_hold, LCD_RULE_ADDR_HOLD, LCD_START_8BIT, NS(30), 430},
    {&config.ic.data_setup, LCD_RULE_DATA_SETUP, LCD_START_8BIT, NS(250), 400},
    {&config.ic.data_hold, LCD_RULE_DATA_HOLD, LCD_START_8BIT, NS(20), 420},
    {&config.ic.power_on, LCD_RULE_POWER_ON, LCD_START_8BIT, READY + NS(400), 400},
    {&config.ic.bf_holdoff, LCD_RULE_BF_HOLDOFF, LCD_START_8BIT, NS(600), 1000},
};

static const struct {
    lcd_ps period;
    lcd_ps slack;
    enum { HOLDS, UNCERTAIN, BROKEN } verdict;
} slacks[] = {{0, 0, HOLDS},     {0, -1, BROKEN},    {1, 1, HOLDS},
              {1, 0, UNCERTAIN}, {1, -1, BROKEN},    {9, 9, HOLDS},
              {9, 8, UNCERTAIN}, {9, -8, UNCERTAIN}, {9, -9, BROKEN}};

START_TEST(test_each_interval_is_checked_within_one_sample) {
    for (size_t i = 0; i < LCD_COUNT_OF(intervals); i++)
        *intervals[i].limit = 1;
    config.start = intervals[_i].start;
    const lcd_rule_result *result = &lcd.results.rules[intervals[_i].rule];
    for (size_t i = 0; i < LCD_COUNT_OF(slacks); i++) {
        lcd_ps limit = *intervals[_i].limit = intervals[_i].length - slacks[i].slack;
        config.source.sample_period = slacks[i].period;
        write_and_read();
        ck_assert_uint_eq(result->count, slacks[i].verdict == BROKEN);
        ck_assert_int_eq(result->undecided != nullptr, slacks[i].verdict == UNCERTAIN);
        ck_assert(result->tightest == intervals[_i].length && result->tightest_limit == limit);
    }
    ck_assert_int_eq(result->first.time, READY + NS(intervals[_i].end_ns));
    ck_assert_int_eq(result->first.measured, intervals[_i].length);
    ck_assert_int_eq(result->first.limit, *intervals[_i].limit);
}

START_TEST(test_unknown_limit_is_not_measured) {
    config.ic.e_low = config.ic.bf_holdoff = _i;
    config.ic.warns_e_held = config.source.power_on_known = _i;
    write_and_read();
    ck_assert_int_eq(RESULT(E_LOW).measured, _i);
    ck_assert_int_eq(RESULT(BF_HOLDOFF).measured, _i);
    ck_assert_int_eq(RESULT(E_HELD).measured, _i);
    ck_assert_int_eq(RESULT(POWER_ON).measured, _i);
}

START_TEST(test_e_edge_and_e_held_are_maxima) {
    config.fosc_hz = 135000;
    start_model(0);
    send_pulse(READY, H);
    set_levels(2 * READY, LCD_RW);
    set_levels(3 * READY, LCD_RW | LCD_E);
    lcd_model_check_edge_time(&lcd, NS(25) + _i);
    set_levels(lcd.now + US(74) + _i, LCD_RW);
    finish_model();
    ck_assert(COUNT(E_EDGE) == (unsigned)_i && COUNT(E_HELD) == (unsigned)_i);
    ck_assert_int_eq(RESULT(E_EDGE).first.time, _i * (3 * READY));
    ck_assert_int_eq(RESULT(E_HELD).first.time, _i * (3 * READY + US(74) + 1));
}

static void count_widths(void *context, const lcd_model *model, const lcd_finding *finding) {
    (void)model;
    *(unsigned *)context += finding->rule == LCD_RULE_E_WIDTH;
}

/* Cases: 1, with an observer; 2, in a capture, whose first strobe is exempt. */
START_TEST(test_every_violation_is_counted_and_worst_is_kept) {
    static const lcd_ps widths[] = {NS(50),  NS(100),     NS(140),     NS(120),
                                    NS(100), NS(140) - 1, NS(100) - 1, NS(150)};
    unsigned callback_count = 0;
    config.observer =
        (lcd_observer){.context = &callback_count, .finding = _i == 1 ? count_widths : nullptr};
    config.source.capture = _i == 2;
    start_model(0x80);
    for (size_t i = 0; i < LCD_COUNT_OF(widths); i++) {
        set_levels(lcd.now + READY, 0x80 | LCD_E);
        set_levels(lcd.now + widths[i], 0x80);
    }
    finish_model();
    ck_assert_uint_eq(COUNT(E_WIDTH), _i == 2 ? 5 : 6);
    ck_assert_uint_eq(callback_count, _i == 1 ? 6 : 0);
    ck_assert_int_eq(RESULT(E_WIDTH).worst.measured, _i == 2 ? NS(100) - 1 : NS(50));
    ck_assert_int_eq(RESULT(E_WIDTH).tightest, RESULT(E_WIDTH).worst.measured);
}

/* The KS0066U's execution times at 270 kHz. */
static const struct {
    unsigned pins;
    lcd_ps time;
} operations[] = {
    {0x80, US(39)}, {H, US(43)}, {LCD_RS | LCD_RW, US(43)}, {0x01, US(1530)}, {0x02, US(1530)}};

START_TEST(test_each_execution_class_has_own_busy_time_and_margin) {
    ASSERT_OK(lcd_load_ic("KS0066U", &config.ic, &error));
    config.ic.fosc_min_hz = 135000;
    lcd_ps time = operations[_i].time;
    const lcd_ps waits[] = {time - 1, time, 2 * time - 1, 2 * time};
    for (size_t i = 0; i < LCD_COUNT_OF(waits); i++) {
        start_model(0);
        send_pulse(READY, operations[_i].pins);
        send_pulse(waits[i], 0x85);
        ck_assert_uint_eq(COUNT(BUSY), i == 0);
        ck_assert_uint_eq(COUNT(BUSY_MARGIN), i == 1 || i == 2);
        if (i == 3)
            break;
        const lcd_finding *finding = i == 0 ? &RESULT(BUSY).first : &RESULT(BUSY_MARGIN).first;
        ck_assert_int_eq(finding->time, READY + waits[i]);
        ck_assert_int_eq(finding->transaction.end, READY);
        ck_assert_int_eq(finding->detail, i == 0 ? 0 : i == 1 ? 270000 : 135001);
    }
}

START_TEST(test_short_wait_does_not_exempt_longer_operation) {
    config.drop_when_busy = true;
    start_model(0);
    send_pulse(READY, 0x02);
    send_pulse(3 * LCD_MS, 0x80);
    for (int write = 0; write < 3; write++)
        send_pulse(US(60), H);
    send_pulse(US(60), 0x02);
    send_pulse(_i ? US(60) : US(1600), H);
    ck_assert_uint_eq(COUNT(BUSY), (unsigned)_i);
    ck_assert_uint_eq(COUNT(BUSY_MARGIN), !_i);
    ck_assert_mem_eq(lcd.chip.core.ddram, "HHH ", 4);
}

/* At this sample period, both waits violate only busy-margin. */
START_TEST(test_zero_wait_does_not_hide_worst_oscillator) {
    config.source.sample_period = US(40);
    start_model(0);
    send_pulse(READY, 0x80);
    set_levels(lcd.now, LCD_RS | LCD_RW | LCD_E);
    set_levels(lcd.now + US(1), LCD_RS | LCD_RW);
    send_pulse(US(10), 0x80);
    ck_assert_uint_eq(COUNT(BUSY_MARGIN), 2);
    ck_assert_int_eq(RESULT(BUSY_MARGIN).worst.detail, 999000);
}

START_TEST(test_status_shows_ready_at_end_of_busy_time) {
    start_model(0);
    send_pulse(READY, 0x80);
    send_pulse(US(38) - _i, LCD_RW);
    send_pulse(US(5), H);
    ck_assert_uint_eq(COUNT(BUSY_MARGIN), (unsigned)_i);
}

START_TEST(test_captured_ready_flag_ends_busy_time_at_first_nibble) {
    configure_as_capture(0);
    config.start = LCD_START_4BIT;
    start_model(0);
    send_pulse(READY, 0x00);
    send_pulse(US(5), 0x10);
    send_pulse(US(500), LCD_RW | (_i ? LCD_BUSY_FLAG : 0));
    ck_assert_int_eq(lcd_model_is_busy(&lcd), _i);
}

/* Cases: 0, no operation precedes the read; 1, the source lacks the read's rise of E. */
START_TEST(test_bf_holdoff_needs_both_edges) {
    config.source.power_on_known = false;
    start_model(0);
    if (_i) {
        send_pulse(READY, H);
        lcd_model_resume(&lcd, LCD_START_8BIT);
    }
    set_levels(lcd.now + US(1), LCD_RW | LCD_E);
    set_levels(lcd.now + US(1), LCD_RW);
    finish_model();
    ck_assert(!RESULT(BF_HOLDOFF).measured);
}

START_TEST(test_busy_is_undecided_after_write_lost_before_power_on) {
    bool is_early = _i & 1;
    config.drop_when_busy = _i / 2 == 1;
    config.ignore_when_busy = _i / 2 == 2;
    start_model(0);
    send_pulse(40 * LCD_MS - is_early, H);
    bool is_lost = is_early && _i / 2 != 0;
    ck_assert_int_eq(UNDECIDED(BUSY), is_lost);
    ck_assert_int_eq(lcd.chip.core.ddram[0], is_lost ? ' ' : 'H');
    ck_assert_int_eq(lcd.results.evidence.lost_strobes, is_lost);
}

START_TEST(test_read_may_precede_power_on_time) {
    start_model(0);
    send_pulse(LCD_MS, _i ? LCD_RW : LCD_RW | LCD_RS);
    ck_assert_uint_eq(ERRORS(), 0);
}

/* After the 0x2 that selects the 4-bit bus: 10 µs is too soon, and 45 µs has no margin. */
static const struct {
    const char *ic;
    lcd_ps wait;
    unsigned pins;
    uint64_t busy;
    uint64_t margin;
} after_select[] = {
    {"KS0066U", US(10), 0x20, 0, 0},          {"KS0066U", US(45), 0x2F, 0, 0},
    {"ST7066U", US(10), 0x20, 1, 0},          {"ST7066U", US(45), 0x20, 0, 1},
    {"KS0066U", US(10), LCD_RS | 0x20, 1, 0}, {"KS0066U", US(45), 0x30, 0, 1},
};

START_TEST(test_only_samsung_function_set_may_follow_selection_immediately) {
    ASSERT_OK(lcd_load_ic(after_select[_i].ic, &config.ic, &error));
    start_model(0);
    send_pulse(READY, 0x20);
    send_pulse(after_select[_i].wait, after_select[_i].pins);
    send_pulse(US(5), (after_select[_i].pins & LCD_RS) | 0x80);
    ck_assert_uint_eq(COUNT(BUSY), after_select[_i].busy);
    ck_assert_uint_eq(COUNT(BUSY_MARGIN), after_select[_i].margin);
    /* A later Function Set is not exempt either. */
    send_pulse(US(10), 0x20);
    ck_assert_uint_eq(COUNT(BUSY), after_select[_i].busy + 1);
}

/* Captures in which each strobe is one sample long. */

static const struct {
    lcd_ps nibble_gap; /* 0 on the 8-bit bus */
    uint16_t absent;
    uint8_t second_byte; /* the byte after 0x80 */
    bool polls;
    bool is_explained;
} coarse[] = {
    /* The missed strobe may have been a status read. */
    {0, 0, 0x81, true, true},
    {0, 0, 0x81, false, false},
    {US(5), 0, 0x81, true, true},
    /* The missed strobe may have been the 0x2, unless DB3-DB0 show an 8-bit bus. */
    {0, 0, 0x90, false, true},
    {0, LCD_DB_LOW, 0x81, false, true},
    {US(5), LCD_DB_LOW, 0x81, false, false},
    /* The missed strobe may have been a nibble, if the last two were half the busy time apart. */
    {NS(18500), 0, 0x81, false, true},
    {NS(18500) - 1, 0, 0x81, false, false},
};

static void send_at_low_sample_rate(size_t row, lcd_ps wait, unsigned pins) {
    send_pulse(wait, pins);
    if (coarse[row].nibble_gap > 0)
        send_pulse(coarse[row].nibble_gap, (pins & LCD_RW) | (pins << 4 & LCD_DB));
}

static void write_at_low_sample_rate(size_t row, lcd_ps sample_period, lcd_ps wait) {
    configure_as_capture(sample_period);
    config.start = coarse[row].nibble_gap > 0 ? LCD_START_4BIT : LCD_START_8BIT;
    config.source.wired &= (uint16_t)~coarse[row].absent;
    start_model(0);
    send_at_low_sample_rate(row, READY, 0x80);
    if (coarse[row].polls)
        send_at_low_sample_rate(row, READY, LCD_RW);
    send_at_low_sample_rate(row, READY, 0x80);
    send_at_low_sample_rate(row, READY, coarse[row].second_byte);
    send_at_low_sample_rate(row, wait, 0x80);
}

START_TEST(test_short_wait_is_undecided_if_strobe_may_be_missed) {
    config.drop_when_busy = true;
    write_at_low_sample_rate((size_t)_i, US(1), US(10));
    ck_assert_uint_eq(COUNT(BUSY), !coarse[_i].is_explained);
    ck_assert_int_eq(UNDECIDED(BUSY), coarse[_i].is_explained);
    ck_assert_int_eq(lcd.results.evidence.lost_strobes, !coarse[_i].is_explained);
    write_at_low_sample_rate((size_t)_i, NS(100), US(10));
    ck_assert_uint_eq(COUNT(BUSY), 1);
}

#define WITHIN_A_SAMPLE "an interval is within one sample of the limit"

/* The limits are 37 µs and 74 µs. */
static const struct {
    lcd_ps wait;
    const char *busy;
    const char *margin;
} undecided_cases[] = {
    {US(36), LCD_MISSED_STROBE, LCD_MISSED_STROBE},
    {US(36) + 1, WITHIN_A_SAMPLE, LCD_MISSED_STROBE},
    {US(38), nullptr, LCD_MISSED_STROBE},
    {US(73), nullptr, LCD_MISSED_STROBE},
    {US(73) + 1, nullptr, WITHIN_A_SAMPLE},
    {US(75), nullptr, nullptr},
};

START_TEST(test_missed_strobe_leaves_only_violated_limits_undecided) {
    config.ic.fosc_min_hz = 135000;
    config.drop_when_busy = true;
    write_at_low_sample_rate(0, US(1), undecided_cases[_i].wait);
    ck_assert_pstr_eq(lcd_results_get_undecided_reason(&lcd.results, LCD_RULE_BUSY),
                      undecided_cases[_i].busy);
    ck_assert_pstr_eq(lcd_results_get_undecided_reason(&lcd.results, LCD_RULE_BUSY_MARGIN),
                      undecided_cases[_i].margin);
    ck_assert_uint_eq(COUNT(BUSY) + COUNT(BUSY_MARGIN), 0);
    ck_assert(!lcd.results.evidence.lost_strobes);
}

START_TEST(test_missed_strobe_may_explain_margin_after_clear) {
    write_at_low_sample_rate(0, US(1), READY);
    send_pulse(READY, 0x01);
    send_pulse(US(1600), H);
    ck_assert(UNDECIDED(BUSY_MARGIN) && !UNDECIDED(BUSY));
}

START_TEST(test_status_read_exempts_write_only_if_ready) {
    start_model(0);
    send_slow_strobe(READY, 0x01);
    /* The read is just before or just after Clear ends, and well before it ends on a slow chip. */
    send_slow_strobe(READY + (_i == 0 ? 1400 : 1600) * LCD_US, LCD_RW);
    send_slow_strobe(lcd.now + LCD_US, H);
    finish_model();
    ck_assert_uint_eq(COUNT(BUSY), _i == 0);
    ck_assert_uint_eq(COUNT(BUSY_MARGIN), 0);
}

START_TEST(test_bf_holdoff_is_measured_only_if_ic_has_limit) {
    config.ic.bf_holdoff = _i;
    start_model(0);
    send_slow_strobe(READY, H);
    send_slow_strobe(READY + LCD_MS, LCD_RW);
    finish_model();
    ck_assert_int_eq(lcd.results.rules[LCD_RULE_BF_HOLDOFF].measured, _i);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, configure_model, nullptr);
    ADD_FOR_EACH(tests, test_each_interval_is_checked_within_one_sample, intervals);
    tcase_add_loop_test(tests, test_unknown_limit_is_not_measured, 0, 2);
    tcase_add_loop_test(tests, test_e_edge_and_e_held_are_maxima, 0, 2);
    tcase_add_loop_test(tests, test_every_violation_is_counted_and_worst_is_kept, 0, 3);
    ADD_FOR_EACH(tests, test_each_execution_class_has_own_busy_time_and_margin, operations);
    tcase_add_loop_test(tests, test_short_wait_does_not_exempt_longer_operation, 0, 2);
    tcase_add_test(tests, test_zero_wait_does_not_hide_worst_oscillator);
    tcase_add_loop_test(tests, test_status_shows_ready_at_end_of_busy_time, 0, 2);
    tcase_add_loop_test(tests, test_captured_ready_flag_ends_busy_time_at_first_nibble, 0, 2);
    tcase_add_loop_test(tests, test_bf_holdoff_needs_both_edges, 0, 2);
    tcase_add_loop_test(tests, test_busy_is_undecided_after_write_lost_before_power_on, 0, 6);
    tcase_add_loop_test(tests, test_read_may_precede_power_on_time, 0, 2);
    ADD_FOR_EACH(tests, test_only_samsung_function_set_may_follow_selection_immediately,
                 after_select);
    tcase_add_test(tests, test_missed_strobe_may_explain_margin_after_clear);
    ADD_FOR_EACH(tests, test_short_wait_is_undecided_if_strobe_may_be_missed, coarse);
    ADD_FOR_EACH(tests, test_missed_strobe_leaves_only_violated_limits_undecided, undecided_cases);
    tcase_add_loop_test(tests, test_status_read_exempts_write_only_if_ready, 0, 2);
    tcase_add_loop_test(tests, test_bf_holdoff_is_measured_only_if_ic_has_limit, 0, 2);
}
