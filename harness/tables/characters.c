#include "tables/characters.h"

#include "base/utf8.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static bool parse_escape(const char **text, uint32_t *character, lcd_problem *error) {
    const char *after = *text + 1;
    if (*after == 'x' && isxdigit((unsigned char)after[1]) && isxdigit((unsigned char)after[2])) {
        *character = LCD_RAW_CODE | (uint32_t)strtol((char[]){after[1], after[2], 0}, nullptr, 16);
        *text += 4;
        return true;
    }
    if (!*after || !strchr("n\"\\", *after))
        return LCD_FAIL(
            error,
            "'\\%.1s' is not an escape; write \\n for the next row, \\\" for a quote, or "
            "\\xNN for any code (only the A02 ROM has a backslash, written \\\\)",
            after);
    *character = *after == 'n' ? '\n' : (uint32_t)*after;
    *text += 2;
    return true;
}

/* Returns the precomposed form of `base` and a combining `accent`, which macOS may store
 * separately, or 0. */
static uint32_t compose_accent(uint32_t base, uint32_t accent) {
    static const struct {
        uint32_t accent;
        const uint_least32_t *pairs; /* Pairs of a base character and its composed form. */
    } accents[] = {
        {0x300, U"AÀEÈIÌOÒUÙaàeèiìoòuù"},
        {0x301, U"AÁEÉIÍOÓUÚYÝaáeéiíoóuúyý"},
        {0x302, U"AÂEÊIÎOÔUÛaâeêiîoôuû"},
        {0x303, U"AÃNÑOÕaãnñoõ"},
        {0x304, U"xẋ"},
        {0x306, U"ИЙий"},
        {0x308, U"AÄEËIÏOÖUÜaäeëiïoöuüyÿЕЁеё"},
        {0x30A, U"AÅaå"},
        {0x327, U"CÇcç"},
    };
    for (size_t i = 0; i < LCD_COUNT_OF(accents); i++)
        for (const uint_least32_t *pair = accents[i].pairs; *pair && accents[i].accent == accent;
             pair += 2)
            if (pair[0] == base)
                return pair[1];
    return 0;
}

/* Returns the single character that `first` and `second` represent together, or 0. */
static uint32_t combine_code_points(uint32_t first, uint32_t second) {
    if (first == '\r' && second == '\n')
        return second;
    return first == U'⁻' && second == U'¹' ? first : compose_accent(first, second);
}

bool lcd_parse_character(const char **text, uint32_t *character, lcd_problem *error) {
    if (**text == '\\')
        return parse_escape(text, character, error);
    size_t length = lcd_utf8_decode(*text, character);
    /* Windows code pages store ° and µ as their code points, 0xB0 and 0xB5. */
    if (length == 0 && (*character == 0xB0 || *character == 0xB5))
        length = 1;
    *text += length;
    if (length == 0)
        return LCD_FAIL(error, "the byte 0x%02X is not UTF-8; write \\x%02X for that code",
                        *character, *character);
    uint32_t next = 0;
    length = **text ? lcd_utf8_decode(*text, &next) : 0;
    if (length > 0 && combine_code_points(*character, next) != 0) {
        *character = combine_code_points(*character, next);
        *text += length;
    }
    return true;
}

static void append_supporting_roms(uint32_t character, lcd_problem *error) {
    const char *separator = "; a module with the ROM";
    for (lcd_rom rom = 0; rom < lcd_rom_get_count(); rom++) {
        uint8_t code = 0;
        if (rom != LCD_ROM_ASCII && lcd_rom_find_code(rom, character, &code)) {
            lcd_problem_append(error, "%s %s", separator, lcd_rom_get_name(rom));
            separator = " or";
        }
    }
    if (*separator == ' ')
        lcd_problem_append(error, " has it (--rom)");
}

bool lcd_encode_character(const lcd_module *module, uint32_t character, uint8_t *code,
                          lcd_problem *error) {
    *code = (uint8_t)character;
    if ((character & LCD_RAW_CODE) || lcd_rom_find_code(module->glass.rom, character, code))
        return true;
    if (character == '\n')
        return LCD_FAIL(error, "\\n has no meaning here; set the next row's address instead");
    char utf8[5] = "";
    lcd_utf8_encode(character, utf8);
    lcd_problem_set(error,
                    "the character ROM of %s has no%s '%s' (U+%04X); use another character, or "
                    "write a code as \\xNN",
                    module->name, module->glass.rom == LCD_ROM_ASCII ? " known" : "", utf8,
                    character);
    append_supporting_roms(character, error);
    return false;
}

bool lcd_shows_character(lcd_rom rom, uint8_t code, uint32_t character) {
    uint8_t expected = 0;
    if (character & LCD_RAW_CODE)
        return code == (uint8_t)character;
    return lcd_rom_find_code(rom, character, &expected) &&
           lcd_rom_to_unicode(rom, code) == lcd_rom_to_unicode(rom, expected);
}

bool lcd_parse_row(const char **text, const lcd_module *module, uint32_t row[LCD_MAX_COLUMNS],
                   unsigned *length, lcd_problem *error) {
    for (unsigned column = 0; column < LCD_MAX_COLUMNS; column++)
        row[column] = ' ';
    for (*length = 0; **text; ++*length) {
        uint32_t character = 0;
        uint8_t code = 0;
        if (!lcd_parse_character(text, &character, error))
            return false;
        if (character == '\n')
            break;
        if (!lcd_encode_character(module, character, &code, error))
            return false;
        if (*length < LCD_MAX_COLUMNS)
            row[*length] = character;
    }
    return *length <= module->glass.columns ||
           LCD_FAIL(error, "%u characters do not fit in the %u columns of %s; shorten the row%s",
                    *length, module->glass.columns, module->name,
                    module->glass.rows > 1 ? ", or start the next with \\n" : "");
}
