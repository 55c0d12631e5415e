/* Conversion between Unicode and the codes of the ROMs in vectors/roms. */
#ifndef LCDSIM_CHIP_ROM_H
#define LCDSIM_CHIP_ROM_H

#include "spec.h"

#include <stddef.h>

LCD_BEGIN_C

enum { LCD_FIRST_ROM_CODE = 0x10, LCD_UNKNOWN_CHARACTER = 0xFFFD };

/* Returns the number of ROMs. lcd_rom values range from 0 up to it; only the first two are
 * named. */
unsigned lcd_rom_get_count(void);
/* Returns the name of `rom`. */
const char *lcd_rom_get_name(lcd_rom rom);
/* Sets `*rom` to the ROM called `name`, ignoring case. Returns false if there is none. */
bool lcd_rom_find(const char *name, lcd_rom *rom);

/* Returns the character for `code` in `rom`: a circled digit for a custom character, and
 * LCD_UNKNOWN_CHARACTER for an unknown glyph. */
uint32_t lcd_rom_to_unicode(lcd_rom rom, uint8_t code);

/* Sets `*code` to the code of `unicode` in `rom`. Returns false if the ROM lacks that character. */
bool lcd_rom_find_code(lcd_rom rom, uint32_t unicode, uint8_t *code);

/* Writes `unicode` to `out` as 1 to 4 bytes of UTF-8, with no terminator. Returns the length. */
size_t lcd_utf8_encode(uint32_t unicode, char *out);

LCD_END_C

#endif
