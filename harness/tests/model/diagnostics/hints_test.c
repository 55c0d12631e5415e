/* Tests that each hint fires on its fault, and not on a similar correct program. */
#include "base/memory.h"
#include "tests/support/play.h"
#include "tests/support/suite.h"

#include <stdlib.h>

#define COLD "start bare\nwait 40 ms\n"
#define THREES(first, second) "nibble 3 then " first "\nnibble 3 then " second "\nnibble 3 2\n"
#define PASS(pause) "text \"12\"\nwait " pause "\ncommand 1\n"
#define PASSES(pause) PASS(pause) PASS(pause) PASS(pause) PASS(pause) PASS(pause) PASS(pause)
#define THREE_PASSES PASS("0 ms") PASS("0 ms") PASS("0 ms")
#define TALL_CHARACTER_1 "command 0x24 0x50\ndata 0x2E times 16\ncommand 0x80\n"
#define AT_LINE_2(code) "command 0xC0\ndata " code "\n"
#define FRAME(code) AT_LINE_2(code) "wait 85 ms\n"
#define GLYPH_0 "command 0x40\ndata 0 0x0A 0x1F 0x1F 0x0E 4 0 0\n"
#define HOLD(pins) "set " pins "\nwait 100 us\n"
#define DURING_PULSE(rs, values) "bus 8\n" HOLD("rs=" rs) "set e=1\n" values HOLD("e=0")

#define NONE 0
#define HINT(name) LCD_RULE_BIT(LCD_RULE_##name)

static const struct {
    const char *vector;
    lcd_rule_set hints;
} programs[] = {
    {COLD THREES("4.1 ms", "100 us"), NONE},
    /* The first 0x3 may complete a Home. */
    {COLD THREES("1.52 ms", "53 us"), NONE},
    {COLD THREES("1.519 ms", "53 us") "expect message no-resync \"longer waits\"", HINT(NO_RESYNC)},
    {"fosc 190 kHz\n" COLD THREES("2 ms", "100 us"), HINT(NO_RESYNC)},
    {COLD "nibble 3 then 5 ms\nnibble 3 2\nexpect message no-resync \"three times\"",
     HINT(NO_RESYNC)},
    /* The reset waits do not make a reset out of other nibbles. */
    {COLD "nibble 8 then 5 ms\nnibble 3 then 100 us\nnibble 3 2", HINT(NO_RESYNC)},
    {COLD "nibble 3 then 5 ms\nnibble 8 then 100 us\nnibble 3 2", HINT(NO_RESYNC)},
    /* This sequence fails only if the chip holds a first nibble of 0x3. */
    {COLD "nibble 2 3 2 2 then 5 ms", HINT(NO_RESYNC)},
    /* A short wait after the initialization does not count against the initialization. */
    {COLD THREES("2 ms", "100 us") "command 0x28 then 10 us\ncommand 0x0C\nexpect finding busy",
     HINT(BUSY)},
    {"on-busy drop\n" COLD THREES("1 ms", "53 us") "expect message no-resync \"longer waits\"",
     HINT(NO_RESYNC)},
    {COLD "nibble 3 3 3 3 then 5 ms\nnibble 2", NONE},
    {COLD "nibble 3 then 5 ms\nnibble 3 8\nnibble 3 then 100 us\nnibble 3 2", NONE},
    {COLD "nibble 0 3 0 3 0 3 0 2", NONE},
    {COLD "nibble 0 3 0 3 then 100 us\nnibble 0 2", HINT(NO_RESYNC)},
    {COLD "nibble 3 0 3 0 3 0 2", NONE},
    {COLD "nibble 0 2\ncommand 0x28 0x0C", HINT(NO_RESYNC)},
    {COLD "nibble 2\nnibble 3 3 3 2\ncommand 0x28 0x0C", NONE},
    {"bus 8\n" COLD "command 0x38 0x0C\ntext \"8-bit needs no reset\"\ncommand 0x18", NONE},
    {THREES("4.1 ms", "100 us"), NONE},
    {"text \"a\"\ncommand 0x80 0x80\nwait 50 ms\nnibble 3 3 3 2", NONE},
    {"command 0x80 times 9\n" THREES("4.1 ms", "100 us") "command 0x80 times 13\n" THREES("4.1 ms",
                                                                                          "100 us"),
     NONE},
    {"nibble 3 3 2", HINT(NO_RESYNC)},

    {"text \"padded with spaces                      \"\ncommand 0x18", NONE},
    {"text \"padded                                  \"", NONE},
    {"command 0x90\ntext \"memory\"\ncommand 0x90\nread data \"m\"", NONE},
    {"command 0x90 0x07\ntext \"marquee\"", NONE},
    {"command 0x90\ntext \"lost\"\ncommand 0x01 0x18", HINT(OFFSCREEN_WRITE) | HINT(WRONG_SIZE)},
    {"command 0xCF\ntext \"one row runs on\"", HINT(OFFSCREEN_WRITE)},
    {"size 20x4\ntext \"x\" times 80", NONE},
    {"size 16x1-linear\ntext \"0123456789ABCDEF\"", NONE},

    {"command 0x40\ndata 0x1F times 8\ncommand 0x80\ntext \"a\\x00\"", NONE},
    {"command 0x48\ndata 0x2E times 8\ncommand 0x80\ntext \"\\x09\"", NONE},
    {"command 0x48\ndata 0x2E times 8\ncommand 0x80\ntext \"\\x00\"",
     HINT(CGRAM_TEXT) | HINT(UNDEFINED_CHARACTER)},
    {"command 0x40\ndata 0xFF 0xE0 0x11", NONE},
    {"command 0x40\ntext \"memory\"\ncommand 0x40\nread data \"m\"", NONE},
    {"command 0x40\ntext \"Hi\"\ncommand 0x80\ntext \"\\x00\"", HINT(CGRAM_TEXT)},
    {"command 0x40\ntext \"Hi\"\ncommand 0x48\ndata 1\nexpect finding cgram-text 2",
     HINT(CGRAM_TEXT)},
    {"command 0x40\ndata 0x2E times 8\ncommand 0x80\ndata 0x10", HINT(CGRAM_TEXT)},
    {"command 0x40\ntext \"Half\"\ncommand 0x40\ntext \"half\"\ncommand 0x80\ndata 0",
     HINT(CGRAM_TEXT)},
    {"command 0x40\ntext \"m\"\ncommand 0x40\nread data \"m\"\n"
     "command 0x48\ndata 0x2E times 8\ncommand 0x80\ndata 1",
     NONE},
    {TALL_CHARACTER_1 "data 2", NONE},
    {TALL_CHARACTER_1 "data 3", NONE},
    {TALL_CHARACTER_1 "data 1 4", HINT(CGRAM_TEXT) | HINT(UNDEFINED_CHARACTER)},

    {"text \"seen\"\ncommand 0x08", NONE},
    {"command 0x08\ntext \"unseen\"", HINT(DISPLAY_OFF)},
    {"command 0x20\ntext \"one row is enough\"\ncommand 0x18", NONE},
    {"command 0x20 0xC0\ntext \"late\"\ncommand 0x28", NONE},
    {"command 0x20 0xC0\ntext \"x\"", HINT(ONE_LINE_MODE)},
    {"command 0x08\ntext \"a\"\nexpect message display-off \"turn it on again\"",
     HINT(DISPLAY_OFF)},
    {"command 0x20 0xC0\ntext \"x\"\nexpect message one-line-mode \"keep N in every\"",
     HINT(ONE_LINE_MODE)},
    {"bus 8\n" COLD "command 0x30 0x0C 0xC0\ntext \"x\"\nexpect message one-line-mode \"Set N in\"",
     HINT(ONE_LINE_MODE)},

    {"text \"Hi\\x00\"\nexpect message undefined-character \"NUL (0x00)\"",
     HINT(UNDEFINED_CHARACTER)},
    {"text \"Hi\\x0A\"\nexpect message undefined-character \"LF (0x0A)\"",
     HINT(UNDEFINED_CHARACTER)},
    {"data 0 1 2 3 4 5 6 7\nexpect finding undefined-character 8", HINT(UNDEFINED_CHARACTER)},
    {"data 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15", NONE},
    {"data 2\ncommand 0x50\ndata 0x1F times 8", NONE},
    {"command 0x50\ndata 0x1F times 8\ncommand 0x80\ndata 0x0A", NONE},
    {"data 1\ncommand 0x80\nread data 1", NONE},

    {"text \"caf\\xC3\\xA9\"\nexpect message utf8-text \"'é' is not in\"", HINT(UTF8_TEXT)},
    {"text \"\\xC3\\xA9t\"", HINT(UTF8_TEXT)},
    {"text \"5 \\xC2\\xB5s \\xE2\\x86\\x92\"\nexpect message utf8-text \"0xE4, '→' is 0x7E\"",
     HINT(UTF8_TEXT)},
    {"text \"\\xD0\\x9F\\xD1\\x80\\xD0\\xB8\"\nexpect message utf8-text \"cyrillic has them all\"",
     HINT(UTF8_TEXT)},
    {"text \"21°C \\xC3\\xBC\"", HINT(UTF8_TEXT)},
    /* Outside a word, three characters that the ROM lacks are required. */
    {"data 0xC3 0xA9 0x20 0xC3 0xA9", NONE},
    {"data 0xC3 0xA9 0x20 0xC3 0xA9 0x20 0xC3 0xA9", HINT(UTF8_TEXT)},
    {"text \"1\\xC3\\xA9\"", NONE},
    {"text \"\\xCE\\x86\"", HINT(UTF8_TEXT)},       /* the first Greek letter */
    {"text \"a\\xEF\\xBF\\xAE\"", HINT(UTF8_TEXT)}, /* the last half-width form */
    {"text \"a\\xEF\\xBF\\xAF\"", NONE},
    {"text \"caf\\xC3\\xA9 \\x80\"", NONE}, /* as many invalid sequences as valid ones */
    {"text \"21°C ﾃｽﾄ ﾃｽ\"", NONE},
    {"text \"ﾃｽ\"", NONE},
    {"text \"ｱｲｳ ﾂｰﾙ\"", NONE},

    {"text \"1\"\ncommand 1\n" PASSES("20 ms") "expect message flicker \"times a second\"",
     HINT(FLICKER)},
    {PASSES("200 ms"), NONE},
    {PASSES("0 ms"), NONE},
    {PASS("200 ms") PASSES("0 ms") THREE_PASSES, NONE},
    {PASS("200 ms") PASSES("0 ms") THREE_PASSES PASS("0 ms"), HINT(FLICKER)},
    {PASSES("0 ms") PASS("200 ms") PASSES("0 ms"), NONE},
    {"command 1 times 50", NONE},

    {"command 0x07\ntext \"Hello\"", HINT(SHIFTED_OFF)},
    {"command 0x07\ntext \"Hello\"\ncommand 0x01", HINT(SHIFTED_OFF)},
    {"command 0x07\ntext \"H\"", HINT(SHIFTED_OFF)},
    {"command 0x05 0x8F\ntext \"Hello\"", HINT(SHIFTED_OFF)},
    {"command 0x07\ntext \"Hello\"\ncommand 0x02", NONE},
    {"command 0x88\ntext \"stays\"\ncommand 0x80 0x07\ntext \"Hi\"", NONE},
    {"command 0x90 0x07\ntext \"gone by                \"", NONE},

    {"command 0x94\ntext \"row 3\"\nexpect message wrong-size \"--size 20x4\"",
     HINT(OFFSCREEN_WRITE) | HINT(WRONG_SIZE)},
    {"command 0xD0\ntext \"row 4 of 16x4\"\nexpect message wrong-size \"--size 16x4\"",
     HINT(OFFSCREEN_WRITE) | HINT(WRONG_SIZE)},
    {"text \"x\" times 20\nexpect message wrong-size \"--size 20x2\"",
     HINT(OFFSCREEN_WRITE) | HINT(WRONG_SIZE)},
    {"text \"x\" times 80\nexpect message wrong-size \"--size 40x2\"",
     HINT(OFFSCREEN_WRITE) | HINT(WRONG_SIZE)},

    {"bus 8\n" COLD "text \"Hello\"", HINT(NOT_INITIALISED) | HINT(DISPLAY_OFF)},
    {"bus 8\n" COLD "command 0x30 0x30 0x30", HINT(NOT_INITIALISED)},
    {"bus 8\n" COLD "command 0x0C\ntext \"one line\"", NONE},

    {AT_LINE_2("0x48") AT_LINE_2("0x65") AT_LINE_2("0x6C") AT_LINE_2("0x6C") AT_LINE_2("0x6F"),
     HINT(CELL_OVERWRITTEN)},
    /* An animation, a spinner, a hexadecimal digit and the alphabet in one cell. */
    {FRAME("0x48") FRAME("0x65") FRAME("0x6C") FRAME("0x6C") FRAME("0x6F"), NONE},
    {AT_LINE_2("0x7C") AT_LINE_2("0x2F") AT_LINE_2("0x2D") AT_LINE_2("0x60"), NONE},
    {AT_LINE_2("0x46") AT_LINE_2("0x41") AT_LINE_2("0x44") AT_LINE_2("0x42"), NONE},
    {AT_LINE_2("0x4B") AT_LINE_2("0x4C") AT_LINE_2("0x4D") AT_LINE_2("0x4E"), NONE},

    {GLYPH_0 "data 0\nwait 2 ms\nexpect message cgram-text \"custom character 0\"",
     HINT(CGRAM_TEXT)},
    {GLYPH_0 "data 0 0\ncommand 0xC0\ntext \"ok\"", HINT(CGRAM_TEXT)},
    /* The input ends in the next glyph; a ninth row; a second glyph of seven rows. */
    {GLYPH_0 "data 0", NONE},
    {GLYPH_0 "data 0\ncommand 0x80\ndata 0", NONE},
    {GLYPH_0 "data 0 times 7\ncommand 0x80\ntext \"ok\"", NONE},

    {DURING_PULSE("1", HOLD("db=0x48") HOLD("db=0x65") HOLD("db=0x79")), HINT(E_STAYS_HIGH)},
    {DURING_PULSE("0", HOLD("db=0x38") HOLD("db=0x0C")
                           HOLD("db=0x06")) "expect message e-stays-high \"across 3 bytes\"",
     HINT(E_STAYS_HIGH)},
    /* A slow host that sets one line at a time; lines that another device shares. */
    {DURING_PULSE("1", HOLD("db=0x40") HOLD("db=0x60") HOLD("db=0x68") HOLD("db=0x69")), NONE},
    {DURING_PULSE("1", HOLD("db=0xF9") HOLD("db=0xA4") HOLD("db=0xB0") HOLD("db=0x41")), NONE},
};

START_TEST(test_program_gets_exactly_its_hint) {
    char *text = lcd_format("format 2\n%s", programs[_i].vector);
    lcd_session *session = play_text_on_pins(text);
    free(text);
    assert_passes(session);
    for (int rule = 0; rule < LCD_RULE_COUNT; rule++)
        ck_assert_msg((lcd_session_get_results(session)->rules[rule].count > 0) ==
                          (programs[_i].hints >> rule & 1),
                      "%s is wrong for:\n%s", lcd_rule_get_info((lcd_rule)rule)->name,
                      programs[_i].vector);
    lcd_session_free(session);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_program_gets_exactly_its_hint, programs);
}
