/* stuck-line and rs-lost on whole capture files, whose start state lcdsim has to infer. */
#include "tests/random/driver.h"
#include "tests/support/suite.h"
#include "tests/support/trace_tools.h"
#include "tests/testbench/testbench.h"

#include <inttypes.h>
#include <stdio.h>

static constexpr lcd_rule_set line_rules =
    LCD_RULE_BIT(LCD_RULE_STUCK_LINE) | LCD_RULE_BIT(LCD_RULE_RS_LOST);

/* Checks the samples of `host` from index `first` up to `end` as a CSV file, and frees them.
 * Returns the session, which the caller frees. */
static lcd_session *check_capture(driver *host, size_t first, size_t end) {
    static const char *path;
    static trace_outcome outcome;
    path = path ? path : get_scratch_path("capture.csv");
    int lowest_line = host->bus == 4 && host->low == LOW_OPEN ? 4 : 0;
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    (void)fputs("Time [s],E,RS", file);
    for (int line = lowest_line; line < 8; line++)
        (void)fprintf(file, ",DB%d", line);
    for (const sample *s = host->w.samples + first; s < host->w.samples + end; s++) {
        (void)fprintf(file, "\n%" PRId64 ".%09" PRId64 ",%d,%d", s->time / LCD_S,
                      s->time % LCD_S / LCD_NS, (s->pins.level & LCD_E) != 0,
                      (s->pins.level & LCD_RS) != 0);
        for (int line = lowest_line; line < 8; line++)
            (void)fputs(s->pins.level >> line & 1 ? ",1" : ",0", file);
    }
    (void)fputc('\n', file);
    ck_assert_int_eq(fclose(file), 0);
    waveform_free(&host->w);
    read_trace(path, (trace_options){0}, &outcome);
    return outcome.session;
}

static void write_random_text(driver *host, rng *source) {
    static const char *const alphabets[] = {
        "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
        "abcdefghijklmnopqrstuvwxyz  ",
        "0123456789:.-+ %",
        "eeettaaooiinnsshhrrdlcumwfgypbvk    ETAOS,.!()0123456789\xDF",
        "!\"#$%&'()*+,-./0189:;<=>?@ABCDEFGHIOPQRSTUVWXYZ[]^_`abcdefghijklmnopqrstuvwxyz{|} ",
        "\xB1\xB2\xB3\xBA\xBD\xC0\xC1\xC3\xC4\xC6\xCA\xD4\xDD\xDE ",
        "\xFF ",
        " ",
        "0",
        "38"};
    const char *alphabet = alphabets[rng_next_below(source, LCD_COUNT_OF(alphabets))];
    for (unsigned left = 1 + rng_next_below(source, 16); left > 0; left--)
        driver_send_byte(
            host, LCD_RS | (uint8_t)alphabet[rng_next_below(source, (unsigned)strlen(alphabet))]);
}

static void define_glyph(driver *host, rng *source) {
    unsigned code = rng_next_below(source, 8);
    bool sets_each_address = rng_next_chance(source, 3);
    unsigned pattern_count = rng_next_chance(source, 3) ? 1 : 32;
    for (unsigned row = 0; row < 8; row++) {
        if (row == 0 || sets_each_address)
            driver_send_byte(host, 0x40 + 8 * code + row);
        driver_send_byte(host, LCD_RS | rng_next_below(source, pattern_count));
    }
    driver_send_byte(host, 0x80);
    for (unsigned left = rng_next_below(source, 12); left > 0; left--)
        driver_send_byte(host, LCD_RS | code);
}

static void send_start_up(driver *host, rng *source) {
    /* Some sequences send Display On after the text, and one ends like a module's reference
     * code. */
    static const char *const sequences[] = {
        "\x08\x01\x06\x0C", "\x0C\x01\x06", "\x08\x01\x06",     "\x01\x06",
        "\x0F\x01",         "\x08\x01",     "\x0C\x01\x04\x8F", "\x0C\x06\x02\x01\x40\x80"};
    bool has_reset = host->w.count > 1 || rng_next_chance(source, 2);
    for (int i = 0; i < 3 && has_reset; i++)
        driver_send_strobe(host, 0x30, 4500 * LCD_US);
    if (host->bus == 4)
        driver_send_strobe(host, 0x20, host->wait);
    driver_send_byte(host, host->bus == 4 ? 0x28 : 0x38);
    for (const char *byte = sequences[rng_next_below(source, LCD_COUNT_OF(sequences))]; *byte;
         byte++)
        driver_send_byte(host, (uint8_t)*byte);
}

static void send_random_step(driver *host, rng *source) {
    static const uint8_t instructions[] = {0x01, 0x02, 0x0C, 0x0E, 0x08, 0x10, 0x14, 0x18, 0x1C};
    unsigned choice = rng_next_below(source, 12);
    if (choice < 6) {
        unsigned column = rng_next_chance(source, 2) ? 0 : rng_next_below(source, 20);
        driver_send_byte(host, 0x80 + 0x40 * rng_next_below(source, 2) + column);
        write_random_text(host, source);
    } else if (choice < 10) {
        driver_send_byte(host, instructions[rng_next_below(source, LCD_COUNT_OF(instructions))]);
    } else if (choice == 10) {
        define_glyph(host, source);
    } else {
        /* The host restarts, on the 4-bit bus in mid-byte. */
        driver_send_strobe(host, LCD_RS | 0x40, 50 * LCD_MS);
        send_start_up(host, source);
    }
}

START_TEST(test_correct_program_has_no_stuck_line_in_any_capture_window) {
    unsigned checked_count = 0;
    /* A bar before Home, a few nibbles in mid-stream, and restarts in mid-byte. */
    static const unsigned hard_rounds[] = {9398, 4120, 1707, 5332, 5780, 6630, 6870, 9610};
    unsigned round_count = get_round_count(500, 10000);
    for (unsigned round = 0; round < round_count + LCD_COUNT_OF(hard_rounds); round++) {
        rng source =
            rng_create_for_round(round < round_count ? round : hard_rounds[round - round_count]);
        driver host = driver_create(_i ? 4 : 8);
        host.low = (low_lines)rng_next_below(&source, LOW_KINDS);
        host.rs_idles_high = rng_next_chance(&source, 6);
        send_start_up(&host, &source);
        write_random_text(&host, &source);
        for (unsigned left = rng_next_below(&source, 8); left > 0; left--)
            send_random_step(&host, &source);
        unsigned count = (unsigned)host.w.count;
        unsigned first = rng_next_chance(&source, 3) ? 0 : rng_next_below(&source, count);
        unsigned end = rng_next_chance(&source, 4)
                           ? count
                           : first + 1 + rng_next_below(&source, count - first);
        lcd_session *session = check_capture(&host, first, end);
        const lcd_results *results = session->chips ? lcd_session_get_results(session) : nullptr;
        checked_count += results && results->transactions > 0;
        ck_assert_msg(!results || !(get_fired_rules(results) & line_rules),
                      "SEED=%" PRIu64 " gets stuck-line or rs-lost", source.seed);
        lcd_session_free(session);
    }
    ck_assert_uint_gt(checked_count, round_count / 2);
}

/* Returns the lines that stuck-line names when `lines` hold `levels` from power-on, or from the end
 * of the start-up if `is_later`. */
static unsigned find_named_lines(unsigned bus, unsigned lines, unsigned levels, bool is_later) {
    driver host = driver_create(bus);
    driver_initialize_display(&host, START_LIBRARY);
    lcd_ps since = is_later ? host.now : 0;
    driver_send_text(&host, "Hello, world\nTemp 23.5 C");
    waveform_hold(&host.w, since, lines, levels);
    lcd_session *session = check_capture(&host, 0, host.w.count);
    const lcd_rule_result *result = &lcd_session_get_results(session)->rules[LCD_RULE_STUCK_LINE];
    unsigned named = result->count > 0 ? result->first.detail & LCD_DB : 0;
    lcd_session_free(session);
    return named;
}

START_TEST(test_every_set_of_lines_stuck_from_power_on_is_reported) {
    unsigned bus = _i / 2 ? 4 : 8;
    unsigned step = bus == 4 ? 0x10 : 1;
    for (unsigned lines = step; lines <= LCD_DB; lines += step)
        ck_assert_msg(find_named_lines(bus, lines, _i % 2 ? LCD_DB : 0, false) & lines,
                      "lines 0x%02X", lines);
}

static const struct {
    unsigned bus;
    unsigned lines;
    unsigned levels;
} later_faults[] = {{8, 0x01, 0x00}, {8, 0x01, 0x01}, {8, 0x06, 0x00}, {8, 0x07, 0x07},
                    {8, 0xE0, 0xE0}, {8, 0xFF, 0x00}, {8, 0xFF, 0xFF}, {4, 0x10, 0x00},
                    {4, 0x30, 0x00}, {4, 0xE0, 0xE0}, {4, 0xF0, 0x00}, {4, 0xF0, 0xF0}};

START_TEST(test_lines_stuck_after_initialization_are_reported) {
    ck_assert_uint_eq(find_named_lines(later_faults[_i].bus, later_faults[_i].lines,
                                       later_faults[_i].levels, true),
                      later_faults[_i].lines);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, test_correct_program_has_no_stuck_line_in_any_capture_window, 0, 2);
    tcase_add_loop_test(tests, test_every_set_of_lines_stuck_from_power_on_is_reported, 0, 4);
    ADD_FOR_EACH(tests, test_lines_stuck_after_initialization_are_reported, later_faults);
}
