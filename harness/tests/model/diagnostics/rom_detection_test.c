/* Tests the detection of the ROM that a screen was written for. The codes are from the
 * datasheets. */
#include "chip/rom.h"
#include "diagnostics/rom_detection.h"
#include "tables/tables.h"
#include "tests/support/suite.h"

static const struct {
    const char *own;
    const char *codes;
    const char *better; /* nullptr if no ROM is better */
} screens[] = {
    {"A00", "Plain text", nullptr},
    {"A00", "21\xDF\x43", nullptr},   /* 21°C */
    {"A00", "\xC3\xBD\xC4", nullptr}, /* ﾃｽﾄ */
    {"A02", "\xC3\xBD\xC4", "A00"},
    {"A00", "21\xB0", "A02"},                     /* 21° */
    {"A00", "21\xB1", nullptr},                   /* ｱ, ± and Я are all implausible after a digit */
    {"A00", "s\xED", "A02"},                      /* sí */
    {"A00", "\x80\x41P", "A02"},                  /* БАР */
    {"A00", "\xA8p\xB8\xB3\x65\xBF", "cyrillic"}, /* Привет */
    {"A00", "\x7F", nullptr},                     /* the highest code that is not checked */
    {"A00", "\xA2\xA7KA", "cyrillic"},            /* ЁЛКА */
};

START_TEST(test_better_rom_and_row_are_reported) {
    for (unsigned written = 0; written < 2; written++) {
        lcd_screen screen = {.glass = {.columns = 16, .rows = 2}};
        ASSERT_OK(lcd_parse_rom(screens[_i].own, &screen.glass.rom, &error));
        memset(screen.codes, ' ', sizeof screen.codes);
        memcpy(screen.codes[written], screens[_i].codes, strlen(screens[_i].codes));
        lcd_rom rom = LCD_ROM_A00;
        unsigned row = 0;
        bool found = lcd_find_better_rom(&screen, &rom, &row);
        ck_assert_pstr_eq(found ? lcd_rom_get_name(rom) : nullptr, screens[_i].better);
        ck_assert(!found || row == written);
    }
}

/* The texts in each string are separated by |. */
static const struct {
    const char *rom;
    const uint32_t *plausible;
    const uint32_t *odd;
} words[] = {
    /* Accented letters are at most half of a word that is otherwise ASCII. */
    {"A02", U"où|éa|Àz|Aé|Zé|éz|aþ|aø|déjà|1aé", U"é|À|ø|þ|été|é a|a é|@é|[é|`é|{é|1é|aÿ|aéБ|aaéπ"},
    /* No upper-case letter follows a lower-case letter. */
    {"A02", U"ÀZ|AÀ|ÞA|AÞ|aß|Àa|aé Éa|a-Éa", U"éA|éZ|aÀ|aÞ|ßA|aéA|aAé|éAa"},
    {"cyrillic", U"ЁЯ|ЯЁ|Яб|бя|бё|ЯA|a Я", U"бЁ|бЯ|aБ|бA|бЯб"},
    /* A Cyrillic word may contain Latin homoglyphs, and does not follow a digit. */
    {"cyrillic", U"Ё|ё|Я|БABCEHKMOPTX|бabceopxy|1 б|б1|/б|:б", U"БD|бd|dб|zбб|бé|0б|9б"},
    /* Katakana occur only with other katakana, and a single one does not follow a digit. */
    {"A00", U"ｦ|ﾞ|ｱ|ｱｲ|1ｱｲ|1 ｱ|ｱ1|a･ｱ", U"aｱ|ｱa|aｦ|ｱｲä|1ｱ|1ｦ"},
    /* Greek letters occur only in short unit symbols. */
    {"A00", U"µ|α|Ω|10µs|kΩ|µSv|ab µSv cd", U"µSvh|abcΩ|aαbc"},
    {"A02", U"ω|Γ|µ", U"ωabc"},
    /* A degree sign follows a digit or begins a unit. In A00 it is also the mark that turns ﾊ into
     * ﾊﾟ. */
    {"A00", U"0°|9°|°C|°F| °C|1°x|ﾊ°|-°C", U"°|1 °|°K|°c|a°|a°C|a°F|° C|/°|:°"},
    {"A02", U"21°|°C", U"21±|±C|°"},
    /* Drawing symbols are plausible anywhere, and other symbols nowhere. */
    {"A00", U"█|a█b|÷|√|∞|千|円|｡|･|abc･def|→←", U"¢|£|⁻"},
    {"A02", U"×|÷|♪|♬|♥|∩|2×3|⌂", U"¶|©|¿|‖|₧|🔔"},
};

/* Returns whether `text`, at the start or the end of a 16-column row, is plausible in `rom`. */
static bool is_plausible(const char *rom, const uint32_t *text, size_t length, bool at_end) {
    lcd_screen screen = {.glass = {.columns = 16, .rows = 1}};
    ASSERT_OK(lcd_parse_rom(rom, &screen.glass.rom, &error));
    /* Cells beyond the glass must be ignored. */
    memset(screen.codes, 'C', sizeof screen.codes);
    memset(screen.codes[0], ' ', screen.glass.columns);
    uint8_t *codes = screen.codes[0] + (at_end ? screen.glass.columns - length : 0);
    for (size_t i = 0; i < length; i++)
        ck_assert_msg(lcd_rom_find_code(screen.glass.rom, text[i], &codes[i]), "%s lacks U+%04X",
                      rom, (unsigned)text[i]);
    lcd_rom better = LCD_ROM_A00;
    unsigned odd_row = 0;
    (void)lcd_find_better_rom(&screen, &better, &odd_row);
    return odd_row == screen.glass.rows;
}

static void assert_plausibility(const char *rom, const uint32_t *texts, bool are_plausible) {
    for (unsigned number = 1; *texts; number++) {
        size_t length = 0;
        while (texts[length] && texts[length] != '|')
            length++;
        for (int at_end = 0; at_end < 2; at_end++)
            ck_assert_msg(is_plausible(rom, texts, length, at_end) == are_plausible,
                          "%s text %u is misjudged", are_plausible ? "sensible" : "odd", number);
        texts += length + (texts[length] != 0);
    }
}

START_TEST(test_high_code_is_plausible_only_in_context) {
    assert_plausibility(words[_i].rom, words[_i].plausible, true);
    assert_plausibility(words[_i].rom, words[_i].odd, false);
}

START_TEST(test_widest_row_is_analyzed_to_both_ends) {
    lcd_screen screen = {.glass = {.columns = LCD_MAX_COLUMNS, .rows = 1}};
    memset(screen.codes, 'a', sizeof screen.codes);
    screen.codes[0][0] = screen.codes[0][LCD_MAX_COLUMNS - 1] = 0xE1; /* ä */
    lcd_rom rom = LCD_ROM_A00;
    unsigned row = 0;
    ck_assert(!lcd_find_better_rom(&screen, &rom, &row));
    ck_assert_uint_eq(row, 1);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_high_code_is_plausible_only_in_context, words);
    tcase_add_test(tests, test_widest_row_is_analyzed_to_both_ends);
    ADD_FOR_EACH(tests, test_better_rom_and_row_are_reported, screens);
}
