/* Infers the width and radix of a CSV column from its values, where its heading omits them. */
#include "base/memory.h"
#include "sources/trace/csv/values.h"

#include <stdlib.h>

/* Bounds on the look-ahead, which keep its cost small on a long file. */
enum { MAX_CHANGED_ROWS = 100000, MAX_BYTES = 1 << 28 };

static const unsigned radixes[] = {16, 10, 2, 8};
static const uint32_t widths[] = {4, 8, 16, 32, 64};

/* Evidence for one column. `excluded` has, for each width, a mask of the `radixes` that its values
 * rule out. */
typedef struct {
    bool is_undecided;
    bool is_bus;
    uint8_t excluded[LCD_COUNT_OF(widths)];
    char example[24]; /* the first value that needed a radix */
} column_evidence;

enum { ALL_RADIXES = (1 << LCD_COUNT_OF(radixes)) - 1 };

/* Records one value of a column. Returns whether the column is decided. */
typedef bool (*value_observer)(column_evidence *evidence, const csv_column *column,
                               const char *text);

static bool rewind_to_first_row(csv_reader *csv) {
    trace_input *input = &csv->reader->input;
    if (input->failed || !input_restart(input))
        return false;
    csv->lines = csv_open_lines(csv->reader);
    do {
        if (!csv_read_line(&csv->lines))
            return !input->failed &&
                   LCD_FAIL(csv->reader->error, "the file changed while it was read; try again");
    } while (input->line < csv->first_line);
    csv_split(csv->lines.text, csv->separator, &csv->row);
    return true;
}

/* Reads the next row that differs from `*last` in more than a leading timestamp. Returns false if
 * there is none. */
static bool read_changed_row(csv_reader *csv, char **last, int64_t *remaining_bytes) {
    while (*remaining_bytes > 0 && !reader_would_block(csv->reader) && csv_read_line(&csv->lines)) {
        char *line = csv->lines.text;
        const char *part = csv->time_column == 0 ? strchr(line, csv->separator) : line;
        *remaining_bytes -= (int64_t)csv->lines.length + 1;
        if (!part || (*last && strcmp(part, *last) == 0) || csv_has_no_values(line) ||
            csv->lines.may_be_truncated)
            continue;
        size_t size = strlen(part) + 1;
        *last = memcpy(lcd_reallocate(*last, size, 1), part, size);
        csv_split(line, csv->separator, &csv->row);
        return true;
    }
    return false;
}

static bool scan_rows(csv_reader *csv, column_evidence *columns, value_observer observe,
                      bool is_bounded) {
    LCD_AUTO_FREE char *last = nullptr;
    int64_t remaining_bytes = is_bounded ? MAX_BYTES : INT64_MAX;
    bool must_rewind = false;
    for (size_t rows = 0; !is_bounded || rows < MAX_CHANGED_ROWS; rows++) {
        bool has_undecided = false;
        for (size_t i = 0; i < csv->names.count; i++) {
            if (columns[i].is_undecided && i < csv->row.count)
                columns[i].is_undecided =
                    !observe(&columns[i], &csv->columns[i], csv->row.texts[i]);
            has_undecided |= columns[i].is_undecided;
        }
        must_rewind |= has_undecided;
        if (!has_undecided || !read_changed_row(csv, &last, &remaining_bytes))
            break;
    }
    return !must_rewind || rewind_to_first_row(csv);
}

static void exclude_radixes(uint8_t *excluded, const char *text, uint32_t width) {
    for (size_t i = 0; i < LCD_COUNT_OF(radixes); i++)
        if (!(*excluded >> i & 1) && !csv_matches_radix(text, radixes[i], width))
            *excluded |= (uint8_t)(1U << i);
}

/* Widths */

static bool observe_width(column_evidence *evidence, const csv_column *column, const char *text) {
    trace_levels bits;
    if (csv_parse_value(text, NO_RADIX, 1, &bits))
        return false;
    evidence->is_bus = true;
    bool matches_no_width = true;
    for (size_t i = 0; i < LCD_COUNT_OF(widths); i++) {
        if (column->radix == NO_RADIX)
            exclude_radixes(&evidence->excluded[i], text, widths[i]);
        else if (!csv_parse_value(text, column->radix, widths[i], &bits))
            evidence->excluded[i] = ALL_RADIXES;
        matches_no_width &= evidence->excluded[i] == ALL_RADIXES;
    }
    return matches_no_width;
}

bool csv_infer_widths(csv_reader *csv) {
    LCD_AUTO_FREE column_evidence *columns = lcd_allocate(csv->names.count, sizeof *columns);
    for (size_t i = 0; i < csv->names.count; i++)
        columns[i].is_undecided = csv->columns[i].width == 0 && !csv->columns[i].is_hidden;
    bool ok = scan_rows(csv, columns, observe_width, true);
    for (size_t i = 0; i < csv->names.count; i++)
        for (size_t j = LCD_COUNT_OF(widths); columns[i].is_bus && j-- > 0;)
            if (columns[i].excluded[j] != ALL_RADIXES)
                csv->columns[i].width = widths[j];
    return ok;
}

/* Radixes */

static unsigned get_remaining_radixes(const column_evidence *evidence) {
    return ALL_RADIXES & ~(unsigned)evidence->excluded[0];
}

static bool observe_radix(column_evidence *evidence, const csv_column *column, const char *text) {
    if (!evidence->example[0] && strlen(text) > 2 && text[0] == '0' && (text[1] | 0x20) == 'x')
        return true;
    if (!evidence->example[0] && !csv_needs_no_radix(text, column->width))
        (void)snprintf(evidence->example, sizeof evidence->example, "%s", text);
    exclude_radixes(&evidence->excluded[0], text, column->width);
    return __builtin_popcount(get_remaining_radixes(evidence)) <= 1;
}

static bool resolve_radix(csv_reader *csv, size_t column, const column_evidence *evidence) {
    trace_reader *reader = csv->reader;
    const char *name = csv->names.texts[column];
    unsigned remaining = get_remaining_radixes(evidence);
    /* A value that is invalid in every radix is reported later, at its line. */
    if (!evidence->example[0] || remaining == 0)
        return true;
    unsigned first = radixes[__builtin_ctz(remaining)];
    unsigned others = remaining & (remaining - 1);
    csv->columns[column].radix = others && csv->default_radix ? csv->default_radix : first;
    if (!others && !reader->selection.is_trial)
        reader_add_note(reader,
                        "the column '%.60s' is read as %s, the only radix that fits its values",
                        name, get_radix_name(first));
    if (!others || csv->default_radix)
        return true;
    lcd_problem *error = reader->selection.is_trial ? &reader->deferred_error : reader->error;
    lcd_problem_set(
        error,
        "the values in the column '%.60s', such as %s, may be %s or %s%s; select one with "
        "--radix hex, dec, oct or bin",
        name, evidence->example, get_radix_name(first),
        get_radix_name(radixes[__builtin_ctz(others)]),
        csv->has_radix_row ? ", and the radix row does not have one valid radix for each column"
                           : "");
    reader->input.line = reader->selection.is_trial ? reader->input.line : 0;
    return reader->selection.is_trial;
}

bool csv_infer_radixes(csv_reader *csv) {
    const trace_selection *watch = &csv->reader->selection;
    LCD_AUTO_FREE column_evidence *columns = lcd_allocate(csv->names.count, sizeof *columns);
    for (uint64_t remaining = watch->used & ~watch->optional; remaining;
         remaining &= remaining - 1) {
        size_t i = (uint32_t)watch->channels[get_first_channel(remaining)].id;
        columns[i].is_undecided = csv->columns[i].width > 1 && csv->columns[i].radix == NO_RADIX;
    }
    bool ok = scan_rows(csv, columns, observe_radix, watch->is_trial || csv->default_radix);
    for (size_t i = 0; i < csv->names.count && ok; i++)
        ok = resolve_radix(csv, i, &columns[i]);
    return ok;
}
