#include "rom.h"

#include "rom_table.h"

#include <strings.h>

unsigned lcd_rom_get_count(void) {
    return lcd_rom_table_count;
}

const char *lcd_rom_get_name(lcd_rom rom) {
    return lcd_rom_tables[rom].name;
}

bool lcd_rom_find(const char *name, lcd_rom *rom) {
    for (lcd_rom candidate = 0; candidate < lcd_rom_table_count; candidate++) {
        if (strcasecmp(name, lcd_rom_get_name(candidate)) == 0) {
            *rom = candidate;
            return true;
        }
    }
    return false;
}

uint32_t lcd_rom_to_unicode(lcd_rom rom, uint8_t code) {
    if (code < LCD_FIRST_ROM_CODE)
        return code % 8 == 0 ? U'⓪' : U'①' + code % 8U - 1;
    uint32_t character = lcd_rom_tables[rom].cells[code].character;
    return character != 0 ? character : LCD_UNKNOWN_CHARACTER;
}

/* Maps duplicate Unicode characters, and aliases of `rom`, to the character in the ROM's table. */
static uint32_t get_canonical_character(lcd_rom rom, uint32_t unicode) {
    enum { GREEK_MU = 0x03BC, OHM_SIGN = 0x2126 };
    for (const lcd_rom_alias *alias = lcd_rom_tables[rom].typed; alias->typed != 0; alias++)
        if (alias->typed == unicode)
            return alias->shown;
    return unicode == GREEK_MU ? U'µ' : unicode == OHM_SIGN ? U'Ω' : unicode;
}

bool lcd_rom_find_code(lcd_rom rom, uint32_t unicode, uint8_t *code) {
    if (unicode == LCD_UNKNOWN_CHARACTER)
        return false;
    uint32_t canonical = get_canonical_character(rom, unicode);
    /* The search starts at 0x20 and wraps, so that a space or a letter gets its ASCII code. */
    for (unsigned i = 0; i < 256; i++) {
        uint8_t candidate = (uint8_t)(i + 0x20);
        if (lcd_rom_to_unicode(rom, candidate) == canonical) {
            *code = candidate;
            return true;
        }
    }
    return false;
}

size_t lcd_utf8_encode(uint32_t unicode, char *out) {
    static const uint8_t lead[] = {0x00, 0xC0, 0xE0, 0xF0};
    size_t extra = (size_t)(unicode >= 0x80) + (unicode >= 0x800) + (unicode >= 0x10000);
    for (size_t i = extra; i > 0; i--, unicode >>= 6)
        out[i] = (char)(0x80 | (unicode & 0x3F));
    out[0] = (char)(lead[extra] | unicode);
    return extra + 1;
}
