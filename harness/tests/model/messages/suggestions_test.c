/* Tests the description and the suggested fix in the message of a finding. */
#include "diagnostics/causes.h"
#include "diagnostics/detail.h"
#include "internal.h"
#include "messages/format.h"
#include "tests/support/bare_model.h"

static lcd_results results;

static void add_finding(lcd_finding finding) {
    lcd_rule_result_add_finding(&results.rules[finding.rule], &finding, 1);
}

static void reset_results(void) {
    configure_model();
    results = (lcd_results){0};
}

#define STUCK(pins, high, evidence_kinds)                                                          \
    {.rule = LCD_RULE_STUCK_LINE,                                                                  \
     .detail = (pins) | (int64_t)(high) << LCD_STUCK_LEVELS_SHIFT |                                \
               (int64_t)(evidence_kinds) << LCD_STUCK_EVIDENCE_SHIFT}

static const struct {
    lcd_finding finding;
    const char *words;
} messages[] = {
    {STUCK(LCD_RS, 0, LCD_STUCK_IN_TEXT), "RS stays low; the text runs as instructions."},
    {STUCK(LCD_RS, LCD_RS, LCD_STUCK_IN_TEXT), "RS stays high; instructions are written as text."},
    {STUCK(0x10, 0, LCD_STUCK_IN_TEXT),
     "DB4 stays low; the text has a pattern that only a stuck line produces."},
    {{.rule = LCD_RULE_POWER_ON, .limit = 999001 * LCD_NS}, "--boot 1ms would"},
    {{.rule = LCD_RULE_POWER_ON, .limit = 1000001 * LCD_NS}, "--boot 1.01ms would"},
    {{.rule = LCD_RULE_POWER_ON, .limit = 12341 * LCD_US}, "--boot 12.4ms would"},
    {{.rule = LCD_RULE_POWER_ON, .limit = 1001 * LCD_US}, "--boot 1.01ms would"},
    {{.rule = LCD_RULE_POWER_ON, .limit = 999 * LCD_US}, "--boot 0.999ms would"},
    {{.rule = LCD_RULE_POWER_ON, .limit = 1}, "--boot 0.001ms would"},
    {{.rule = LCD_RULE_POWER_ON, .time = 40 * LCD_MS, .limit = 40 * LCD_MS},
     "earlier, specify it: --power-on 0us would pass."},
    {{.rule = LCD_RULE_POWER_ON, .time = 41 * LCD_MS - 1, .limit = 40 * LCD_MS},
     "--power-on 999us would"},
    /* The suggested rate gives two samples in the ST7066U's 140 ns, or in a shorter measured
     * pulse. */
    {{.rule = LCD_RULE_UNDERSAMPLED, .measured = LCD_US}, "at 15 MHz or"},
    {{.rule = LCD_RULE_UNDERSAMPLED, .measured = 100 * LCD_NS}, "at 20 MHz or"},
    {{.rule = LCD_RULE_UNDERSAMPLED, .measured = 100 * LCD_NS - 1}, "at 21 MHz or"},
    {{.rule = LCD_RULE_UNDERSAMPLED, .measured = 1}, "at 2000000 MHz or"},
    {{.rule = LCD_RULE_UNDERSAMPLED}, "at 1 MHz or"},
    {{.rule = LCD_RULE_NOT_INITIALISED}, "Send Function Set, Display On and Clear"},
    {{.rule = LCD_RULE_NOT_INITIALISED, .detail = LCD_PARTLY_DONE},
     "Set N in the last Function Set"},
};

START_TEST(test_message_is_specific_to_finding) {
    add_finding(messages[_i].finding);
    ASSERT_CONTAINS(lcd_describe_finding_in_run(&config, &results, &messages[_i].finding).text,
                    messages[_i].words);
}

START_TEST(test_startup_strobe_names_both_violated_rules) {
    configure_as_capture(LCD_NS);
    start_model(0);
    set_levels(LCD_MS, 0x38 | LCD_E);
    set_levels(LCD_MS + 20 * LCD_NS, 0x38);
    finish_model();
    const lcd_finding *hint = &lcd.results.rules[LCD_RULE_STARTUP_STROBE].first;
    ASSERT_CONTAINS(lcd_describe_finding_in_run(&config, &lcd.results, hint).text,
                    "would be e-width and data-setup, but");
}

/* The NT3881D has a VIH of 2.2 V, and drives 5 V. */
START_TEST(test_input_level_reports_single_read) {
    ASSERT_OK(lcd_load_ic("NT3881D", &config.ic, &error));
    config.host_mv = 3300;
    start_model(0);
    send_slow_strobe(READY, 0x38);
    send_slow_strobe(READY + LCD_MS, LCD_RW);
    finish_model();
    ck_assert_uint_eq(COUNT(INPUT_LEVEL), 1);
    ASSERT_CONTAINS(
        lcd_describe_finding(&config, &lcd.results.rules[LCD_RULE_INPUT_LEVEL].first).text,
        "level is 3.3 V; on a read the NT3881D drives DB to 5 V.");
}

START_TEST(test_undefined_character_lists_only_shown_codes) {
    start_model(0);
    send_slow_strobe(READY, LCD_RS | 0x03);
    finish_model();
    ck_assert_int_eq(lcd.results.rules[LCD_RULE_UNDEFINED_CHARACTER].first.detail, 1 << 0x03);
}

#define AFTER_CLEAR .has_transaction = true, .transaction = {.op = LCD_OP_CLEAR, .byte = 0x01}

static const struct {
    lcd_finding finding;
    const char *text;
} whole_messages[] = {
    {{LCD_RULE_E_CYCLE, .measured = LCD_US, .limit = 1200 * LCD_NS},
     "E rose 1000 ns after its last rise; the ST7066U needs 1200 ns. Space the strobes further "
     "apart, the two nibbles of a byte too."},
    {{LCD_RULE_E_WIDTH, .measured = LCD_NS, .limit = 140 * LCD_NS, AFTER_CLEAR, .chip = 1},
     "on chip 1 (rows 1 and 2), E was high for 1 ns, in Clear; the ST7066U needs 140 ns. Keep E "
     "high for longer."},
    {{LCD_RULE_E_EDGE, .measured = 30 * LCD_NS, .limit = 25 * LCD_NS, .chip = 2},
     "on chip 2 (rows 3 and 4), an edge of E took 30 ns; the ST7066U allows 25 ns. Drive E harder, "
     "or shorten its wire."},
    {{LCD_RULE_BUSY, .measured = LCD_MS, .limit = 1520 * LCD_US, AFTER_CLEAR},
     "the host waited 1 ms after Clear; the ST7066U needs 1.52 ms at 270 kHz. Wait longer, or poll "
     "the busy flag."},
    {{LCD_RULE_BUSY_MARGIN, .measured = 2 * LCD_MS, .limit = 2160 * LCD_US, AFTER_CLEAR,
      .detail = 205200},
     "the host waited 2 ms after Clear; the ST7066U needs 2.16 ms at 190 kHz, and this wait works "
     "only down to 206 kHz. Wait for the slowest oscillator, or poll the busy flag."},
    {{LCD_RULE_POWER_ON, LCD_MS, .measured = LCD_MS, .limit = 40 * LCD_MS},
     "a write came 1 ms after power-on; the ST7066U needs 40 ms. Wait longer before the first "
     "write. If the host itself takes time to start, specify it: --boot 39ms would pass."},
    {{LCD_RULE_CONTENTION, .detail = 0x81},
     "the host and the module both drove DB7, DB0 on a read. Release DB before a read, and bring "
     "R/W low before a write."},
    {{LCD_RULE_WIRING, .message = "RS and E are crossed."}, "RS and E are crossed."},
};

START_TEST(test_message_has_description_then_fix) {
    const lcd_finding *finding = &whole_messages[_i].finding;
    add_finding(*finding);
    lcd_message alone = lcd_describe_finding(&config, finding);
    lcd_message in_run = lcd_describe_finding_in_run(&config, &results, finding);
    ck_assert_str_eq(alone.text, whole_messages[_i].text);
    ck_assert_str_eq(in_run.text, whole_messages[_i].text);
}

/* Asserts that the message of `finding` ends with `fix`, or with the rule's default if `fix` is
 * nullptr. */
static void assert_fix(lcd_finding finding, const char *fix) {
    add_finding(finding);
    lcd_message expected = {""};
    lcd_append_description(&expected, &config, &results.evidence, &finding);
    APPEND(&expected, ". %s", fix ? fix : lcd_rule_get_info(finding.rule)->fix);
    lcd_message message = lcd_describe_finding_in_run(&config, &results, &finding);
    ck_assert_str_eq(message.text, expected.text);
}

#define NO_LINE_ENDING                                                                             \
    "The chip has no line-ending codes: omit them, and start a row with Set DDRAM Address."

static const struct {
    lcd_rule rule;
    const char *fix;
    int32_t detail;
    int16_t measured;
    bool polls;
} fixes[] = {
    {LCD_RULE_BUSY, "Wait longer here, or until a status read has shown ready.", .polls = true},
    {LCD_RULE_BUSY_MARGIN,
     "Wait for the slowest oscillator here, or until a status read has shown ready.",
     .polls = true},
    {LCD_RULE_BF_HOLDOFF, "Wait longer before the first status read, or use timed waits.",
     .polls = true},
    {LCD_RULE_ADDR_SETUP, "Set RS and R/W earlier.", .measured = 0},
    {LCD_RULE_ADDR_SETUP, "Keep RS and R/W constant while E is high.", .measured = -1},
    {LCD_RULE_DATA_HOLD, nullptr, .measured = 0},
    {LCD_RULE_DATA_HOLD, "Hold DB for longer after E falls.", .measured = 1},
    {LCD_RULE_NO_RESYNC, nullptr, .detail = 0},
    {LCD_RULE_NO_RESYNC,
     "These nibbles would work with longer waits: the first may complete a Home.",
     .detail = LCD_WAITS_TOO_SHORT},
    {LCD_RULE_DISPLAY_OFF, nullptr, .detail = 0},
    {LCD_RULE_DISPLAY_OFF, "It was on until a later instruction turned it off; turn it on again.",
     .detail = LCD_PARTLY_DONE},
    {LCD_RULE_ONE_LINE_MODE, nullptr, .detail = 0},
    {LCD_RULE_ONE_LINE_MODE, "A later Function Set cleared N again; keep N in every one.",
     .detail = LCD_PARTLY_DONE},
    {LCD_RULE_BUS_WIDTH,
     "Select the 4-bit bus with a lone 0x2, and keep DL low in Function Set: 0x28.", .detail = 8},
    {LCD_RULE_BUS_WIDTH, "Keep DL high in Function Set: 0x38.", .detail = 4},
    {LCD_RULE_UNDEFINED_CHARACTER, NO_LINE_ENDING, .detail = 1 << '\r'},
    {LCD_RULE_UNDEFINED_CHARACTER, NO_LINE_ENDING, .detail = 1 << '\n' | 1 << '\0'},
    {LCD_RULE_UNDEFINED_CHARACTER, "Stop before the string's terminator, or define character 0.",
     .detail = 1 << '\0'},
    {LCD_RULE_UNDEFINED_CHARACTER, nullptr, .detail = 1 << 1 | 1 << '\0'},
    {LCD_RULE_INPUT_LEVEL, "Use a level shifter, or a module for the host's supply.",
     .detail = LCD_UNDER_VIH},
    {LCD_RULE_INPUT_LEVEL, nullptr, .detail = LCD_UNDER_VIH | LCD_OVER_HOST},
    {LCD_RULE_WRONG_SIZE, "If that is the module, add --size 20x4.",
     .detail = 4 << 16 | 20 << 8 | LCD_SIZE_IS_INTENDED},
    {LCD_RULE_UNDERSAMPLED, "Capture again at 200 MHz or more.", .measured = 10 * LCD_NS},
};

START_TEST(test_fix_omits_steps_already_performed) {
    results.evidence.polls = fixes[_i].polls;
    assert_fix(
        (lcd_finding){fixes[_i].rule, .measured = fixes[_i].measured, .detail = fixes[_i].detail},
        fixes[_i].fix);
}

/* Cases: 0, no pulse was measured; 1, DB changed as E rose; 2, DB changed just after E rose. */
START_TEST(test_data_setup_fix_suggests_longer_pulse) {
    if (_i > 0)
        lcd_rule_result_add_measurement(&results.rules[LCD_RULE_E_WIDTH], LCD_RULE_E_WIDTH,
                                        LCD_NS + _i - 1, 0);
    assert_fix((lcd_finding){LCD_RULE_DATA_SETUP, .measured = LCD_NS},
               _i == 1 ? "Keep E high for longer, or set DB earlier still." : nullptr);
}

#define LOCATED .found = true, .located = true, .nibble = 0xA, .time = LCD_MS
#define SPURIOUS_NIBBLE                                                                            \
    "A stray nibble 0xA at 1 ms misaligned the nibbles. Remove that strobe, or add "               \
    "the missing one next to it."

static const struct {
    lcd_rule rule;
    lcd_ps time;
    lcd_misalignment misalignment;
    const char *fix;
} misalignments[] = {
    {LCD_RULE_NIBBLE_MISMATCH, LCD_S, {LOCATED}, SPURIOUS_NIBBLE},
    {LCD_RULE_NIBBLE_MISMATCH, LCD_S, {.found = true}, nullptr},
    {LCD_RULE_NIBBLE_MISMATCH,
     LCD_S,
     {LOCATED, .read = true},
     "The read at 1 ms has one strobe, which misaligned the nibbles. Send two strobes for every "
     "read."},
    {LCD_RULE_NIBBLE_MISMATCH,
     LCD_S,
     {LOCATED, .after_select = true},
     "A stray nibble 0xA at 1 ms, after the 0x2 that selected the 4-bit bus, misaligned the "
     "nibbles. Send that 0x2 as one strobe, and only complete bytes after it."},
    {LCD_RULE_BUSY, LCD_MS, {LOCATED}, SPURIOUS_NIBBLE},
    {LCD_RULE_BUSY, LCD_MS - 1, {LOCATED}, nullptr},
    {LCD_RULE_BUSY, LCD_MS, {.found = true}, nullptr},
    {LCD_RULE_E_WIDTH, LCD_S, {LOCATED}, nullptr},
};

START_TEST(test_located_misalignment_replaces_fix) {
    results.evidence.misalignment = misalignments[_i].misalignment;
    assert_fix((lcd_finding){misalignments[_i].rule, .time = misalignments[_i].time},
               misalignments[_i].fix);
}

START_TEST(test_consequence_names_cause_instead_of_fix) {
    lcd_finding finding = {LCD_RULE_UNKNOWN_LEVEL, .detail = LCD_E,
                           .message = _i ? "So." : nullptr};
    add_finding((lcd_finding){.rule = LCD_RULE_WIRING});
    add_finding(finding);
    lcd_message message = lcd_describe_finding_in_run(&config, &results, &finding);
    ck_assert_str_eq(message.text, _i ? "So. This follows from wiring."
                                      : "an x or z appeared on E. This follows from wiring.");
}

static const struct {
    lcd_glass glass;
    const char *words;
} glasses[] = {
    {{.columns = 16, .rows = 1}, "does not show. Set"},
    {{.columns = 16, .rows = 1, .split = true},
     "does not show; columns 9 to 16 start at 0x40. Set"},
    {{.columns = 20, .rows = 2}, "does not show; row 2 starts at 0x40. Set"},
    {{.columns = 20, .rows = 4},
     "does not show; row 2 starts at 0x40, row 3 starts at 0x14, row 4 starts at 0x54. Set"},
};

START_TEST(test_offscreen_write_lists_row_addresses) {
    config.glass = glasses[_i].glass;
    lcd_finding finding = {.rule = LCD_RULE_OFFSCREEN_WRITE};
    ASSERT_CONTAINS(lcd_describe_finding(&config, &finding).text, glasses[_i].words);
}

START_TEST(test_startup_strobe_names_each_rule_once) {
    lcd_finding hint = {LCD_RULE_STARTUP_STROBE, .detail = LCD_RULE_E_WIDTH};
    results.evidence.startup_rules =
        LCD_RULE_BIT(LCD_RULE_E_CYCLE) | LCD_RULE_BIT(LCD_RULE_E_WIDTH);
    ASSERT_CONTAINS(lcd_describe_finding_in_run(&config, &results, &hint).text,
                    "would be e-width and e-cycle, but the host's pins were still leaving reset.");
    ASSERT_CONTAINS(lcd_describe_finding(&config, &hint).text, "would be e-width, but");
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, reset_results, nullptr);
    ADD_FOR_EACH(tests, test_message_is_specific_to_finding, messages);
    tcase_add_test(tests, test_startup_strobe_names_both_violated_rules);
    tcase_add_test(tests, test_input_level_reports_single_read);
    tcase_add_test(tests, test_undefined_character_lists_only_shown_codes);
    ADD_FOR_EACH(tests, test_message_has_description_then_fix, whole_messages);
    ADD_FOR_EACH(tests, test_fix_omits_steps_already_performed, fixes);
    tcase_add_loop_test(tests, test_data_setup_fix_suggests_longer_pulse, 0, 3);
    ADD_FOR_EACH(tests, test_located_misalignment_replaces_fix, misalignments);
    tcase_add_loop_test(tests, test_consequence_names_cause_instead_of_fix, 0, 2);
    ADD_FOR_EACH(tests, test_offscreen_write_lists_row_addresses, glasses);
    tcase_add_test(tests, test_startup_strobe_names_each_rule_once);
}
