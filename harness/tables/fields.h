/* The format that IC, module and backpack tables share: lines of `key value [source mark]`. Each
 * function returns false on an error. */
#ifndef LCDSIM_FIELDS_H
#define LCDSIM_FIELDS_H

#include "base/line_reader.h"

typedef struct {
    const char *key;
    /* Its error gives only the cause; the caller prefixes the key and the line. */
    bool (*parse)(const char *text, void *value, lcd_problem *error);
    size_t offset; /* of the value in the record */
    bool required;
} lcd_field;

typedef struct {
    const char *kind; /* "IC table" */
    const lcd_field *fields;
    size_t count;
} lcd_schema;

/* Parses the file contents `bytes` into `record`. `field_lines` receives the line number of each
 * field, or 0 if it is absent. */
bool lcd_parse_record(const lcd_schema *schema, const char *name, const char *bytes, size_t size,
                      void *record, unsigned *field_lines, lcd_problem *error);

/* Parses a name into `value`, a char[LCD_NAME_SIZE]. */
bool lcd_parse_name_field(const char *text, void *value, lcd_problem *error);
/* Parses a time from 0 to 100 s into `value`, an lcd_ps. */
bool lcd_parse_time_field(const char *text, void *value, lcd_problem *error);

/* Sets `*index` to the position of `text` in the null-terminated `choices`, ignoring case. */
bool lcd_parse_choice(const char *text, const char *const *choices, unsigned *index,
                      lcd_problem *error);

/* Sets `*value` to whether `text` is `true_name` rather than `false_name`. */
bool lcd_parse_boolean(const char *text, const char *false_name, const char *true_name, bool *value,
                       lcd_problem *error);

#endif
