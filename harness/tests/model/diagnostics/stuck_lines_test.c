/* Tests stuck-line, and the busy flag as seen on the wire. */
#include "diagnostics/constant_line.h"
#include "diagnostics/heuristics.h"
#include "tests/model/strobes.h"

#include <stdio.h>

#define PANGRAMS "The quick brown \nfox jumps over 2"

static void assert_line_reported(unsigned line, bool is_high) {
    char words[32];
    (void)snprintf(words, sizeof words, line == 8 ? "RS stays %.0u%s" : "DB%u stays %s", line % 8,
                   is_high ? "high" : "low");
    assert_explains_all(LCD_RULE_STUCK_LINE, words);
}

START_TEST(test_constant_line_is_reported) {
    unsigned line = (unsigned)_i / HOSTS / 2;
    bool is_high = _i / HOSTS % 2;
    create_initialized_host(_i);
    driver_send_text(&d, GREETING);
    waveform_hold(&d.w, 0, 1U << line, is_high ? ~0U : 0);
    run_waveform();
    if (d.bus == 8 || line >= 4)
        assert_line_reported(line, is_high);
    else
        ck_assert(!(get_fired_rules(&lcd.results) & ~RULE(NO_RESYNC)));
}

START_TEST(test_disconnected_4bit_line_is_reported) {
    unsigned line = 4 + (unsigned)_i / 2;
    create_initialized_host(1);
    lcd_ps fault_time = d.now;
    driver_send_text(&d, PANGRAMS);
    driver_send_byte(&d, 0x80);
    driver_send_text(&d, "LAZY DOGS: 87.9%\nMixed Box #5 & W");
    waveform_hold(&d.w, fault_time, 1U << line, _i % 2 ? ~0U : 0);
    run_waveform();
    assert_line_reported(line, _i % 2);
}

static const struct {
    unsigned line;
    bool is_high;
} detectable[] = {{5, false}, {6, false}, {7, false}, {7, true}, {8, false}, {8, true}};

START_TEST(test_disconnected_line_is_reported_from_short_text) {
    create_initialized_host(_i % 2);
    lcd_ps since = d.now;
    driver_send_text(&d, GREETING);
    waveform_hold(&d.w, since, 1U << detectable[_i / 2].line, detectable[_i / 2].is_high ? ~0U : 0);
    run_waveform();
    assert_line_reported(detectable[_i / 2].line, detectable[_i / 2].is_high);
}

static const struct {
    unsigned line;
    bool is_high;
} corruptions[] = {{4, false}, {4, true}, {6, true}};

START_TEST(test_line_stuck_high_is_reported_from_rare_symbols) {
    create_initialized_host(0);
    lcd_ps since = d.now;
    driver_send_text(&d, _i % 2 ? GREETING : "Volume: 12.6 ml\nFlow: 0.45 l/min");
    waveform_hold(&d.w, since, 1U << corruptions[_i / 2].line,
                  corruptions[_i / 2].is_high ? ~0U : 0);
    run_waveform();
    assert_line_reported(corruptions[_i / 2].line, corruptions[_i / 2].is_high);
}

static const char *const symbol_texts[] = {"*** Hello ***\nMain Menu", "* Hello *\nChange Mode #",
                                           "\"Hi\" & *bye*", "{x|y}~", "`ls -l` of /home"};

START_TEST(test_intentional_rare_symbols_are_not_reported) {
    create_initialized_host(0);
    driver_send_text(&d, symbol_texts[_i]);
    run_waveform();
    ck_assert(!(get_fired_rules(&lcd.results) & RULE(STUCK_LINE)));
}

START_TEST(test_data_reads_follow_from_stuck_rs) {
    create_initialized_host(_i);
    for (const char *letter = "Hello"; *letter; letter++) {
        d.wait = 2 * LCD_US;
        driver_send_byte(&d, LCD_RS | (unsigned char)*letter);
        d.wait = 100 * LCD_US;
        driver_send_byte(&d, LCD_RW);
    }
    waveform_hold(&d.w, 0, LCD_RS, LCD_RS);
    run_waveform();
    ck_assert(get_fired_rules(&lcd.results) & RULE(BUSY));
    ck_assert_int_eq(lcd_order_findings(&lcd.results).order[0], LCD_RULE_STUCK_LINE);
}

START_TEST(test_two_stuck_lines_are_both_reported) {
    create_initialized_host(_i);
    driver_send_text(&d, GREETING);
    waveform_hold(&d.w, 0, 0x90, 0x80);
    run_waveform();
    assert_explains_all(LCD_RULE_STUCK_LINE, "DB4 stays low and DB7 stays high");
}

START_TEST(test_unplugged_data_cable_reports_all_lines) {
    create_initialized_host(_i);
    driver_send_text(&d, GREETING);
    waveform_hold(&d.w, 0, LCD_DB, LCD_DB);
    run_waveform();
    ASSERT_CONTAINS(describe_worst_finding(LCD_RULE_STUCK_LINE).text, "DB7, DB6, DB5, DB4");
}

static void send_status_read(unsigned answer) {
    driver_send_byte(&d, LCD_RW | answer);
}

START_TEST(test_poll_with_rw_stuck_low_is_reported) {
    create_initialized_host(_i);
    for (int poll_index = 0; poll_index < 10; poll_index++)
        send_status_read(0xFF);
    waveform_hold(&d.w, 0, LCD_RW, 0);
    run_waveform();
    assert_explains_all(LCD_RULE_STUCK_LINE, "R/W stays low");
}

START_TEST(test_rw_floating_high_after_initialization_is_reported) {
    create_initialized_host(_i);
    lcd_ps fault_time = d.now;
    driver_send_text(&d, GREETING);
    waveform_hold(&d.w, fault_time, LCD_RW, LCD_RW);
    run_waveform();
    assert_explains_all(LCD_RULE_STUCK_LINE, "R/W stays high");
}

/* A backquote in place of a space, among eight letters. */
#define DB6_HIGH "w41 w60 w41 w5A w61 w7A w65 w69 w67 w6B w41 w60 w41 w5A w61 w7A w65 w41 "

#define ROW_AND_ADDRESS "w21 w21 w61 w63 w69 w65 w6B w67 w7E w21 w61 w63 w69 w65 w6B w67 w21 wC0"

/* Traffic after an initialization. The line is constant from the strobe with the given index, or
 * from the first if EVER. */
enum { EVER = -1 };
static const struct {
    const char *strobes;
    unsigned pin;
    unsigned high;
    int since;
} traffic[] = {
    /* Three distinct characters, and then three more that go to CGRAM, with no return to DDRAM. */
    {"w21 w41 w7E 40 w61 w61 w61", 0x80, 0, EVER},
    {"w7F w21 w41 w7E 40 w61 w61 w61", 0x80, 0, EVER},
    {"w20 w41 w7F w7E 40 w61 w61 w61", 0, 0, 0},
    {"w21 w41 w7E 40 w61 w61", 0, 0, 0},
    {"w21 w41 w7E 40 w1F w61 w61 w61", 0, 0, 0},
    {"w21 w41 w7E 40 w61 w61 w61 02", 0, 0, 0},
    /* A line that changes between strobes is not stuck, unless a read may have changed it. */
    {DB6_HIGH, 0x40, 0x40, 0},
    {DB6_HIGH "=w00", 0, 0, 0},
    {DB6_HIGH "=w00 w41", 0, 0, 0},
    {DB6_HIGH "s00 w41 s00", 0x40, 0x40, 0},
    {DB6_HIGH "s00 w20 w41", 0, 0, 0},
    /* Letters that execute as Set CGRAM: two are required if RS never changed, and otherwise
     * five. */
    {"48 69", LCD_RS, 0, EVER},
    {"48", 0, 0, 0},
    {"40 48", 0, 0, 0},
    {"48 69 =w69", 0, 0, 0},
    {"w41 48 65 6C 6C 6F", LCD_RS, 0, 1},
    {"w41 48 65 6C 6C", 0, 0, 0},
    {"48 =w48 48 65 6C 6C 6F", 0, 0, 0},
    /* A row address written as text, until RS falls. */
    {ROW_AND_ADDRESS, LCD_RS, LCD_RS, 0},
    {ROW_AND_ADDRESS " =C0", 0, 0, 0},
    {"w21 w21 w61 w63 w69 w65 w6B w67 w7E wC0", 0, 0, 0},
    /* Four consecutive polls write 0xFF from the pull-ups, and R/W has not changed recently. */
    {"FF FF FF FF", LCD_RW, 0, EVER},
    {"s00 FF FF FF FF", LCD_RW, 0, 1},
    {"FF FF FF", 0, 0, 0},
    {"FF FF 80 FF FF", 0, 0, 0},
    {"FF FF FF s00 FF", 0, 0, 0},
};

START_TEST(test_stuck_line_has_time_of_last_change) {
    create_initialized_host(0);
    lcd_ps first_write = d.w.samples[3].time;
    send_strobes(traffic[_i].strobes);
    run_waveform();
    assert_stuck(traffic[_i].pin, traffic[_i].high, LCD_STUCK_IN_TEXT);
    if (traffic[_i].pin != 0)
        ck_assert_int_eq(RESULT(STUCK_LINE).first.time,
                         traffic[_i].since == EVER ? first_write : sent[traffic[_i].since].fall);
}

START_TEST(test_absent_rw_is_not_reported) {
    create_initialized_host(0);
    config.source.wired &= (uint16_t)~LCD_RW;
    send_strobes("FF FF FF FF");
    run_waveform();
    assert_stuck(0, 0, 0);
}

static const struct {
    int reads;
    lcd_start start;
    lcd_ps high_from;
    unsigned pin;
} only_reads[] = {{8, LCD_START_COLD, 0, LCD_RW},
                  {7, LCD_START_COLD, 0, 0},
                  {8, LCD_START_8BIT, 0, 0},
                  {8, LCD_START_COLD, LCD_MS, 0}};

START_TEST(test_rw_high_from_power_on_needs_eight_reads) {
    create_host_in_state(only_reads[_i].start);
    for (int i = 0; i < only_reads[_i].reads; i++)
        send_status_read(0x00);
    lcd_ps first_read = d.w.samples[3].time;
    waveform_hold(&d.w, only_reads[_i].high_from, LCD_RW, LCD_RW);
    run_waveform();
    assert_stuck(only_reads[_i].pin, LCD_RW, LCD_STUCK_IN_TEXT);
    if (only_reads[_i].pin != 0)
        ck_assert_int_eq(RESULT(STUCK_LINE).first.time, first_read);
}

START_TEST(test_rw_low_for_one_write_is_not_stuck) {
    create_host_in_state(LCD_START_COLD);
    send_strobes("s00 s00 s00 s00 s00 s00 s00 s00 38");
    run_waveform();
    assert_stuck(0, 0, 0);
}

START_TEST(test_several_stuck_lines_have_earliest_time) {
    lcd_stuck stuck = {.since = LCD_NEVER};
    lcd_stuck_add_pins(&stuck, 0x01, 0xFF, LCD_STUCK_IN_TEXT, 30);
    lcd_stuck_add_pins(&stuck, 0x02, 0x00, LCD_STUCK_IN_TEXT, 20);
    lcd_stuck_add_pins(&stuck, 0x80, 0xFF, LCD_STUCK_FLAG, 40);
    lcd_stuck_add_pins(&stuck, 0x00, 0xFF, LCD_STUCK_IN_START_UP, 10);
    ck_assert_uint_eq(stuck.pins, 0x83);
    ck_assert_uint_eq(stuck.levels, 0x81);
    ck_assert_uint_eq(stuck.evidence, LCD_STUCK_IN_TEXT | LCD_STUCK_FLAG);
    ck_assert_int_eq(stuck.since, 20);
}

/* The module drives DB as E rises, and DB returns to the pull-up level afterwards. */
START_TEST(test_capture_ending_in_read_back_has_no_stuck_line) {
    create_initialized_host(0);
    driver_send_text(&d, "Hello, world!");
    driver_send_byte(&d, 0x80);
    size_t from = d.w.count;
    for (const char *letter = "Hello, world!"; *letter; letter++)
        driver_send_byte(&d, LCD_RS | LCD_RW | (unsigned char)*letter);
    for (size_t i = from; i < d.w.count; i += 3)
        d.w.samples[i].pins.level |= LCD_DB;
    waveform_sample(&d.w, 100 * LCD_NS, &config);
    run_waveform();
    ck_assert_uint_eq(get_fired_rules(&lcd.results), 0);
}

/* The time from Clear to the poll, the status read, and the time from the poll to the next
 * write. */
static const struct {
    lcd_ps before;
    unsigned answer;
    lcd_ps after;
    lcd_rule_set rules;
} flags[] = {
    {100 * LCD_US, 0x00, LCD_US, RULE(STUCK_LINE)},
    {1200 * LCD_US, 0x00, LCD_US, 0},
    {3 * LCD_MS, 0x80, LCD_US, RULE(FLAG_IGNORED)},
    {100 * LCD_US, 0x80, 100 * LCD_US, RULE(FLAG_IGNORED) | RULE(BUSY)},
    {100 * LCD_US, 0x80, 3 * LCD_MS, 0},
    {50 * LCD_MS, 0x80, 3 * LCD_MS, RULE(STUCK_LINE)},
};

START_TEST(test_capture_uses_flag_on_wire) {
    create_initialized_host(_i % 2);
    size_t row = (size_t)_i / 2;
    driver_send_byte(&d, 0x01);
    d.now = d.w.samples[d.w.count - 1].time + flags[row].before;
    d.wait = flags[row].after;
    send_status_read(flags[row].answer);
    driver_send_text(&d, "A");
    waveform_sample(&d.w, 10 * LCD_NS, &config);
    run_waveform();
    ck_assert_uint_eq(get_fired_rules(&lcd.results), flags[row].rules);
    if (flags[row].rules & RULE(BUSY))
        assert_explains_all(LCD_RULE_FLAG_IGNORED, "showed busy");
    /* A flag that is stuck low would otherwise hide a busy violation. */
    ck_assert((lcd_results_get_undecided_reason(&lcd.results, LCD_RULE_BUSY) != nullptr) ==
              (row == 0));
}

/* The levels of DB before E rises, and while E is high. */
static const struct {
    lcd_pins before;
    lcd_pins during;
    lcd_rule_set rules;
} answers[] = {
    {{.z = LCD_DB}, {.z = LCD_DB}, RULE(UNANSWERED_READ) | RULE(FLAG_IGNORED)},
    {{.level = LCD_DB}, {.level = LCD_DB}, RULE(UNANSWERED_READ) | RULE(FLAG_IGNORED)},
    {{.level = 0x01}, {.level = 0x01}, RULE(FLAG_IGNORED)},
    {{.z = LCD_DB}, {.level = 0x80}, RULE(FLAG_IGNORED)},
    {{.z = LCD_DB}, {.level = 0x00}, 0},
};

START_TEST(test_dump_uses_flag_of_its_module_model) {
    create_initialized_host(0);
    driver_send_strobe(&d, 0x01, 100 * LCD_US);
    for (int phase = 0; phase < 3; phase++) {
        lcd_pins pins = phase == 1 ? answers[_i].during : answers[_i].before;
        pins.level |= phase == 1 ? LCD_RW | LCD_E : LCD_RW;
        waveform_add(&d.w, (sample){.time = d.now, .pins = pins});
        d.now += d.width;
    }
    driver_send_text(&d, "A");
    run_waveform();
    ck_assert_uint_eq(get_fired_rules(&lcd.results), answers[_i].rules | RULE(BUSY));
    ck_assert(!strstr(describe_worst_finding(LCD_RULE_BUSY).text, "poll"));
}

/* The text that was written since DB6 last changed. */
static const struct {
    const char *strobes;
    const char *text;
} constant_texts[] = {{"w31 C0 w41 w43", "AC"}, {"w31 C0 w41 w43 80", ""}, {"C0 w41 w43 =w00", ""}};

START_TEST(test_constant_line_lists_writes_since_last_change) {
    create_initialized_host(0);
    send_strobes(constant_texts[_i].strobes);
    run_without_finishing();
    waveform_free(&d.w);
    lcd_model_advance(&lcd, d.now);
    lcd_constant_line line = lcd_model_get_constant_line(&lcd, 6);
    ck_assert_uint_eq(line.bits, 0x40);
    ck_assert_uint_eq(line.count, strlen(constant_texts[_i].text));
    for (unsigned i = 0; i < line.count; i++)
        ck_assert_int_eq(line.writes[i].code, constant_texts[_i].text[i]);
}

/* The source resumes while E is high for the fourth 0xFF. */
START_TEST(test_rw_may_have_changed_in_gap_before_last_write) {
    create_initialized_host(0);
    send_strobes("FF FF FF");
    run_without_finishing();
    lcd_model_resume(&lcd, LCD_START_8BIT);
    size_t from = d.w.count;
    set_pins(d.now, LCD_E | 0xFF);
    set_pins(d.now + d.width, 0xFF);
    waveform_play(&d.w, from, &lcd);
    waveform_free(&d.w);
    assert_stuck(0, 0, 0);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, test_disconnected_line_is_reported_from_short_text, 0,
                        2 * LCD_COUNT_OF(detectable));
    tcase_add_loop_test(tests, test_constant_line_is_reported, 0, HOSTS * 2 * 9);
    tcase_add_loop_test(tests, test_disconnected_4bit_line_is_reported, 0, 8);
    tcase_add_loop_test(tests, test_line_stuck_high_is_reported_from_rare_symbols, 0,
                        2 * LCD_COUNT_OF(corruptions));
    ADD_FOR_EACH(tests, test_intentional_rare_symbols_are_not_reported, symbol_texts);
    tcase_add_loop_test(tests, test_data_reads_follow_from_stuck_rs, 0, 2);
    tcase_add_loop_test(tests, test_two_stuck_lines_are_both_reported, 0, HOSTS);
    tcase_add_loop_test(tests, test_unplugged_data_cable_reports_all_lines, 0, 2);
    tcase_add_loop_test(tests, test_poll_with_rw_stuck_low_is_reported, 0, 2);
    tcase_add_loop_test(tests, test_capture_uses_flag_on_wire, 0, 2 * LCD_COUNT_OF(flags));
    tcase_add_loop_test(tests, test_rw_floating_high_after_initialization_is_reported, 0, 2);
    tcase_add_test(tests, test_capture_ending_in_read_back_has_no_stuck_line);
    ADD_FOR_EACH(tests, test_stuck_line_has_time_of_last_change, traffic);
    tcase_add_test(tests, test_absent_rw_is_not_reported);
    ADD_FOR_EACH(tests, test_rw_high_from_power_on_needs_eight_reads, only_reads);
    tcase_add_test(tests, test_rw_low_for_one_write_is_not_stuck);
    tcase_add_test(tests, test_several_stuck_lines_have_earliest_time);
    ADD_FOR_EACH(tests, test_dump_uses_flag_of_its_module_model, answers);
    ADD_FOR_EACH(tests, test_constant_line_lists_writes_since_last_change, constant_texts);
    tcase_add_test(tests, test_rw_may_have_changed_in_gap_before_last_write);
}
