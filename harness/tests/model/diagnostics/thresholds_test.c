/* Tests the threshold of each heuristic from both sides. */
#include "tests/model/strobes.h"

typedef enum { PLAIN, OTHER_ROM, MID_STREAM, WITH_GLYPH, FOUR_BIT } setting;

/* Sends an initialization. The defaults, which `how` overrides, are the 8-bit bus and ROM A00. */
static void start_host_with_setting(setting how) {
    create_initialized_host(how == FOUR_BIT);
    config.glass.rom = how == OTHER_ROM ? LCD_ROM_ASCII : LCD_ROM_A00;
    config.start = how == MID_STREAM ? LCD_START_8BIT : LCD_START_COLD;
    if (how == WITH_GLYPH)
        send_strobes("78 w1F 80");
}

/* Sends the codes in descending order, to avoid the font test exemption, and twice, because the
 * first code may change the line. */
static void send_distinct_codes(unsigned count, unsigned from, unsigned bits, bool are_high) {
    for (int pass = 0; pass < 2; pass++) {
        for (unsigned code = from, left = count; left > 0; code--) {
            if ((code & bits) != (are_high ? bits : 0))
                continue;
            driver_send_byte(&d, LCD_RS | code);
            left--;
        }
    }
}

/* The distinct characters needed to report a line stuck low and stuck high. */
enum { NEVER = 64 };
static const struct {
    unsigned bus;
    unsigned line;
    unsigned needed[2];
} distinct_counts[] = {{4, 4, {9, 9}},      {4, 5, {12, 11}},    {4, 6, {13, 10}},
                       {4, 7, {22, 12}},    {8, 0, {18, 18}},    {8, 1, {18, 18}},
                       {8, 2, {18, 18}},    {8, 3, {22, 18}},    {8, 4, {26, 28}},
                       {8, 5, {27, NEVER}}, {8, 6, {40, NEVER}}, {8, 7, {NEVER, NEVER}}};

START_TEST(test_constant_line_needs_minimum_distinct_characters) {
    bool is_high = _i % 2;
    unsigned bus = distinct_counts[_i / 2].bus;
    unsigned pin = 1U << distinct_counts[_i / 2].line;
    unsigned needed = distinct_counts[_i / 2].needed[is_high];
    for (unsigned count = needed - 1; count <= needed; count++) {
        create_initialized_host(bus == 4);
        config.glass.rom = LCD_ROM_ASCII; /* no single code is evidence in this ROM */
        send_distinct_codes(count, 0xFF, bus == 4 ? pin | pin >> 4 : pin, is_high);
        run_waveform();
        ck_assert_uint_eq(get_stuck_pins() & pin, count == needed && needed != NEVER ? pin : 0);
    }
}

static const struct {
    setting how;
    unsigned code;
    unsigned weight;
} weights[] = {{PLAIN, 0x01, 4},      {PLAIN, 0x1F, 4},      {PLAIN, ' ', 1},
               {PLAIN, '\0', 1},      {PLAIN, '\n', 1},      {PLAIN, '\r', 1},
               {OTHER_ROM, 0x1F, 1},  {WITH_GLYPH, 0x0F, 0}, {WITH_GLYPH, 0x10, 4},
               {MID_STREAM, 0x0F, 0}, {MID_STREAM, 0x10, 4}, {PLAIN, 0xFF, 1}};

/* DB0 needs a score of 18. The other codes are below the backquote, which is evidence by itself. */
START_TEST(test_control_code_counts_four_and_custom_character_zero) {
    for (unsigned total = 17; total <= 18; total++) {
        start_host_with_setting(weights[_i].how);
        send_distinct_codes(total - weights[_i].weight, '^', 0x01, weights[_i].code & 1);
        driver_send_byte(&d, LCD_RS | weights[_i].code);
        run_waveform();
        ck_assert_uint_eq(get_stuck_pins() & 0x01, total == 18);
    }
}

/* Eight distinct ASCII characters, and seven katakana. */
#define EIGHT "!acegik~"
#define KANA "\xB1\xB3\xB5\xB7\xB9\xBB\xFF"

static const struct {
    const char *text;
    setting how;
    unsigned pin;
    bool is_high;
} texts[] = {
    /* A row address among ASCII text, with no other high code. */
    {EIGHT "\x80", PLAIN, LCD_RS, true},
    {EIGHT "\xC0", PLAIN, LCD_RS, true},
    {EIGHT "\x94", PLAIN, LCD_RS, true},
    {EIGHT "\xD4\xC0\xDF", PLAIN, LCD_RS, true},
    {EIGHT, PLAIN, 0, false},
    {EIGHT "\xC0\xDE", PLAIN, 0, false},
    {EIGHT "—", PLAIN, 0, false},
    {EIGHT "\xC0", OTHER_ROM, 0, false},
    {" acegik~\xC0\x7F", PLAIN, 0, false},
    /* An upper-case letter turned into a custom character, and three lower-case letters into
     * punctuation. */
    {"\x01!%/", PLAIN, 0x40, false},
    {"\x1A!%/", PLAIN, 0x40, false},
    {"\x1B!%/", PLAIN, 0, false},
    {"\r\n!%/", PLAIN, 0, false},
    {"\x01 %0/", PLAIN, 0, false},
    {"\x01!%/", WITH_GLYPH, 0, false},
    {"\x01!%/", MID_STREAM, 0, false},
    /* 0xA0 in place of a space, among eight other high codes that are not mostly UTF-8. */
    {"\xA1\xA0" KANA, PLAIN, 0x80, true},
    {"\xE0\xA0\xE2\xE4\xE6\xE8\xEA\xEC\xFF", PLAIN, 0x80, true},
    {"\xA0" KANA, PLAIN, 0, false},
    {"\xA1" KANA, PLAIN, 0, false},
    {"\xA1\xA0" KANA, OTHER_ROM, 0, false},
    {"\xC2\xA0éäöüñë", PLAIN, 0, false},
    /* Two corrupted digits among eight letters. */
    {"\"$Aacegikm", PLAIN, 0x10, false},
    {"#&Aacegikm", PLAIN, 0x10, false},
    {"#%Abcegikm", PLAIN, 0, false},
    {"#&acegikm", PLAIN, 0, false},
    /* Two corrupted letters from k to o among four letters, on the 8-bit bus only. */
    {"{}zPZp", PLAIN, 0x10, true},
    {"|\x7FPZpz", PLAIN, 0x10, true},
    {"~PZpz", PLAIN, 0, false},
    {"{}PZp", PLAIN, 0, false},
    {"{}QSUW", FOUR_BIT, 0, false},
    /* A backquote in place of a space, among eight letters. */
    {"`AZazegik", PLAIN, 0x40, true},
    {"`AZazegi", PLAIN, 0, false},
    {"AZazegik", PLAIN, 0, false},
    /* A space corrupted by one of DB3-DB0 stuck high, and an 'a' by DB0 stuck low. */
    {"!ACcegiku", PLAIN, 0x01, true},
    {"!ACcegik", PLAIN, 0, false},
    {"\"CBgfkjwv", PLAIN, 0x02, true},
    {"$EDgfmlut", PLAIN, 0x04, true},
    {"(IHkjolyx", PLAIN, 0x08, true},
    {"` BDfhlnrt", PLAIN, 0x01, false},
    {"` BDfhlnr", PLAIN, 0, false},
    {"`0BDfhlnrt", PLAIN, 0x01, false},
};

START_TEST(test_short_text_needs_minimum_evidence) {
    start_host_with_setting(texts[_i].how);
    for (int pass = 0; pass < 4; pass++)
        for (const char *code = texts[_i].text; *code; code++)
            driver_send_byte(&d, LCD_RS | (unsigned char)*code);
    run_waveform();
    assert_stuck(texts[_i].pin, texts[_i].is_high ? texts[_i].pin : 0, LCD_STUCK_IN_TEXT);
}

/* Each text reaches the threshold only if its first character counts. */
static const struct {
    const char *text;
    unsigned pin;
} minimal_evidence[] = {{"\xC0" EIGHT EIGHT EIGHT, LCD_RS},
                        {"\xA0" KANA "\xA1", 0x80},
                        {"{}PZpzPZpzPZpzPZpz", 0x10},
                        {"acegikmoqsuwy13579", 0x01}};

START_TEST(test_strobe_without_rise_is_evidence_except_in_capture) {
    bool is_capture = _i % 2;
    create_host_in_state(LCD_START_8BIT);
    config.source.capture = is_capture;
    driver_send_text(&d, minimal_evidence[_i / 2].text);
    lcd_model_init(&lcd, &config);
    waveform_play(&d.w, 2, &lcd);
    waveform_free(&d.w);
    ck_assert_uint_eq(get_stuck_pins(), is_capture ? 0 : minimal_evidence[_i / 2].pin);
}

/* RS is high for `high`, and falls `lead` before E rises for 500 ns. */
static void drop_rs(unsigned byte, lcd_ps high, lcd_ps lead) {
    set_pins(d.now, LCD_RS | byte);
    set_pins(d.now + high, byte);
    set_pins(d.now + high + lead, LCD_E | byte);
    set_pins(d.now + high + lead + d.width, byte);
    d.now += d.wait;
}

static const struct {
    lcd_ps high_ns;
    lcd_ps lead_ns;
    lcd_ps sample_ns;
    bool is_lost;
} drops[] = {{400, 100, 0, true},   {399, 100, 0, false},  {4000, 500, 0, true},
             {4000, 501, 0, false}, {200, 200, 200, true}, {200, 201, 200, false}};

START_TEST(test_rs_lost_needs_fall_close_to_e_rise) {
    create_initialized_host(0);
    config.source.sample_period = drops[_i].sample_ns * LCD_NS;
    drop_rs('a', drops[_i].high_ns * LCD_NS, drops[_i].lead_ns * LCD_NS);
    run_waveform();
    ck_assert_uint_eq(RESULT(RS_LOST).count, drops[_i].is_lost);
}

/* RS rises as the previous strobe ends, or was already high for that strobe. */
START_TEST(test_rs_lost_needs_rise_for_same_strobe) {
    create_initialized_host(0);
    driver_send_byte(&d, _i ? 0x80 : LCD_RS | 'A');
    d.w.samples[d.w.count - 1].pins.level |= LCD_RS;
    drop_rs('a', LCD_US, 0);
    run_waveform();
    ck_assert_int_eq(RESULT(RS_LOST).count > 0, _i);
}

/* Upper-case letters are sent as text, and @ is a Set CGRAM with constant RS. RS drops for the
 * rest: lower-case letters execute as Set CGRAM, and 1 as Function Set. */
static const struct {
    const char *bytes;
    unsigned lost;
} losses[] = {
    {"@@1", 1},
    {"@@\x80", 0},
    {"@@a@", 1},
    /* RS may idle high, so if text arrives later, three consecutive letters are required. */
    {"@@Aa", 1},
    {"@@A@", 0},
    {"@@AabcD", 3},
    {"@@Aab1D", 0},
    {"@@Aab@D", 0},
    {"@@AabCdE", 0},
    /* If RS drops for every instruction but the first, two letters are required. */
    {"1ab", 2},
    {"11a", 0},
    {"1@1", 1},
    {"@1", 0},
};

START_TEST(test_rs_drop_is_reported_unless_intentional) {
    create_host_in_state(LCD_START_8BIT);
    for (const unsigned char *byte = (const unsigned char *)losses[_i].bytes; *byte; byte++) {
        if (*byte >= '@' && *byte <= 'Z')
            driver_send_byte(&d, *byte == '@' ? *byte : LCD_RS | *byte);
        else
            drop_rs(*byte, LCD_US, 0);
        set_pins(d.now - LCD_US, *byte);
    }
    run_waveform();
    ck_assert_uint_eq(RESULT(RS_LOST).count, losses[_i].lost);
}

/* The host's level is 3.3 V. The finding has the time of the strobe with the given index. */
static const struct {
    const char *strobes;
    int64_t vih_mv;
    int64_t vdd_mv;
    int64_t detail;
    unsigned from;
    bool is_undecided;
} levels[] = {
    {"38 s00", 3300, 3300, 0, 0, false},
    {"s00 38", 3301, 3300, LCD_UNDER_VIH, 1, false},
    {"38 s00", 3300, 3301, LCD_OVER_HOST, 1, false},
    {"s00 38", 3301, 3301, LCD_UNDER_VIH | LCD_OVER_HOST, 1, false},
    /* Each limit applies to only one direction of transfer. */
    {"38", 3300, 5000, 0, 0, false},
    {"s00", 3500, 3300, 0, 0, false},
    /* The IC's table lacks a voltage. */
    {"38", 0, 5000, 0, 0, true},
    {"38", 3300, 0, 0, 0, false},
    {"38 s00", 3300, 0, 0, 0, true},
};

START_TEST(test_input_level_checks_vih_on_write_and_vdd_on_read) {
    for (int is_known = 0; is_known <= 1; is_known++) {
        create_host_in_state(LCD_START_COLD);
        config.host_mv = is_known ? 3300 : 0;
        config.ic.vih_mv = levels[_i].vih_mv;
        config.ic.vdd_mv = levels[_i].vdd_mv;
        send_strobes(levels[_i].strobes);
        run_waveform();
        ck_assert_uint_eq(RESULT(INPUT_LEVEL).count, is_known && levels[_i].detail != 0);
        ck_assert_int_eq(lcd_results_get_undecided_reason(&lcd.results, LCD_RULE_INPUT_LEVEL) !=
                             nullptr,
                         is_known && levels[_i].is_undecided);
    }
    ck_assert_int_eq(RESULT(INPUT_LEVEL).first.detail, levels[_i].detail);
    if (levels[_i].detail != 0)
        ck_assert_int_eq(RESULT(INPUT_LEVEL).first.time, sent[levels[_i].from].fall);
}

START_TEST(test_stuck_flag_has_time_of_first_instruction) {
    create_initialized_host(0);
    lcd_ps ends[2];
    for (int pass = 0; pass < 2; pass++) {
        driver_send_byte(&d, 0x01);
        ends[pass] = d.w.samples[d.w.count - 1].time;
        d.now += 50 * LCD_MS;
        driver_send_byte(&d, LCD_RW | 0x80);
        d.now += 3 * LCD_MS;
    }
    waveform_sample(&d.w, 10 * LCD_NS, &config);
    run_waveform();
    ck_assert(get_stuck_pins() & 0x80);
    ck_assert_int_eq(RESULT(STUCK_LINE).first.time, ends[0]);
}

START_TEST(test_consecutive_resets_are_seen_after_many_instructions) {
    d = driver_create(4);
    for (int i = 0; i < _i; i++)
        driver_send_strobe(&d, 0x80, d.wait);
    for (int nibble = 0; nibble < 8; nibble++)
        driver_send_strobe(&d, nibble % 4 < 3 ? 0x30 : 0x20, 5 * LCD_MS);
    config = driver_get_config(&d);
    run_waveform();
    ck_assert_uint_eq(RESULT(NO_RESYNC).count, 0);
}

START_TEST(test_rw_stuck_high_is_reported_from_start_or_after_write) {
    d = driver_create(8);
    driver_send_byte(&d, 0x38);
    lcd_ps since = _i ? d.now : 0;
    driver_send_text(&d, "Hi, it is 5 pm");
    waveform_hold(&d.w, since, LCD_RW, LCD_RW);
    config = driver_get_config(&d);
    run_waveform();
    ck_assert(get_stuck_pins() & LCD_RW);
}

START_TEST(test_flicker_reports_loop_period) {
    create_initialized_host(0);
    for (int pass = 1; pass <= 6; pass++) {
        /* Two consecutive codes are not a font test. */
        driver_send_text(&d, pass % 2 ? "Row 12: on " : "Row 12: off");
        d.now = LCD_S + pass * (40 * LCD_MS);
        driver_send_byte(&d, 0x01);
    }
    run_waveform();
    ASSERT_CONTAINS(describe_worst_finding(LCD_RULE_FLICKER).text,
                    "every 40 ms, or 25 times a second");
}

START_TEST(test_continued_run_keeps_address_and_repeats_no_finding) {
    create_host_in_state(LCD_START_8BIT);
    config.host_mv = config.ic.vih_mv - 1;
    send_strobes("90");
    lcd_model_init(&lcd, &config);
    waveform_play(&d.w, 0, &lcd);
    size_t from = d.w.count;
    d.now = lcd.now;
    send_strobes("w41");
    waveform_play(&d.w, from, &lcd);
    waveform_free(&d.w);
    ck_assert_uint_eq(RESULT(INPUT_LEVEL).count, 1);
    ck_assert_uint_eq(RESULT(OFFSCREEN_WRITE).count, 1);
}

START_TEST(test_busy_flag_before_gap_is_not_flag_ignored) {
    create_initialized_host(0);
    run_with_gap("01 s80", LCD_START_8BIT, "w41");
    ck_assert_uint_eq(RESULT(FLAG_IGNORED).count, 0);
}

#define RESET "+5000000 30 +5000000 30 +5000000 30 +5000000 20"

START_TEST(test_later_reset_does_not_suppress_earlier_selection_finding) {
    create_host_in_state(LCD_START_COLD);
    run_with_gap(_i ? "20" : "20 w40 w10 " RESET, LCD_START_4BIT, _i ? RESET : "");
    ck_assert_uint_eq(RESULT(NO_RESYNC).count, 1);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, test_constant_line_needs_minimum_distinct_characters, 0,
                        2 * LCD_COUNT_OF(distinct_counts));
    ADD_FOR_EACH(tests, test_control_code_counts_four_and_custom_character_zero, weights);
    ADD_FOR_EACH(tests, test_short_text_needs_minimum_evidence, texts);
    tcase_add_loop_test(tests, test_strobe_without_rise_is_evidence_except_in_capture, 0,
                        2 * LCD_COUNT_OF(minimal_evidence));
    ADD_FOR_EACH(tests, test_rs_lost_needs_fall_close_to_e_rise, drops);
    tcase_add_loop_test(tests, test_rs_lost_needs_rise_for_same_strobe, 0, 2);
    ADD_FOR_EACH(tests, test_rs_drop_is_reported_unless_intentional, losses);
    ADD_FOR_EACH(tests, test_input_level_checks_vih_on_write_and_vdd_on_read, levels);
    tcase_add_test(tests, test_stuck_flag_has_time_of_first_instruction);
    tcase_add_loop_test(tests, test_consecutive_resets_are_seen_after_many_instructions, 0, 40);
    tcase_add_loop_test(tests, test_rw_stuck_high_is_reported_from_start_or_after_write, 0, 2);
    tcase_add_test(tests, test_flicker_reports_loop_period);
    tcase_add_test(tests, test_continued_run_keeps_address_and_repeats_no_finding);
    tcase_add_test(tests, test_busy_flag_before_gap_is_not_flag_ignored);
    tcase_add_loop_test(tests, test_later_reset_does_not_suppress_earlier_selection_finding, 0, 2);
}
