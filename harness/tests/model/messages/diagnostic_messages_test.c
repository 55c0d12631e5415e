/* Tests the descriptions of the heuristics' findings. */
#include "chip/rom.h"
#include "messages/format.h"
#include "tests/model/strobes.h"

static void configure_model(void) {
    create_host_in_state(LCD_START_COLD);
    waveform_free(&d.w);
    config.host_mv = 1800;
    config.ic.vih_mv = 3500;
    config.ic.vdd_mv = 5000;
}

static void assert_description(const lcd_run_evidence *evidence, lcd_finding finding,
                               const char *words) {
    lcd_message out = {""};
    lcd_append_diagnostic(&out, &config, evidence, &finding);
    ck_assert_str_eq(out.text, words);
}

#define START_UP "; the first writes match an initialization sequence except on the stuck lines"
#define SO_STILL "; the text has a pattern that only a stuck line produces"

static const struct {
    int64_t pins;
    int64_t high;
    int64_t evidence;
    const char *words;
} stuck[] = {
    {0x01, 0, LCD_STUCK_IN_TEXT, "DB0 stays low" SO_STILL},
    {0x03, 0x03, LCD_STUCK_IN_TEXT, "DB1, DB0 stay high" SO_STILL},
    {0x1A, 0x02, LCD_STUCK_IN_START_UP, "DB4, DB3 stay low and DB1 stays high" START_UP},
    {0x10, 0, LCD_STUCK_IN_START_UP | LCD_STUCK_IN_TEXT, "DB4 stays low" START_UP},
    {0x80, 0x80, LCD_STUCK_FLAG,
     "DB7 stays high; the busy flag never clears, and no chip is that slow"},
    {0x81, 0x01, LCD_STUCK_FLAG | LCD_STUCK_IN_TEXT,
     "DB7 stays low and DB0 stays high; the busy flag shows ready at once, and no chip is that "
     "fast" SO_STILL},
    {LCD_RS, 0, LCD_STUCK_IN_TEXT, "RS stays low; the text runs as instructions"},
    {LCD_RS, 0, LCD_STUCK_IN_START_UP, "RS stays low" START_UP},
    {LCD_RS, LCD_RS, LCD_STUCK_IN_TEXT, "RS stays high; instructions are written as text"},
    {LCD_RS, LCD_RS, LCD_STUCK_IN_START_UP, "RS stays high" START_UP},
    {LCD_RW, LCD_RW, LCD_STUCK_IN_TEXT, "R/W stays high; every strobe from then on is a read"},
    {LCD_RW, 0, LCD_STUCK_IN_TEXT,
     "R/W stays low; the host seems to poll, but each status read writes 0xFF"},
};

START_TEST(test_stuck_line_message_gives_levels_and_evidence) {
    configure_model();
    int64_t detail = stuck[_i].pins | stuck[_i].high << LCD_STUCK_LEVELS_SHIFT |
                     stuck[_i].evidence << LCD_STUCK_EVIDENCE_SHIFT;
    assert_description(nullptr, (lcd_finding){.rule = LCD_RULE_STUCK_LINE, .detail = detail},
                       stuck[_i].words);
}

#define NOISE                                                                                      \
    " for 20 ns once, and otherwise for 500 ns or more, so that pulse is noise or a glitch, not "  \
    "a "                                                                                           \
    "strobe from the host"
#define ONE_SAMPLE                                                                                 \
    "E's shortest pulse is one sample of 20 ns, so strobes may have fallen between samples"
#define UNDEFINED                                                                                  \
    " went to the screen, where each code below 0x10 shows a custom character that was never "     \
    "defined"
#define TOO_OFTEN " times a second, which is too often for the glass to settle"

/* Each finding has a measurement of 20 ns, a limit of 500 ns, and the instruction 0x48. */
static const struct {
    lcd_rule rule;
    int64_t detail;
    const char *words;
} findings[] = {
    {LCD_RULE_BUS_WIDTH, 8,
     "the host sends nibbles, but the chip is in 8-bit mode, and executes each as a byte"},
    {LCD_RULE_BUS_WIDTH, 4,
     "the host sends bytes, but the chip is in 4-bit mode, and combines each pair into one byte"},
    {LCD_RULE_E_GLITCH, LCD_GLITCH_HIGH, "E was high" NOISE},
    {LCD_RULE_E_GLITCH, LCD_GLITCH_LOW, "E was low" NOISE},
    {LCD_RULE_E_GLITCH, LCD_GLITCH_INSTANT,
     "E pulsed within one timestamp; lcdsim does not count that as a strobe, but on a board it "
     "would have a width"},
    {LCD_RULE_UNDERSAMPLED, 0, ONE_SAMPLE},
    {LCD_RULE_UNANSWERED_READ, 0,
     "nothing drove DB on a read, so the host did not receive the module's data"},
    {LCD_RULE_FLAG_IGNORED, 0, "a status read showed busy, and the host continued 20 ns later"},
    {LCD_RULE_RS_LOST, 0, "RS rose, but fell again as E rose, so 'H' ran as Set CGRAM 0x08"},
    {LCD_RULE_INPUT_LEVEL, LCD_UNDER_VIH,
     "the host's level is 1.8 V; the ST7066U needs 3.5 V for a high"},
    {LCD_RULE_INPUT_LEVEL, LCD_OVER_HOST,
     "the host's level is 1.8 V; on a read the ST7066U drives DB to 5 V"},
    {LCD_RULE_UNDEFINED_CHARACTER, 1 << 0 | 1 << 1 | 1 << 15, "NUL (0x00), 0x01, 0x0F" UNDEFINED},
    {LCD_RULE_UNDEFINED_CHARACTER, 1 << '\n', "LF (0x0A)" UNDEFINED},
    {LCD_RULE_UNDEFINED_CHARACTER, 1 << '\r', "CR (0x0D)" UNDEFINED},
    {LCD_RULE_UNDEFINED_CHARACTER, 1 << '\r' | 1 << '\n', "CR LF (0x0D 0x0A)" UNDEFINED},
    {LCD_RULE_UNDEFINED_CHARACTER, 1 << '\r' | 1 << '\n' | 1 << 9 | 1 << 12,
     "CR LF (0x0D 0x0A), 0x09, 0x0C" UNDEFINED},
    {LCD_RULE_UTF8_TEXT, U'°',
     "the text is UTF-8, which the chip shows a byte at a time: '°' is 0xDF"},
    /* The rate is rounded to the nearest integer. */
    {LCD_RULE_FLICKER, 80 * LCD_MS, "Clear came every 80 ms, or 13" TOO_OFTEN},
    {LCD_RULE_FLICKER, 81 * LCD_MS, "Clear came every 81 ms, or 12" TOO_OFTEN},
    {LCD_RULE_FLICKER, 0, "Clear came every 0 ns, or 0" TOO_OFTEN},
    {LCD_RULE_SHIFTED_OFF, 0,
     "Entry Mode shifts the display on each write, which moved all the text off the glass"},
    {LCD_RULE_WRONG_SIZE, 4 << 16 | 20 << 8 | LCD_SIZE_IS_INTENDED,
     "text is off this glass, but would all be on a 20x4"},
    {LCD_RULE_NOT_INITIALISED, 0,
     "the display was never initialised and turned on, so a real module shows a row of blocks"},
};

START_TEST(test_each_finding_has_description) {
    configure_model();
    assert_description(nullptr,
                       (lcd_finding){.rule = findings[_i].rule,
                                     .measured = 20 * LCD_NS,
                                     .limit = 500 * LCD_NS,
                                     .transaction = {.op = LCD_OP_SET_CGRAM, .byte = 'H'},
                                     .detail = findings[_i].detail},
                       findings[_i].words);
}

START_TEST(test_rule_without_description_uses_its_reason) {
    configure_model();
    assert_description(nullptr, (lcd_finding){.rule = LCD_RULE_WIRING},
                       lcd_rule_get_info(LCD_RULE_WIRING)->why);
}

START_TEST(test_undersampled_message_locates_missing_strobe) {
    configure_model();
    assert_description(&(lcd_run_evidence){.misalignment = {.found = _i, .time = 60 * LCD_MS}},
                       (lcd_finding){.rule = LCD_RULE_UNDERSAMPLED, .measured = 20 * LCD_NS},
                       _i ? ONE_SAMPLE ", and one seems to be missing near 60 ms" : ONE_SAMPLE);
}

#define UTF8 "the text is UTF-8, which the chip shows a byte at a time: "

static const struct {
    const char *rom;
    uint32_t characters[2];
    const char *words;
} utf8[] = {
    {"A00", {U'°', U'ä'}, UTF8 "'°' is 0xDF, 'ä' is 0xE1"},
    {"A00", {U'é'}, UTF8 "'é' is not in this ROM; the ROM A02 has it"},
    {"A00", {U'ä', U'é'}, UTF8 "'ä' is 0xE1, 'é' is not in this ROM; the ROM A02 has them all"},
    {"A02", {U'ｱ'}, UTF8 "'ｱ' is not in this ROM; the ROM A00 has it"},
    {"A02", {U'é', U'😀'}, UTF8 "'é' is 0xE9, '😀' is not in this ROM"},
};

START_TEST(test_utf8_message_gives_codes_and_alternative_rom) {
    configure_model();
    ck_assert(lcd_rom_find(utf8[_i].rom, &config.glass.rom));
    lcd_run_evidence evidence = {.utf8_count = utf8[_i].characters[1] ? 2 : 1};
    memcpy(evidence.utf8, utf8[_i].characters, sizeof utf8[_i].characters);
    assert_description(&evidence, (lcd_finding){.rule = LCD_RULE_UTF8_TEXT}, utf8[_i].words);
}

#define NEVER_SHOWED "text never showed, beginning with "

/* ROM A00 has an arrow at 0x7E. */
static const struct {
    uint8_t code;
    const char *words;
} first_codes[] = {{0x1F, NEVER_SHOWED "code 0x1F"},
                   {' ', NEVER_SHOWED "' '"},
                   {'}', NEVER_SHOWED "'}'"},
                   {0x7E, NEVER_SHOWED "code 0x7E"}};

START_TEST(test_lost_text_message_quotes_only_ascii) {
    configure_model();
    lcd_finding finding = {.rule = LCD_RULE_LOST_TEXT,
                           .has_transaction = true,
                           .transaction = {.op = LCD_OP_WRITE_DATA, .byte = first_codes[_i].code},
                           .detail = LCD_RULE_DISPLAY_OFF};
    assert_description(nullptr, finding, first_codes[_i].words);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_stuck_line_message_gives_levels_and_evidence, stuck);
    ADD_FOR_EACH(tests, test_each_finding_has_description, findings);
    tcase_add_test(tests, test_rule_without_description_uses_its_reason);
    tcase_add_loop_test(tests, test_undersampled_message_locates_missing_strobe, 0, 2);
    ADD_FOR_EACH(tests, test_utf8_message_gives_codes_and_alternative_rom, utf8);
    ADD_FOR_EACH(tests, test_lost_text_message_quotes_only_ascii, first_codes);
}
