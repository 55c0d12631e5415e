/* The tables under vectors/roms, as the build compiles them. Private to the library. */
#ifndef LCDSIM_CHIP_ROM_TABLE_H
#define LCDSIM_CHIP_ROM_TABLE_H

#include "font.h"

typedef struct {
    uint32_t character; /* 0 if unknown */
    bool is_drawn;
    lcd_glyph glyph;
} lcd_rom_cell;

/* An alias: the ROM shows character `typed` with the glyph of `shown`. */
typedef struct {
    uint32_t typed;
    uint32_t shown;
} lcd_rom_alias;

typedef struct {
    const char *name;
    /* A character with no glyph in this table inherits the glyph from `base`. */
    bool has_base;
    lcd_rom base;
    unsigned rows_lower;
    const lcd_rom_alias *typed; /* terminated by a zero entry */
    lcd_rom_cell cells[256];
} lcd_rom_table;

/* Indexed by lcd_rom. */
extern const lcd_rom_table lcd_rom_tables[];
extern const unsigned lcd_rom_table_count;

#endif
