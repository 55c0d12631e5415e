/* Parses a module description, and derives the dimensions that it omits. */
#include "base/memory.h"
#include "base/units.h"
#include "chip/font.h"
#include "chip/glass.h"
#include "chip/rom.h"
#include "tables/builtin.h"
#include "tables/fields.h"
#include "tables/tables.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_SIZE_UM = 2000000, ROUNDING_UM = 100 };

typedef struct {
    lcd_module module; /* A dimension of 0 is unspecified. */
    lcd_joined_tokens ic;
    lcd_size dot_gap;
    lcd_size character_gap;
    lcd_size viewing_margin;
    lcd_size outline_margin;
} description;

/* Terminates `text` at its x or ×, and returns the remainder, or nullptr if it has neither. */
static char *split_at_times_sign(char *text) {
    char *sign = text + strcspn(text, "xX");
    size_t length = 1;
    if (!*sign && (sign = strstr(text, "×")))
        length = strlen("×");
    if (!sign)
        return nullptr;
    *sign = '\0';
    return sign + length;
}

static bool strip_suffix(char *text, const char *suffix) {
    size_t length = strlen(text);
    if (length < strlen(suffix) || strcasecmp(text + length - strlen(suffix), suffix) != 0)
        return false;
    text[length - strlen(suffix)] = '\0';
    return true;
}

/* Parses "A x B" into thousandths. */
static bool parse_pair(char *text, int64_t *first, int64_t *second, lcd_problem *error) {
    const char *rest = split_at_times_sign(text);
    return rest && lcd_parse_thousandths(text, first, error) &&
           lcd_parse_thousandths(rest, second, error);
}

bool lcd_parse_glass(const char *text, lcd_glass *glass, lcd_problem *error) {
    LCD_AUTO_FREE char *copy = lcd_format("%s", text);
    bool linear = strip_suffix(copy, "-linear");
    int64_t columns = 0;
    int64_t rows = 0;
    bool ok = parse_pair(copy, &columns, &rows, error) && columns % 1000 == 0 && rows % 1000 == 0 &&
              columns <= 255000 && rows <= 255000;
    if (!ok)
        return LCD_FAIL(error, "'%s' is not a size; write columns x rows, such as 20x4", text);
    glass->columns = (uint8_t)(columns / 1000);
    glass->rows = (uint8_t)(rows / 1000);
    glass->split = glass->columns == 16 && glass->rows == 1 && !linear;
    lcd_glass part = lcd_glass_get_chip_part(glass);
    return (lcd_glass_is_valid(&part) && (!linear || glass->rows == 1)) ||
           LCD_FAIL(error,
                    "no module drives '%s'; give 1, 2 or 4 rows and at most 80 characters, such "
                    "as 16x2, or up to 40x4 for a module of two chips",
                    text);
}

static bool parse_glass_field(const char *text, void *value, lcd_problem *error) {
    return lcd_parse_glass(text, value, error);
}

static bool parse_size_field(const char *text, void *value, lcd_problem *error) {
    LCD_AUTO_FREE char *copy = lcd_format("%s", text);
    int64_t width = 0;
    int64_t height = 0;
    bool ok = strip_suffix(copy, "mm") && parse_pair(copy, &width, &height, error);
    if (!ok || width < 10 || height < 10 || width > MAX_SIZE_UM || height > MAX_SIZE_UM)
        return LCD_FAIL(
            error, "'%s' is not a size from 0.01 to 2000 mm; write one such as 66 x 16 mm", text);
    *(lcd_size *)value = (lcd_size){(int32_t)width, (int32_t)height};
    return true;
}

/* Stores the IC's name without any source mark. It is resolved later, so a failure here cannot
 * reveal the mark. */
static bool parse_ic_field(const char *text, void *value, lcd_problem *error) {
    size_t length = strlen(text);
    if (length > 2 && text[length - 2] == ' ' && strchr("SPRAspra", text[length - 1]))
        length -= 2;
    (void)snprintf(value, sizeof(lcd_joined_tokens), "%.*s", (int)length, text);
    return length > 0 || LCD_FAIL(error, "give the name of an IC, or the path of its table");
}

bool lcd_parse_rom(const char *name, lcd_rom *rom, lcd_problem *error) {
    if (lcd_rom_find(name, rom))
        return true;
    lcd_problem_set(error, "'%s' is not known; write", name);
    for (lcd_rom candidate = 0; candidate < lcd_rom_get_count(); candidate++)
        lcd_problem_append(error, "%s %s",
                           candidate == 0                        ? ""
                           : candidate + 1 < lcd_rom_get_count() ? ","
                                                                 : " or",
                           lcd_rom_get_name(candidate));
    return false;
}

static bool parse_rom_field(const char *text, void *value, lcd_problem *error) {
    return lcd_parse_rom(text, value, error);
}

static bool parse_look_field(const char *text, void *value, lcd_problem *error) {
    return lcd_parse_boolean(text, "positive", "negative", value, error);
}

static bool parse_backlight_field(const char *text, void *value, lcd_problem *error) {
    static const char *const backlights[] = {"none", "white", "yellow-green", nullptr};
    unsigned index = 0;
    if (!lcd_parse_choice(text, backlights, &index, error))
        return false;
    *(lcd_backlight *)value = (lcd_backlight)index;
    return true;
}

#define OFFSET(member) offsetof(description, member)

enum { IC, GLASS, OUTLINE, VIEWING_AREA, ACTIVE_AREA, CHARACTER_PITCH, CHARACTER, DOT_PITCH, DOT };

static const lcd_field fields[] = {
    [IC] = {"ic", parse_ic_field, OFFSET(ic), true},
    [GLASS] = {"glass", parse_glass_field, OFFSET(module.glass), true},
    [OUTLINE] = {"outline", parse_size_field, OFFSET(module.outline), false},
    [VIEWING_AREA] = {"viewing-area", parse_size_field, OFFSET(module.viewing_area), false},
    [ACTIVE_AREA] = {"active-area", parse_size_field, OFFSET(module.active_area), false},
    [CHARACTER_PITCH] = {"character-pitch", parse_size_field, OFFSET(module.character_pitch),
                         false},
    [CHARACTER] = {"character", parse_size_field, OFFSET(module.character), false},
    [DOT_PITCH] = {"dot-pitch", parse_size_field, OFFSET(module.dot_pitch), false},
    [DOT] = {"dot", parse_size_field, OFFSET(module.dot), false},
    {"name", lcd_parse_name_field, OFFSET(module.name), true},
    {"rom", parse_rom_field, OFFSET(module.glass.rom), false},
    {"look", parse_look_field, OFFSET(module.negative), false},
    {"backlight", parse_backlight_field, OFFSET(module.backlight), false},
    {"rise", lcd_parse_time_field, OFFSET(module.rise), false},
    {"fall", lcd_parse_time_field, OFFSET(module.fall), false},
    {"dot-gap", parse_size_field, OFFSET(dot_gap), false},
    {"character-gap", parse_size_field, OFFSET(character_gap), false},
    {"viewing-margin", parse_size_field, OFFSET(viewing_margin), false},
    {"outline-margin", parse_size_field, OFFSET(outline_margin), false},
};

static const lcd_schema schema = {"a module description", fields, LCD_COUNT_OF(fields)};

/* Dimensions, derived one axis at a time */

static int32_t *get_dimension(lcd_size *size, bool across) {
    return across ? &size->width_um : &size->height_um;
}

static void set_if_unset(int32_t *length, int32_t derived) {
    if (*length == 0)
        *length = derived;
}

static void derive_character(description *d, bool across, int32_t default_size) {
    int32_t dots = across ? LCD_DOTS_ACROSS : LCD_DOTS_DOWN;
    int32_t gap = *get_dimension(&d->dot_gap, across);
    int32_t *character = get_dimension(&d->module.character, across);
    int32_t *pitch = get_dimension(&d->module.dot_pitch, across);
    int32_t *dot = get_dimension(&d->module.dot, across);
    if (*character == 0 && *dot != 0)
        set_if_unset(pitch, *dot + gap);
    if (*pitch != 0) {
        set_if_unset(dot, *character != 0 ? *character - (dots - 1) * *pitch : *pitch - gap);
        set_if_unset(character, (dots - 1) * *pitch + *dot);
    }
    set_if_unset(character, default_size);
    set_if_unset(pitch, *dot != 0 ? (*character - *dot) / (dots - 1) : (*character + gap) / dots);
    set_if_unset(dot, *pitch - gap);
}

/* Derives the dimensions along one axis. Returns the index of an inconsistent field, or GLASS if
 * there is none. */
static unsigned derive_axis(description *d, bool across, int32_t default_character) {
    lcd_module *module = &d->module;
    derive_character(d, across, default_character);
    int32_t cells = across ? module->glass.columns : module->glass.rows;
    int32_t dot = *get_dimension(&module->dot, across);
    int32_t dot_pitch = *get_dimension(&module->dot_pitch, across);
    int32_t character = *get_dimension(&module->character, across);
    int32_t *pitch = get_dimension(&module->character_pitch, across);
    int32_t *active = get_dimension(&module->active_area, across);
    int32_t *viewing = get_dimension(&module->viewing_area, across);
    int32_t *outline = get_dimension(&module->outline, across);
    if (dot <= 0 || dot > dot_pitch)
        return DOT;
    if (abs(((across ? LCD_DOTS_ACROSS : LCD_DOTS_DOWN) - 1) * dot_pitch + dot - character) >
        ROUNDING_UM)
        return CHARACTER;

    if (*active != 0 && cells > 1)
        set_if_unset(pitch, (*active - character) / (cells - 1));
    set_if_unset(pitch, character + *get_dimension(&d->character_gap, across));
    set_if_unset(active, (cells - 1) * *pitch + character);
    set_if_unset(viewing, *active + 2 * *get_dimension(&d->viewing_margin, across));
    set_if_unset(outline, *viewing + 2 * *get_dimension(&d->outline_margin, across));
    if (*pitch < character)
        return CHARACTER_PITCH;
    if (abs((cells - 1) * *pitch + character - *active) > cells * ROUNDING_UM)
        return ACTIVE_AREA;
    if (*viewing < *active)
        return VIEWING_AREA;
    return *outline < *viewing || *outline > MAX_SIZE_UM ? OUTLINE : GLASS;
}

static unsigned derive_sizes(description *d, lcd_size default_character) {
    unsigned inconsistent_field = derive_axis(d, true, default_character.width_um);
    return inconsistent_field != GLASS ? inconsistent_field
                                       : derive_axis(d, false, default_character.height_um);
}

static bool load_defaults(description *d, lcd_size *default_character, lcd_problem *error) {
    const lcd_builtin *file = lcd_find_builtin(".defaults", "generic");
    unsigned field_lines[LCD_COUNT_OF(fields)];
    *d = (description){0};
    if (!lcd_parse_record(&schema, file->path, (const char *)file->bytes, file->size, d,
                          field_lines, error))
        return false;
    *default_character = d->module.character;
    d->module.character = (lcd_size){0, 0};
    return true;
}

bool lcd_parse_module(const char *name, const char *bytes, size_t size, lcd_module *module,
                      lcd_problem *error) {
    description d;
    lcd_size default_character;
    unsigned field_lines[LCD_COUNT_OF(fields)];
    if (!load_defaults(&d, &default_character, error) ||
        !lcd_parse_record(&schema, name, bytes, size, &d, field_lines, error))
        return false;

    unsigned inconsistent_field = derive_sizes(&d, default_character);
    if (inconsistent_field != GLASS)
        return LCD_FAIL(
            error,
            "%s:%u: %s does not fit the glass and the other sizes; correct it, or leave "
            "sizes out to have them derived",
            name, field_lines[field_lines[inconsistent_field] ? inconsistent_field : GLASS],
            fields[inconsistent_field].key);
    LCD_AUTO_FREE char *ic = lcd_resolve_table_name(name, d.ic.text);
    bool ok = lcd_load_ic(ic, &d.module.ic, error);
    *module = d.module;
    return ok || LCD_FAIL_IN(error, "%s:%u: ", name, field_lines[IC]);
}

bool lcd_generic_module(const char *ic, const char *size, lcd_module *module, lcd_problem *error) {
    description d;
    lcd_size default_character;
    if (!load_defaults(&d, &default_character, error) ||
        (size && !lcd_parse_glass(size, &d.module.glass, error)) ||
        !lcd_load_ic(ic ? ic : d.ic.text, &d.module.ic, error))
        return false;
    derive_sizes(&d, default_character);
    *module = d.module;
    const lcd_glass *glass = &module->glass;
    bool linear = glass->columns == 16 && glass->rows == 1 && !glass->split;
    (void)snprintf(module->name, sizeof module->name, "generic %ux%u%s", glass->columns,
                   glass->rows, linear ? "-linear" : "");
    return true;
}

bool lcd_load_module(const char *name, lcd_module *module, lcd_problem *error) {
    lcd_table_text text;
    bool ok = lcd_table_open("module", ".module", name, &text, error) &&
              lcd_parse_module(text.path, text.bytes, text.size, module, error);
    lcd_table_close(&text);
    return ok;
}

bool lcd_choose_module(const char *name, const char *ic, const char *size, lcd_module *module,
                       lcd_problem *error) {
    if (!name)
        return lcd_generic_module(ic, size, module, error);
    if (size)
        return LCD_FAIL(error, "a module has its own size; give a module or a size, not both");
    return lcd_load_module(name, module, error) && (!ic || lcd_load_ic(ic, &module->ic, error));
}

bool lcd_get_builtin_module(size_t index, lcd_module *module, lcd_problem *error) {
    const lcd_builtin *file = lcd_get_builtin(".module", index);
    return file ? lcd_parse_module(file->path, (const char *)file->bytes, file->size, module, error)
                : LCD_FAIL(error, "no built-in module has index %zu", index);
}
