/* Tests waits and nibble assembly through the observer and the results. The limits are the
 * ST7066U's unless a test loads another IC. */
#include "tests/support/bare_model.h"

#define RESULT(rule) lcd.results.rules[LCD_RULE_##rule]

static struct {
    lcd_transaction transaction;
    lcd_finding finding;
    lcd_ps steps[8];
    size_t step_count;
} observed;

static void on_transaction(void *context, const lcd_model *model, const lcd_transaction *latest) {
    (void)context, (void)model;
    observed.transaction = *latest;
}

static void on_finding(void *context, const lcd_model *model, const lcd_finding *latest) {
    (void)context, (void)model;
    observed.finding = *latest;
}

static void on_step(void *context, const lcd_model *model) {
    (void)context;
    observed.steps[observed.step_count++ % LCD_COUNT_OF(observed.steps)] = model->now;
}

static void attach_observer(void) {
    configure_model();
    memset(&observed, 0, sizeof observed);
    config.observer = (lcd_observer){nullptr, on_transaction, on_finding, on_step};
}

/* Sends a write whose fall of E is `wait` after the last change. */
static void write_strobe_after_delay(lcd_ps wait, unsigned level) {
    send_slow_strobe(lcd.now + wait - 20 * LCD_US, level);
}

/* Returns the data of one status read strobe, which rises 10 µs after `time`. */
static unsigned read_status(lcd_ps time) {
    send_slow_strobe(time, LCD_RW);
    lcd_model_advance(&lcd, lcd.now);
    return lcd_model_get_drive(&lcd).level;
}

START_TEST(test_ready_flag_exempts_only_next_write) {
    start_model(0);
    read_status(READY);
    write_strobe_after_delay(LCD_MS, 0x01);
    write_strobe_after_delay(LCD_MS, H);
    finish_model();
    ck_assert_uint_eq(COUNT(BUSY), 1);
}

START_TEST(test_write_after_ready_is_kept_and_has_slack_only_if_certain) {
    configure_as_capture(LCD_US);
    config.drop_when_busy = true;
    start_model(0);
    send_slow_strobe(READY, 0x01);
    read_status(lcd.now + 1000 * LCD_US);
    write_strobe_after_delay(501 * LCD_US - _i, H);
    finish_model();
    ck_assert_int_eq(lcd.chip.core.ddram[0], 'H');
    ck_assert_int_eq(RESULT(BUSY).measured, _i == 0);
}

START_TEST(test_status_read_is_never_dropped) {
    config.drop_when_busy = true;
    start_model(0);
    send_slow_strobe(READY, 0x01);
    read_status(READY + LCD_MS);
    ck_assert(observed.transaction.op == LCD_OP_READ_STATUS && !observed.transaction.dropped);
}

START_TEST(test_power_on_time_starts_at_module_power) {
    config.source.power_on = 5 * LCD_MS;
    start_model(0);
    write_strobe_after_delay(45 * LCD_MS - _i, H);
    finish_model();
    ck_assert_uint_eq(COUNT(POWER_ON), (unsigned)_i);
}

/* Each read rises 11 µs into the 37 µs execution time. */
static const struct {
    const char *ic;
    unsigned write;
    unsigned status;
} lags[] = {{"HD44780U", H, 0x80}, {"HD44780U", 0x85, 0x85}, {"ST7066U", H, 0x81}};

START_TEST(test_address_lags_only_after_data_on_ic_with_lag) {
    ASSERT_OK(lcd_load_ic(lags[_i].ic, &config.ic, &error));
    start_model(0);
    send_slow_strobe(READY, lags[_i].write);
    ck_assert_uint_eq(read_status(lcd.now + LCD_US), lags[_i].status);
}

START_TEST(test_status_is_sampled_at_first_nibble) {
    ASSERT_OK(lcd_load_ic("HD44780U", &config.ic, &error));
    config.start = LCD_START_4BIT;
    start_model(0);
    send_slow_strobe(READY, LCD_RS | 0x40);
    write_strobe_after_delay(LCD_MS, LCD_RS | 0x80);
    ck_assert_uint_eq(read_status(lcd.now + LCD_US), 0x80);
    ck_assert_uint_eq(read_status(lcd.now + LCD_MS), 0x00);
    read_status(lcd.now + LCD_MS);
    ck_assert_uint_eq(read_status(lcd.now + LCD_MS), 0x10);
}

START_TEST(test_only_one_strobe_is_discarded_after_4bit_selection) {
    config.fosc_hz = 135000; /* Function Set must outlast two slow strobes */
    start_model(0);
    send_slow_strobe(READY, 0x20);
    write_strobe_after_delay(21 * LCD_US, 0x80);
    write_strobe_after_delay(21 * LCD_US, 0x00);
    write_strobe_after_delay(LCD_MS, 0xC0);
    finish_model();
    ck_assert_uint_eq(observed.transaction.byte, 0x0C);
    ck_assert_uint_eq(COUNT(BUSY), 1);
}

START_TEST(test_transaction_spans_first_rise_to_last_fall) {
    config.start = _i == 0 ? LCD_START_8BIT : LCD_START_4BIT;
    start_model(0);
    for (int nibble = 0; nibble <= _i; nibble++)
        send_slow_strobe(READY + nibble * LCD_MS, LCD_RS | 0x40);
    finish_model();
    ck_assert_int_eq(observed.transaction.start, READY + 10 * LCD_US);
    ck_assert_int_eq(observed.transaction.end, READY + _i * LCD_MS + 20 * LCD_US);
    ck_assert_int_eq(observed.transaction.four_bit, _i);
}

START_TEST(test_edge_findings_name_their_instruction) {
    config.ic.addr_setup = LCD_NS;
    start_model(0);
    set_levels(READY, H | LCD_E);
    set_levels(READY + LCD_US, H);
    set_levels(lcd.now + 1, LCD_RS);
    finish_model();
    ck_assert_uint_eq(RESULT(ADDR_SETUP).first.transaction.byte, 'H');
    ck_assert(RESULT(DATA_HOLD).first.has_transaction);
    ck_assert_uint_eq(RESULT(DATA_HOLD).first.transaction.byte, 'H');
}

START_TEST(test_startup_strobe_names_replaced_rule) {
    configure_as_capture(0);
    start_model(0);
    set_levels(READY, LCD_E);
    set_levels(READY + LCD_NS, 0);
    lcd_model_advance(&lcd, lcd.now);
    ck_assert(observed.finding.rule == LCD_RULE_STARTUP_STROBE);
    ck_assert_int_eq(observed.finding.detail, LCD_RULE_E_WIDTH);
}

START_TEST(test_worst_finding_tie_keeps_earlier) {
    start_model(0);
    send_slow_strobe(READY, 0x80);
    write_strobe_after_delay(40 * LCD_US, 0x80);
    write_strobe_after_delay(40 * LCD_US, 0x01);
    write_strobe_after_delay(1523 * LCD_US, 0x80);
    lcd_model_advance(&lcd, lcd.now);
    ck_assert_int_eq(RESULT(BUSY).tightest, 40 * LCD_US);

    start_model(0);
    for (int write = 0; write < 3; write++)
        send_slow_strobe(READY + write * (40 * LCD_US), 0x80);
    finish_model();
    ck_assert_int_eq(RESULT(BUSY_MARGIN).worst.time, READY + 60 * LCD_US);
}

START_TEST(test_each_rule_counts_toward_its_severity) {
    lcd_results results = {.strobes = 100};
    for (int rule = 0; rule < LCD_RULE_COUNT; rule++)
        results.rules[rule].count = 1;
    static const uint64_t rules[] = {[LCD_ERROR] = 21, [LCD_WARNING] = 13, [LCD_HINT] = 15};
    ck_assert_uint_eq(lcd_results_count(&results, (lcd_severity)_i), rules[_i]);
}

/* The busy time ends with the last change, or 1 ps before it. */
START_TEST(test_observer_steps_once_per_change_or_deadline) {
    config.source.power_on_known = false;
    start_model(H | LCD_E);
    set_levels(LCD_US, H);
    ck_assert_int_eq(lcd_model_get_deadline(&lcd), LCD_US + 1);
    set_levels(38 * LCD_US + _i, 0);
    finish_model();
    const lcd_ps steps[] = {0, LCD_US, 38 * LCD_US, _i == 0 ? 0 : 38 * LCD_US + 1, 0};
    for (size_t step = 0; step < LCD_COUNT_OF(steps); step++)
        ck_assert_int_eq(observed.steps[step], steps[step]);
}

START_TEST(test_chip_is_busy_until_known_power_on_time) {
    config.source.power_on = 5 * LCD_MS;
    config.source.power_on_known = _i;
    start_model(0);
    lcd_model_advance(&lcd, 45 * LCD_MS - 1);
    ck_assert_int_eq(lcd_model_is_busy(&lcd), _i);
    lcd_model_advance(&lcd, 45 * LCD_MS);
    ck_assert(!lcd_model_is_busy(&lcd));
}

/* The model's read data is a space. */
static const struct {
    bool capture;
    uint16_t absent;
    lcd_pins wire;
    uint8_t byte;
} answers[] = {{false, 0, {.level = 0xDF}, 0x20},
               {true, 0, {.level = 0xDF}, 0xDF},
               {true, LCD_DB_LOW, {.level = 0xDF}, 0xD0},
               {true, 0, {.level = 0x03, .x = 0x21}, 0x22},
               {true, 0, {.level = 0x03, .z = 0x22}, 0x21}};

START_TEST(test_read_uses_wire_levels_only_in_capture) {
    config.source.capture = answers[_i].capture;
    config.source.wired &= (uint16_t)~answers[_i].absent;
    start_model(0);
    lcd_pins read = answers[_i].wire;
    read.level |= LCD_RS | LCD_RW;
    send_slow_strobe_pins(READY, read);
    finish_model();
    ck_assert_uint_eq(observed.transaction.byte, answers[_i].byte);
}

START_TEST(test_data_read_steps_address_and_is_stale_only_after_write) {
    start_model(0);
    send_slow_strobe(READY, H);
    write_strobe_after_delay(LCD_MS, _i ? 0x81 : 0x06);
    write_strobe_after_delay(LCD_MS, LCD_RS | LCD_RW);
    finish_model();
    ck_assert_uint_eq(observed.transaction.byte, _i ? ' ' : 'H');
    ck_assert_uint_eq(lcd.chip.core.address, 2);
    ck_assert_uint_eq(COUNT(STALE_READ), !_i);
}

START_TEST(test_address_past_line_end_is_one_finding) {
    config.start = LCD_START_8BIT;
    start_model(0);
    send_slow_strobe(READY, 0xA7 + (unsigned)_i);
    write_strobe_after_delay(LCD_MS, 0x68); /* this address exists in CGRAM */
    finish_model();
    ck_assert_uint_eq(COUNT(ADDRESS_RANGE), (unsigned)_i);
}

/* Cases: 0, early strobes are executed; 1, drop_when_busy; 2, ignore_when_busy. */
START_TEST(test_first_lost_strobe_is_recorded) {
    config.drop_when_busy = _i == 1;
    config.ignore_when_busy = _i == 2;
    start_model(0);
    send_slow_strobe(READY, 0x01);
    write_strobe_after_delay(100 * LCD_US, H);
    write_strobe_after_delay(30 * LCD_US, H);
    finish_model();
    ck_assert_int_eq(lcd.results.evidence.lost_strobes, _i != 0);
    ck_assert(_i == 0 || lcd.results.evidence.first_lost == READY + 120 * LCD_US);
}

/* Of the nibbles 4, 5, 6 and 7, the first comes 1 ps too soon after Clear. */
START_TEST(test_early_nibble_drops_byte_or_shifts_phase) {
    static const char *const texts[] = {"\x45\x67", "\x67 ", "\x56 "};
    config.start = LCD_START_4BIT;
    config.drop_when_busy = _i == 1;
    config.ignore_when_busy = _i == 2;
    start_model(0);
    send_slow_strobe(READY, 0x00);
    write_strobe_after_delay(LCD_MS, 0x10);
    for (unsigned nibble = 4; nibble <= 7; nibble++)
        write_strobe_after_delay(1520 * LCD_US - 1, LCD_RS | nibble << 4);
    finish_model();
    ck_assert_mem_eq(lcd.chip.core.ddram, texts[_i], 2);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, attach_observer, nullptr);
    tcase_add_test(tests, test_ready_flag_exempts_only_next_write);
    tcase_add_loop_test(tests, test_write_after_ready_is_kept_and_has_slack_only_if_certain, 0, 2);
    tcase_add_test(tests, test_status_read_is_never_dropped);
    tcase_add_loop_test(tests, test_power_on_time_starts_at_module_power, 0, 2);
    ADD_FOR_EACH(tests, test_address_lags_only_after_data_on_ic_with_lag, lags);
    tcase_add_test(tests, test_status_is_sampled_at_first_nibble);
    tcase_add_test(tests, test_only_one_strobe_is_discarded_after_4bit_selection);
    tcase_add_loop_test(tests, test_transaction_spans_first_rise_to_last_fall, 0, 2);
    tcase_add_test(tests, test_edge_findings_name_their_instruction);
    tcase_add_test(tests, test_startup_strobe_names_replaced_rule);
    tcase_add_test(tests, test_worst_finding_tie_keeps_earlier);
    tcase_add_loop_test(tests, test_each_rule_counts_toward_its_severity, 0, 3);
    tcase_add_loop_test(tests, test_observer_steps_once_per_change_or_deadline, 0, 2);
    tcase_add_loop_test(tests, test_chip_is_busy_until_known_power_on_time, 0, 2);
    ADD_FOR_EACH(tests, test_read_uses_wire_levels_only_in_capture, answers);
    tcase_add_loop_test(tests, test_data_read_steps_address_and_is_stale_only_after_write, 0, 2);
    tcase_add_loop_test(tests, test_address_past_line_end_is_one_finding, 0, 2);
    tcase_add_loop_test(tests, test_first_lost_strobe_is_recorded, 0, 3);
    tcase_add_loop_test(tests, test_early_nibble_drops_byte_or_shifts_phase, 0, 3);
}
