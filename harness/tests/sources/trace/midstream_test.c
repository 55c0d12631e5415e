/* Tests captures that start in mid-stream: each is started at every strobe and compared with the
 * complete capture. */
#include "tables/tables.h"
#include "tests/support/trace_checks.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_CHANGES = 1 << 14, MAX_BYTES = 2048, STROBES_AFTER_CUT = 40 };

typedef struct {
    lcd_output output;
    size_t change_count;
    struct {
        lcd_ps time;
        uint16_t level;
    } changes[MAX_CHANGES];
    size_t byte_count;
    lcd_transaction bytes[MAX_BYTES];
} recording;

static recording whole;
static recording part;

static void add_change(recording *to, lcd_ps time, uint16_t level) {
    if (to->change_count > 0 && to->changes[to->change_count - 1].level == level)
        return;
    if (to->change_count == MAX_CHANGES)
        abort();
    to->changes[to->change_count].time = time;
    to->changes[to->change_count++].level = level;
}

static void on_step(lcd_output *output, const lcd_session *session) {
    add_change((recording *)output, lcd_session_get_time(session),
               lcd_port_get_host_pins(session->port).level);
}

static void on_transaction(lcd_output *output, const lcd_session *session,
                           const lcd_transaction *transaction) {
    recording *to = (recording *)output;
    (void)session;
    if (to->byte_count < MAX_BYTES)
        to->bytes[to->byte_count++] = *transaction;
}

static void record_trace(const char *path, lcd_settings settings, recording *to) {
    static const char *const no_names[LCD_ROLE_COUNT];
    settings.skip_other_ics = true;
    ASSERT_OK(lcd_generic_module(nullptr, nullptr, &settings.module, &error));
    to->output = (lcd_output){.step = on_step, .transaction = on_transaction};
    to->change_count = to->byte_count = 0;
    lcd_session_free(outcome.session);
    outcome.session = lcd_session_create(&settings, path);
    lcd_session_add_output(outcome.session, &to->output);
    ASSERT_OK(trace_read(path, &(trace_options){.pin_names = no_names}, outcome.session, &error));
    lcd_session_end(outcome.session);
}

/* The changes from `first` up to `end`, as a capture that begins at `begin`. */
static const char *write_capture(size_t first, size_t end, lcd_ps begin, int lines, int64_t hz) {
    static const char *path;
    path = path ? path : get_scratch_path("cut.csv");
    FILE *out = fopen(path, "w");
    ck_assert_ptr_nonnull(out);
    (void)fprintf(out, "; Samplerate: %" PRId64 " Hz\nTime [ps],E,RS,RW,DB[7:%d]\n", hz, 8 - lines);
    for (size_t i = first; i < end; i++) {
        unsigned level = whole.changes[i].level;
        (void)fprintf(out, "%" PRId64 ",%u,%u,%u,0x%X\n",
                      i == first ? begin : whole.changes[i].time, level >> 10 & 1, level >> 8 & 1,
                      level >> 9 & 1, (level & LCD_DB) >> (8 - lines));
    }
    ck_assert_int_eq(fclose(out), 0);
    return path;
}

static bool is_edge_of_e(size_t change) {
    return (whole.changes[change].level ^ whole.changes[change - 1].level) & LCD_E;
}

/* Asserts that the capture starting at `begin` decodes the same characters, at the same times, as
 * the complete one. */
static void assert_same_text(lcd_ps begin) {
    size_t next = 0;
    for (size_t i = 0; i < whole.byte_count; i++) {
        const lcd_transaction *expected = &whole.bytes[i];
        if (expected->op != LCD_OP_WRITE_DATA || expected->start < begin ||
            expected->end > lcd_session_get_time(outcome.session))
            continue;
        while (next < part.byte_count && part.bytes[next].end < expected->end)
            next++;
        if (next == part.byte_count || part.bytes[next].end != expected->end ||
            part.bytes[next].byte != expected->byte || part.bytes[next].op != LCD_OP_WRITE_DATA)
            ck_abort_msg("cut at %" PRId64 " ps, 0x%02X is lost: %s", begin, expected->byte,
                         get_assumptions());
    }
}

/* Starts a capture just after each edge of E, and returns the percentage whose result is
 * uncertain. */
static size_t check_every_start_edge(int lines, int64_t hz) {
    size_t cuts = 0;
    size_t uncertain = 0;
    for (size_t first = 1; first < whole.change_count; first++) {
        if (!is_edge_of_e(first))
            continue;
        size_t end = first + 1;
        for (int edges = 0; end < whole.change_count && edges < 2 * STROBES_AFTER_CUT; end++)
            edges += is_edge_of_e(end);
        lcd_ps begin = whole.changes[first].time;
        record_trace(write_capture(first, end, begin, lines, hz), (lcd_settings){0}, &part);
        ck_assert_msg(get_error_count() == 0, "false error, cut at %" PRId64 " ps: %s", begin,
                      get_assumptions());
        cuts++;
        if (strstr(get_assumptions(), "nibble phase is uncertain"))
            uncertain++;
        else
            assert_same_text(begin);
    }
    ck_assert_uint_gt(cuts, 20);
    return 100 * uncertain / cuts;
}

static const char *const real_captures[] = {
    "traces/hd44780-blink.sr",    "traces/hd44780-customcharacter.sr",
    "traces/hd44780-font.sr",     "traces/hd44780-shiftcursor.sr",
    "traces/hd44780-test_204.sr", "traces/hd44780-reset-init-hello.sr",
};

START_TEST(test_real_capture_from_any_strobe_is_correct_or_uncertain) {
    const char *path = find_shared_file(real_captures[_i]);
    if (!path)
        return;
    record_trace(path, (lcd_settings){0}, &whole);
    size_t uncertain = check_every_start_edge(
        4, LCD_S / lcd_session_get_config(outcome.session)->source.sample_period);
    ck_assert_uint_lt(uncertain, 25);
}

/* Synthetic hosts */

typedef struct {
    int bus;
    int lines; /* Data lines in the capture. */
    int nibble_gap_us;
    int byte_gap_us;
    bool polls;
    size_t max_uncertain_percent;
} host;

static lcd_ps now;

static void send_strobe(unsigned pins, int gap_us) {
    add_change(&whole, now, (uint16_t)pins);
    add_change(&whole, now + LCD_US, (uint16_t)(pins | LCD_E));
    add_change(&whole, now + 2 * LCD_US, (uint16_t)pins);
    now += (3 + gap_us) * LCD_US;
}

static void send_transfer(const host *from, unsigned pins, int gap_us) {
    if (from->bus == 4)
        send_strobe(pins & ~(unsigned)LCD_DB_LOW, from->nibble_gap_us);
    send_strobe(from->bus == 4 ? (pins & ~(unsigned)LCD_DB) | (pins << 4 & LCD_DB) : pins, gap_us);
}

static void send_byte(const host *from, unsigned pins) {
    send_transfer(from, pins, pins == 0x01 ? 2500 : from->byte_gap_us);
    if (from->polls)
        send_transfer(from, LCD_RW | 0x05, 2);
}

static void send_text(const host *from, const char *text) {
    for (; *text; text++)
        send_byte(from, LCD_RS | (unsigned char)*text);
}

static void begin_traffic(lcd_ps pause) {
    whole.change_count = 0;
    add_change(&whole, 0, 0);
    now = pause;
}

static void initialize_display(const host *from) {
    begin_traffic(50 * LCD_MS);
    for (int i = 0; i < 3; i++)
        send_strobe(0x30, 4500);
    if (from->bus == 4)
        send_strobe(0x20, 200);
    send_byte(from, from->bus == 4 ? 0x28 : 0x38);
    send_byte(from, 0x0C);
    send_byte(from, 0x01);
}

static void check_traffic(int lines, lcd_settings settings) {
    record_trace(write_capture(0, whole.change_count, 0, lines, 10000000), settings, &whole);
}

static const host hosts[] = {
    {4, 4, 2, 60, false, 10}, {4, 4, 100, 100, false, 25}, {4, 4, 2, 90, true, 5},
    {8, 8, 0, 60, false, 5},  {8, 8, 0, 90, true, 5},      {4, 8, 2, 60, false, 10},
};

START_TEST(test_synthetic_capture_from_any_strobe_is_correct_or_uncertain) {
    const host *from = &hosts[_i];
    initialize_display(from);
    static const char *const texts[] = {"Temp 23 C", "3333", "\"\"22", "Sp 0 0", "ok"};
    for (unsigned i = 0; i < LCD_COUNT_OF(texts); i++) {
        send_text(from, texts[i]);
        send_byte(from, i % 2 ? 0x83 : 0xC2);
    }
    check_traffic(from->lines, (lcd_settings){0});
    ck_assert_str_eq(get_top_row(), "Temok22 C");
    ck_assert_uint_le(check_every_start_edge(from->lines, 10000000), from->max_uncertain_percent);
}

START_TEST(test_evenly_spaced_data_strobes_are_uncertain) {
    begin_traffic(50 * LCD_US);
    send_text(&hosts[1], "plain text");
    check_traffic(4, (lcd_settings){0});
    ASSERT_CONTAINS(get_assumptions(), "the nibble phase is uncertain");
    ck_assert_str_eq(get_top_row(), "plain text");
}

START_TEST(test_constant_low_nibble_makes_bus_width_uncertain) {
    begin_traffic(50 * LCD_US);
    send_text(&hosts[1], "20");
    check_traffic(8, (lcd_settings){0});
    ASSERT_CONTAINS(get_assumptions(), "the nibble phase is uncertain: DB3-DB0 never change");
}

START_TEST(test_low_nibble_of_home_is_not_an_initialization) {
    static const host slow = {4, 4, 20000, 20000, false, 0};
    begin_traffic(15 * LCD_MS);
    send_strobe(0x20, slow.byte_gap_us);
    send_text(&slow, "ab");
    send_byte(&slow, 0xC0);
    check_traffic(4, (lcd_settings){0});
    ck_assert_str_eq(get_top_row(), "ab");
}

START_TEST(test_spurious_strobe_after_initialization_is_reported) {
    initialize_display(&hosts[0]);
    send_strobe(0x00, 100);
    send_text(&hosts[0], "garbage from here");
    check_traffic(4, (lcd_settings){0});
    ck_assert_uint_eq(get_finding_count(LCD_RULE_NIBBLE_MISMATCH), 1);
    ck_assert_uint_gt(get_finding_count(LCD_RULE_BUSY), 0);
}

START_TEST(test_captured_initialization_gets_hints) {
    begin_traffic(50 * LCD_MS);
    send_strobe(0x30, 200);
    send_strobe(0x20, 200);
    send_byte(&hosts[0], 0x28);
    send_text(&hosts[0], "unseen");
    check_traffic(4, (lcd_settings){0});
    ck_assert_uint_eq(get_finding_count(LCD_RULE_NO_RESYNC), 1);
    ck_assert_uint_gt(get_finding_count(LCD_RULE_DISPLAY_OFF), 0);
}

START_TEST(test_lone_0x2_reports_no_resync_unless_e_floated) {
    bool floats = _i;
    begin_traffic(50 * LCD_MS);
    send_strobe(0x20, 200);
    send_byte(&hosts[0], 0x28);
    if (floats)
        whole.changes[0].level = whole.changes[1].level = LCD_E | 0x20;
    check_traffic(4, (lcd_settings){.power_on_given = floats, .power_on_known = true});
    ck_assert_uint_eq(get_finding_count(LCD_RULE_NO_RESYNC), !floats);
    ck_assert_uint_eq(get_finding_count(LCD_RULE_STARTUP_STROBE), floats);
}

START_TEST(test_8bit_mode_on_four_lines_is_reported) {
    initialize_display(&hosts[3]);
    send_text(&hosts[3], "Hi");
    check_traffic(4, (lcd_settings){0});
    ASSERT_CONTAINS(get_assumptions(), "DB3-DB0 are not in the file");
    check_traffic(8, (lcd_settings){0});
    ck_assert_ptr_null(strstr(get_assumptions(), "DB3-DB0"));
}

START_TEST(test_power_on_time_resolves_initialization_without_lone_nibble) {
    begin_traffic(50 * LCD_MS);
    send_byte(&hosts[1], 0x28);
    send_byte(&hosts[1], 0x0C);
    send_text(&hosts[1], "Hi");
    check_traffic(4, (lcd_settings){0});
    ASSERT_CONTAINS(get_assumptions(), "add --power-on");
    check_traffic(4, (lcd_settings){.power_on_given = true, .power_on_known = true});
    ck_assert_uint_eq(get_finding_count(LCD_RULE_NIBBLE_MISMATCH), 1);
    ck_assert_str_ne(get_top_row(), "Hi");
}

void add_tests(TCase *tests) {
    add_sliced_loop_test(tests, test_real_capture_from_any_strobe_is_correct_or_uncertain, 0,
                         LCD_COUNT_OF(real_captures));
    add_sliced_loop_test(tests, test_synthetic_capture_from_any_strobe_is_correct_or_uncertain, 0,
                         LCD_COUNT_OF(hosts));
    tcase_add_test(tests, test_evenly_spaced_data_strobes_are_uncertain);
    tcase_add_test(tests, test_constant_low_nibble_makes_bus_width_uncertain);
    tcase_add_test(tests, test_low_nibble_of_home_is_not_an_initialization);
    tcase_add_test(tests, test_spurious_strobe_after_initialization_is_reported);
    tcase_add_test(tests, test_captured_initialization_gets_hints);
    tcase_add_loop_test(tests, test_lone_0x2_reports_no_resync_unless_e_floated, 0, 2);
    tcase_add_test(tests, test_8bit_mode_on_four_lines_is_reported);
    tcase_add_test(tests, test_power_on_time_resolves_initialization_without_lone_nibble);
}
