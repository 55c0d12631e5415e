/* Parses a vector's settings. Tables are loaded here as validation, so that the error for an
 * unknown name has a line number. */
#include "base/memory.h"
#include "base/units.h"
#include "session/backpack/master.h"
#include "sources/vector/statements.h"
#include "tables/backpack_table.h"
#include "tables/tables.h"

#include <ctype.h>

static char *read_table_name(vector *v, statement *s) {
    return lcd_resolve_table_name(v->name, read_remaining_tokens(s).text);
}

static bool check_module_and_size(vector *v, statement *s) {
    return !(v->module && v->size) ||
           LCD_FAIL(s->error, "a module has its own size; keep `module` or `size`, not both");
}

bool parse_module(vector *v, statement *s) {
    lcd_module module;
    v->module = read_table_name(v, s);
    return lcd_load_module(v->module, &module, s->error) && check_module_and_size(v, s);
}

bool parse_ic(vector *v, statement *s) {
    lcd_ic ic;
    v->ic = read_table_name(v, s);
    return lcd_load_ic(v->ic, &ic, s->error);
}

bool parse_size(vector *v, statement *s) {
    lcd_glass glass;
    v->size = lcd_format("%s", read_remaining_tokens(s).text);
    return lcd_parse_glass(v->size, &glass, s->error) && check_module_and_size(v, s);
}

bool parse_bus(vector *v, statement *s) {
    v->bus = accept_keyword(s, "4") ? 4 : accept_keyword(s, "8") ? 8 : 0;
    v->bus_line = s->lines->line_number;
    return v->bus != 0 || LCD_FAIL(s->error, "no such bus; write `bus 4` or `bus 8`");
}

bool parse_setting(vector *v, statement *s) {
    lcd_joined_tokens name = lcd_join_tokens(s->lines, 0, 1);
    for (char *character = name.text; *character; character++)
        *character = (char)tolower((unsigned char)*character);
    lcd_joined_tokens value = read_remaining_tokens(s);
    return lcd_settings_set(&v->settings, name.text, value.text, s->error);
}

bool parse_start(vector *v, statement *s) {
    v->skips_initialization = accept_keyword(s, "bare");
    return v->skips_initialization || accept_keyword(s, "ready") ||
           LCD_FAIL(s->error, "no such start; write `start ready` or `start bare`");
}

bool parse_rom(vector *v, statement *s) {
    lcd_rom rom = LCD_ROM_A00;
    v->rom = lcd_format("%s", read_remaining_tokens(s).text);
    return lcd_parse_rom(v->rom, &rom, s->error);
}

bool parse_backpack(vector *v, statement *s) {
    v->settings.backpack_name = v->backpack = read_table_name(v, s);
    return lcd_load_backpack(v->backpack, &v->settings.backpack, s->error);
}

bool parse_scl(vector *v, statement *s) {
    lcd_joined_tokens text = read_remaining_tokens(s);
    return lcd_parse_frequency(text.text, nullptr, &v->scl_hz, s->error) &&
           ((v->scl_hz >= LCD_I2C_MIN_HZ && v->scl_hz <= LCD_I2C_MAX_HZ) ||
            LCD_FAIL(s->error, "'%s' is out of range; give 100 Hz to 3.4 MHz", text.text));
}
