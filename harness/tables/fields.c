#include "tables/fields.h"

#include "base/escape.h"
#include "base/memory.h"
#include "base/units.h"
#include "chip/spec.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool is_source_mark(const lcd_line_reader *lines, size_t index) {
    return lcd_is_keyword(lines, index, "S") || lcd_is_keyword(lines, index, "P") ||
           lcd_is_keyword(lines, index, "R") || lcd_is_keyword(lines, index, "A");
}

static bool parse_value(const lcd_field *field, const lcd_line_reader *lines, void *record,
                        lcd_problem *error) {
    void *value = (char *)record + field->offset;
    size_t end = lines->token_count;
    if (field->parse(lcd_join_tokens(lines, 1, end).text, value, error)) {
        /* "100 S" is ambiguous: 100 seconds, or a source mark after a value with no unit. */
        if (field->parse == lcd_parse_time_field && end == 3 &&
            strcmp(lines->tokens[2], "S") == 0 && *(lcd_ps *)value != 0)
            return LCD_FAIL(error, "the time has no unit before its mark; add one, such as ns");
        return true;
    }
    return end > 2 && is_source_mark(lines, end - 1) &&
           field->parse(lcd_join_tokens(lines, 1, end - 1).text, value, error);
}

static bool parse_field(const lcd_schema *schema, const lcd_line_reader *lines, void *record,
                        unsigned *field_lines, lcd_problem *error) {
    for (size_t i = 0; i < schema->count; i++) {
        const lcd_field *field = &schema->fields[i];
        if (!lcd_is_keyword(lines, 0, field->key))
            continue;
        if (field_lines[i] != 0)
            return LCD_FAIL(error, "%s is already on line %u; remove one", field->key,
                            field_lines[i]);
        field_lines[i] = lines->line_number;
        return parse_value(field, lines, record, error) || LCD_FAIL_IN(error, "%s: ", field->key);
    }
    lcd_problem_set(error, "unknown key '%s'; %s has", lines->tokens[0], schema->kind);
    for (size_t i = 0; i < schema->count; i++)
        lcd_problem_append(error, "%s %s", i > 0 ? "," : "", schema->fields[i].key);
    return false;
}

static bool parse_fields(const lcd_schema *schema, lcd_line_reader *lines, void *record,
                         unsigned *field_lines, lcd_problem *error) {
    for (;;) {
        if (!lcd_read_line(lines, error))
            return false;
        if (lines->token_count == 0)
            break;
        if (!parse_field(schema, lines, record, field_lines, error))
            return LCD_FAIL_AT(lines, error);
    }
    for (size_t i = 0; i < schema->count; i++)
        if (schema->fields[i].required && field_lines[i] == 0)
            return LCD_FAIL(error,
                            "%s:%u: the file ends with no '%s' line, which %s needs; add one "
                            "(`lcdsim modules NAME` prints a file to start from)",
                            lines->name, lines->line_number ? lines->line_number : 1,
                            schema->fields[i].key, schema->kind);
    return true;
}

bool lcd_parse_record(const lcd_schema *schema, const char *name, const char *bytes, size_t size,
                      void *record, unsigned *field_lines, lcd_problem *error) {
    lcd_line_reader lines;
    if (!lcd_line_reader_open(&lines, name, bytes, size, error))
        return false;
    memset(field_lines, 0, schema->count * sizeof *field_lines);
    bool ok = parse_fields(schema, &lines, record, field_lines, error);
    lcd_line_reader_close(&lines);
    return ok;
}

bool lcd_parse_name_field(const char *text, void *value, lcd_problem *error) {
    /* Names appear in many messages, so they are escaped once, here. */
    LCD_AUTO_FREE char *escaped = lcd_escape_text(text);
    size_t size = strlen(escaped) + 1;
    bool fits = size > 1 && size <= LCD_NAME_SIZE;
    if (fits)
        memcpy(value, escaped, size);
    return fits || LCD_FAIL(error, "give a name of 1 to %d bytes", LCD_NAME_SIZE - 1);
}

bool lcd_parse_time_field(const char *text, void *value, lcd_problem *error) {
    lcd_ps *time = value;
    if (!lcd_parse_time(text, time, error))
        return false;
    return (*time >= 0 && *time <= 100 * LCD_S) ||
           LCD_FAIL(error, "'%s' is out of range; give a time from 0 to 100 s", text);
}

bool lcd_parse_boolean(const char *text, const char *false_name, const char *true_name, bool *value,
                       lcd_problem *error) {
    unsigned index = 0;
    bool ok = lcd_parse_choice(text, (const char *const[]){false_name, true_name, nullptr}, &index,
                               error);
    *value = index == 1;
    return ok;
}

bool lcd_parse_choice(const char *text, const char *const *choices, unsigned *index,
                      lcd_problem *error) {
    for (*index = 0; choices[*index]; ++*index)
        if (strcasecmp(text, choices[*index]) == 0)
            return true;
    lcd_problem_set(error, "'%s' is not known; write", text);
    for (unsigned i = 0; choices[i]; i++)
        lcd_problem_append(error, "%s %s", i == 0 ? "" : choices[i + 1] ? "," : " or", choices[i]);
    return false;
}
