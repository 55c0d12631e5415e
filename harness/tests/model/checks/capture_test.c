/* Tests sampled sources, sources with gaps, and the detection of who drives DB. The limits are the
 * ST7066U's. */
#include "diagnostics/detail.h"
#include "internal.h"
#include "tests/support/bare_model.h"

static const struct {
    lcd_pins db;
    uint64_t busy;
} flags[] = {{{.level = 0x7F}, 0}, {{.level = 0x80}, 1}, {{.x = 0x80}, 1}, {{.z = 0x80}, 1}};

/* The read comes 1 ms into Clear, while the model's busy flag is still set. */
START_TEST(test_capture_reads_flag_from_wire_while_oe_is_low) {
    configure_as_capture(LCD_NS);
    config.source.wired |= LCD_OE;
    start_model(LCD_OE);
    send_slow_strobe(LCD_MS, LCD_OE | 0x38);
    send_slow_strobe(2 * LCD_MS, LCD_OE | 0x01);
    lcd_pins read = flags[_i].db;
    read.level |= LCD_RW;
    send_slow_strobe_pins(3 * LCD_MS, read);
    send_slow_strobe(3 * LCD_MS + 100 * LCD_US, LCD_OE | H);
    finish_model();
    ck_assert_uint_eq(COUNT(BUSY), flags[_i].busy);
    ck_assert_uint_eq(ERRORS(), flags[_i].busy);
}

START_TEST(test_captured_busy_flag_overrides_model_flag) {
    configure_as_capture(LCD_NS);
    start_model(0);
    send_slow_strobe(LCD_MS, 0x38);
    send_slow_strobe(2 * LCD_MS, 0x01);
    /* Clear takes 1.52 ms, or 2.16 ms on a slow chip. */
    send_slow_strobe(3600 * LCD_US, LCD_RW | flags[_i].db.level);
    send_slow_strobe(3700 * LCD_US, H);
    finish_model();
    ck_assert_uint_eq(COUNT(BUSY_MARGIN), flags[_i].busy);
}

START_TEST(test_no_interval_spans_gap) {
    start_model(0x80);
    set_levels(READY, 0x80 | LCD_E);
    lcd_model_resume(&lcd, LCD_START_8BIT);
    set_levels(READY + 1, H | LCD_E);
    set_levels(READY + 2, H);
    finish_model();
    ck_assert_uint_eq(ERRORS(), 0);
    ck_assert_uint_eq(lcd.results.strobes, 1);
    ck_assert_int_eq(lcd.chip.core.ddram[0], 'H');
}

START_TEST(test_strobe_ending_at_gap_is_latched) {
    start_model(0);
    send_slow_strobe(READY, H);
    lcd_model_resume(&lcd, LCD_START_8BIT);
    set_levels(READY + LCD_MS, 0);
    finish_model();
    ck_assert_int_eq(lcd.chip.core.ddram[0], 'H');
}

/* The nibble 0x4 precedes the gap, and 0x5, 0x6 and 0x7 follow it. */
static const struct {
    lcd_start before;
    lcd_start after;
    const char *text;
} phases[] = {
    {LCD_START_4BIT, LCD_START_COLD, "\x45\x67 "},
    {LCD_START_4BIT, LCD_START_8BIT, "\x45\x67 "},
    {LCD_START_4BIT, LCD_START_4BIT, "\x56  "},
    {LCD_START_4BIT, LCD_START_4BIT_LOW_NIBBLE, "\x67  "},
    {LCD_START_8BIT, LCD_START_8BIT, "\x40\x50\x60"},
    {LCD_START_8BIT, LCD_START_4BIT, "\x40\x56 "},
    {LCD_START_8BIT, LCD_START_4BIT_LOW_NIBBLE, "\x40\x67 "},
};

START_TEST(test_only_4bit_resume_sets_nibble_phase) {
    config.start = phases[_i].before;
    start_model(0);
    for (unsigned nibble = 4; nibble <= 7; nibble++) {
        send_slow_strobe(READY + nibble * LCD_MS, LCD_RS | nibble << 4);
        if (nibble == 4)
            lcd_model_resume(&lcd, phases[_i].after);
    }
    finish_model();
    ck_assert_mem_eq(lcd.chip.core.ddram, phases[_i].text, 3);
}

/* At this sample period no wait certainly violates 37 µs, but a wait can violate 52.6 µs. */
START_TEST(test_zero_wait_has_no_minimum_oscillator) {
    config.source.sample_period = 40 * LCD_US;
    start_model(0);
    send_slow_strobe(READY, 0x80);
    lcd_model_advance(&lcd, lcd.now);
    set_levels(lcd.now + _i, LCD_RS | LCD_RW | LCD_E);
    set_levels(lcd.now + LCD_US, LCD_RS | LCD_RW);
    finish_model();
    ck_assert_uint_eq(COUNT(BUSY_MARGIN), 1);
    ck_assert_int_eq(lcd.results.rules[LCD_RULE_BUSY_MARGIN].first.detail,
                     _i * (37 * LCD_US * 270000));
}

START_TEST(test_address_is_unknown_after_gap) {
    start_model(0);
    send_slow_strobe(READY, 0x90);
    if (_i)
        lcd_model_resume(&lcd, LCD_START_8BIT);
    send_slow_strobe(READY + LCD_MS, H);
    finish_model();
    ck_assert_uint_eq(COUNT(OFFSCREEN_WRITE), !_i);
}

/* The status is 0x00. The read delay is 100 ns, and the read hold is 10 ns. */
START_TEST(test_read_data_is_inverted_until_delay_and_held_after_fall) {
    static const struct {
        lcd_ps time;
        unsigned e;
        lcd_drive drive;
    } samples[] = {{0, LCD_E, {LCD_DB_HIGH, 0xF0}},
                   {100 * LCD_NS - 1, LCD_E, {LCD_DB_HIGH, 0xF0}},
                   {100 * LCD_NS, LCD_E, {LCD_DB_HIGH, 0x00}},
                   {500 * LCD_NS, 0, {LCD_DB_HIGH, 0x00}},
                   {510 * LCD_NS - 1, 0, {LCD_DB_HIGH, 0x00}},
                   {510 * LCD_NS, 0, {0, 0}}};
    config.start = LCD_START_4BIT;
    start_model(LCD_RW);
    for (size_t i = 0; i < LCD_COUNT_OF(samples); i++) {
        set_levels(READY + samples[i].time, LCD_RW | samples[i].e);
        lcd_model_advance(&lcd, lcd.now);
        ck_assert_uint_eq(lcd_model_get_drive(&lcd).mask, samples[i].drive.mask);
        ck_assert_uint_eq(lcd_model_get_drive(&lcd).level, samples[i].drive.level);
    }
}

/* The levels of DB during each of two reads on the 4-bit bus. */
static const struct {
    uint16_t enable; /* LCD_OE, if the source has it */
    lcd_pins pins;
    uint16_t contended;
    bool is_undecided;
} contention_cases[] = {
    {LCD_OE, {.level = LCD_OE}, LCD_DB_HIGH, false},
    {LCD_OE, {.level = LCD_OE, .z = 0xE0}, 0x10, false},
    {LCD_OE, {.level = LCD_OE, .z = LCD_DB_HIGH}, 0, false},
    {LCD_OE, {0}, 0, false},
    {0, {.x = 0x11}, 0x10, false},
    {0, {.x = LCD_DB_LOW}, 0, true},
    {0, {.z = 0xE0}, 0, true},
    {0, {.z = LCD_DB_HIGH}, 0, false},
};

START_TEST(test_contention_is_reported_once_per_read) {
    config.start = LCD_START_4BIT;
    config.source.wired |= contention_cases[_i].enable;
    start_model(0);
    lcd_pins read = contention_cases[_i].pins;
    read.level |= LCD_RW;
    send_slow_strobe_pins(READY, read);
    send_slow_strobe_pins(READY + LCD_MS, read);
    finish_model();
    ck_assert_uint_eq(COUNT(CONTENTION), contention_cases[_i].contended ? 2 : 0);
    ck_assert_int_eq(lcd.results.rules[LCD_RULE_CONTENTION].first.detail,
                     contention_cases[_i].contended);
    ck_assert_int_eq(UNDECIDED(CONTENTION), contention_cases[_i].is_undecided);
}

#define FLOATING {.level = LCD_RW, .z = LCD_DB}
#define DRIVEN {.level = LCD_RW | LCD_OE}

/* A pin change at time `after` from the end of a 4-bit read. Another IC holds DB for 20 ns. */
static const struct {
    uint16_t enable;
    lcd_pins during;
    lcd_ps after;
    lcd_pins change;
    bool matters;
} read_holds[] = {
    /* The change may cause contention, unless contention was already reported for this read. */
    {LCD_OE, FLOATING, 20 * LCD_NS - 1, DRIVEN, true},
    {LCD_OE, FLOATING, 20 * LCD_NS, DRIVEN, false},
    {LCD_OE, FLOATING, -LCD_NS, DRIVEN, true},
    {LCD_OE, FLOATING, LCD_NS, {.level = LCD_RW}, false},
    {LCD_OE, FLOATING, LCD_NS, {.level = LCD_RW | LCD_OE, .z = LCD_DB_HIGH}, false},
    {LCD_OE, DRIVEN, LCD_NS, DRIVEN, false},
    {0, FLOATING, -LCD_NS, {.level = LCD_RW, .x = 0x10}, true},
    {0, FLOATING, -LCD_NS, {.level = LCD_RW, .x = 0x01}, false},
    /* Without LCD_OE, a level after the fall makes contention undecided, unless it already is. */
    {0, FLOATING, LCD_NS, DRIVEN, true},
    {0, FLOATING, -LCD_NS, DRIVEN, false},
    {0, DRIVEN, LCD_NS, DRIVEN, false},
    /* The first level on DB0 may come from the host or from the module. */
    {0, FLOATING, LCD_NS, {.z = 0xFE}, true},
    {0, FLOATING, LCD_NS, {.z = 0xFD}, false},
    {0, FLOATING, LCD_NS, {.level = LCD_RW, .z = 0xFE}, false},
};

START_TEST(test_group_splits_only_if_read_hold_matters) {
    config.start = LCD_START_4BIT;
    config.source.wired |= read_holds[_i].enable;
    lcd_model_init(&lcd, &config);
    lcd.group.longest_read_hold = 20 * LCD_NS;
    apply_pins(0, (lcd_pins){.level = LCD_OE, .z = 0x01});
    lcd_pins read = read_holds[_i].during;
    apply_pins(READY - LCD_US, (lcd_pins){read.level | LCD_E, read.x, read.z});
    if (read_holds[_i].after > 0)
        apply_pins(READY, read);
    lcd_model_advance(&lcd, READY + read_holds[_i].after);
    ck_assert_int_eq(lcd_depends_on_read_hold(&lcd, read_holds[_i].change), read_holds[_i].matters);
}

/* The lines that float in each of three writes, and the lines that still float at the end. */
static const struct {
    uint16_t z[4];
    uint64_t count;
    uint16_t lines;
    int first;
} floats[] = {
    {{0x81, 0x81, 0x81, 0x81}, 0, 0, 0},    {{0x81, 0x81, 0x81, 0x00}, 3, 0x81, 0},
    {{0x81, 0x81, 0x81, 0x01}, 3, 0x80, 0}, {{0x81, 0x81, 0x81, 0x80}, 3, 0x01, 0},
    {{0x02, 0x00, 0x00, 0x00}, 1, 0x02, 0}, {{0x00, 0x00, 0x04, 0x04}, 1, 0x04, 2},
};

START_TEST(test_latched_z_counts_once_line_is_driven) {
    lcd_model_init(&lcd, &config);
    for (int i = 0; i < 3; i++)
        send_slow_strobe_pins(READY + i * LCD_MS, (lcd_pins){.level = H, .z = floats[_i].z[i]});
    apply_pins(lcd.now + LCD_US, (lcd_pins){.level = H, .z = floats[_i].z[3]});
    finish_model();
    const lcd_finding *first = &lcd.results.rules[LCD_RULE_UNKNOWN_LEVEL].first;
    ck_assert_uint_eq(COUNT(UNKNOWN_LEVEL), floats[_i].count);
    ck_assert_int_eq(first->detail, floats[_i].lines);
    lcd_ps latched = READY + floats[_i].first * LCD_MS + 20 * LCD_US;
    ck_assert_int_eq(first->time, floats[_i].count > 0 ? latched : 0);
}

START_TEST(test_low_line_may_float_on_4bit_bus) {
    config.start = LCD_START_4BIT;
    lcd_model_init(&lcd, &config);
    send_slow_strobe_pins(READY, (lcd_pins){.level = H, .z = 0x11});
    apply_pins(lcd.now + LCD_US, (lcd_pins){.level = H, .z = 0x10});
    finish_model();
    ck_assert_uint_eq(COUNT(UNKNOWN_LEVEL), 0);
}

/* Two nibbles select the 8-bit bus, so that DB4 is latched three times and DB0 once. */
START_TEST(test_lines_driven_together_count_affected_writes) {
    config.start = LCD_START_4BIT;
    lcd_model_init(&lcd, &config);
    for (int i = 0; i < 3; i++)
        send_slow_strobe_pins(READY + i * LCD_MS, (lcd_pins){.level = 0x20, .z = 0x11});
    set_levels(lcd.now + LCD_US, 0);
    finish_model();
    const lcd_finding *first = &lcd.results.rules[LCD_RULE_UNKNOWN_LEVEL].first;
    ck_assert_uint_eq(COUNT(UNKNOWN_LEVEL), 3);
    ck_assert_int_eq(first->detail, 0x11);
    ck_assert_int_eq(first->time, READY + 20 * LCD_US);
}

START_TEST(test_each_contended_read_is_reported_and_decides_rule) {
    start_model(0);
    send_slow_strobe(READY, LCD_RW);
    for (int read = 1; read <= _i; read++)
        send_slow_strobe_pins(READY + read * LCD_MS, (lcd_pins){.level = LCD_RW, .x = 0x80});
    finish_model();
    ck_assert_uint_eq(COUNT(CONTENTION), (unsigned)_i);
    ck_assert(!UNDECIDED(CONTENTION));
}

START_TEST(test_single_strobe_capture_reports_display_off) {
    configure_as_capture(0);
    start_model(0);
    send_slow_strobe(READY, H);
    finish_model();
    ck_assert_uint_eq(COUNT(DISPLAY_OFF), 1);
}

START_TEST(test_early_first_strobe_is_dropped_despite_hint) {
    config.source.capture = config.drop_when_busy = true;
    start_model(0);
    send_slow_strobe(LCD_MS, H);
    finish_model();
    ck_assert_uint_eq(COUNT(STARTUP_STROBE), 1);
    ck_assert_int_eq(lcd.chip.core.ddram[0], ' ');
}

START_TEST(test_edge_time_at_limit_is_decided) {
    configure_as_capture(LCD_US);
    start_model(0);
    lcd_model_check_edge_time(&lcd, config.ic.e_edge);
    finish_model();
    ck_assert(!UNDECIDED(E_EDGE));
    ck_assert_uint_eq(COUNT(E_EDGE) + COUNT(STARTUP_STROBE), 0);
}

START_TEST(test_rule_is_undecided_exactly_if_source_lacks_data) {
    config.source.four_state = _i & 1;
    config.source.power_on_known = _i & 2;
    start_model(0);
    send_slow_strobe(READY, H);
    if (_i & 4)
        lcd_model_check_edge_time(&lcd, LCD_NS);
    /* A gap in the source does not change which rules are decided. */
    lcd_model_resume(&lcd, LCD_START_8BIT);
    finish_model();
    ck_assert_int_eq(UNDECIDED(UNKNOWN_LEVEL), !(_i & 1));
    ck_assert_int_eq(UNDECIDED(POWER_ON), !(_i & 2));
    ck_assert_int_eq(UNDECIDED(E_EDGE), !(_i & 4));
}

START_TEST(test_resume_keeps_first_strobe_and_driven_line_state) {
    configure_as_capture(0);
    start_model(0);
    send_slow_strobe(READY, H);
    send_slow_strobe(READY + LCD_MS, H);
    lcd_model_resume(&lcd, LCD_START_8BIT);
    apply_pins(READY + 2 * LCD_MS, (lcd_pins){.level = LCD_RS | LCD_E, .z = LCD_DB});
    apply_pins(READY + 3 * LCD_MS, (lcd_pins){.level = LCD_RS, .z = LCD_DB});
    finish_model();
    ck_assert_uint_eq(COUNT(UNKNOWN_LEVEL), 1);
    ck_assert_uint_eq(COUNT(STARTUP_STROBE), 0);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, configure_model, nullptr);
    ADD_FOR_EACH(tests, test_capture_reads_flag_from_wire_while_oe_is_low, flags);
    tcase_add_loop_test(tests, test_captured_busy_flag_overrides_model_flag, 0, 2);
    tcase_add_test(tests, test_no_interval_spans_gap);
    tcase_add_test(tests, test_strobe_ending_at_gap_is_latched);
    ADD_FOR_EACH(tests, test_only_4bit_resume_sets_nibble_phase, phases);
    tcase_add_loop_test(tests, test_zero_wait_has_no_minimum_oscillator, 0, 2);
    tcase_add_loop_test(tests, test_address_is_unknown_after_gap, 0, 2);
    tcase_add_test(tests, test_read_data_is_inverted_until_delay_and_held_after_fall);
    ADD_FOR_EACH(tests, test_contention_is_reported_once_per_read, contention_cases);
    ADD_FOR_EACH(tests, test_group_splits_only_if_read_hold_matters, read_holds);
    ADD_FOR_EACH(tests, test_latched_z_counts_once_line_is_driven, floats);
    tcase_add_test(tests, test_low_line_may_float_on_4bit_bus);
    tcase_add_test(tests, test_lines_driven_together_count_affected_writes);
    tcase_add_loop_test(tests, test_each_contended_read_is_reported_and_decides_rule, 1, 3);
    tcase_add_test(tests, test_single_strobe_capture_reports_display_off);
    tcase_add_test(tests, test_early_first_strobe_is_dropped_despite_hint);
    tcase_add_test(tests, test_edge_time_at_limit_is_decided);
    tcase_add_loop_test(tests, test_rule_is_undecided_exactly_if_source_lacks_data, 0, 8);
    tcase_add_test(tests, test_resume_keeps_first_strobe_and_driven_line_state);
}
