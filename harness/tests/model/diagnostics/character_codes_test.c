/* Tests undefined-character and utf8-text. */
#include "chip/rom.h"
#include "tests/model/script.h"

#include <ctype.h>

#define CODE(code) (1 << (code))
#define TALL "{34 0C}"

static const struct {
    lcd_start start;
    const char *script;
    uint64_t count;
    int64_t codes;
} customs[] = {
    {LCD_START_COLD, ON "a^\x01", 1, CODE(1)},
    {LCD_START_COLD, ON "^\x0F\x10", 1, CODE(15)},
    {LCD_START_COLD, ON "^\x01\x05\x01", 3, CODE(1) | CODE(5)},
    {LCD_START_COLD, ON "^\x05\x01\x07", 3, CODE(1) | CODE(5) | CODE(7)},
    /* Only codes that are on the glass count. */
    {LCD_START_COLD, ON "{8F}^\x01\x02", 1, CODE(1)},
    {LCD_START_COLD, ON "{90 07}^\x01", 1, CODE(1)},
    {LCD_START_COLD, ON "{07}\x01", 0, 0},
    {LCD_START_COLD, ON "{48}\x02", 0, 0},
    /* Writing any row, before or after the use, defines a character for both of its codes. */
    {LCD_START_COLD, ON "{48}\x1F{80}\x01\x09^\x02\x08", 2, CODE(2) | CODE(8)},
    {LCD_START_COLD, ON "\x01^\x02{4F}\x1F", 1, CODE(2)},
    {LCD_START_COLD, ON "{47}\x1F{7F}\x1F{80}\x08\x07^\x01", 1, CODE(1)},
    {LCD_START_COLD, TALL "{50}\x1F{80}\x02\x03^\x04\x01", 2, CODE(1) | CODE(4)},
    /* Nine distinct codes are a font test, even if some are off the glass. */
    {LCD_START_COLD, ON "^\x01\x02\x03\x04\x05\x06\x07\x08\x08", 9, 0x1FE},
    {LCD_START_COLD, ON "\x01\x02\x03\x04\x05\x06\x07\x08{90}\x09", 0, 0},
    /* A DDRAM read excuses the codes written before it. */
    {LCD_START_COLD, ON "\x01\x0F{80}?", 0, 0},
    {LCD_START_COLD, ON "\x01{80}?^\x02", 1, CODE(2)},
    {LCD_START_COLD, ON "^\x01{40}?", 1, CODE(1)},
    /* In mid-stream, only CR LF is certainly not a custom character. */
    {LCD_START_8BIT, "{80}\x01^\r\n\x02", 2, CODE('\r') | CODE('\n')},
    {LCD_START_8BIT, "^\r\n", 2, CODE('\r') | CODE('\n')},
    {LCD_START_8BIT, "{80}\n\r", 0, 0},
    {LCD_START_8BIT, "{80}\r \n", 0, 0},
    {LCD_START_8BIT, "{80}\r\x01", 0, 0},
};

START_TEST(test_shown_custom_character_must_be_defined) {
    config.start = customs[_i].start;
    run_script(customs[_i].script);
    assert_findings(LCD_RULE_UNDEFINED_CHARACTER, customs[_i].count, customs[_i].codes);
}

START_TEST(test_ddram_read_suppresses_nul_finding) {
    start_model(0);
    send_script(ON);
    send_byte(LCD_RS);
    send_script(_i ? "{80}?" : "");
    finish_model();
    ck_assert_uint_eq(COUNT(UNDEFINED_CHARACTER), !_i);
}

/* A00 has µ but no é, which it shows as two katakana. The Cyrillic ROM has no ñ. */
static const struct {
    const char *rom;
    const char *script;
    uint64_t count;
    uint32_t first;
} texts[] = {
    {"A00", ON "1^µ", 1, U'µ'},
    {"A02", ON "1^é", 1, U'é'},
    {"A00", ON "^é µ", 2, U'é'},
    {"A00", ON "^µ é", 2, U'µ'},
    /* A character that the ROM lacks may be two ROM letters; three such characters are UTF-8. */
    {"A00", ON "é", 0, 0},
    {"A00", ON "é è", 0, 0},
    {"A00", ON "^é è ê", 3, U'é'},
    {"cyrillic", ON "^ñ ñ ñ", 3, U'ñ'},
    /* Katakana do not occur within Latin words, whereas the letters of other ROMs do. */
    {"A00", ON "a^é", 1, U'é'},
    {"A00", ON "^éa", 1, U'é'},
    {"A00", ON "^éa1", 1, U'é'},
    {"A00", ON "a é a", 0, 0},
    {"A00",
     ON "é \xFF"
        "a",
     0, 0},
    {"A00",
     ON "\xB1"
        "a é è",
     0, 0},
    {"cyrillic", ON "añ", 0, 0},
    {"cyrillic", ON "ña", 0, 0},
    /* A00 is blank from 0x80 to 0xA0: à is C3 A0, and á is C3 A1. */
    {"A00", ON "^À", 1, U'À'},
    {"A00", ON "^à", 1, U'à'},
    {"A00", ON "^à é", 2, U'à'},
    {"A00", ON "á", 0, 0},
    {"cyrillic", ON "à", 0, 0},
    {"A00", ON "é \xF5\x80 é", 0, 0},
    /* CGRAM writes are not text, and neither is DDRAM that the host reads back. */
    {"A00", ON "{40}µ", 0, 0},
    {"A00", ON "µ{80}?", 0, 0},
    {"A00", ON "^µ{40}?", 1, U'µ'},
};

START_TEST(test_utf8_is_reported_only_if_not_rom_letters) {
    ASSERT_OK(lcd_parse_rom(texts[_i].rom, &config.glass.rom, &error));
    run_script(texts[_i].script);
    assert_findings(LCD_RULE_UTF8_TEXT, texts[_i].count, texts[_i].first);
}

START_TEST(test_character_is_in_word_only_next_to_letter) {
    for (unsigned code = 0; code < 0x80; code++) {
        start_model(0);
        send_script(_i ? ON "é" : ON);
        send_byte(LCD_RS | code);
        send_script(_i ? "" : "é");
        finish_model();
        if (COUNT(UTF8_TEXT) != (isalpha((int)code) != 0))
            ck_abort_msg("0x%02X is misjudged", code);
    }
}

/* Latin, Romanian, Greek and Cyrillic, signs, Chinese and Japanese, Korean, the byte-order mark and
 * the half-width forms, and emoji. */
static const uint32_t scripts[][2] = {{0x00A0, 0x017F}, {0x0218, 0x021B},  {0x0386, 0x04FF},
                                      {0x2010, 0x27BF}, {0x3000, 0x9FFF},  {0xAC00, 0xD7A3},
                                      {0xFEFF, 0xFFEE}, {0x1F300, 0x1FAFF}};

START_TEST(test_only_common_scripts_count_as_utf8) {
    uint32_t first = scripts[_i][0];
    uint32_t last = scripts[_i][1];
    const uint32_t characters[] = {first - 1, first, last, last + 1};
    for (size_t i = 0; i < LCD_COUNT_OF(characters); i++) {
        char script[16] = ON "a^";
        lcd_utf8_encode(characters[i], script + strlen(script));
        run_script(script);
        assert_findings(LCD_RULE_UTF8_TEXT, i == 1 || i == 2, characters[i]);
    }
}

/* The number of invalid UTF-8 sequences in each string when a space follows it. */
static const struct {
    const char *bytes;
    unsigned part_count;
} invalid_sequences[] = {
    /* Bytes that are not lead bytes. */
    {"\x7F", 0},
    {"\x80", 1},
    {"\xBF", 1},
    {"\xC1", 1},
    {"\x80\x80", 2},
    {"\xC1\xB0", 2},
    /* A truncated sequence is invalid, unless its lead byte is the ROM's degree sign or a Greek
     * letter. */
    {"\xC2", 1},
    {"\xDE", 1},
    {"\xC2\xC2", 2},
    {"\xC3\x7F", 1},
    {"\xC3\xC0", 2},
    {"\xDF", 0},
    {"\xE0", 0},
    {"\xF4", 0},
    {"\xF5", 0},
    {"\xFF", 0},
    {"\xE0\xB0", 0},
    {"\xEF\xB0", 0},
    {"\xF0\xB0\xB0", 0},
    {"\xF4\xB0\xB0", 0},
    /* A complete character of an uncommon script, and one more byte. */
    {"\xDF\xB0", 1},
    {"\xDF\xB0\xB0", 2},
    {"\xE0\xB0\xB0", 1},
    {"\xE0\xB0\xB0\xB0", 2},
    {"\xEF\xB0\xB0", 1},
    {"\xF0\xB0\xB0\xB0", 1},
    {"\xF4\xB0\xB0\xB0", 1},
    {"\xF5\xB0\xB0\xB0", 3},
};

START_TEST(test_valid_utf8_must_outnumber_invalid) {
    unsigned part_count = invalid_sequences[_i].part_count;
    for (unsigned characters = part_count; characters <= part_count + 1; characters++) {
        start_model(0);
        send_script(ON);
        send_script(invalid_sequences[_i].bytes);
        for (unsigned i = 0; i < characters; i++)
            send_script(" µ");
        finish_model();
        ck_assert_uint_eq(COUNT(UTF8_TEXT), characters > part_count ? characters : 0);
    }
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, configure_model, nullptr);
    ADD_FOR_EACH(tests, test_shown_custom_character_must_be_defined, customs);
    tcase_add_loop_test(tests, test_ddram_read_suppresses_nul_finding, 0, 2);
    ADD_FOR_EACH(tests, test_utf8_is_reported_only_if_not_rom_letters, texts);
    tcase_add_loop_test(tests, test_character_is_in_word_only_next_to_letter, 0, 2);
    ADD_FOR_EACH(tests, test_only_common_scripts_count_as_utf8, scripts);
    ADD_FOR_EACH(tests, test_valid_utf8_must_outnumber_invalid, invalid_sequences);
}
