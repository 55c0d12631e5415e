/* Seeded random correct programs pass, and no part of one fails as a capture. SEED sets the first
 * seed, and ROUNDS the number of programs. */
#include "tests/support/play.h"
#include "tests/support/recording_host.h"
#include "tests/support/rng.h"
#include "tests/support/suite.h"

#include <inttypes.h>
#include <stdlib.h>

constexpr int DEFAULT_ROUND_COUNT = 40;
constexpr unsigned CAPTURES_PER_PROGRAM = 12;
/* How long text stays before an instruction moves it off the glass. */
constexpr lcd_ps READING_TIME = 100 * LCD_MS;

static void write_random_text(recording_host *host, rng *random) {
    static const char *const texts[] = {"Hello, world!", "Hi",           "A",
                                        "12:34:56",      "TEMP 21.5 C",  "Count: 0",
                                        "0000",          "READY",        "lcd test",
                                        "> Menu",        "....",         "2468",
                                        "-- OK --",      "Volts 3.3",    "0123456789",
                                        "abcdefghijkl",  "\xDF\xFF\xFF", "Speed 80 km/h"};
    bus_write_text(host, texts[rng_next_below(random, LCD_COUNT_OF(texts))]);
}

static void write_random_row(recording_host *host, rng *random) {
    bus_write_byte(
        host, false,
        (uint8_t)((rng_next_chance(random, 2) ? 0x80 : 0xC0) + rng_next_below(random, 3)));
    write_random_text(host, random);
}

/* A pause during which text may be waiting to show, so it is under the 1 s of lost-text. */
static void wait_random_delay(recording_host *host, rng *random) {
    bus_advance_time(host, rng_next_chance(random, 2) ? 0 : rng_next_below(random, 900) * LCD_MS);
}

static void initialize_module(recording_host *host, rng *random) {
    bus_reset_module(host);
    bus_write_instructions(host, rng_next_chance(random, 2) ? "\x08\x01\x06" : "\x06\x01");
}

static void write_before_display_on(recording_host *host, rng *random) {
    bus_write_instructions(host, "\x08");
    write_random_row(host, random);
    wait_random_delay(host, random);
    bus_write_instructions(host, "\x0C");
}

static void scroll_offscreen_text(recording_host *host, rng *random) {
    bus_write_instructions(host, "\x0C\x01\x90");
    write_random_text(host, random);
    for (unsigned i = 0; i < 16; i++) {
        wait_random_delay(host, random);
        bus_write_instructions(host, "\x18");
    }
    bus_advance_time(host, READING_TIME);
    bus_write_instructions(host, "\x02");
}

static void scroll_by_entry_mode(recording_host *host, rng *random) {
    bus_write_instructions(host, "\x0C\x01\x90\x07");
    write_random_text(host, random);
    bus_advance_time(host, READING_TIME);
    bus_write_instructions(host, "\x06\x02");
}

static void run_over_row_edge(recording_host *host, rng *random) {
    bus_write_instructions(host, "\x0C\x8C");
    bus_write_text(host, "Long ");
    write_random_text(host, random);
}

/* Some fonts set the three upper bits of each row, which the chip ignores. */
static void define_glyph(recording_host *host, rng *random) {
    static const uint8_t patterns[] = {0x00, 0x00, 0x00, 0x20, 0x40, 0x60, 0x80, 0xA0, 0xC0, 0xE0};
    unsigned upper_bits = patterns[rng_next_below(random, LCD_COUNT_OF(patterns))];
    unsigned code = rng_next_below(random, 8);
    bus_write_byte(host, false, (uint8_t)(0x40 + 8 * code));
    for (unsigned row = 0; row < 8; row++)
        bus_write_byte(host, true, (uint8_t)(upper_bits | rng_next_below(random, 32)));
    bus_write_instructions(host, "\x0C\x80");
    bus_write_byte(host, true, (uint8_t)(rng_next_chance(random, 4) ? 'x' : code));
}

/* The host is reset after the first nibble of a character or of Set DDRAM Address. */
static void restart_in_mid_byte(recording_host *host, rng *random) {
    bus_advance_time(host, 3 * LCD_MS);
    if (!host->is_8bit)
        bus_send_strobe(host, rng_next_chance(random, 2)
                                  ? LCD_RS | (2 + rng_next_below(random, 6)) << 4
                                  : 0xC0);
    bus_advance_time(host, (50 + rng_next_below(random, 2000)) * LCD_MS);
    initialize_module(host, random);
    bus_write_instructions(host, "\x0C");
    write_random_row(host, random);
}

static void update_screen(recording_host *host, rng *random) {
    bus_write_instructions(host, rng_next_chance(random, 2) ? "\x0C" : "\x0E\x01");
    write_random_row(host, random);
}

static void write_program(recording_host *host, rng *random) {
    static void (*const steps[])(recording_host *, rng *) = {
        write_before_display_on, scroll_offscreen_text, scroll_by_entry_mode,
        run_over_row_edge,       define_glyph,          update_screen,
        restart_in_mid_byte};
    initialize_module(host, random);
    for (unsigned count = 1 + rng_next_below(random, 5); count > 0; count--) {
        steps[rng_next_below(random, LCD_COUNT_OF(steps))](host, random);
        if (rng_next_chance(random, 4))
            bus_set_pins(host, LCD_RW, LCD_US);
        bus_advance_time(host,
                         rng_next_chance(random, 2) ? 0 : rng_next_below(random, 3000) * LCD_MS);
    }
}

/* Returns a time at or after a random change, so that most fall within bursts of traffic. */
static lcd_ps pick_time(const recording_host *host, rng *random) {
    size_t index = rng_next_below(random, (unsigned)host->change_count);
    lcd_ps start = host->changes[index].time;
    lcd_ps end = index + 1 < host->change_count ? host->changes[index + 1].time : host->now;
    return start +
           (end - start) / (100 * LCD_NS) * rng_next_below(random, 100) / 100 * (100 * LCD_NS);
}

static void assert_capture_does_not_fail(const recording_host *host, const rng *random,
                                         lcd_ps start_time, lcd_ps end_time) {
    lcd_session *session = bus_check_capture(host, start_time, end_time);
    if (session && lcd_session_get_verdict(session, &error) == LCD_FAILED)
        ck_abort_msg("SEED=%" PRIu64 ", from %" PRId64 " ns to %" PRId64 " ns:\n%.1500s",
                     random->seed, start_time / LCD_NS, end_time / LCD_NS, format_report(session));
    lcd_session_free(session);
}

START_TEST(test_correct_program_passes_and_no_partial_capture_fails) {
    rng random = rng_create_for_round((unsigned)_i);
    bool is_8bit = rng_next_chance(&random, 2);
    recording_host host = bus_create(is_8bit, rng_next_chance(&random, 2));
    write_program(&host, &random);
    bus_advance_time(&host, LCD_MS);
    lcd_session_end(host.session);
    assert_passes(host.session);
    lcd_session *capture = bus_check_capture(&host, 0, host.now);
    ck_assert_ptr_nonnull(capture);
    assert_passes(capture);
    lcd_session_free(capture);

    for (unsigned i = 0; i < CAPTURES_PER_PROGRAM; i++) {
        lcd_ps start_time = i % 3 == 0 ? 0 : pick_time(&host, &random);
        lcd_ps end_time = i % 3 == 1 ? host.now : pick_time(&host, &random);
        if (start_time != end_time)
            assert_capture_does_not_fail(&host, &random,
                                         start_time < end_time ? start_time : end_time,
                                         start_time < end_time ? end_time : start_time);
    }
    bus_free(&host);
}

void add_tests(TCase *tests) {
    const char *rounds = getenv("ROUNDS");
    tcase_add_loop_test(tests, test_correct_program_passes_and_no_partial_capture_fails, 0,
                        rounds ? (int)strtol(rounds, nullptr, 10) : DEFAULT_ROUND_COUNT);
}
