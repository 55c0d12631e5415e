/* lost-text and poll-timeout: the verdict goes by what the module shows. */
#include "diagnostics/causes.h"
#include "session/chips.h"
#include "tests/support/fixture.h"
#include "tests/support/play.h"
#include "tests/support/recording_host.h"
#include "tests/support/suite.h"
#include "tests/support/trace_tools.h"

#include <stdio.h>
#include <stdlib.h>

static lcd_verdict get_verdict(lcd_session *session) {
    lcd_session_end(session);
    return lcd_session_get_verdict(session, &error);
}

static uint64_t get_count(const lcd_session *session, lcd_rule rule) {
    return lcd_session_get_results(session)->rules[rule].count;
}

static void assert_report_contains(const lcd_session *session, const char *expected) {
    char *report = format_report(session);
    ASSERT_CONTAINS(report, expected);
    free(report);
}

/* Asserts that the run so far has `expected` as its verdict, and lets it continue. */
static void assert_verdict_now(const recording_host *host, lcd_verdict expected) {
    lcd_session *copy = lcd_session_fork(host->session, false);
    ck_assert_int_eq(get_verdict(copy), expected);
    lcd_session_free(copy);
}

static recording_host create_initialized_host(bool is_8bit, bool is_polled) {
    recording_host host = bus_create(is_8bit, is_polled);
    bus_reset_module(&host);
    bus_write_instructions(&host, "\x01\x06\x0C");
    return host;
}

/* lost-text */

/* After a correct start-up, the host writes `instructions` and `text` in turn, twice. */
static const struct {
    const char *instructions[2];
    const char *text[2];
    lcd_rule cause; /* LCD_RULE_COUNT if no text is lost */
    lcd_verdict verdict_before_idle;
} programs[] = {
    {{"\x08", ""}, {"Hello", ""}, LCD_RULE_DISPLAY_OFF, LCD_NO_VERDICT},
    {{"", "\x08"}, {"Hello", "again"}, LCD_RULE_DISPLAY_OFF, LCD_PASS},
    {{"\x40", ""}, {"\x01\x02\x03\x04\x05\x06\x07\x08Hello", ""}, LCD_RULE_CGRAM_TEXT, LCD_FAILED},
    {{"", "\x48"}, {"Top", "Second row"}, LCD_RULE_CGRAM_TEXT, LCD_FAILED},
    {{"", "\x48"}, {"Top", "Eight ch"}, LCD_RULE_CGRAM_TEXT, LCD_PASS},
    {{"\x40", ""}, {"Hi", ""}, LCD_RULE_CGRAM_TEXT, LCD_NO_VERDICT},
    {{"\x30", "\xC0"}, {"Top", "Bottom"}, LCD_RULE_ONE_LINE_MODE, LCD_FAILED},
    {{"\xC0", "\x30"}, {"Bottom", ""}, LCD_RULE_ONE_LINE_MODE, LCD_PASS},
    {{"\x07", ""}, {"Hello", ""}, LCD_RULE_SHIFTED_OFF, LCD_NO_VERDICT},
    {{"\xA0", ""}, {"Hello", ""}, LCD_RULE_WRONG_SIZE, LCD_NO_VERDICT},

    {{"\x08", "\x0C"}, {"Hello", ""}, LCD_RULE_COUNT, LCD_PASS},
    {{"\xC0", "\x30\x38"}, {"Bottom", ""}, LCD_RULE_COUNT, LCD_PASS},
    {{"\x90", "\x18"}, {"Hello", ""}, LCD_RULE_COUNT, LCD_PASS},
    {{"", ""}, {"This text runs over the edge", ""}, LCD_RULE_COUNT, LCD_PASS},
    {{"\x30", "\xBE"}, {"Top", "runs past 0x40"}, LCD_RULE_COUNT, LCD_PASS},
    {{"\x40", "\x80"}, {"NQQ_QQQ@", "Unused glyph"}, LCD_RULE_COUNT, LCD_PASS},
    {{"\x40", "\x80"}, {"\x0EQQ_QQQ@", "Unused glyph"}, LCD_RULE_COUNT, LCD_PASS},
};

START_TEST(test_text_is_lost_only_through_a_fault) {
    recording_host host = create_initialized_host(true, false);
    for (size_t part = 0; part < 2; part++) {
        bus_write_instructions(&host, programs[_i].instructions[part]);
        bus_write_text(&host, programs[_i].text[part]);
    }
    bool is_lost = programs[_i].cause != LCD_RULE_COUNT;
    bus_advance_time(&host, 990 * LCD_MS);
    assert_verdict_now(&host, programs[_i].verdict_before_idle);
    ck_assert_int_eq(lcd_session_is_outcome_pending(host.session),
                     is_lost && programs[_i].verdict_before_idle != LCD_FAILED);
    bus_advance_time(&host, 10 * LCD_MS);
    ck_assert(!lcd_session_is_outcome_pending(host.session));
    lcd_session *sessions[] = {bus_check_capture(&host, 0, host.now), host.session};
    for (size_t i = 0; i < LCD_COUNT_OF(sessions); i++) {
        ck_assert_int_eq(get_verdict(sessions[i]), is_lost ? LCD_FAILED : LCD_PASS);
        lcd_causes causes = lcd_order_findings(lcd_session_get_results(sessions[i]));
        ck_assert_int_eq(causes.follows[LCD_RULE_LOST_TEXT], programs[_i].cause);
    }
    lcd_session_free(sessions[0]);
    bus_free(&host);
}

/* The host shows "Hello" for `on_ms`, and removes it with `instructions` and `text` for `off_ms`,
 * `frame_count` times. A splash screen may come first. */
static const struct {
    const char *instructions;
    const char *text;
    unsigned splash_ms, on_ms, off_ms, frame_count;
    lcd_verdict verdict;
} flashes[] = {
    {"\x01", "", 0, 4, 1000, 1, LCD_FAILED},
    {"\x08", "", 0, 4, 1000, 1, LCD_FAILED},
    {"\x80", "     ", 0, 4, 1000, 1, LCD_FAILED},
    {"\x18\x18\x18\x18\x18", "", 0, 4, 1000, 1, LCD_FAILED},
    {"\x01", "", 0, 80, 1000, 1, LCD_FAILED},
    {"\x01", "", 0, 90, 1000, 1, LCD_PASS},
    {"\x08", "", 0, 90, 1000, 1, LCD_PASS},
    {"\x01", "", 0, 4, 500, 1, LCD_NO_VERDICT},
    {"\x01", "", 0, 60, 100, 1, LCD_NO_VERDICT},
    {"\x01", "", 0, 4, 0, 1, LCD_PASS},
    {"\x01", "", 0, 4, 500, 3, LCD_FAILED},
    {"\x01", "", 0, 1, 40, 30, LCD_FAILED},
    {"\x01", "", 0, 1, 40, 10, LCD_NO_VERDICT},
    {"\x01", "", 0, 10, 20, 40, LCD_PASS},
    {"\x01", "", 0, 10, 20, 4, LCD_PASS},
    {"\x01", "", 500, 1, 40, 60, LCD_FAILED},
    {"\x08", "", 500, 0, 2000, 1, LCD_PASS},
};

START_TEST(test_text_must_stay_on_the_glass_to_be_visible) {
    recording_host host = create_initialized_host(true, false);
    bus_write_text(&host, flashes[_i].splash_ms > 0 ? "Splash" : "");
    bus_advance_time(&host, flashes[_i].splash_ms * LCD_MS);
    for (unsigned frame = 0; frame < flashes[_i].frame_count; frame++) {
        bus_write_instructions(&host, "\x01");
        bus_write_text(&host, "Hello");
        bus_advance_time(&host, flashes[_i].on_ms * LCD_MS);
        bus_write_instructions(&host, flashes[_i].instructions);
        bus_write_text(&host, flashes[_i].text);
        bus_advance_time(&host, flashes[_i].off_ms * LCD_MS);
    }
    assert_verdict_now(&host, flashes[_i].verdict);
    lcd_session *capture = bus_check_capture(&host, 0, host.now);
    ck_assert_int_eq(get_verdict(capture), flashes[_i].verdict);
    if (flashes[_i].verdict == LCD_FAILED)
        assert_report_contains(capture, "text was on the glass for only");
    else if (flashes[_i].verdict == LCD_NO_VERDICT)
        ck_assert(lcd_session_is_outcome_pending(host.session));
    lcd_session_free(capture);

    bus_write_instructions(&host, "\x01\x0C");
    bus_write_text(&host, "Ready");
    bus_advance_time(&host, 100 * LCD_MS);
    ck_assert_int_eq(get_verdict(host.session), LCD_PASS);
    bus_free(&host);
}

/* The display shifts every 2 ms for 1.2 s, or every 100 ms for 60 s. */
START_TEST(test_endless_fast_shift_is_unreadable) {
    recording_host host = create_initialized_host(true, false);
    bus_write_text(&host, "A long line of scrolling text");
    for (unsigned step = 0; step < 600; step++) {
        bus_advance_time(&host, (_i ? 100 : 2) * LCD_MS);
        bus_write_instructions(&host, "\x18");
    }
    assert_verdict_now(&host, _i ? LCD_PASS : LCD_FAILED);
    bus_advance_time(&host, 100 * LCD_MS);
    ck_assert_int_eq(get_verdict(host.session), LCD_PASS);
    bus_free(&host);
}

/* After an optional splash screen, the host fills glyph 1 with each of `glyph_rows` in turn, writes
 * `text`, and fills the glyph with each of `later_rows`. The dots of '@' are 0. */
static const struct {
    const char *splash, *glyph_rows, *text, *later_rows;
    bool is_lost;
} blank_screens[] = {
    {"", "", "\x8F\x90\x88\x82\x85\x92", "", true},
    {"", "", "\xFE", "", true},
    {"", "", "\x01\x02\x03", "", true},
    {"", "", "\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0A\x0B", "", true},
    {"", "@", "\x01\x09", "", true},
    {"", "\x11", "\x02", "", true},
    {"Splash", "", "\x01", "", true},
    {"Splash", "\x11", "\x02", "", true},
    {"Splash", "@", "\x01", "", true},
    {"Splash", "", "\x12\x17", "", true},

    {"", "\x11", "\x01\x02", "", false},
    {"", "\x11", "\x09", "", false},
    {"", "", "\x01", "\x11", false},
    {"", "", "A\x01", "", false},
    {"", "\x11", "\x01", "\x0E@", false},
    {"Splash", "\x11@", "\x01", "", false},
    {"Splash", "", "\xFE\xFE \xFE", "", false},
    {"Splash", "", "\x80\x81\x82\x83\x84\x85\x86\x87\x88\x89", "", false},
};

static void fill_glyph(recording_host *host, const char *rows) {
    for (; *rows; rows++) {
        bus_write_instructions(host, "\x48");
        for (unsigned row = 0; row < LCD_DOTS_DOWN; row++)
            bus_write_text(host, (char[]){*rows, '\0'});
        bus_advance_time(host, 100 * LCD_MS);
    }
}

START_TEST(test_blank_or_undefined_codes_are_no_text) {
    recording_host host = create_initialized_host(true, false);
    bus_write_text(&host, blank_screens[_i].splash);
    bus_advance_time(&host, 100 * LCD_MS);
    fill_glyph(&host, blank_screens[_i].glyph_rows);
    bus_write_instructions(&host, "\x01");
    bus_write_text(&host, blank_screens[_i].text);
    fill_glyph(&host, blank_screens[_i].later_rows);
    ck_assert_int_eq(lcd_session_is_outcome_pending(host.session), blank_screens[_i].is_lost);
    bus_advance_time(&host, LCD_S);
    ck_assert_int_eq(get_verdict(host.session), blank_screens[_i].is_lost ? LCD_FAILED : LCD_PASS);
    if (blank_screens[_i].is_lost)
        assert_report_contains(host.session, "only blank or undefined codes");
    bus_free(&host);
}

/* The bus is never idle, as the host redraws the screen every 100 ms. */
START_TEST(test_redrawn_undefined_codes_fail_after_1_s) {
    recording_host host = create_initialized_host(true, false);
    for (unsigned frame = 0; frame < 12; frame++) {
        bus_write_instructions(&host, "\x80");
        bus_write_text(&host, frame == 0 && _i ? "Hi" : "\x01\x02");
        bus_advance_time(&host, 100 * LCD_MS);
    }
    ck_assert_int_eq(get_verdict(host.session), LCD_FAILED);
    bus_free(&host);
}

START_TEST(test_reinitialization_alone_does_not_recover_text) {
    static const char *const writes[][2] = {{"\xA0", "Hello"}, {"\x40", "Hello"}, {"", "\x01"}};
    recording_host host = create_initialized_host(true, false);
    bus_write_instructions(&host, writes[_i][0]);
    bus_write_text(&host, writes[_i][1]);
    bus_reset_module(&host);
    assert_verdict_now(&host, LCD_NO_VERDICT);
    bus_write_instructions(&host, "\x01\x0C");
    bus_write_text(&host, "Hello");
    bus_advance_time(&host, LCD_S);
    ck_assert_int_eq(get_verdict(host.session), LCD_PASS);
    bus_free(&host);
}

START_TEST(test_glyphs_may_be_defined_before_a_mid_stream_capture) {
    recording_host host = create_initialized_host(true, false);
    fill_glyph(&host, "\x11");
    lcd_ps begin = host.now;
    bus_write_instructions(&host, "\x01");
    bus_write_text(&host, "\x01\x01\x01");
    bus_advance_time(&host, LCD_S);
    lcd_session *capture = bus_check_capture(&host, begin, host.now);
    ck_assert_int_eq(get_verdict(capture), LCD_PASS);
    lcd_session_free(capture);
    bus_free(&host);
}

START_TEST(test_waiver_restores_pass_whether_lost_or_undecided) {
    recording_host host = create_initialized_host(true, false);
    host.session->settings.waived = LCD_RULE_BIT(LCD_RULE_LOST_TEXT);
    bus_write_instructions(&host, "\x08");
    bus_write_text(&host, "Hello");
    ck_assert(!lcd_session_is_outcome_pending(host.session));
    assert_verdict_now(&host, LCD_PASS);
    bus_advance_time(&host, LCD_S);
    ck_assert_int_eq(get_verdict(host.session), LCD_PASS);
    ck_assert_uint_eq(get_count(host.session, LCD_RULE_LOST_TEXT), 5);
    bus_free(&host);
}

START_TEST(test_uninitialized_module_fails_with_no_character) {
    recording_host host = bus_create(true, false);
    bus_write_instructions(&host, "\x30\x30\x30\x01");
    assert_verdict_now(&host, LCD_NO_VERDICT);
    bus_advance_time(&host, LCD_S);
    ck_assert_int_eq(get_verdict(host.session), LCD_FAILED);
    assert_report_contains(host.session, "any text. This follows from not-initialised.");
    bus_free(&host);
}

START_TEST(test_unused_second_chip_fails_once_the_bus_is_idle) {
    session_fixture fixture = fixture_create("40x4");
    fixture.source.wired |= LCD_E2;
    fixture_initialize_display(&fixture, nullptr);
    fixture_send_text(&fixture, "Top");
    ck_assert(lcd_session_is_outcome_pending(fixture.session));
    lcd_port_advance(fixture.session->port, fixture.now + LCD_S);
    ck_assert(!lcd_session_is_outcome_pending(fixture.session));
    ck_assert_int_eq(get_verdict(fixture.session), LCD_FAILED);
    assert_report_contains(fixture.session, "no text can show. This follows from not-initialised.");
    lcd_session_free(fixture.session);
}

START_TEST(test_data_strobes_before_startup_are_not_lost_text) {
    recording_host host = bus_create(true, false);
    bus_write_text(&host, "noise");
    bus_reset_module(&host);
    bus_write_instructions(&host, "\x01\x0C");
    bus_advance_time(&host, 2 * LCD_S);
    ck_assert_int_eq(get_verdict(host.session), LCD_PASS);
    bus_free(&host);
}

/* Strobes are evenly spaced, so that no busy error and no pause shows the misalignment. */
static void write_slow_text(recording_host *host, const char *text) {
    for (; *text; text++) {
        for (int shift = 0; shift <= 4; shift += 4) {
            bus_send_strobe(host, LCD_RS | (unsigned)(*text << shift & LCD_DB_HIGH));
            bus_advance_time(host, 3 * LCD_MS);
        }
    }
}

START_TEST(test_misaligned_text_is_lost_unless_a_startup_recovers) {
    recording_host host = create_initialized_host(false, false);
    write_slow_text(&host, "Top");
    bus_send_strobe(&host, 0x40);
    bus_advance_time(&host, 3 * LCD_MS);
    write_slow_text(&host, "Hello");
    assert_verdict_now(&host, LCD_FAILED);
    bus_reset_module(&host);
    bus_write_instructions(&host, "\x01\x06\x0C");
    bus_write_text(&host, "Hello");
    bus_advance_time(&host, 2 * LCD_S);
    ck_assert_int_eq(get_verdict(host.session), LCD_PASS);
    bus_free(&host);
}

START_TEST(test_nibble_missing_from_last_string_is_lost_text) {
    recording_host host = create_initialized_host(false, false);
    bus_write_text(&host, "Top");
    bus_send_strobe(&host, LCD_RS | 0x40);
    bus_advance_time(&host, 100 * LCD_US);
    bus_write_text(&host, "Hello, world");
    host.session->settings.waived =
        LCD_RULE_BIT(LCD_RULE_BUSY) | LCD_RULE_BIT(LCD_RULE_BUSY_MARGIN);
    ck_assert_int_eq(get_verdict(host.session), LCD_FAILED);
    assert_report_contains(host.session, "nibbles misaligned");
    bus_free(&host);
}

START_TEST(test_evenly_spaced_host_that_ends_in_mid_byte_loses_text) {
    recording_host host = bus_create(false, false);
    for (const char *nibble = "3332280<0106"; *nibble; nibble++) {
        bus_send_strobe(&host, (unsigned)(*nibble - '0') << 4);
        bus_advance_time(&host, 5 * LCD_MS);
    }
    write_slow_text(&host, "A");
    bus_send_strobe(&host, LCD_RS | 0x40);
    bus_advance_time(&host, 3 * LCD_MS);
    write_slow_text(&host, _i ? "Hello" : "");
    bus_advance_time(&host, LCD_S);
    ck_assert_int_eq(get_verdict(host.session), _i ? LCD_FAILED : LCD_PASS);
    bus_free(&host);
}

/* `transfers` has a letter for each transfer after "A" has been sent: a for the next of the bytes
 * of "BC", acknowledged; n for the same, not acknowledged; r for one that is then sent again. */
static const struct {
    const char *transfers;
    lcd_verdict verdict;
    const char *report;
} nack_patterns[] = {
    {"aaaaaaaaaaaa", LCD_PASS, "ABC"},
    {"arraaaaaaaaaaa", LCD_PASS, "ABC"},
    {"arr", LCD_PASS, "undecided: lost-text"},
    {"arrrrraaaaaaaaaaa", LCD_PASS, "ABC"},
    {"anaaaaaaaaaa", LCD_FAILED, "1 byte was not acknowledged"},
    {"nnnaaaaaaaaa", LCD_FAILED, "3 bytes were not acknowledged"},
    {"nnnnnnaaaaaa", LCD_FAILED, "6 bytes were not acknowledged"},
    {"nnnnnnnnnnnn", LCD_FAILED, "12 bytes were not acknowledged"},
};

/* A start-up and "ABC". Each nibble takes three port values of a PCF8574 backpack. */
static const uint8_t abc_nibbles[] = {0x30, 0x30, 0x30, 0x20, 0x20, 0x80, 0x00, 0xC0, 0x00,
                                      0x10, 0x00, 0x60, 0x41, 0x11, 0x41, 0x21, 0x41, 0x31};
/* The port values of the reset, and those before "B". */
constexpr size_t RESET_LENGTH = 3 * 4;
constexpr size_t PREFIX_LENGTH = 3 * 14;

static unsigned get_port_value(size_t index) {
    return abc_nibbles[index / 3] | 0x08U | (index % 3 == 1 ? 0x04 : 0);
}

static FILE *create_i2c_table(const char *path) {
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    (void)fputs("Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n", file);
    return file;
}

/* Closes `file`, and returns the session that has checked it. */
static lcd_session *check_i2c_table(FILE *file, const char *path) {
    ck_assert_int_eq(fclose(file), 0);
    trace_outcome outcome;
    read_trace(path, (trace_options){}, &outcome);
    ck_assert_msg(outcome.ok, "%.2000s", outcome.error.text);
    return outcome.session;
}

START_TEST(test_unacknowledged_bytes_are_lost_unless_repeated) {
    const char *path = get_scratch_path("nack.csv");
    size_t pattern_index = (size_t)_i / 2;
    bool has_rejected_data = _i % 2; /* a master may also stop at the rejected address */
    const char *pattern = nack_patterns[pattern_index].transfers;
    FILE *file = create_i2c_table(path);
    for (size_t row = 0, index = 0; row < PREFIX_LENGTH + strlen(pattern); row++) {
        int kind = row < PREFIX_LENGTH ? 'a' : pattern[row - PREFIX_LENGTH];
        (void)fprintf(file, "0.%06zu,%zu,0x27,", 50000 + 2000 * row, row);
        if (kind == 'a' || has_rejected_data)
            (void)fprintf(file, "0x%02X", get_port_value(index));
        (void)fprintf(file, ",Write,%s\n", kind == 'a' ? "ACK" : "NAK");
        index += kind != 'r';
    }
    lcd_session *session = check_i2c_table(file, path);
    ck_assert_int_eq(get_verdict(session), nack_patterns[pattern_index].verdict);
    assert_report_contains(session, nack_patterns[pattern_index].report);
    lcd_session_free(session);
}

/* The host sends "ABC" in transfers of `nibble_count` nibbles, and stops at an address that is not
 * acknowledged: that of the first transfer of "B". */
static const struct {
    unsigned nibble_count;
    bool is_repeated;
    const char *expected_screen;
    lcd_verdict verdict;
} long_transfers[] = {
    {1, true, nullptr, LCD_PASS},       {1, false, nullptr, LCD_NO_VERDICT},
    {2, true, nullptr, LCD_NO_VERDICT}, {2, false, nullptr, LCD_NO_VERDICT},
    {2, true, "ABC", LCD_PASS},         {2, false, "ABC", LCD_FAILED},
};

START_TEST(test_unacknowledged_long_transfer_fails_only_if_it_is_missing) {
    const char *path = get_scratch_path("nack.csv");
    FILE *file = create_i2c_table(path);
    for (size_t index = 0, packet = 0; index < 3 * LCD_COUNT_OF(abc_nibbles); packet++) {
        size_t end =
            index + (size_t)3 * (index < RESET_LENGTH ? 1 : long_transfers[_i].nibble_count);
        size_t time_us = 50000 + 10000 * packet;
        if (index == PREFIX_LENGTH) {
            (void)fprintf(file, "0.%06zu,%zu,0x27,,Write,NAK\n", time_us - 1000, packet++);
            index = long_transfers[_i].is_repeated ? index : end;
        }
        for (; index < end; index++, time_us += 100)
            (void)fprintf(file, "0.%06zu,%zu,0x27,0x%02X,Write,ACK\n", time_us, packet,
                          get_port_value(index));
    }
    lcd_session *session = check_i2c_table(file, path);
    session->settings.expect = long_transfers[_i].expected_screen;
    lcd_session_check_expected(session);
    ck_assert_int_eq(get_verdict(session), long_transfers[_i].verdict);
    if (long_transfers[_i].verdict == LCD_NO_VERDICT)
        ASSERT_CONTAINS(error.text, "not acknowledged may have been repeated");
    lcd_session_free(session);
}

/* poll-timeout */

static void poll_status(recording_host *host, lcd_ps duration) {
    for (lcd_ps end = host->now + duration; host->now < end;) {
        bus_read_status(host);
        bus_advance_time(host, 100 * LCD_US);
    }
}

static void assert_poll_times_out(recording_host *host, const char *expected) {
    ck_assert_int_eq(get_verdict(host->session), LCD_FAILED);
    ck_assert_uint_eq(get_count(host->session, LCD_RULE_POLL_TIMEOUT), 1);
    assert_report_contains(host->session, expected);
    bus_free(host);
}

START_TEST(test_poll_without_strobe_times_out) {
    recording_host host = bus_create(true, false);
    bus_write_instructions(&host, "\x38");
    bus_set_pins(&host, LCD_RW, 50 * LCD_MS);
    ck_assert(lcd_session_is_outcome_pending(host.session));
    bus_advance_time(&host, 100 * LCD_MS);
    assert_poll_times_out(&host, "R/W is high, but E never rises");
}

START_TEST(test_poll_with_e_held_high_times_out) {
    recording_host host = create_initialized_host(true, false);
    bus_write_text(&host, "A");
    bus_send_strobe(&host, LCD_RS | 'B');
    bus_set_pins(&host, LCD_RW, LCD_US);
    bus_set_pins(&host, LCD_RW | LCD_E, 200 * LCD_MS);
    assert_poll_times_out(&host, "E stays high");
}

START_TEST(test_poll_that_ignores_ready_times_out) {
    recording_host host = create_initialized_host(_i, false);
    bus_write_text(&host, "A");
    poll_status(&host, 50 * LCD_MS);
    assert_verdict_now(&host, LCD_PASS);
    poll_status(&host, 60 * LCD_MS);
    assert_poll_times_out(&host, "the module answers ready");
}

/* The host takes bit 3 of the address for the busy flag, so it hangs after eight characters. */
START_TEST(test_poll_of_wrong_bit_times_out) {
    recording_host host = create_initialized_host(false, false);
    while (!(bus_read_status(&host) & 0x08))
        bus_write_text(&host, "A");
    poll_status(&host, 110 * LCD_MS);
    assert_poll_times_out(&host, "the module answers ready");
}

START_TEST(test_idle_host_may_keep_polling_or_leave_rw_high) {
    recording_host host = create_initialized_host(true, _i);
    bus_write_text(&host, "Hi");
    if (_i)
        poll_status(&host, 300 * LCD_MS);
    else
        bus_set_pins(&host, LCD_RW, 300 * LCD_MS);
    ck_assert_int_eq(get_verdict(host.session), LCD_PASS);
    bus_free(&host);
}

START_TEST(test_capture_of_absent_module_names_the_pull_ups) {
    recording_host host = bus_create(true, false);
    poll_status(&host, 200 * LCD_MS);
    for (size_t i = 1; i < host.change_count; i++)
        host.changes[i].level |= LCD_DB;
    lcd_session *brief = bus_check_capture(&host, 0, 55 * LCD_MS);
    ck_assert_int_eq(get_verdict(brief), LCD_NO_VERDICT);
    ASSERT_CONTAINS(error.text, "every status is 0xFF");
    lcd_session_free(brief);
    lcd_session *complete = bus_check_capture(&host, 0, host.now);
    ck_assert_int_eq(get_verdict(complete), LCD_FAILED);
    assert_report_contains(complete, "every status is 0xFF");
    lcd_session_free(complete);
    bus_free(&host);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_text_is_lost_only_through_a_fault, programs);
    ADD_FOR_EACH(tests, test_text_must_stay_on_the_glass_to_be_visible, flashes);
    tcase_add_loop_test(tests, test_endless_fast_shift_is_unreadable, 0, 2);
    tcase_add_loop_test(tests, test_blank_or_undefined_codes_are_no_text, 0,
                        LCD_COUNT_OF(blank_screens));
    tcase_add_loop_test(tests, test_redrawn_undefined_codes_fail_after_1_s, 0, 2);
    tcase_add_loop_test(tests, test_reinitialization_alone_does_not_recover_text, 0, 3);
    tcase_add_test(tests, test_glyphs_may_be_defined_before_a_mid_stream_capture);
    tcase_add_test(tests, test_waiver_restores_pass_whether_lost_or_undecided);
    tcase_add_test(tests, test_uninitialized_module_fails_with_no_character);
    tcase_add_test(tests, test_unused_second_chip_fails_once_the_bus_is_idle);
    tcase_add_test(tests, test_data_strobes_before_startup_are_not_lost_text);
    tcase_add_test(tests, test_misaligned_text_is_lost_unless_a_startup_recovers);
    tcase_add_test(tests, test_nibble_missing_from_last_string_is_lost_text);
    tcase_add_loop_test(tests, test_unacknowledged_bytes_are_lost_unless_repeated, 0,
                        2 * (int)LCD_COUNT_OF(nack_patterns));
    ADD_FOR_EACH(tests, test_unacknowledged_long_transfer_fails_only_if_it_is_missing,
                 long_transfers);
    tcase_add_loop_test(tests, test_evenly_spaced_host_that_ends_in_mid_byte_loses_text, 0, 2);
    tcase_add_test(tests, test_poll_without_strobe_times_out);
    tcase_add_test(tests, test_poll_with_e_held_high_times_out);
    tcase_add_loop_test(tests, test_poll_that_ignores_ready_times_out, 0, 2);
    tcase_add_test(tests, test_poll_of_wrong_bit_times_out);
    tcase_add_loop_test(tests, test_idle_host_may_keep_polling_or_leave_rw_high, 0, 2);
    tcase_add_test(tests, test_capture_of_absent_module_names_the_pull_ups);
}
