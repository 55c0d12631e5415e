/* Tests no-resync: which initializations survive a warm reset. The ST7066U's reset waits are 4.1 ms
 * and 100 µs. */
#include "diagnostics/detail.h"
#include "internal.h"
#include "tests/model/fault_injection.h"

#include <stdlib.h>

#define HINT lcd.results.rules[LCD_RULE_NO_RESYNC]
#define RESET "3(4100)3(100)3 2"
#define RUNNING RESET " tt"

static lcd_ps expected_time;

static void create_host(void) {
    d = driver_create(4);
    config = driver_get_config(&d);
    expected_time = 0;
}

/* Sends `script`. A hex digit is an instruction nibble, t a data nibble, and r a status read
 * strobe. Strobes are 2 ms apart, or (N) µs. ^ marks the strobe at which the hint is expected. */
static void send_sequence(const char *script) {
    const lcd_ps lead = 200 * LCD_NS;
    for (const char *at = script; *at; at++) {
        if (*at == '^') {
            expected_time = d.now + lead + d.width;
        } else if (*at == '(') {
            d.now += strtol(at + 1, nullptr, 10) * LCD_US - 2 * LCD_MS;
            at += strcspn(at, ")");
        } else if (*at != ' ') {
            unsigned nibble = (unsigned)strtoul((char[]){*at, '\0'}, nullptr, 16);
            unsigned pins = *at == 'r' ? LCD_RW : *at == 't' ? LCD_RS | 0x40 : nibble << 4;
            driver_send_strobe(&d, pins, 2 * LCD_MS - 2 * lead - d.width);
        }
    }
}

static void repeat_sequence(const char *script, int times) {
    while (times-- > 0)
        send_sequence(script);
}

static const struct {
    const char *script;
    uint64_t count;
} resets[] = {
    {RESET, 0},
    {"3(4099)3(100)3 ^2", 1},
    {"3(4100)3(99)3 ^2", 1},
    {"8(4100)3 3 ^2", 1},
    {"3(4100)8 3 ^2", 1},
    {"3(4100)3 8 ^2", 1},
    {"8 3(4100)3 3 8 8 2", 0},
    /* 0x30 returns to the 8-bit bus, and each selection of the 4-bit bus needs its own reset. */
    {RESET " 30 ^2", 1},
    {"^2 30 2", 2},
    {"^2 30" RESET, 1},
    {"^2 tt 30 2 tt 30" RESET, 2},
};

START_TEST(test_required_reset_waits_accept_only_datasheet_reset) {
    for (int before = 0; before <= LCD_START_UP_STROBES; before++) {
        create_host();
        config.source.requires_reset_waits = true;
        repeat_sequence("8", before);
        send_sequence(resets[_i].script);
        run_waveform();
        ck_assert_uint_eq(HINT.count, resets[_i].count);
        ck_assert_int_eq(HINT.first.time, expected_time);
    }
}

typedef enum { WORKS, TOO_FAST, FAILS } verdict;

static void assert_verdict(verdict expected) {
    ck_assert_uint_eq(HINT.count, expected != WORKS);
    ck_assert_int_eq(HINT.first.time, expected_time);
    ck_assert_int_eq(HINT.first.detail, expected == TOO_FAST ? LCD_WAITS_TOO_SHORT : 0);
}

static const struct {
    const char *script;
    verdict verdict;
} start_ups[] = {
    {"3 3 3 2", WORKS},
    {"3 8 2", WORKS},
    {"3 3 ^2", FAILS},
    {"^2", FAILS},
    {"^2 3 8 3 8", FAILS}, /* fails only from 4-bit mode between bytes */
    {"3 0 2 0", WORKS},
    {"rr ^2 rr", FAILS},
    {"r ^2 rr", FAILS},
    /* The first 0x3 may complete a Home. */
    {"3(1520)3(37)3(37)2", WORKS},
    {"3(1519)3 3 ^2", TOO_FAST},
    {"3 3 3(36)^2", TOO_FAST},
    /* Short waits count up to the selection, and until the state equals that of a cold start. */
    {"3 3 3 8(2)8 ^2", TOO_FAST},
    {"3 3 3 2(2)28", WORKS},
    {"2 3 3 3 2(2)28", WORKS},
    /* An earlier reset does not cover a later initialization. */
    {RESET " 3 3 3 2", WORKS},
    {RESET " 3 3 ^2", FAILS},
    {RESET " 3(100)3 3 ^2", TOO_FAST},
    {"^2 3(2)0" RESET, TOO_FAST},
    /* Within a run, strobes before the 0x3 nibbles or the longest pause may precede the
     * initialization. */
    {"8(2)0 3 3 3 ^2", TOO_FAST},
    {RUNNING "(9000)8(2)0 3 3 3 2", WORKS},
    {RUNNING "(9000)8(2)0 3 3 ^2", FAILS},
    {RUNNING "8(2)0(3000)3 0 3 0 3 0 2", WORKS},
    {RUNNING "8(2)0(3000)3 0 3(3000)0 3 0 2", WORKS},
    {RUNNING "(3000)8(2)0(3000)3 0 3 0 3 0 ^2", TOO_FAST},
    {RUNNING "8(2)0(3000)3 0 3 0 3 0(3001)^2", TOO_FAST},
    {RUNNING "3 0 3 0 3 0(3000)2", WORKS},
    {RUNNING "3(100)3 3 ^2", TOO_FAST},
};

START_TEST(test_other_initialization_must_work_from_every_state) {
    create_host();
    send_sequence(start_ups[_i].script);
    run_waveform();
    assert_verdict(start_ups[_i].verdict);
}

START_TEST(test_short_waits_verdict_is_independent_of_busy_policy) {
    create_host();
    config.drop_when_busy = _i == 0;
    config.ignore_when_busy = _i == 1;
    send_sequence("3(100)3(100)3(100)^2");
    run_waveform();
    assert_verdict(TOO_FAST);
}

/* Returns whether a chip ends aligned after `length` strobes and a 0x2. Each strobe is a read if
 * its bit in `reads` is set, and otherwise 0x3. `first` is the initial pending nibble, or -1. */
static bool ends_aligned(int first, unsigned reads, unsigned length) {
    bool eight_bit = false;
    for (unsigned i = 0; i <= length; i++) {
        bool is_read = reads >> i & 1;
        if (eight_bit) {
            eight_bit = i < length;
        } else if (first < 0) {
            first = is_read ? 0 : 3;
        } else {
            eight_bit = !is_read && first == 3;
            first = -1;
        }
    }
    return !eight_bit && first < 0;
}

START_TEST(test_each_poll_strobe_advances_nibble_phase) {
    unsigned length = (unsigned)_i;
    for (unsigned reads = 0; reads < 1U << length; reads++) {
        create_host();
        for (unsigned i = 0; i < length; i++)
            send_sequence(reads >> i & 1 ? "r" : "3");
        send_sequence("2");
        run_waveform();
        bool works = ends_aligned(-1, reads, length) && ends_aligned(0, reads, length) &&
                     ends_aligned(3, reads, length);
        ck_assert_msg(HINT.count == !works, "reads 0x%X", reads);
    }
}

/* After two 0x3 nibbles a chip in 4-bit mode is within a byte, but the next two need it between
 * bytes. */
START_TEST(test_poll_may_have_any_length) {
    create_host();
    send_sequence("3 3");
    repeat_sequence("r", _i);
    send_sequence(_i % 2 ? "3 3 2" : "3 3 ^2");
    run_waveform();
    assert_verdict(_i % 2 ? WORKS : FAILS);
}

static const struct {
    const char *script;
    verdict verdict;
} embedded_selections[] = {{"^2", FAILS},
                           {"3 3 3 2", WORKS},
                           {"3 3 3(36)^2", TOO_FAST},
                           {"3(4100)3 3 8888888888888 2", WORKS}};

START_TEST(test_initialization_is_checked_once_among_instructions) {
    for (int before = 0; before < 50; before++) {
        create_host();
        repeat_sequence("8", before);
        send_sequence(embedded_selections[_i].script);
        repeat_sequence("80", 20);
        run_waveform();
        assert_verdict(embedded_selections[_i].verdict);
    }
}

START_TEST(test_mid_stream_initialization_is_checked_once_address_is_known) {
    create_host();
    config.start = LCD_START_4BIT;
    send_sequence(_i ? "80 tt 33 ^2" : "tt 33 2");
    run_waveform();
    assert_verdict(_i ? FAILS : WORKS);
}

START_TEST(test_second_initialization_reports_its_function_set) {
    create_host();
    send_sequence(RUNNING " 3 3 ^2");
    run_waveform();
    ck_assert_int_eq(HINT.first.transaction.op, LCD_OP_FUNCTION_SET);
    ck_assert_int_eq(HINT.first.transaction.end, expected_time);
}

START_TEST(test_low_nibble_start_does_not_affect_replay) {
    create_host();
    config.start = LCD_START_4BIT_LOW_NIBBLE;
    send_sequence("0 80 tt 3 3 3 2");
    run_waveform();
    assert_verdict(WORKS);
}

static const struct {
    const char *script;
    bool is_capture;
    lcd_rule_set hints;
} truncated[] = {{RESET, false, 0},
                 {RESET, true, RULE(NO_RESYNC)},
                 {"2", false, RULE(NO_RESYNC)},
                 {"2", true, RULE(STARTUP_STROBE)}};

/* In a capture, E that is high from the start is a pin that the host has not driven yet. */
START_TEST(test_strobe_without_rise_counts_except_in_capture) {
    create_host();
    config.source.capture = truncated[_i].is_capture;
    send_sequence(truncated[_i].script);
    lcd_model_init(&lcd, &config);
    waveform_play(&d.w, 2, &lcd);
    waveform_free(&d.w);
    ck_assert_uint_eq(get_fired_rules(&lcd.results) & (RULE(NO_RESYNC) | RULE(STARTUP_STROBE)),
                      truncated[_i].hints);
    ck_assert_uint_le(HINT.count + lcd.results.rules[LCD_RULE_STARTUP_STROBE].count, 1);
}

/* A chip that starts one nibble out of phase takes 3 8 as a return to the 8-bit bus, and the pair
 * of 0x2 nibbles as Samsung's start-up, which has no wait. */
START_TEST(test_replay_allows_samsung_start_up_only_on_its_ics) {
    create_host();
    config.ic.has_short_4bit_start_up = _i;
    send_sequence(_i ? "2" : "^2");
    send_sequence("8 3 8 8 2(2)2 " RESET);
    run_waveform();
    assert_verdict(_i ? WORKS : TOO_FAST);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_required_reset_waits_accept_only_datasheet_reset, resets);
    ADD_FOR_EACH(tests, test_other_initialization_must_work_from_every_state, start_ups);
    tcase_add_loop_test(tests, test_short_waits_verdict_is_independent_of_busy_policy, 0, 2);
    tcase_add_loop_test(tests, test_each_poll_strobe_advances_nibble_phase, 0, 9);
    tcase_add_loop_test(tests, test_poll_may_have_any_length, 40, 44);
    ADD_FOR_EACH(tests, test_initialization_is_checked_once_among_instructions,
                 embedded_selections);
    tcase_add_loop_test(tests, test_mid_stream_initialization_is_checked_once_address_is_known, 0,
                        2);
    tcase_add_test(tests, test_second_initialization_reports_its_function_set);
    tcase_add_test(tests, test_low_nibble_start_does_not_affect_replay);
    ADD_FOR_EACH(tests, test_strobe_without_rise_counts_except_in_capture, truncated);
    tcase_add_loop_test(tests, test_replay_allows_samsung_start_up_only_on_its_ics, 0, 2);
}
