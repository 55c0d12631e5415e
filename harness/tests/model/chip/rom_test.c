/* Tests the ROM tables: their characters, text conversion, and glyphs against independent
 * transcriptions. */
#include "lcdsim.h"
#include "tables/characters.h"
#include "tables/tables.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

static lcd_rom find_rom(const char *name) {
    lcd_rom rom = LCD_ROM_A00;
    ASSERT_OK(lcd_parse_rom(name, &rom, &error));
    return rom;
}

START_TEST(test_named_rom_values_match_tables) {
    ck_assert_int_eq(find_rom("a00"), LCD_ROM_A00);
    ck_assert_int_eq(find_rom("ASCII"), LCD_ROM_ASCII);
}

/* The codes are from the makers' tables. */
static const struct {
    const char *rom;
    const char *text;
    const char *codes;
} texts[] = {
    {"cyrillic", "Привет", "\xA8p\xB8\xB3\x65\xBF"},
    {"cyrillic", "Ёж, ЩИ №1", "\xA2\xB6, \xE2\xA5 \xCC\x31"},
    {"cyrillic", "и\u0306е\u0308¢", "\xB9\xB5\x5C"},
    {"A02", "Grüße, 25°C", "Gr\xFC\xDF\x65, 25\xB0\x43"},
    {"A02", "e\u0301~\\\\▶🔔", "\xE9~\\\x10\x98"},
    {"A02", "ПРИВЕТ", "\x87P\x84\x42\x45T"},
    {"A00", "⁻¹x\u0304ﾟμ", "\xE9\xF8\xDF\xE4"},
};

START_TEST(test_text_converts_to_rom_codes) {
    lcd_module module = {.glass.rom = find_rom(texts[_i].rom)};
    const char *codes = texts[_i].codes;
    for (const char *text = texts[_i].text; *text; codes++) {
        uint32_t character = 0;
        uint8_t code = 0;
        ASSERT_OK(lcd_parse_character(&text, &character, &error) &&
                  lcd_encode_character(&module, character, &code, &error));
        ck_assert_uint_eq(code, (uint8_t)*codes);
        ck_assert(lcd_shows_character(module.glass.rom, code, character));
    }
    ck_assert_int_eq(*codes, '\0');
}

START_TEST(test_cyrillic_rom_covers_alphabet) {
    uint8_t code = 0;
    for (uint32_t letter = U'А'; letter <= U'я'; letter++)
        ck_assert_msg(lcd_rom_find_code(find_rom("cyrillic"), letter, &code), "U+%04X", letter);
}

static int count_differing_dots(lcd_glyph a, lcd_glyph b) {
    int count = 0;
    for (unsigned row = 0; row < LCD_DOTS_DOWN; row++)
        count += __builtin_popcount(a.rows[row] ^ b.rows[row]);
    return count;
}

static bool is_known(lcd_rom rom, unsigned code) {
    return lcd_rom_to_unicode(rom, (uint8_t)code) != LCD_UNKNOWN_CHARACTER;
}

START_TEST(test_every_known_character_has_glyph) {
    lcd_glyph unknown = lcd_font_get_glyph(LCD_ROM_ASCII, 0xFF);
    for (lcd_rom rom = 0; rom < lcd_rom_get_count(); rom++) {
        for (unsigned code = LCD_FIRST_ROM_CODE; code <= 0xFF; code++) {
            lcd_glyph glyph = lcd_font_get_glyph(rom, (uint8_t)code);
            bool is_space = lcd_rom_to_unicode(rom, (uint8_t)code) == ' ';
            ck_assert_msg((count_differing_dots(glyph, unknown) != 0) == is_known(rom, code) &&
                              (count_differing_dots(glyph, (lcd_glyph){{0}}) == 0) == is_space,
                          "0x%02X of %s", code, lcd_rom_get_name(rom));
        }
    }
}

/* Reads the transcription `name` into `glyphs`. Returns false if the test is skipped. */
static bool read_transcription(const char *name, lcd_glyph glyphs[256]) {
    const char *path = find_shared_file(name);
    if (!path)
        return false;
    FILE *file = fopen(path, "r");
    ck_assert(file);
    for (char line[80]; fgets(line, sizeof line, file);) {
        uint8_t *rows = glyphs[strtoul(line, nullptr, 16) % 256].rows;
        for (unsigned dot = 0; dot < 40; dot++)
            rows[dot / 5] = (uint8_t)(rows[dot / 5] << 1 | (line[3 + dot + dot / 5] != '.'));
    }
    (void)fclose(file);
    return true;
}

/* Two drawings of one character may be offset by one row. */
static int compute_similarity(lcd_glyph actual, lcd_glyph reference) {
    lcd_glyph lowered = {{0}};
    memcpy(lowered.rows + 1, actual.rows, LCD_DOTS_DOWN);
    return -MIN(count_differing_dots(actual, reference), count_differing_dots(lowered, reference));
}

START_TEST(test_a00_glyphs_match_transcription) {
    lcd_glyph reference[256] = {0};
    if (!read_transcription("rom/a00-dots.txt", reference))
        return;
    for (unsigned code = LCD_FIRST_ROM_CODE; code <= 0xFF; code++) {
        lcd_glyph actual = lcd_font_get_glyph(LCD_ROM_A00, (uint8_t)code);
        for (unsigned other = LCD_FIRST_ROM_CODE; other <= 0xFF; other++)
            /* Only a serif distinguishes l from I. */
            if (compute_similarity(actual, reference[other]) >
                compute_similarity(actual, reference[code]) + (code == 'l'))
                ck_abort_msg("0x%02X looks more like 0x%02X", code, other);
    }
}

static const struct {
    const char *rom;
    const char *file;
} transcriptions[] = {{"A02", "rom/a02-dots.txt"}, {"cyrillic", "rom/cyrillic-dots.txt"}};

/* The Cyrillic transcription is of a chip with letters where ours has blanks. */
static bool is_compared(lcd_rom rom, unsigned code) {
    return is_known(rom, code) && lcd_rom_to_unicode(rom, (uint8_t)code) != ' ';
}

enum { RUN = 8 };

static int compute_range_similarity(lcd_rom rom, unsigned first, const lcd_glyph *other) {
    int sum = 0;
    for (unsigned i = 0; i < RUN; i++)
        if (is_compared(rom, first + i))
            sum += compute_similarity(lcd_font_get_glyph(rom, (uint8_t)(first + i)), other[i]);
    return sum;
}

/* Two drawings of an accented letter may differ more than two adjacent letters do. These ROMs are
 * therefore compared in ranges of codes, which detects a misplaced range. */
START_TEST(test_code_ranges_match_transcription_best_in_position) {
    lcd_glyph reference[256] = {0};
    if (!read_transcription(transcriptions[_i].file, reference))
        return;
    lcd_rom rom = find_rom(transcriptions[_i].rom);
    for (unsigned first = LCD_FIRST_ROM_CODE; first <= 0x100 - RUN; first += RUN) {
        unsigned compared = 0;
        for (unsigned i = 0; i < RUN; i++)
            compared += is_compared(rom, first + i);
        int own = compute_range_similarity(rom, first, reference + first);
        for (unsigned other = LCD_FIRST_ROM_CODE; other <= 0x100 - RUN && compared > 2; other++)
            if (compute_range_similarity(rom, first, reference + other) > own)
                ck_abort_msg("the codes from 0x%02X look more like those from 0x%02X", first,
                             other);
    }
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, test_named_rom_values_match_tables);
    ADD_FOR_EACH(tests, test_text_converts_to_rom_codes, texts);
    tcase_add_test(tests, test_cyrillic_rom_covers_alphabet);
    tcase_add_test(tests, test_every_known_character_has_glyph);
    tcase_add_test(tests, test_a00_glyphs_match_transcription);
    ADD_FOR_EACH(tests, test_code_ranges_match_transcription_best_in_position, transcriptions);
}
