/* Parses the lines before the data in a CSV file: titles, comments and column headings. */
#include "base/memory.h"
#include "sources/trace/csv/internal.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The minimum number of fields that identifies a data row, with and without headings. */
enum { MIN_COLUMNS = 3, MIN_UNNAMED_COLUMNS = 6 };

static void replace_string(char **destination, const char *text) {
    free(*destination);
    *destination = lcd_format("%s", text);
}

static bool is_number(const char *text) {
    return isdigit((unsigned char)text[strspn(text, "'+-.,\xE2\x88\x92")]);
}

static bool is_value(const char *text) {
    return is_number(text) || strspn(text, "01xXzZhHlL") == strlen(text) ||
           strcasecmp(text, "true") == 0 || strcasecmp(text, "false") == 0;
}

/* Returns whether `fields` is a data row. Under a quarter of its fields may be text, such as a
 * comment column. */
static bool is_data_row(const csv_fields *fields) {
    size_t numbered = 0;
    size_t name_count = 0;
    for (size_t i = 0; i < fields->count; i++) {
        name_count += !is_value(fields->texts[i]);
        numbered += i > 0 && strtol(fields->texts[i], nullptr, 10) >
                                 strtol(fields->texts[i - 1], nullptr, 10);
    }
    /* An ascending sequence such as 0,1,2,3,4,5 is a row of channel names. */
    return fields->count >= MIN_COLUMNS && 4 * name_count < fields->count &&
           (fields->count < MIN_UNNAMED_COLUMNS || numbered + 2 < fields->count);
}

static void split_names(csv_reader *csv, const char *line, char separator) {
    replace_string(&csv->name_storage, line ? line : "");
    csv_split(csv->name_storage, separator, &csv->names);
    /* Rigol's MSO5000 appends settings to its headings: "t0 = -0.005s, tInc = 1e-05". */
    csv_fields *names = &csv->names;
    while (names->count > 1 && names->count <= TRACE_MAX_COLUMNS &&
           strchr(names->texts[names->count - 1], '='))
        names->count--;
}

static bool is_unit(const char *text) {
    int exponent = 0;
    text += strspn(text, "[(");
    return parse_time_unit(text, strcspn(text, "])"), &exponent);
}

static bool has_only_labels(const csv_fields *names) {
    for (size_t i = 0; i < names->count; i++)
        if (strcasecmp(names->texts[i], "logic") == 0)
            return true;
    return false;
}

/* sigrok labels its columns `logic` or not at all, and lists their names in a comment. A time
 * column may precede them, and a trigger column may follow. */
static void apply_sigrok_channel_names(csv_reader *csv, const char *channels, bool is_labelled) {
    const char *first = is_labelled ? csv->names.texts[0] : "";
    size_t listed = 1;
    for (const char *c = channels; *c; c++)
        listed += *c == ',';
    bool has_time = is_labelled ? is_unit(first) || strcasecmp(first, "samples") == 0 ||
                                      strcasecmp(first, "time") == 0
                                : csv->row.count > listed;
    LCD_AUTO_FREE char *line = lcd_format("%s%s%s%s",
                                          !has_time     ? ""
                                          : is_labelled ? first
                                                        : "Time",
                                          has_time ? "," : "", channels,
                                          csv->row.count > listed + has_time ? ",Trigger" : "");
    split_names(csv, line, ',');
}

static void number_columns(csv_reader *csv) {
    enum { NAME_SIZE = 16 };
    free(csv->name_storage);
    csv->name_storage = lcd_allocate(csv->row.count, NAME_SIZE);
    csv->names.count = csv->row.count;
    for (unsigned i = 0; i < csv->row.count; i++) {
        csv->names.texts[i] = csv->name_storage + i * NAME_SIZE;
        (void)snprintf(csv->names.texts[i], NAME_SIZE, "column%u", (i + 1) % 100000);
    }
}

static bool try_heading_line(csv_reader *csv, const char *line) {
    split_names(csv, line, csv->separator);
    return csv->names.count == csv->row.count;
}

static bool has_signal_name(const csv_reader *csv) {
    const csv_fields *fields = &csv->row;
    for (size_t i = 0; i < fields->count && i < TRACE_MAX_COLUMNS; i++)
        if (!is_value(fields->texts[i]) && csv->reader->sink->is_signal_name(fields->texts[i]))
            return true;
    return false;
}

/* Sets the column names from the preamble. Returns whether csv->row is the first data row. */
static bool find_names(csv_reader *csv, const csv_preamble *preamble) {
    const char *comment = preamble->comment ? preamble->comment : "";
    split_names(csv, preamble->title, csv->separator);
    bool is_named = csv->names.count == csv->row.count || preamble->subtitle ||
                    (csv->names.count > MIN_COLUMNS && csv->row.count > MIN_COLUMNS);
    if (preamble->channels && (!is_named || has_only_labels(&csv->names))) {
        apply_sigrok_channel_names(csv, preamble->channels, is_named);
        return true;
    }
    if (is_named || try_heading_line(csv, comment + strspn(comment, " \t;#%/")))
        return true;
    number_columns(csv);
    return csv->row.count >= MIN_UNNAMED_COLUMNS;
}

/* Returns whether every field after the first is a value or hexadecimal digits. */
static bool are_hex_values(const csv_fields *fields) {
    for (size_t i = 1; i < fields->count && i < TRACE_MAX_COLUMNS; i++) {
        const char *text = fields->texts[i];
        if (!is_value(text) && text[strspn(text, "0123456789abcdefABCDEFh")])
            return false;
    }
    return fields->count > 1;
}

typedef enum { TITLE, SUBTITLE, FIRST_ROW } line_kind;

static line_kind classify_fields(csv_reader *csv, const csv_preamble *preamble) {
    const char *title = preamble->title;
    bool is_under_headings = title && strchr(title, csv->separator);
    if (is_under_headings && !preamble->subtitle && csv_is_subtitle(&csv->row) &&
        !has_signal_name(csv))
        return SUBTITLE;
    bool has_values = is_data_row(&csv->row) && !has_signal_name(csv);
    if (!has_values && is_under_headings && is_number(csv->row.texts[0]))
        has_values =
            preamble->subtitle || (try_heading_line(csv, title) && are_hex_values(&csv->row));
    return has_values && find_names(csv, preamble) ? FIRST_ROW : TITLE;
}

/* Classifies a copy of the current line, as splitting modifies it. */
static line_kind classify_line(csv_reader *csv, const csv_preamble *preamble) {
    if (preamble->title && !preamble->subtitle &&
        csv_is_vivado_radix_row(preamble->title, csv->lines.text))
        return SUBTITLE;
    LCD_AUTO_FREE char *copy = lcd_format("%s", csv->lines.text);
    csv->separator = csv_detect_separator(copy);
    /* All the channels may be in one number. */
    if (csv->separator == ' ' && strchr(copy, ',') && preamble->title &&
        strchr(preamble->title, ','))
        csv->separator = ',';
    csv_split(copy, csv->separator, &csv->row);
    return classify_fields(csv, preamble);
}

static bool find_first_row(csv_reader *csv, csv_preamble *preamble) {
    trace_reader *reader = csv->reader;
    while (csv_read_line(&csv->lines)) {
        char *line = csv->lines.text;
        if (reader->input.line > TRACE_MAX_TITLE_LINES)
            return LCD_FAIL(reader->error,
                            "no row of values comes within the limit of %d lines; check that this "
                            "is a VCD, FST, sigrok .sr or CSV file",
                            TRACE_MAX_TITLE_LINES);
        if (!line[strspn(line, " \t\r,;")])
            continue;
        bool is_comment = csv_is_comment(line);
        line_kind kind = is_comment ? TITLE : classify_line(csv, preamble);
        if (kind == FIRST_ROW) {
            csv->first_line = reader->input.line;
            csv_split(line, csv->separator, &csv->row);
            return true;
        }
        csv_parse_preamble_line(csv, preamble, line);
        if (!is_comment && kind == TITLE) {
            free(preamble->subtitle);
            preamble->subtitle = nullptr;
        }
        replace_string(is_comment      ? &preamble->comment
                       : kind == TITLE ? &preamble->title
                                       : &preamble->subtitle,
                       line);
    }
    if (reader->input.failed)
        return false;
    reader->input.line = 0;
    return LCD_FAIL(
        reader->error,
        "this is not VCD, FST or sigrok .sr, and as CSV it has no row of values; export "
        "the raw channels, with a column for each");
}

static bool check_column_count(const csv_reader *csv) {
    return (csv->row.count <= TRACE_MAX_COLUMNS && csv->names.count <= TRACE_MAX_COLUMNS) ||
           LCD_FAIL(csv->reader->error,
                    "there are more columns than the limit of %d; export fewer channels",
                    TRACE_MAX_COLUMNS);
}

bool csv_read_header(csv_reader *csv) {
    csv_preamble preamble = {0};
    bool ok = find_first_row(csv, &preamble) && check_column_count(csv) &&
              csv_apply_dialect(csv, &preamble);
    free(preamble.title);
    free(preamble.subtitle);
    free(preamble.comment);
    free(preamble.channels);
    for (size_t i = 0; i < preamble.group_count; i++)
        free(preamble.groups[i]);
    return ok;
}
