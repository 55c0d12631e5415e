/* The causes that are found by repairing the traffic: shifted lines, stuck lines, and characters
 * with RS low. */
#include "base/memory.h"
#include "diagnostics/causes.h"
#include "tests/inference/captures.h"
#include "tests/support/suite.h"

#include <stdlib.h>

static script program;
static lcd_session *session;

static void free_session(void) {
    lcd_session_free(session);
    session = nullptr;
}

static const lcd_rule_result *get_result(lcd_rule rule) {
    return &lcd_session_get_results(session)->rules[rule];
}

static void assert_first_finding(lcd_rule rule, const char *text) {
    ck_assert_uint_gt(get_result(rule)->count, 0);
    ck_assert_int_eq(lcd_order_findings(lcd_session_get_results(session)).order[0], rule);
    ASSERT_CONTAINS(get_result(rule)->first.message, text);
}

static change_list send_program(host_style style) {
    rng random = rng_create(1);
    return send_script(&program, style, &random);
}

static void run_changes(change_list pins) {
    uint16_t bus = program.is_4bit ? LCD_DB_HIGH : LCD_DB;
    free_session();
    session = run_session(&pins, bus | LCD_RS | LCD_RW | LCD_E, LCD_START_COLD);
    free(pins.items);
}

/* Shifted lines */

typedef struct {
    bool is_4bit;
    unsigned count;
    uint8_t pins[PIN_E + 1];
} pin_chain;

static const pin_chain chains[] = {
    {true, 4, {4, 5, 6, 7}},
    {true, 5, {4, 5, 6, 7, PIN_RS}},
    {true, 5, {PIN_RS, 4, 5, 6, 7}},
    {false, 8, {0, 1, 2, 3, 4, 5, 6, 7}},
    {false, 9, {0, 1, 2, 3, 4, 5, 6, 7, PIN_RS}},
    {false, 10, {PIN_RS, PIN_RW, 0, 1, 2, 3, 4, 5, 6, 7}},
};

static void init_greeting(bool is_4bit) {
    script_init_standard(&program, is_4bit);
    script_add_text(&program, "Pressure 1013");
    script_add_transfer(&program, 0xC0);
    script_add_text(&program, "Hello, world");
    /* The last bit of a delayed stream never arrives, so the last bytes are not text. */
    script_add_transfer(&program, 0x80);
    script_add_transfer(&program, 0x80);
}

static unsigned get_chain_pin(const pin_chain *chain, bool is_reversed, unsigned index) {
    return chain->pins[is_reversed ? chain->count - 1 - index : index];
}

/* Returns the strobes of `program` with each signal one pin earlier in `chain`. The last pin has
 * the first signal of the strobe that is `strobe_offset` away. */
static change_list send_shifted(const pin_chain *chain, bool is_reversed, int strobe_offset) {
    change_list sent = send_program(DEFAULT_HOST);
    change_list strobes = {};
    for (size_t i = 1; i < sent.count; i++)
        if (sent.items[i - 1].levels & ~sent.items[i].levels & LCD_E)
            changes_add(&strobes, sent.items[i].time, sent.items[i - 1].levels);
    change_list shifted = {};
    changes_add(&shifted, 0, 0);
    for (size_t i = 0; i < strobes.count; i++) {
        size_t other = i + (size_t)strobe_offset;
        uint64_t other_levels = other < strobes.count ? strobes.items[other].levels : 0;
        uint64_t levels = strobes.items[i].levels;
        for (unsigned index = 0; index < chain->count; index++) {
            uint64_t source = index + 1 < chain->count ? strobes.items[i].levels : other_levels;
            unsigned from = get_chain_pin(chain, is_reversed, (index + 1) % chain->count);
            unsigned to = get_chain_pin(chain, is_reversed, index);
            levels = (levels & ~(UINT64_C(1) << to)) | (source >> from & 1) << to;
        }
        lcd_ps fall = strobes.items[i].time;
        changes_add(&shifted, fall - 1000 * LCD_NS, levels ^ LCD_E);
        changes_add(&shifted, fall - 800 * LCD_NS, levels);
        changes_add(&shifted, fall, levels ^ LCD_E);
    }
    free(sent.items);
    free(strobes.items);
    return shifted;
}

static void assert_shift_is_repaired(const char *description) {
    assert_first_finding(LCD_RULE_WIRING, "every line is one position along");
    assert_first_finding(LCD_RULE_WIRING, description);
    ck_assert_mem_eq(session->screen_if_rewired->codes[0], "Pressure 1013 ", 14);
    ck_assert_mem_eq(session->screen_if_rewired->codes[1], "Hello, world ", 13);
}

START_TEST(test_shifted_lines_are_repaired_in_both_directions) {
    static const char *const descriptions[] = {"one clock behind", "rotated", "one clock ahead"};
    const pin_chain *chain = &chains[_i / 6];
    init_greeting(chain->is_4bit);
    run_changes(send_shifted(chain, _i % 2, _i / 2 % 3 - 1));
    assert_shift_is_repaired(descriptions[_i / 2 % 3]);
}

START_TEST(test_rotation_that_includes_e_is_repaired) {
    static const pin_chain header = {false, 11, {PIN_RS, PIN_RW, PIN_E, 0, 1, 2, 3, 4, 5, 6, 7}};
    lcd_wiring wiring = lcd_create_empty_wiring();
    for (unsigned index = 0; index < header.count; index++)
        wiring.channels[get_chain_pin(&header, _i, index)] =
            (uint8_t)get_chain_pin(&header, _i, (index + 1) % header.count);
    init_greeting(false);
    change_list pins = send_program(DEFAULT_HOST);
    apply_wiring(&pins, &wiring);
    run_changes(pins);
    assert_shift_is_repaired("move the wire at");
}

/* Stuck lines */

/* DB`line` sticks at `level` after the start-up. */
static const struct {
    const char *text;
    unsigned line;
    bool is_4bit;
    bool level;
} stuck_lines[] = {
    {"Temperature high", 0, false, false},       {"HELLO, WORLD! LOADING...", 5, false, false},
    {"Volume: 27   Mode: Auto", 2, false, true}, {"Time 12:45:07 Humidity 58%", 4, false, false},
    {"Press start to begin", 5, true, true},
};

START_TEST(test_line_that_sticks_after_start_up_is_found_from_the_text) {
    script_init_standard(&program, stuck_lines[_i].is_4bit);
    script_add_text(&program, stuck_lines[_i].text);
    change_list pins = send_program(DEFAULT_HOST);
    uint64_t pin = UINT64_C(1) << stuck_lines[_i].line;
    bool is_stuck = false;
    for (lcd_sample *change = pins.items; change < pins.items + pins.count; change++) {
        is_stuck |= change->levels & LCD_RS;
        if (is_stuck)
            change->levels = stuck_lines[_i].level ? change->levels | pin : change->levels & ~pin;
    }
    run_changes(pins);
    ck_assert_uint_eq(get_result(LCD_RULE_STUCK_LINE)->count, 1);
    ck_assert_uint_eq(get_result(LCD_RULE_STUCK_LINE)->first.detail & LCD_DB, pin);
}

/* Each keeps at least one line constant. */
static const char *const unusual_texts[] = {
    "QWERTYUIOPZXCVBNMASDFGHJKL",
    "qwertyuiopzxcvbnmasdfghjkl",
    "+--------------+|<<<<>>>>|[===]",
    "!@#$%^&*()_+{}|:<>?~",
    "!#$%&*()<>?;:=+-/'\"",
    "2 4 6 8 20 22 24 26 28 40 42 44 46 48",
    "13579 97531 1133557799",
    "00:1A:2B:3C:4D:5E:6F:70",
    "$GPGGA,123519,4807.038,N,01131.000,E*47",
    "(^_^) (>_<) (*_*) (;_;) \\(^o^)/",
    "|/-\\|/-\\ <<>> [[]] {{}}",
    "192.168.001.254:8080/24",
    "\xCF\xF0\xE8\xE2\xE5\xF2\xCC\xE8\xF0\xD2\xE5\xEC\xEF\xE5\xF0\xE0\xF2\xF3\xF0\xE0",
    "\xE0\xE2\xE3\xE4\xE5\xE6\xE8\xF2\xF3\xF4\xF6\xF7\xFD\xFF\xDF\xA5",
    "\xD0\x9F\xD1\x80\xD0\xB8\xD0\xB2\xD0\xB5\xD1\x82\xD0\x9C\xD0\xB8\xD1\x80",
    "3.14159265358979323846",
    "((1+2)*3-4)/5=1 7%3=1 8>2",
    "SW7=0 SW6=1 SW5=0 KEY3=1",
};

START_TEST(test_unusual_text_is_no_stuck_line) {
    script_init_standard(&program, _i % 2);
    script_add_text(&program, unusual_texts[_i / 2]);
    script_add_text(&program, unusual_texts[_i / 2]);
    run_changes(send_program(DEFAULT_HOST));
    ck_assert_uint_eq(get_result(LCD_RULE_STUCK_LINE)->count, 0);
}

/* Characters with RS low */

/* Initializes `program` with two rows, and the instruction `byte` between `before` and `after`. */
static void init_with_instruction(bool is_4bit, const char *before, uint8_t byte,
                                  const char *after) {
    script_init_standard(&program, is_4bit);
    script_add_text(&program, before);
    script_add_transfer(&program, byte);
    script_add_text(&program, after);
    script_add_transfer(&program, 0xC0);
    script_add_text(&program, "Second row");
}

typedef struct {
    const char *before;
    uint8_t byte;
    const char *after;
} interrupted_string;

static const interrupted_string lost_characters[] = {
    {"Temp", 'e', "rature"}, {"Fan", ' ', "speed"},    {"Level 1", '0', "0%"}, {"", 'H', "ello"},
    {"BAT", 'T', "ERY LOW"}, {"12", ':', "30 Monday"}, {"Count 4", '2', ""},
};

START_TEST(test_character_with_rs_low_is_the_first_finding) {
    const interrupted_string *string = &lost_characters[_i / 4];
    bool is_4bit = _i % 2;
    host_style style = DEFAULT_HOST;
    style.polls = _i / 2 % 2;
    init_with_instruction(is_4bit, string->before, string->byte, string->after);
    run_changes(send_program(style));
    /* As a Function Set, ':' only selects the 8-bit bus and two lines again. */
    if (!is_4bit && string->byte == ':') {
        ck_assert_uint_eq(get_result(LCD_RULE_RS_LOST)->count, 0);
        return;
    }
    LCD_AUTO_FREE char *character = lcd_format("'%c'", string->byte);
    assert_first_finding(LCD_RULE_RS_LOST, character);
    ck_assert_uint_eq(get_result(LCD_RULE_RS_LOST)->count, 1);
}

/* Correct instructions between characters, then addresses of row 2 that lack the bit 0x80. */
static const interrupted_string intended_instructions[] = {
    {"Hello", 0x86, "world"}, {"Temp", 0x0C, "rature"}, {"Glyph", 0x48, "\x04\x0E\x1F\x04"},
    {"Hello", 0x40, "World"}, {"", 0x40, "Hello"},      {"Hello", 0x45, "World"},
};

START_TEST(test_intended_instruction_is_no_lost_character) {
    const interrupted_string *string = &intended_instructions[_i / 2];
    init_with_instruction(_i % 2, string->before, string->byte, string->after);
    run_changes(send_program(DEFAULT_HOST));
    ck_assert_uint_eq(get_result(LCD_RULE_RS_LOST)->count, 0);
}

START_TEST(test_function_set_refresh_is_no_lost_character) {
    init_with_instruction(_i, "Level 1", _i ? 0x28 : 0x38, "0%");
    script_add_transfer(&program, 0x40);
    script_add_text(&program, "Text in CGRAM");
    run_changes(send_program(DEFAULT_HOST));
    ck_assert_uint_gt(get_result(LCD_RULE_CGRAM_TEXT)->count, 0);
    ck_assert_uint_eq(get_result(LCD_RULE_RS_LOST)->count, 0);
}

START_TEST(test_random_lost_characters_meet_detection_rate) {
    unsigned failed_count = 0;
    unsigned named_count = 0;
    for (unsigned round = 0; round < get_round_count(100, 2000); round++) {
        rng random = rng_create_for_round(round);
        script_generate(&program, &random, round % 2, round / 2 % 2 ? TEXT_ENGLISH : TEXT_READINGS);
        script_step *step = &program.steps[rng_next_below(&random, (unsigned)program.count)];
        if (step->level < (LCD_RS | ' ') || step->level > (LCD_RS | '~'))
            continue;
        step->level ^= LCD_RS;
        run_changes(send_program(DEFAULT_HOST));
        failed_count += lcd_session_get_verdict(session, &error) == LCD_FAILED;
        named_count += get_result(LCD_RULE_RS_LOST)->count > 0;
    }
    ck_assert_uint_gt(4 * named_count, 3 * failed_count);
}

START_TEST(test_random_correct_programs_need_no_repair) {
    for (unsigned round = 0; round < get_round_count(200, 5000); round++) {
        rng random = rng_create_for_round(round);
        (round % 3 ? script_generate : script_generate_glyph_rows)(
            &program, &random, rng_next_chance(&random, 2), (text_kind)(round % TEXT_KINDS));
        run_changes(send_script(&program, generate_host_style(&random), &random));
        const lcd_rule_result *wiring = get_result(LCD_RULE_WIRING);
        ck_assert_msg(get_result(LCD_RULE_RS_LOST)->count == 0 &&
                          !(wiring->count > 0 && strstr(wiring->first.message, "position along")),
                      "round %u is repaired", round);
    }
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_line_that_sticks_after_start_up_is_found_from_the_text, stuck_lines);
    tcase_add_loop_test(tests, test_unusual_text_is_no_stuck_line, 0,
                        2 * (int)LCD_COUNT_OF(unusual_texts));
    tcase_add_checked_fixture(tests, nullptr, free_session);
    tcase_add_loop_test(tests, test_shifted_lines_are_repaired_in_both_directions, 0,
                        6 * (int)LCD_COUNT_OF(chains));
    tcase_add_loop_test(tests, test_rotation_that_includes_e_is_repaired, 0, 2);
    tcase_add_loop_test(tests, test_character_with_rs_low_is_the_first_finding, 0,
                        4 * (int)LCD_COUNT_OF(lost_characters));
    tcase_add_loop_test(tests, test_intended_instruction_is_no_lost_character, 0,
                        2 * (int)LCD_COUNT_OF(intended_instructions));
    tcase_add_loop_test(tests, test_function_set_refresh_is_no_lost_character, 0, 2);
    tcase_add_test(tests, test_random_lost_characters_meet_detection_rate);
    tcase_add_test(tests, test_random_correct_programs_need_no_repair);
}
