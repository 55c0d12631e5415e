/* Parses text from a vector, TEXT= or --expect, and encodes it for a character ROM. */
#ifndef LCDSIM_CHARACTERS_H
#define LCDSIM_CHARACTERS_H

#include "base/problem.h"
#include "lcdsim.h"

/* A parsed character is a Unicode code point, or a raw character code with this bit set. */
enum { LCD_RAW_CODE = 1 << 30 };

/* Parses one character or escape from the non-empty `*text`, and advances it. Returns false if it
 * is invalid. */
bool lcd_parse_character(const char **text, uint32_t *character, lcd_problem *error);

/* Gets the `code` of `character` in the ROM of `module`. Returns false if the ROM lacks it. */
bool lcd_encode_character(const lcd_module *module, uint32_t character, uint8_t *code,
                          lcd_problem *error);

/* Returns whether `code` displays `character` in `rom`. */
bool lcd_shows_character(lcd_rom rom, uint8_t code, uint32_t character);

/* Parses `*text` up to a line feed or its end into `row`, padded with spaces; `*length` excludes
 * the padding. Returns false if it is invalid or too long. */
bool lcd_parse_row(const char **text, const lcd_module *module, uint32_t row[LCD_MAX_COLUMNS],
                   unsigned *length, lcd_problem *error);

#endif
