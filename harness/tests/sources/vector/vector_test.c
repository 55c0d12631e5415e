/* Tests that invalid vectors are rejected, and that each kind of expectation can fail. */
#include "tables/tables.h"
#include "tests/support/play.h"
#include "tests/support/suite.h"

#include <stdlib.h>

typedef struct {
    const char *text;
    const char *message;
} example;

static const example invalid_vectors[] = {
    {"# nothing\n", "v:1: the vector has no steps"},
    {"\nprint \"a\"", "v:2: unknown statement 'print'; write one of module,"},
    {"command", "v:1: there is nothing to send"},
    {"command 0x100", "v:1: '0x100' is not a whole number from 0 to 255"},
    {"command \"a\"", "v:1: text does not belong here"},
    {"text Hello", "or put text in straight \"quotes\""},
    {"text \"a\\tb\"", "v:1: '\\t' is not an escape"},
    {"text \"a\\nb\"", "v:1: \\n has no meaning here"},
    {"\n\ntext \"€\"", "v:3: the character ROM of NPC1602WRP-FWA-I has no '€' (U+20AC)"},
    {"module PC1602LRS-LNH-H\ntext \"°\"",
     "v:2: the character ROM of PC1602LRS-LNH-H has no '°' (U+00B0); use another character, or "
     "write a code as \\xNN; a module with the ROM A00 or A02 has it"},
    {"wait 5", "v:1: '5' is not a time"},
    {"wait -1 ms", "v:1: '-1 ms' is out of range"},
    {"resync now", "v:1: 'now' is left over"},
    {"text \"a\"\nbus 8", "v:2: `bus` is a setting; move it above the first step, on line 1"},
    {"bus 8\nbus 8", "v:2: `bus` is already on line 1"},
    {"bus 6", "v:1: no such bus"},
    {"module LCD1", "v:1: no module or file is called 'LCD1'"},
    {"module NPC1602WRP-FWA-I\nsize 20x4", "v:2: a module has its own size"},
    {"wait 1 ms\ncommand 0x38",
     "v:2: Function Set 0x38 selects the 8-bit bus, but this run is on the 4"},
    {"bus 8\ncommand 0x28", "v:2: Function Set 0x28 selects the 4-bit bus"},
    {"nibble 3\nresync",
     "v:2: line 1 works only on the pins and line 2 only through the controller"},
    {"nibble 0x10", "v:1: '0x10' is not a whole number from 0 to 15"},
    {"set e=1 e=0", "v:1: cannot set 'e'"},
    {"set e", "v:1: 'e' has no value"},
    {"timing busy 1 ms", "v:1: no such timing"},
    {"read", "v:1: `read` needs a register"},
    {"data 1 2 times 1000000", "v:1: over the limit of 1000000 steps"},
    {"expect nothing", "v:1: `expect` must be followed by"},
    {"expect finding hold", "v:1: no rule is called 'hold'"},
    {"expect no busy on KS0066", "v:1: no IC is called 'KS0066'"},
    {"format 3\nwait 1 ms", "v:1: format 3 is newer than this lcdsim, which reads 2"},
    {"chip 3", "v:1: no such chip"},
    {"chip 2\ntext \"a\"", "v:2: NPC1602WRP-FWA-I has no second chip"},
    {"set e2=1", "v:1: NPC1602WRP-FWA-I has no second chip"},
    {"rom B00", "v:1: "},
    {"boot -1 ms", "v:1: '-1 ms' is negative"},
    {"backpack none-such", "v:1: "},
    {"scl 5 MHz", "v:1: '5 MHz' is out of range"},
    {"backlight dim", "v:1: write on or off"},
    {"i2c 0x80", "v:1: '0x80' is not a whole number from 0 to 127"},
    {"expect state colour=1", "v:1: unknown state 'colour'"},
    {"expect row 3 \"\"", "v:1: NPC1602WRP-FWA-I has no row 3"},
    {"expect screen \"seventeen letters\"", "v:1: 17 characters do not fit in the 16 columns"},
};

START_TEST(test_vector_error_names_file_line_and_cause) {
    vector v;
    lcd_module module;
    const char *text = invalid_vectors[_i].text;
    ck_assert(!(vector_parse(&v, "v", text, strlen(text), &error) &&
                vector_load_module(&v, &module, &error) && vector_bind(&v, &module, 0, &error)));
    ASSERT_CONTAINS(error.text, invalid_vectors[_i].message);
    vector_free(&v);
}

static const example impossible[] = {
    {"backlight on", "v:1: this step needs a backpack"},
    {"address 0x27\nwait 1 ms", "are for a backpack"},
    {"backpack pcf8574\nbus 8\nwait 1 ms", "only the 4-bit bus"},
    {"backpack pcf8574\ntiming e-width 1 us", "v:2: a backpack cannot do this step"},
    {"backpack adafruit\nread status", "v:2: this backpack ties R/W low"},
    {"backpack adafruit\naddress 0x3F\nwait 1 ms", "no MCP23008 can be at 0x3F"},
    {"size 40x4\nresync",
     "v:2: this step needs the controller, which cannot drive a module with two"},
};

START_TEST(test_steps_incompatible_with_settings_are_rejected) {
    vector v;
    lcd_settings settings = {0};
    const char *text = impossible[_i].text;
    ASSERT_OK(vector_parse(&v, "v", text, strlen(text), &error) &&
              vector_load_module(&v, &settings.module, &error) &&
              vector_bind(&v, &settings.module, 0, &error));
    vector_adjust_settings(&v, &settings);
    lcd_session *session = lcd_session_create(&settings, "v");
    ck_assert(!vector_play_on_pins(&v, session, &error));
    ASSERT_CONTAINS(error.text, impossible[_i].message);
    lcd_session_free(session);
    vector_free(&v);
}

/* 37 µs at 190 kHz is 52.6 µs, and the NT3881D's 40 µs is a little more. */
START_TEST(test_format_1_keeps_its_timing_and_ignores_newer_rules) {
    lcd_session *session =
        play_text_on_pins("text \"Hi\"\nset e=1\nset e=0\nexpect worst busy 52631579 ps\n"
                          "expect worst e-width 450 ns");
    assert_passes(session);
    ck_assert_uint_eq(lcd_session_get_results(session)->rules[LCD_RULE_E_GLITCH].count, 1);
    lcd_session_free(session);

    session = play_text_on_pins("format 2\ntext \"Hi\"\nset e=1\nset e=0");
    ck_assert(lcd_session_get_verdict(session, &error) == LCD_FAILED);
    for (size_t ic = 0; ic < lcd_session_get_ic_count(session); ic++)
        ck_assert_uint_eq(
            lcd_session_get_failing_rules(session, lcd_session_get_outcome(session, ic).results),
            LCD_RULE_BIT(LCD_RULE_E_GLITCH));
    lcd_session_free(session);
}

static const char *const stored[] = {
    "bus 8\nstart bare\ncommand 0x38 0x0C 0x01 then 1 us\ntext \"a\"\nexpect finding power-on "
    "4\nexpect no busy",
    "nibble 3 3 3 2\nexpect finding no-resync 1",
    "command 0x01 then 100 us\nread status\ntext \"a\"\nexpect finding busy 1\n"
    "expect message busy \"Wait longer, or poll the busy flag\"",
};

START_TEST(test_format_1_gets_original_findings_and_messages) {
    lcd_session *session = play_text_on_pins(stored[_i]);
    assert_passes(session);
    lcd_session_free(session);
}

static const example better_roms[] = {
    {"data 0xA8 0x70 0xB8 0xB3 0x65 0xBF", "cyrillic, where row 1 is \"Пpивeт\""},
    {"text \"caf\\xE9 cr\\xE8me\"", "A02, where row 1 is \"café crème\""},
    {"command 0xC0\ntext \"21\\xB0C\"", "A02, where row 2 is \"21°C\""},
    {"rom A02\ntext \"21\\xDFC\"", "A00, where row 1 is \"21°C\""},
    {"text \"21°C Küche 5kΩ\"", nullptr},
    {"text \"ｺﾝﾆﾁﾊ 3µs Vol███\"", nullptr},
    {"rom cyrillic\ntext \"Привет\"", nullptr},
    {"rom A02\ntext \"café 21°C\"", nullptr},
    {"text \"K\\xC3\\xBCche\"", nullptr},
    {"bus 4\ntext \"caf\\xE9\"\nnibble 0x0\ntext \"  \"", nullptr},
    {"data 0xE0 0xE1 0xE2 0xE3 0xE4 0xE5 0xE6 0xE7 0xE8 0xE9 0xEA 0xEB 0xEC 0xED 0xEE 0xEF",
     nullptr},
};

START_TEST(test_better_matching_rom_is_suggested) {
    lcd_session *session = play_text_on_pins(better_roms[_i].text);
    ck_assert_uint_eq(session->assumptions.count, better_roms[_i].message != nullptr);
    if (better_roms[_i].message)
        ASSERT_CONTAINS(session->assumptions.texts[0], better_roms[_i].message);
    lcd_session_free(session);
}

static const example unmet[] = {
    {"backpack pcf8574\nexpect backlight off", "the backlight is on"},
    {"size 40x4\ntext \"a\"\nchip both\nexpect state address=1", "address is 0x00, not 0x01"},
    {"text \"ab\"\nexpect row 1 \"a\"",
     "test.vec:2: row 1 shows \"ab              \", not \"a\" (column 2"},
    {"data 0x08\nexpect screen \"\\x00\"", "(column 1 holds 0x08)"},
    {"expect state address = 5", "address is 0x00, not 0x05"},
    {"expect state cursor=1", "cursor is 0, not 1"},
    {"read data \"a\"", "test.vec:1: read 0x20, not 0x61"},
    {"expect db 0", "the module does not drive DB"},
    {"set rs=1 rw=1 db=z e=1\nwait 1 us\nexpect db z", "the module drives DB with 0x20"},
    {"set rs=1 rw=1 db=z e=1\nexpect db 0x20", "DB is 0xD0, not 0x20"},
    {"expect finding busy", "busy did not fire on the ST7066U"},
    {"command 0xA8\nexpect finding address-range 2", "is 1, not 2"},
    {"command 0x08\ntext \"a\"\nexpect no display-off", "is 1, not 0"},
    {"timing addr-setup 0\ntext \"a\"\nexpect no addr-setup on nt3881d",
     "on the NT3881D is 2, not 0"},
    {"expect message busy \"\"", "no busy message says"},
    {"expect worst e-edge 1 ns", "the worst e-edge is not measured, not 1 ns"},
    {"command 0xA8", "fail: address-range"},
    {"command 0xA8\nexpect finding address-range on NT3881D", "fail: address-range"},
};

START_TEST(test_unmet_expectation_fails_run) {
    lcd_session *session = play_text_on_pins(unmet[_i].text);
    char *report = format_report(session);
    ck_assert_int_eq(lcd_session_get_verdict(session, &error), LCD_FAILED);
    ASSERT_CONTAINS(report, unmet[_i].message);
    free(report);
    lcd_session_free(session);
}

START_TEST(test_text_preserves_quotes_hashes_and_combining_characters) {
    lcd_session *session = play_text_on_pins("TEXT \"\\\"#'⁻¹x̄a\u0308μ\" # a \"comment");
    ck_assert_mem_eq(lcd_session_get_core(session, 0)->ddram, "\"#'\xE9\xF8\xE1\xE4 ", 8);
    lcd_session_free(session);
}

static const example invalid_texts[] = {
    {"0123456789ABCDEFG", "row 1 of the text: 17 characters do not fit in the 16 columns"},
    {"a\\nb\\nc", "does not fit in the 2 rows of generic 16x2; leave out 'c'"},
    {"a\n~", "row 2 of the text: the character ROM of generic 16x2 has no '~'"},
    {"\xFC", "the byte 0xFC is not UTF-8"},
    {"a\\", "'\\' is not an escape"},
};

START_TEST(test_undisplayable_text_is_rejected) {
    vector v;
    lcd_module module;
    ASSERT_OK(lcd_generic_module(nullptr, nullptr, &module, &error));
    ck_assert(!vector_create_from_text(&v, invalid_texts[_i].text, &module, &error));
    ASSERT_CONTAINS(error.text, invalid_texts[_i].message);
    vector_free(&v);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_steps_incompatible_with_settings_are_rejected, impossible);
    tcase_add_test(tests, test_format_1_keeps_its_timing_and_ignores_newer_rules);
    ADD_FOR_EACH(tests, test_format_1_gets_original_findings_and_messages, stored);
    ADD_FOR_EACH(tests, test_better_matching_rom_is_suggested, better_roms);
    ADD_FOR_EACH(tests, test_vector_error_names_file_line_and_cause, invalid_vectors);
    ADD_FOR_EACH(tests, test_unmet_expectation_fails_run, unmet);
    tcase_add_test(tests, test_text_preserves_quotes_hashes_and_combining_characters);
    ADD_FOR_EACH(tests, test_undisplayable_text_is_rejected, invalid_texts);
}
