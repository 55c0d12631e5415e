#include "base/memory.h"
#include "tests/inference/captures.h"
#include "tests/support/suite.h"

#include <stdlib.h>

enum { ALL_PINS = LCD_DB | LCD_RS | LCD_RW | LCD_E };

static const lcd_wiring straight = {.channels = {0, 1, 2, 3, 4, 5, 6, 7, PIN_RS, PIN_RW, PIN_E}};
static script program;
static lcd_session *session;

static void init_greeting(bool is_4bit) {
    script_init_standard(&program, is_4bit);
    script_add_text(&program, "Hello, world!");
    script_add_transfer(&program, 0xC0);
    script_add_text(&program, "Count 42");
}

static change_list send_miswired(host_style style, const lcd_wiring *wiring) {
    rng random = rng_create(1);
    change_list pins = send_script(&program, style, &random);
    apply_wiring(&pins, wiring);
    return pins;
}

static void run_program(host_style style, const lcd_wiring *wiring) {
    change_list pins = send_miswired(style, wiring);
    lcd_session_free(session);
    session = run_session(&pins, ALL_PINS, LCD_START_COLD);
    free(pins.items);
}

static const lcd_rule_result *get_wiring_result(const lcd_session *ended) {
    return &lcd_session_get_results(ended)->rules[LCD_RULE_WIRING];
}

static void assert_remedy(const char *remedy, const char *get_top_row) {
    ck_assert_uint_eq(get_wiring_result(session)->count, 1);
    ASSERT_CONTAINS(get_wiring_result(session)->first.message, remedy);
    ck_assert_mem_eq(session->screen_if_rewired->codes[0], get_top_row, strlen(get_top_row));
    ck_assert_int_eq(lcd_session_get_verdict(session, &error), LCD_FAILED);
}

static lcd_wiring create_swapped_wiring(unsigned a, unsigned b) {
    lcd_wiring wiring = straight;
    lcd_swap_pins(&wiring, a, b);
    return wiring;
}

START_TEST(test_every_nibble_order_is_corrected) {
    init_greeting(true);
    lcd_wiring wiring = lcd_permute_nibble(straight, (unsigned)_i);
    run_program(DEFAULT_HOST, &wiring);
    assert_remedy("order", "Hello, world!");
}

START_TEST(test_swapped_lines_are_reported_with_pin_numbers) {
    init_greeting(false);
    for (unsigned other = 0; other < (unsigned)_i; other++) {
        lcd_wiring wiring = create_swapped_wiring(other, (unsigned)_i);
        run_program(DEFAULT_HOST, &wiring);
        char *remedy = lcd_format("correct it, swap the wires at DB%u (pin %u) and DB%d (pin %d).",
                                  other, other + 7, _i, _i + 7);
        assert_remedy(remedy, "Hello, world!");
        free(remedy);
    }
}

static const struct {
    bool is_4bit;
    lcd_wiring wiring;
    const char *remedy;
} faults[] = {
    {true,
     {.channels = {0, 1, 2, 3, 5, 6, 4, 7, PIN_RS, PIN_RW, PIN_E}},
     "move the wire at DB5 (pin 12) to DB4 (pin 11); move the wire at DB6 (pin 13) to DB5 (pin "
     "12); move the wire at DB4 (pin 11) to DB6 (pin 13)."},
    {true,
     {.channels = {4, 5, 6, 7, 0, 1, 2, 3, PIN_RS, PIN_RW, PIN_E}},
     "the nibbles come on DB0-DB3"},
    {false, {.channels = {7, 6, 5, 4, 3, 2, 1, 0, PIN_RS, PIN_RW, PIN_E}}, "in reverse order"},
    {false,
     {.channels = {4, 5, 6, 7, 0, 1, 2, 3, PIN_RS, PIN_RW, PIN_E}},
     "DB3 (pin 10) and DB7 (pin 14)"},
    {false,
     {.channels = {1, 2, 0, 3, 4, 5, 6, 7, PIN_RS, PIN_RW, PIN_E}},
     "DB0 (pin 7) to DB2 (pin 9)"},
    {true,
     {.channels = {0, 1, 2, 3, 4, 5, 6, 7, PIN_RW, PIN_RS, PIN_E}},
     "RS (pin 4) and R/W (pin 5)."},
    {false,
     {.channels = {0, 1, 2, 3, 4, 5, 6, 7, PIN_RW, PIN_RS, PIN_E}},
     "RS (pin 4) and R/W (pin 5)."},
    {true,
     {.channels = {0, 1, 2, 3, 4, 5, 6, 7, PIN_E, PIN_RW, PIN_RS}},
     "RS (pin 4) and E (pin 6)."},
    {true,
     {.channels = {0, 1, 2, 3, 4, 5, 6, 7, PIN_RS, PIN_E, PIN_RW}},
     "R/W (pin 5) and E (pin 6)."},
    {false,
     {.channels = {0, 1, 2, 3, 4, 5, 6, 7, PIN_E, PIN_RS, PIN_RW}},
     "R/W (pin 5) to E (pin 6)."},
    {false,
     {.channels = {0, 1, 2, 3, 4, 5, 6, 7, PIN_RW, PIN_E, PIN_RS}},
     "RS (pin 4) to E (pin 6)."},
    {true,
     {.channels = {0, 1, 2, 3, PIN_RS, 5, 6, 7, 4, PIN_RW, PIN_E}},
     "crossed with a data line"},
    {true,
     {.channels = {0, 1, 2, 3, 7, 6, 5, 4, PIN_E, PIN_RW, PIN_RS}},
     "crossed, and the data lines are in reverse"},
    {false,
     {.channels = {0, 1, 2, 3, 4, 5, 6, 7, PIN_RS, PIN_RW, PIN_E}, .e_inverted = true},
     "invert E (pin 6)"},
};

START_TEST(test_each_fault_is_reported_with_and_without_polling) {
    host_style style = DEFAULT_HOST;
    init_greeting(faults[_i].is_4bit);
    for (unsigned polls = 0; polls < 2; polls++) {
        style.polls = polls;
        run_program(style, &faults[_i].wiring);
        assert_remedy(faults[_i].remedy, "Hello, world!");
    }
}

START_TEST(test_swapped_nibbles_preserve_repeated_characters) {
    init_greeting(true);
    swap_nibbles(&program);
    run_program(DEFAULT_HOST, &straight);
    assert_remedy("send the high nibble of each byte first", "Hello, world!");
}

static const char *const whole_byte_start_ups[] = {"\x33\x32\x28", "\x02\x28"};

START_TEST(test_swapped_nibbles_are_detected_in_bus_width_switch) {
    program = (script){.is_4bit = true};
    for (const char *byte = whole_byte_start_ups[_i]; *byte; byte++)
        script_add_transfer(&program, (unsigned)*byte);
    script_add_transfer(&program, 0x0C);
    script_add_transfer(&program, 0x01);
    script_add_transfer(&program, 0x06);
    script_add_text(&program, "Hello, world!");
    swap_nibbles(&program);
    run_program(DEFAULT_HOST, &straight);
    assert_remedy("send the high nibble of each byte first", "Hello, world!");
}

START_TEST(test_corrected_screen_tracks_long_run) {
    init_greeting(true);
    while (program.count < MAX_SCRIPT_STEPS - 20)
        script_add_text(&program, "Round and round ");
    script_add_transfer(&program, 0x01);
    script_add_text(&program, "The end");
    host_style style = DEFAULT_HOST;
    style.line_by_line = style.clears_bus = true;
    lcd_wiring wiring = create_swapped_wiring(4, 7);
    run_program(style, &wiring);
    assert_remedy("DB4 (pin 11) and DB7 (pin 14)", "The end ");
}

START_TEST(test_polls_do_not_fill_the_record) {
    script_init_standard(&program, false);
    for (unsigned i = 0; i < 30; i++)
        script_add_transfer(&program, 0x01);
    script_add_text(&program, "Hello, world!");
    host_style style = DEFAULT_HOST;
    style.polls = true;
    lcd_wiring wiring = create_swapped_wiring(4, 5);
    run_program(style, &wiring);
    assert_remedy("DB4 (pin 11) and DB5 (pin 12)", "Hello, world!");
}

START_TEST(test_fork_is_evaluated_independently) {
    init_greeting(true);
    lcd_wiring wiring = create_swapped_wiring(5, 6);
    change_list pins = send_miswired(DEFAULT_HOST, &wiring);
    session = create_session(nullptr);
    ASSERT_OK(lcd_session_begin(session, &(lcd_source){.wired = ALL_PINS}, LCD_START_COLD, &error));
    for (size_t i = 0; i < pins.count; i++) {
        lcd_port_set_pins(session->port, pins.items[i].time,
                          (lcd_pins){.level = (uint16_t)pins.items[i].levels});
        if (i != pins.count / 2)
            continue;
        lcd_session *fork = lcd_session_fork(session, false);
        lcd_session_end(fork);
        ck_assert_uint_eq(get_wiring_result(fork)->count, 1);
        ck_assert_uint_eq(fork->screen_if_rewired->codes[0][12], ' ');
        lcd_session_free(fork);
    }
    lcd_session_end(session);
    assert_remedy("DB5 (pin 12) and DB6 (pin 13)", "Hello, world!");
    free(pins.items);
}

/* The start-up and the digits are the same with DB1 and DB2 either way round. */
static void init_digits_with_cursor(void) {
    script_init_standard(&program, false);
    program.steps[4].level = 0x0E;
    script_add_text(&program, "2480 17 935");
}

START_TEST(test_tie_selects_minimum_moved_wires) {
    init_digits_with_cursor();
    lcd_wiring wiring = create_swapped_wiring(0, 3);
    run_program(DEFAULT_HOST, &wiring);
    assert_remedy("correct it, swap the wires at DB0 (pin 7) and DB3 (pin 10).", "2480 17 935");
}

START_TEST(test_equally_likely_remedies_are_listed) {
    init_digits_with_cursor();
    lcd_wiring wiring = create_swapped_wiring(0, 1);
    lcd_swap_pins(&wiring, 3, 2);
    run_program(DEFAULT_HOST, &wiring);
    ck_assert_int_eq(lcd_session_get_verdict(session, &error), LCD_NO_VERDICT);
    ASSERT_CONTAINS(error.text, "2 wirings fit it");
    ASSERT_CONTAINS(error.text, "would then show \"2480 17 935\"");
    ASSERT_CONTAINS(error.text, "would then show \"4280 17 953\"");
}

static const char *const unusual_texts[] = {
    "AAAAAAAAAAAAAAAA",
    "0123456789abcdef",
    "1234567890",
    "x",
    "\x01\x02\x03\x04\x05",
    "\xFF\xFF\xFF\xFF   ",
    "\xBA\xDD\xC6\xC1\xCA \xBE\xB6\xB2",
    "\xA8p\xB8\xB3\x65\xBF, \xBC\xB8p!",
    "\xCF\xF0\xE8\xE2\xE5\xF2, \xEC\xE8\xF0",
    "K\xC3\xBC\x63he 21\xC2\xB0\x43",
    "Szcz\xEA\x9Cliwy zb\xB3\xB9kany",
    "qzx jkw vvq zzj",
};

START_TEST(test_unusual_text_is_no_wiring_fault) {
    for (unsigned is_4bit = 0; is_4bit < 2; is_4bit++) {
        script_init_standard(&program, is_4bit);
        program.steps[program.count - 3].level = 0x0F;
        for (unsigned pass = 0; pass < 20; pass++) {
            script_add_transfer(&program, 0x80);
            script_add_text(&program, unusual_texts[_i]);
        }
        run_program(DEFAULT_HOST, &straight);
        ck_assert_uint_eq(get_wiring_result(session)->count, 0);
        ck_assert_ptr_null(session->rejection_reason);
    }
}

static void free_session(void) {
    lcd_session_free(session);
    session = nullptr;
}

static const struct {
    bool addresses_each_row;
    uint8_t upper_bits;
} glyph_styles[] = {{true, 0x00}, {false, 0x80}, {false, 0xE0}};

START_TEST(test_glyph_definitions_are_no_wiring_fault) {
    static const uint8_t rows[] = {0,  10, 31, 31, 14, 4,  0, 0, 4,  14, 14, 14,
                                   31, 0,  4,  0,  0,  10, 0, 0, 17, 14, 0,  0};
    for (unsigned is_4bit = 0; is_4bit < 2; is_4bit++) {
        script_init_standard(&program, is_4bit);
        for (unsigned row = 0; row < sizeof rows; row++) {
            if (glyph_styles[_i].addresses_each_row || row % 8 == 0)
                script_add_transfer(&program, 0x40 + row);
            script_add_transfer(&program, LCD_RS | glyph_styles[_i].upper_bits | rows[row]);
        }
        script_add_transfer(&program, 0x80);
        script_add_text(&program, "\x01\x02");
        run_program(DEFAULT_HOST, &straight);
        ck_assert_uint_eq(get_wiring_result(session)->count, 0);
        ck_assert_ptr_null(session->rejection_reason);
    }
}

/* As wired, the eight capitals are the rows of a glyph with 0x80 in their unused bits. */
START_TEST(test_text_that_equals_padded_glyph_is_ambiguous) {
    script_init_standard(&program, false);
    script_add_transfer(&program, 0x80);
    script_add_text(&program, _i == 0 ? "VOLTAGES" : "Voltages");
    script_add_transfer(&program, 0xC0);
    script_add_text(&program, "1234");
    lcd_wiring wiring = create_swapped_wiring(6, 7);
    run_program(DEFAULT_HOST, &wiring);
    if (_i == 0) {
        ck_assert_int_eq(lcd_session_get_verdict(session, &error), LCD_NO_VERDICT);
        ASSERT_CONTAINS(error.text, "would then show \"VOLTAGES\"");
        ASSERT_CONTAINS(error.text, "change nothing");
    } else {
        assert_remedy("DB6 (pin 13) and DB7 (pin 14)", "Voltages");
    }
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, nullptr, free_session);
    tcase_add_loop_test(tests, test_every_nibble_order_is_corrected, 1, LCD_NIBBLE_ORDERS);
    tcase_add_loop_test(tests, test_swapped_lines_are_reported_with_pin_numbers, 1, 8);
    ADD_FOR_EACH(tests, test_each_fault_is_reported_with_and_without_polling, faults);
    tcase_add_test(tests, test_swapped_nibbles_preserve_repeated_characters);
    ADD_FOR_EACH(tests, test_swapped_nibbles_are_detected_in_bus_width_switch,
                 whole_byte_start_ups);
    tcase_add_test(tests, test_corrected_screen_tracks_long_run);
    tcase_add_test(tests, test_polls_do_not_fill_the_record);
    tcase_add_test(tests, test_fork_is_evaluated_independently);
    tcase_add_test(tests, test_tie_selects_minimum_moved_wires);
    tcase_add_test(tests, test_equally_likely_remedies_are_listed);
    ADD_FOR_EACH(tests, test_unusual_text_is_no_wiring_fault, unusual_texts);
    tcase_add_loop_test(tests, test_text_that_equals_padded_glyph_is_ambiguous, 0, 2);
    ADD_FOR_EACH(tests, test_glyph_definitions_are_no_wiring_fault, glyph_styles);
}
