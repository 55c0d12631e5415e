/* The session's port, its two chips, and what sources add to a run. */
#include "outputs/report/terminal.h"
#include "tests/support/fixture.h"
#include "tests/support/play.h"
#include "tests/support/suite.h"

#include <stdlib.h>

static void assert_row(lcd_screen screen, unsigned row, const char *start) {
    char text[LCD_ROW_TEXT_SIZE];
    lcd_screen_format_row(&screen, row, text);
    ck_assert_msg(strncmp(text, start, strlen(start)) == 0, "row %u is '%s'", row, text);
}

static const lcd_rule_result *get_counter(const session_fixture *fixture, lcd_rule rule) {
    return &lcd_session_get_results(fixture->session)->rules[rule];
}

static void end_session(session_fixture *fixture) {
    lcd_port_advance(fixture->session->port, fixture->now);
    lcd_session_end(fixture->session);
}

static void assert_reports(const session_fixture *fixture, const char *part) {
    char *report = format_report(fixture->session);
    ASSERT_CONTAINS(report, part);
    free(report);
}

/* The port */

START_TEST(test_host_reads_pull_ups_module_data_and_low_on_contention) {
    session_fixture fixture = fixture_create("16x2");
    fixture.source.wired |= LCD_OE;
    fixture_initialize_display(&fixture, nullptr);
    lcd_port *port = fixture.session->port;
    fixture_send_command(&fixture, 0x80 | 0x05);
    fixture_set_pins(&fixture, LCD_RW, LCD_US);
    ck_assert_uint_eq(lcd_port_read(port), LCD_RW | LCD_DB);
    fixture_set_pins(&fixture, LCD_RW | LCD_E, 1);
    ck_assert_int_eq(lcd_port_get_deadline(port), fixture.now - 1 + 100 * LCD_NS);
    fixture_wait(&fixture, LCD_US);
    ck_assert_uint_eq(lcd_port_read(port) & LCD_DB, 0x05);
    fixture_set_pins(&fixture, LCD_RW | LCD_E | LCD_OE | 0x06, LCD_US);
    ck_assert_uint_eq(lcd_port_read(port) & LCD_DB, 0x04);
    ck_assert(!lcd_port_set_pins(port, fixture.now - LCD_US, (lcd_pins){0}));
    ASSERT_OK(fixture_finish(&fixture));
}
END_TEST

START_TEST(test_fork_is_independent) {
    session_fixture fixture = fixture_create("16x2");
    fixture_initialize_display(&fixture, nullptr);
    fixture_send_text(&fixture, "a");
    session_fixture fork = fixture;
    fork.session = lcd_session_fork(fixture.session, true);
    fixture_send_text(&fork, "b");
    assert_row(lcd_session_get_screen(fork.session), 0, "ab ");
    assert_row(lcd_session_get_screen(fixture.session), 0, "a ");
    ASSERT_OK(fixture_finish(&fork));
    ASSERT_OK(fixture_finish(&fixture));
}
END_TEST

/* Two chips */

static void send_strobe(session_fixture *fixture, unsigned enables, unsigned level, lcd_ps wait) {
    fixture_set_pins(fixture, level, FIXTURE_SETUP_PS);
    fixture_set_pins(fixture, level | enables, FIXTURE_E_WIDTH_PS);
    fixture_set_pins(fixture, level, wait);
}

static session_fixture create_two_enable_fixture(const char *size, lcd_output *output) {
    session_fixture fixture = fixture_create(size);
    fixture.source.wired |= LCD_E2;
    fixture_begin(&fixture, output);
    fixture_wait(&fixture, 50 * LCD_MS);
    send_strobe(&fixture, LCD_E | LCD_E2, 0x38, LCD_MS);
    send_strobe(&fixture, LCD_E | LCD_E2, 0x0C, LCD_MS);
    return fixture;
}

START_TEST(test_each_enable_has_two_rows_and_own_busy_time) {
    session_fixture fixture = create_two_enable_fixture("40x4", nullptr);
    send_strobe(&fixture, LCD_E, LCD_RS | 'a', LCD_US);
    send_strobe(&fixture, LCD_E2, LCD_RS | 'c', LCD_MS);
    send_strobe(&fixture, LCD_E | LCD_E2, 0xC0, LCD_MS);
    send_strobe(&fixture, LCD_E, LCD_RS | 'b', LCD_US);
    send_strobe(&fixture, LCD_E2, LCD_RS | 'd', LCD_MS);
    end_session(&fixture);
    for (unsigned row = 0; row < 4; row++)
        assert_row(lcd_session_get_screen(fixture.session), row,
                   (char[]){(char)('a' + row), ' ', 0});
    assert_passes(fixture.session);
    ASSERT_OK(fixture_finish(&fixture));
}
END_TEST

START_TEST(test_finding_names_its_chip) {
    session_fixture fixture = create_two_enable_fixture("40x4", nullptr);
    unsigned enable = _i == 0 ? LCD_E : LCD_E2;
    send_strobe(&fixture, enable, LCD_RS | 'a', 5 * LCD_US);
    send_strobe(&fixture, enable, LCD_RS | 'b', LCD_MS);
    end_session(&fixture);
    ck_assert_uint_eq(get_counter(&fixture, LCD_RULE_BUSY)->count, 1);
    assert_reports(&fixture, _i == 0 ? "on chip 1 (rows 1 and 2)" : "on chip 2 (rows 3 and 4)");
    ASSERT_OK(fixture_finish(&fixture));
}
END_TEST

START_TEST(test_reading_both_chips_is_contention) {
    session_fixture fixture = create_two_enable_fixture("40x4", nullptr);
    send_strobe(&fixture, LCD_E, LCD_RW, LCD_MS);
    send_strobe(&fixture, LCD_E2, LCD_RW, LCD_MS);
    ck_assert_uint_eq(get_counter(&fixture, LCD_RULE_CONTENTION)->count, 0);
    send_strobe(&fixture, LCD_E | LCD_E2, LCD_RW, LCD_MS);
    ck_assert_uint_eq(get_counter(&fixture, LCD_RULE_CONTENTION)->count, 1);
    ASSERT_OK(fixture_finish(&fixture));
}
END_TEST

typedef struct {
    lcd_output output;
    lcd_ps last;
    unsigned second_busy;
} step_recorder;

static void record_step(lcd_output *output, const lcd_session *session) {
    step_recorder *watch = (step_recorder *)output;
    ck_assert_int_ge(lcd_session_get_time(session), watch->last);
    watch->last = lcd_session_get_time(session);
    watch->second_busy += lcd_session_is_busy(session, 1) && !lcd_session_is_busy(session, 0);
}

START_TEST(test_steps_of_two_chips_are_in_time_order) {
    step_recorder watch = {.output.step = record_step};
    session_fixture fixture = create_two_enable_fixture("40x4", &watch.output);
    send_strobe(&fixture, LCD_E, 0x01, LCD_US);
    send_strobe(&fixture, LCD_E2, LCD_RS | 'a', 3 * LCD_MS);
    ck_assert_uint_eq(watch.second_busy, 0);
    send_strobe(&fixture, LCD_E2, LCD_RS | 'b', LCD_MS);
    ck_assert_uint_eq(watch.second_busy, 1);
    ASSERT_OK(fixture_finish(&fixture));
}
END_TEST

START_TEST(test_second_enable_on_one_chip_module_is_reported) {
    session_fixture fixture = create_two_enable_fixture("40x2", nullptr);
    fixture.session->settings.pins[LCD_ROLE_E] = _i == 0 ? nullptr : "top_e";
    end_session(&fixture);
    ck_assert_int_eq(lcd_session_get_verdict(fixture.session, &error),
                     _i == 0 ? LCD_NO_VERDICT : LCD_PASS);
    ASSERT_CONTAINS(_i == 0 ? error.text : fixture.session->assumptions.texts[0], "--size 40x4");
    ASSERT_OK(fixture_finish(&fixture));
}
END_TEST

START_TEST(test_two_chips_require_two_enables) {
    session_fixture fixture = fixture_create("40x4");
    ck_assert(!lcd_session_begin(fixture.session, &fixture.source, LCD_START_COLD, &error));
    ASSERT_CONTAINS(error.text, "--pin e2=NAME");
    lcd_session_free(fixture.session);
}
END_TEST

/* What a source adds */

START_TEST(test_added_finding_fails_every_ic_and_is_escaped) {
    session_fixture fixture = fixture_create("16x2");
    fixture_initialize_display(&fixture, nullptr);
    for (int i = 0; i < 100; i++)
        lcd_session_add_finding(fixture.session,
                                (lcd_finding){.rule = LCD_RULE_I2C_NACK, .time = i + 1}, 2,
                                "number %d\033[2J.", i);
    end_session(&fixture);
    for (size_t i = 0; i < lcd_session_get_ic_count(fixture.session); i++)
        ck_assert_uint_eq(lcd_session_get_failing_rules(
                              fixture.session, lcd_session_get_outcome(fixture.session, i).results),
                          LCD_RULE_BIT(LCD_RULE_I2C_NACK));
    assert_reports(&fixture, "200 times: number 0\\x1B[2J.");
    ASSERT_OK(fixture_finish(&fixture));
}
END_TEST

/* The ST7066U needs E high for 140 ns. */
static const struct {
    int64_t hz;
    int64_t halves;
    const char *words;
} clocks[] = {{50000000, 2, "E was high for 1 clock and needs 7 (clk, 50 MHz)"},
              {27000000, 4, "E was high for 2 clocks and needs 4 (clk, 27 MHz)"},
              {12000000, 1, "E was high for 0.5 clocks and needs 2 (clk, 12 MHz)"}};

START_TEST(test_origin_gives_clock_cycles_and_sorted_lines) {
    session_fixture fixture = fixture_create("16x2");
    fixture_initialize_display(&fixture, nullptr);
    fixture_set_pins(&fixture, 0x0C | LCD_E,
                     lcd_tick_to_time(clocks[_i].halves, 2 * clocks[_i].hz));
    fixture_set_pins(&fixture, 0x0C, LCD_MS);
    lcd_session_set_clock(fixture.session, LCD_RULE_COUNT, &(lcd_clock){"clk", clocks[_i].hz, 0});
    const lcd_source_location locations[] = {
        {.file = "a.v", .line = 3, .count = 2},
        {.file = "a.v", .line = 9, .count = 1, .text = "e <= 0;", .state = "s=1"},
        {.file = "a.v", .line = 9, .count = 2, .state = "s=2"}};
    for (size_t i = 0; i < LCD_COUNT_OF(locations); i++)
        lcd_session_add_location(fixture.session, LCD_RULE_E_WIDTH, &locations[i]);
    end_session(&fixture);
    assert_reports(&fixture, clocks[_i].words);
    assert_reports(&fixture, "\na.v:9: note: this made the edge 3 times, first with s=1\n"
                             "     9 | e <= 0;\na.v:3: note: this made the edge 2 times\n");
    ASSERT_OK(fixture_finish(&fixture));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, test_host_reads_pull_ups_module_data_and_low_on_contention);
    tcase_add_test(tests, test_fork_is_independent);
    tcase_add_test(tests, test_each_enable_has_two_rows_and_own_busy_time);
    tcase_add_loop_test(tests, test_finding_names_its_chip, 0, 2);
    tcase_add_test(tests, test_reading_both_chips_is_contention);
    tcase_add_test(tests, test_steps_of_two_chips_are_in_time_order);
    tcase_add_loop_test(tests, test_second_enable_on_one_chip_module_is_reported, 0, 2);
    tcase_add_test(tests, test_two_chips_require_two_enables);
    tcase_add_test(tests, test_added_finding_fails_every_ic_and_is_escaped);
    ADD_FOR_EACH(tests, test_origin_gives_clock_cycles_and_sorted_lines, clocks);
}
