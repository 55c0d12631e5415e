#include "tests/inference/captures.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>

enum { FOUR_BIT = LCD_DB_HIGH | LCD_RS | LCD_E, EIGHT_BIT = FOUR_BIT | LCD_DB_LOW };

static rng generator;
static script program;
static change_list pins;
static capture recording;
static inference_outcome result;

static void set_up(void) {
    generator = rng_create(7);
}

static void tear_down(void) {
    free(pins.items);
    free(recording.changes.items);
    pins = recording.changes = (change_list){0};
}

static void send_text(bool is_4bit, const char *top, const char *bottom, host_style style) {
    script_init_standard(&program, is_4bit);
    script_add_text(&program, top);
    if (bottom) {
        script_add_transfer(&program, 0xC0);
        script_add_text(&program, bottom);
    }
    pins = send_script(&program, style, &generator);
}

static void run_inference(uint16_t wired, unsigned noise_count) {
    recording = create_capture(&pins, wired, noise_count, &generator);
    result = infer_capture(&recording, nullptr);
}

static void assert_correct_wiring(void) {
    ck_assert_msg(result.has_wiring, "%.1500s", result.message);
    ck_assert_mem_eq(result.wiring.channels, recording.wiring.channels,
                     sizeof recording.wiring.channels);
}

static void assert_rejected(const char *reason) {
    ck_assert(!result.has_wiring);
    ASSERT_CONTAINS(result.message, reason);
}

static void assert_option_listed(const char *role, unsigned pin) {
    char option[32];
    (void)snprintf(option, sizeof option, "--pin %s=CH%u ", role, recording.wiring.channels[pin]);
    ASSERT_CONTAINS(result.message, option);
}

START_TEST(test_polling_host_is_found_among_64_channels) {
    bool is_4bit = _i % 2;
    host_style style = DEFAULT_HOST;
    style.polls = true;
    style.reads = (read_kind)(_i / 2);
    send_text(is_4bit, "Hello, world!", "Count 42", style);
    run_inference((is_4bit ? FOUR_BIT : EIGHT_BIT) | LCD_RW, is_4bit ? 57 : 53);
    assert_correct_wiring();
    ASSERT_CONTAINS(result.message, "inferred from the traffic");
    assert_option_listed("rw", PIN_RW);
}

START_TEST(test_single_polls_are_not_classified_as_counter) {
    static const char text[] = "Good morning";
    bool is_4bit = _i % 2;
    host_style style = DEFAULT_HOST;
    style.reads = _i / 2 ? READS_LOW : style.reads;
    script_init_standard(&program, is_4bit);
    script_add_transfer(&program, 0x80);
    for (size_t i = 0; text[i]; i++) {
        script_add_transfer(&program, LCD_RS | (unsigned)text[i]);
        script_add_transfer(&program, LCD_RW);
    }
    pins = send_script(&program, style, &generator);
    run_inference((is_4bit ? FOUR_BIT : EIGHT_BIT) | LCD_RW, 2);
    assert_correct_wiring();
}

START_TEST(test_address_per_character_gives_no_wrong_wiring) {
    static const char text[] = "Good morning";
    bool is_4bit = _i;
    script_init_standard(&program, is_4bit);
    for (unsigned i = 0; text[i]; i++) {
        script_add_transfer(&program, 0x80 + i);
        script_add_transfer(&program, LCD_RS | (unsigned)text[i]);
    }
    pins = send_script(&program, DEFAULT_HOST, &generator);
    run_inference(is_4bit ? FOUR_BIT : EIGHT_BIT | LCD_RW, 0);
    if (is_4bit)
        assert_correct_wiring();
    else
        assert_rejected("record the start-up");
}

START_TEST(test_padded_glyph_rows_are_not_decoded_as_text) {
    static const unsigned heart[] = {0, 10, 31, 31, 14, 4, 0, 17};
    script_init_standard(&program, false);
    for (unsigned glyph = 0; glyph < 8; glyph++) {
        script_add_transfer(&program, 0x40 + 8 * glyph);
        for (unsigned row = 0; row < 8; row++)
            script_add_transfer(&program, LCD_RS | (_i ? 0x80 | heart[(row + glyph) % 8]
                                                       : 0xE0 | (0x1F0U >> glyph & 0x1F)));
    }
    script_add_transfer(&program, 0x80);
    script_add_text(&program, _i ? "\x01\x02 Good morning" : "\x01\x02");
    pins = send_script(&program, DEFAULT_HOST, &generator);
    run_inference(EIGHT_BIT | LCD_RW, 0);
    assert_rejected("would show \"①②");
}

START_TEST(test_long_mid_stream_capture_is_inferred) {
    static const char *const rows[] = {"Press any key", "to start the pump", "Water level: 12%",
                                       "Valve 3 is open"};
    static const uint8_t addresses[] = {0x80, 0xC0, 0x94, 0xD4};
    program = (script){.is_4bit = _i};
    for (unsigned row = 1; row < 10; row++) {
        script_add_text(&program, rows[row % 4]);
        script_add_transfer(&program, addresses[(row + 1) % 4]);
    }
    pins = send_script(&program, DEFAULT_HOST, &generator);
    run_inference(_i ? FOUR_BIT : EIGHT_BIT, 2);
    assert_correct_wiring();
}

START_TEST(test_noise_does_not_raise_score_of_repeated_text) {
    script_init_standard(&program, false);
    for (unsigned row = 0; row < 14; row++) {
        script_add_transfer(&program, row % 2 ? 0xC0 : 0x80);
        script_add_text(&program, "Sixteen letters!");
    }
    generator = rng_create_for_round((unsigned)_i);
    pins = send_script(&program, DEFAULT_HOST, &generator);
    run_inference(EIGHT_BIT, 54);
    assert_correct_wiring();
}

START_TEST(test_ambiguous_wirings_are_listed_with_screens) {
    script_init_standard(&program, false);
    program.steps[4].level = 0x0E;
    script_add_transfer(&program, 0x80);
    script_add_text(&program, "2480 17 935");
    script_add_transfer(&program, 0xC0);
    script_add_text(&program, "0");
    pins = send_script(&program, DEFAULT_HOST, &generator);
    run_inference(EIGHT_BIT, 0);
    assert_rejected("more than one wiring fits");
    ASSERT_CONTAINS(result.message, "would show \"2480 17 935\"");
    ASSERT_CONTAINS(result.message, "would show \"4280 17 953\"");
    assert_option_listed("db1", 1);
    assert_option_listed("db1", 2);

    char db2[8];
    char db7[8];
    (void)snprintf(db2, sizeof db2, "CH%u", recording.wiring.channels[2]);
    (void)snprintf(db7, sizeof db7, "CH%u", recording.wiring.channels[7]);
    result = infer_capture(&recording, (const char *[LCD_ROLE_COUNT]){[LCD_ROLE_DB0 + 2] = db2,
                                                                      [LCD_ROLE_DB0 + 7] = db7});
    assert_correct_wiring();
}

START_TEST(test_addresses_between_random_letters_are_not_decoded_as_text) {
    static const uint8_t addresses[] = {0xC0, 0x94, 0xD4, 0x80};
    generator = rng_create_for_round((unsigned)_i);
    script_init_standard(&program, false);
    for (unsigned i = 1; i < 140; i++)
        script_add_transfer(&program, i % 12 ? LCD_RS | ('a' + rng_next_below(&generator, 26))
                                             : addresses[i / 12 % 4]);
    host_style style = DEFAULT_HOST;
    style.raises_e_first = true;
    pins = send_script(&program, style, &generator);
    run_inference(EIGHT_BIT, 0);
    if (result.has_wiring)
        assert_correct_wiring();
    else
        assert_option_listed("rs", PIN_RS);
}

START_TEST(test_identical_lines_are_ambiguous) {
    send_text(false, "1234", "5678", DEFAULT_HOST);
    run_inference(EIGHT_BIT, 0);
    assert_rejected("more than one wiring fits");
}

START_TEST(test_initialization_without_text_is_insufficient) {
    send_text(true, "", nullptr, DEFAULT_HOST);
    run_inference(FOUR_BIT | LCD_RW, 0);
    assert_rejected("too little traffic");
}

START_TEST(test_constant_db7_adds_note) {
    send_text(false, "Hello, world!", nullptr, DEFAULT_HOST);
    run_inference(EIGHT_BIT, 0);
    assert_correct_wiring();
    ASSERT_CONTAINS(result.message, "DB7 is the same at every strobe");
}

START_TEST(test_missing_data_line_is_rejected) {
    send_text(_i >= 6, "Hello, world!", "Count 42", DEFAULT_HOST);
    run_inference((uint16_t)((_i >= 6 ? FOUR_BIT : EIGHT_BIT) & ~(1 << (_i >= 6 ? _i - 2 : _i))),
                  6);
    ck_assert_msg(!result.has_wiring, "%s", result.message);
}

START_TEST(test_noise_is_rejected) {
    generator = rng_create_for_round((unsigned)_i);
    send_text(true, "Hello, world!", "Count 42", DEFAULT_HOST);
    run_inference(0, 16);
    assert_rejected("--pin");
}

START_TEST(test_inference_terminates_with_fast_clock) {
    send_text(true, "Hello, world!", "Count 42", DEFAULT_HOST);
    change_list unclocked = pins;
    pins = (change_list){0};
    size_t next = 0;
    for (lcd_ps time = 0; time < 300 * LCD_MS; time += 250 * LCD_NS) {
        while (next + 1 < unclocked.count && unclocked.items[next + 1].time <= time)
            next++;
        changes_add(&pins, time,
                    unclocked.items[next].levels | (time / (250 * LCD_NS) % 2 ? LCD_OE : 0));
    }
    free(unclocked.items);
    run_inference(FOUR_BIT | LCD_OE, 0);
    recording.wiring.channels[PIN_OE] = LCD_NO_CHANNEL;
    assert_correct_wiring();
    ck_assert_uint_lt(result.consumed_changes, recording.changes.count);
}

/* Appends the script's traffic to `pins`, with its levels converted by `map_levels`. */
static void append_traffic(uint64_t (*map_levels)(uint64_t)) {
    change_list appended = send_script(&program, DEFAULT_HOST, &generator);
    lcd_ps end = pins.items[pins.count - 1].time;
    for (size_t i = 1; i < appended.count; i++)
        changes_add(&pins, end + appended.items[i].time, map_levels(appended.items[i].levels));
    free(appended.items);
}

static uint64_t map_to_second_chip(uint64_t levels) {
    return (levels & ~(uint64_t)LCD_E) | (levels & LCD_E ? LCD_E2 : 0);
}

START_TEST(test_one_option_resolves_order_of_enables) {
    send_text(_i, "Top row", "Second row", DEFAULT_HOST);
    script_init_standard(&program, _i);
    script_add_transfer(&program, 0x80);
    script_add_text(&program, "A longer third row");
    script_add_transfer(&program, 0xC0);
    script_add_text(&program, "with more text");
    append_traffic(map_to_second_chip);
    run_inference((_i ? FOUR_BIT : EIGHT_BIT) | LCD_E2, 8);
    assert_rejected("\"Top row\" over \"Second row\" over \"A longer");
    char name[8];
    (void)snprintf(name, sizeof name, "CH%u", recording.wiring.channels[PIN_E]);
    result = infer_capture(&recording, (const char *[LCD_ROLE_COUNT]){[LCD_ROLE_E] = name});
    assert_correct_wiring();
}

START_TEST(test_simultaneous_enables_are_listed_in_both_orders) {
    send_text(true, "Top row", "Second row", DEFAULT_HOST);
    for (size_t i = 0; i < pins.count && !(pins.items[i].levels & LCD_RS); i++)
        pins.items[i].levels |= map_to_second_chip(pins.items[i].levels);
    program.count = 0;
    script_add_transfer(&program, 0x80);
    script_add_text(&program, "Third row");
    append_traffic(map_to_second_chip);
    run_inference(FOUR_BIT | LCD_E2, 2);
    assert_rejected("\"Top row\" over \"Second row\" over \"Third row\"");
    assert_option_listed("e2", PIN_E);
    assert_option_listed("e2", PIN_E2);
}

static uint64_t map_to_second_module(uint64_t levels) {
    return (levels & LCD_DB_HIGH) >> 4 | (levels & LCD_RS ? LCD_RW : 0) |
           (levels & LCD_E ? LCD_E2 : 0);
}

START_TEST(test_two_modules_are_both_listed) {
    send_text(true, "The first module has much text", "and more of it here", DEFAULT_HOST);
    script_init_standard(&program, true);
    script_add_text(&program, "Second one");
    append_traffic(map_to_second_module);
    run_inference(EIGHT_BIT | LCD_RW | LCD_E2, 0);
    assert_rejected("would show \"Second one\"");
    assert_option_listed("e", PIN_E);
}

/* I²C */

static void set_bus(bool scl, bool sda) {
    changes_add(&pins, (lcd_ps)pins.count * 3 * LCD_US, (scl ? LCD_SCL : 0) | (sda ? LCD_SDA : 0));
}

static void write_byte(unsigned address, unsigned byte) {
    unsigned bits = (address << 11 | byte << 1) << 1;
    set_bus(true, true);
    set_bus(true, false);
    for (unsigned bit = 19; bit-- > 0;) {
        set_bus(false, pins.items[pins.count - 1].levels & LCD_SDA);
        set_bus(false, bits >> bit & 1);
        set_bus(true, bits >> bit & 1);
    }
    set_bus(true, true);
}

START_TEST(test_i2c_bus_requires_expander_address) {
    static const unsigned addresses[] = {0x27, 0x3F, 0x68};
    for (unsigned i = 0; i < 40; i++)
        write_byte(addresses[_i], (i / 2 * 7 % 16) << 4 | (i % 2 ? 0x08 : 0x0C));
    run_inference(LCD_SCL | LCD_SDA, 10);
    if (_i < 2)
        assert_correct_wiring();
    else
        assert_rejected("--pin");
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, test_polling_host_is_found_among_64_channels, 0, 2 * READ_KINDS);
    tcase_add_loop_test(tests, test_single_polls_are_not_classified_as_counter, 0, 4);
    tcase_add_loop_test(tests, test_address_per_character_gives_no_wrong_wiring, 0, 2);
    tcase_add_loop_test(tests, test_padded_glyph_rows_are_not_decoded_as_text, 0, 2);
    tcase_add_loop_test(tests, test_long_mid_stream_capture_is_inferred, 0, 2);
    tcase_add_loop_test(tests, test_noise_does_not_raise_score_of_repeated_text, 0, 3);
    tcase_add_test(tests, test_ambiguous_wirings_are_listed_with_screens);
    tcase_add_loop_test(tests, test_addresses_between_random_letters_are_not_decoded_as_text, 0, 8);
    tcase_add_test(tests, test_identical_lines_are_ambiguous);
    tcase_add_test(tests, test_initialization_without_text_is_insufficient);
    tcase_add_test(tests, test_constant_db7_adds_note);
    tcase_add_loop_test(tests, test_missing_data_line_is_rejected, 0, 10);
    tcase_add_loop_test(tests, test_noise_is_rejected, 0, 4);
    tcase_add_test(tests, test_inference_terminates_with_fast_clock);
    tcase_add_loop_test(tests, test_one_option_resolves_order_of_enables, 0, 2);
    tcase_add_test(tests, test_simultaneous_enables_are_listed_in_both_orders);
    tcase_add_test(tests, test_two_modules_are_both_listed);
    tcase_add_loop_test(tests, test_i2c_bus_requires_expander_address, 0, 3);
}
