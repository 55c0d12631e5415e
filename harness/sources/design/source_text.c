#include "sources/design/source_text.h"

#include "base/array.h"
#include "base/line_reader.h"
#include "base/memory.h"
#include "base/path.h"
#include "base/strings.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

constexpr double MAX_RATE_HZ = 2e9;
constexpr size_t MAX_LINE_LENGTH = 200;

typedef struct {
    char *path, *text, *failure;
} translation;

static LCD_ARRAY(translation) translations;

void register_translation(const char *path, char *text, const char *failure) {
    *LCD_ARRAY_APPEND(translations) =
        (translation){lcd_copy_string(path), text, lcd_copy_string(failure)};
}

void free_translations(void) {
    FOR_EACH (translation, each, translations) {
        free(each->path);
        free(each->text);
        free(each->failure);
    }
    free(translations.items);
    translations = (typeof(translations)){};
}

static const translation *find_translation(const char *path) {
    FOR_EACH (translation, each, translations)
        if (strcmp(each->path, path) == 0)
            return each;
    return nullptr;
}

bool check_translation(const char *path, lcd_problem *error) {
    const translation *found = find_translation(path);
    return !found || !found->failure || LCD_FAIL(error, "%s", found->failure);
}

char *read_source_text(const char *path) {
    const translation *found = find_translation(path);
    return found ? lcd_copy_string(found->text) : lcd_read_text_file(path);
}

bool is_identifier_character(char character) {
    return isalnum((unsigned char)character) || character == '_';
}

const char *find_after_identifier(const char *text, const char *identifier) {
    size_t length = strlen(identifier);
    for (const char *cursor = text; *cursor; cursor++)
        if (strncasecmp(cursor, identifier, length) == 0 &&
            !is_identifier_character(cursor[length]) &&
            (cursor == text || !is_identifier_character(cursor[-1])))
            return cursor + length;
    return nullptr;
}

int64_t parse_rate(const char *text, const char *unit) {
    static const struct {
        const char *name;
        double scale;
    } units[] = {{"MHz", 1e6}, {"M", 1e6},   {"kHz", 1e3}, {"Hz", 1},
                 {"ns", -1e9}, {"us", -1e6}, {"ps", -1e12}};
    char *end = nullptr;
    double number = strtod(text + strspn(text, " \t=\"{"), &end);
    end += strspn(end, " \t");
    size_t unit_length = 0;
    while (isalpha((unsigned char)end[unit_length]))
        unit_length++;
    double scale = 0;
    for (size_t i = 0; i < LCD_COUNT_OF(units); i++)
        if (lcd_is_in_token_list(end, unit_length, units[i].name) ||
            (scale == 0 && unit && strcmp(unit, units[i].name) == 0))
            scale = units[i].scale;
    double hz = !(number > 0) ? 0 : scale < 0 ? -scale / number : scale * number;
    if (!(hz >= 1 && hz <= MAX_RATE_HZ))
        return 0;
    /* A rounded period such as 83.33 ns means 12 MHz. */
    double whole_mhz = (double)(int64_t)(hz / 1e6 + 0.5) * 1e6;
    bool is_rounded = scale < 0 && hz > whole_mhz * 0.9995 && hz < whole_mhz * 1.0005;
    return (int64_t)(is_rounded ? whole_mhz : hz + 0.5);
}

int64_t parse_comment_rate(const char *comment) {
    int64_t found = 0;
    for (const char *cursor = comment; *cursor; cursor++) {
        bool starts_number =
            isdigit((unsigned char)*cursor) &&
            (cursor == comment || (!is_identifier_character(cursor[-1]) && cursor[-1] != '.'));
        int64_t hz = starts_number ? parse_rate(cursor, nullptr) : 0;
        if (hz != 0 && found != 0 && hz != found)
            return 0;
        found = hz != 0 ? hz : found;
    }
    return found;
}

lcd_string_list read_text_lines(const char *path) {
    lcd_string_list lines = {};
    lcd_problem ignored = {};
    LCD_AUTO_FREE char *text =
        find_translation(path) ? read_source_text(path) : lcd_read_normalized_text(path, &ignored);
    for (const char *cursor = text; cursor && *cursor; cursor += *cursor == '\n') {
        size_t length = strcspn(cursor, "\n");
        LCD_STRING_LIST_ADD(&lines, "%.*s", (int)length, cursor);
        cursor += length;
    }
    return lines;
}

char *read_source_line(const char *path, unsigned number) {
    LCD_AUTO_FREE char *text = lcd_read_text_file(path);
    const char *line = text ? text : "";
    for (; *line && number > 1; line++)
        number -= *line == '\n';
    line += strspn(line, " \t");
    size_t length = strcspn(line, "\n");
    while (length > 0 && isspace((unsigned char)line[length - 1]))
        length--;
    return lcd_replace_character(
        lcd_format("%.*s", (int)(length < MAX_LINE_LENGTH ? length : MAX_LINE_LENGTH), line), '\t',
        ' ');
}
