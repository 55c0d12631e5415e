#include "tables/backpack_table.h"

#include "base/units.h"
#include "tables/builtin.h"
#include "tables/fields.h"

#include <string.h>
#include <strings.h>

static bool parse_expander(const char *text, void *value, lcd_problem *error) {
    static const char *const names[] = {"PCF8574", "PCF8574A", "MCP23008", nullptr};
    static const lcd_expander_kind kinds[] = {LCD_PCF8574, LCD_PCF8574, LCD_MCP23008};
    unsigned index = 0;
    if (!lcd_parse_choice(text, names, &index, error))
        return false;
    *(lcd_expander_kind *)value = kinds[index];
    return true;
}

static bool parse_clock_rate(const char *text, void *value, lcd_problem *error) {
    return lcd_parse_frequency(text, nullptr, value, error);
}

/* The bus */

/* Returns whether the line consists of `key`, `count` values and a source mark. */
static bool has_values(const lcd_line_reader *lines, const char *key, size_t count) {
    return lcd_is_keyword(lines, 0, key) && lines->token_count == count + 2;
}

static bool parse_mode(const lcd_line_reader *lines, lcd_i2c_mode *mode, lcd_problem *error) {
    bool ok = lcd_parse_name_field(lines->tokens[1], mode->name, error) &&
              parse_clock_rate(lines->tokens[2], &mode->scl_max_hz, error);
    for (unsigned i = 0; ok && i < LCD_I2C_INTERVALS; i++)
        ok = lcd_parse_time_field(lines->tokens[3 + i], &mode->minimum[i], error);
    return ok;
}

static bool read_expander(const lcd_line_reader *lines, lcd_expander_limits *limits,
                          lcd_problem *error) {
    return parse_clock_rate(lines->tokens[2], &limits->rated_hz, error) &&
           lcd_parse_time_field(lines->tokens[3], &limits->max_spike, error) &&
           lcd_parse_time_field(lines->tokens[4], &limits->min_intervals[LCD_I2C_LOW], error) &&
           lcd_parse_time_field(lines->tokens[5], &limits->min_intervals[LCD_I2C_HIGH], error);
}

static bool parse_limit(const lcd_line_reader *lines, lcd_i2c_limits *limits, lcd_problem *error) {
    lcd_expander_kind kind = LCD_PCF8574;
    if (has_values(lines, "mode", 2 + LCD_I2C_INTERVALS) && limits->mode_count < LCD_MAX_I2C_MODES)
        return parse_mode(lines, &limits->modes[limits->mode_count++], error);
    if (has_values(lines, "expander", 5))
        return parse_expander(lines->tokens[1], &kind, error) &&
               read_expander(lines, &limits->expanders[kind], error);
    return LCD_FAIL(error, "this is no mode or expander; write it as the others are");
}

bool lcd_load_i2c_limits(lcd_i2c_limits *limits, lcd_problem *error) {
    const lcd_builtin *file = lcd_find_builtin(".limits", "i2c");
    lcd_line_reader lines;
    *limits = (lcd_i2c_limits){0};
    if (!lcd_line_reader_open(&lines, file->path, (const char *)file->bytes, file->size, error))
        return false;
    bool ok = true;
    while (ok && (ok = lcd_read_line(&lines, error)) && lines.token_count > 0)
        ok = parse_limit(&lines, limits, error) || LCD_FAIL_AT(&lines, error);
    lcd_line_reader_close(&lines);
    return ok;
}

bool lcd_parse_address(const char *text, uint8_t *address, lcd_problem *error) {
    int64_t value = 0;
    if (!lcd_parse_integer(text, 0, UINT8_MAX, &value, error))
        value = 0;
    *address = (uint8_t)value;
    if (lcd_expander_has_address(LCD_PCF8574, *address))
        return true;
    lcd_problem_set(error,
                    "'%s' is not a backpack's address; write one from 0x20 to 0x27, or "
                    "0x38 to 0x3F",
                    text);
    if (lcd_expander_has_address(LCD_PCF8574, *address >> 1U))
        lcd_problem_append(error, " (without its R/W bit, this one is 0x%02X)", *address >> 1);
    return false;
}

/* Pin maps */

/* Parses an expander pin: "3", or the datasheets' "P3" or "GP3". */
static bool parse_pin(const char *text, void *value, lcd_problem *error) {
    const char *digit = text + (strncasecmp(text, "GP", 2) == 0 ? 2 : strspn(text, "Pp") == 1);
    if (*digit < '0' || *digit > '7' || digit[1])
        return LCD_FAIL(error, "'%s' is not a pin of the expander; write its number, 0 to 7", text);
    *(uint8_t *)value = (uint8_t)(1 << (*digit - '0'));
    return true;
}

static bool parse_optional_pin(const char *text, void *value, lcd_problem *error) {
    if (strcasecmp(text, "none") == 0 || parse_pin(text, value, error))
        return true;
    lcd_problem_append(error, ", or none");
    return false;
}

static bool parse_backlight_polarity(const char *text, void *value, lcd_problem *error) {
    return lcd_parse_boolean(text, "high", "low", value, error);
}

#define OFFSET(member) offsetof(lcd_backpack_map, member)
#define WIRE(wire, key, parse, required) [wire] = {key, parse, OFFSET(pins[wire]), required}

static const lcd_field fields[] = {
    WIRE(LCD_WIRE_RS, "rs", parse_pin, true),
    WIRE(LCD_WIRE_RW, "rw", parse_optional_pin, false),
    WIRE(LCD_WIRE_E, "e", parse_pin, true),
    WIRE(LCD_WIRE_E2, "e2", parse_optional_pin, false),
    WIRE(LCD_WIRE_DB4, "db4", parse_pin, true),
    WIRE(LCD_WIRE_DB5, "db5", parse_pin, true),
    WIRE(LCD_WIRE_DB6, "db6", parse_pin, true),
    WIRE(LCD_WIRE_DB7, "db7", parse_pin, true),
    WIRE(LCD_WIRE_BACKLIGHT, "backlight", parse_optional_pin, false),
    {"backlight-on", parse_backlight_polarity, OFFSET(backlight_on_low), false},
    {"name", lcd_parse_name_field, OFFSET(name), true},
    {"expander", parse_expander, OFFSET(expander), true},
    {"scl-max", parse_clock_rate, OFFSET(scl_max_hz), false},
};

static const lcd_schema schema = {"a backpack's table", fields, LCD_COUNT_OF(fields)};

static bool check_pins(const char *name, const lcd_backpack_map *map, const unsigned *field_lines,
                       lcd_problem *error) {
    for (lcd_backpack_wire wire = 0; wire < LCD_WIRES; wire++)
        for (lcd_backpack_wire other = 0; other < LCD_WIRES; other++)
            if ((map->pins[wire] & map->pins[other]) && field_lines[other] < field_lines[wire])
                return LCD_FAIL(error,
                                "%s:%u: %s is on pin %d, which line %u gives to %s; give each a "
                                "pin of its own",
                                name, field_lines[wire], fields[wire].key,
                                __builtin_ctz(map->pins[wire]), field_lines[other],
                                fields[other].key);
    return true;
}

bool lcd_parse_backpack(const char *name, const char *bytes, size_t size, lcd_backpack_map *map,
                        lcd_problem *error) {
    unsigned field_lines[LCD_COUNT_OF(fields)];
    lcd_i2c_limits limits;
    *map = (lcd_backpack_map){0};
    if (!lcd_parse_record(&schema, name, bytes, size, map, field_lines, error) ||
        !check_pins(name, map, field_lines, error) || !lcd_load_i2c_limits(&limits, error))
        return false;
    if (map->scl_max_hz == 0)
        map->scl_max_hz = limits.expanders[map->expander].rated_hz;
    return true;
}

bool lcd_load_backpack(const char *name, lcd_backpack_map *map, lcd_problem *error) {
    lcd_table_text text;
    bool ok = lcd_table_open("backpack", ".backpack", name, &text, error) &&
              lcd_parse_backpack(text.path, text.bytes, text.size, map, error);
    lcd_table_close(&text);
    return ok;
}

bool lcd_load_backpacks(lcd_backpack_map maps[LCD_MAX_BACKPACKS], size_t *count,
                        lcd_problem *error) {
    const lcd_builtin *file = nullptr;
    for (*count = 0; (file = lcd_get_builtin(".backpack", *count)); ++*count) {
        if (*count == LCD_MAX_BACKPACKS)
            return LCD_FAIL(error, "%s: too many backpacks; raise LCD_MAX_BACKPACKS", file->path);
        if (!lcd_parse_backpack(file->path, (const char *)file->bytes, file->size, &maps[*count],
                                error))
            return false;
    }
    return true;
}
