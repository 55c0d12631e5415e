#include "base/memory.h"
#include "messages/describe.h"
#include "sources/trace/csv/body.h"
#include "sources/trace/csv/values.h"

#include <stdlib.h>

static bool fail_invalid_value(const csv_reader *csv, size_t column) {
    const csv_column *type = &csv->columns[column];
    if (type->width > 1 && type->is_radix_declared)
        return LCD_FAIL(csv->reader->error,
                        "'%.40s' in the column '%.60s' is not a value of %u bits in %s, the radix "
                        "that the header gives; correct the header, or export the file again",
                        csv->row.texts[column], csv->names.texts[column], (unsigned)type->width,
                        get_radix_name(type->radix));
    return LCD_FAIL(csv->reader->error, "'%.40s' in the column '%.60s' is not %s",
                    csv->row.texts[column], csv->names.texts[column],
                    csv->columns[column].width == 1
                        ? "0 or 1; export digital channels, not analog ones, and head a bus like "
                          "DB[7:0]"
                        : "a value of the bus; write 0x3F, or give its radix with --radix");
}

static bool parse_levels(csv_body *body) {
    const csv_reader *csv = body->csv;
    const trace_selection *watch = &body->reader->selection;
    trace_levels *levels = &body->levels;
    *levels = (trace_levels){0};
    for (size_t i = 0; i < body->watched_count; i++) {
        size_t index = body->watched[i];
        const csv_column *column = &csv->columns[index];
        trace_levels bits;
        if (!csv_parse_value(csv->row.texts[index], column->radix, column->width, &bits)) {
            if (!watch->is_trial && (body->channels[index] & ~watch->optional))
                return fail_invalid_value(csv, index);
            bits = (trace_levels){.x = UINT64_MAX};
        }
        for (uint64_t remaining = body->channels[index]; remaining; remaining &= remaining - 1) {
            unsigned channel = get_first_channel(remaining);
            uint64_t bit =
                watch->channels[channel].bit + (watch->channels[channel].id >> CSV_BIT_INDEX_SHIFT);
            levels->level |= (bits.level >> bit & 1) << channel;
            levels->x |= (bits.x >> bit & 1) << channel;
            levels->z |= (bits.z >> bit & 1) << channel;
        }
    }
    return true;
}

static bool has_all_columns(const csv_reader *csv) {
    return csv->row.count <= csv->names.count && csv->row.total_count >= csv->names.count;
}

static bool parse_row(csv_body *body) {
    const csv_reader *csv = body->csv;
    lcd_problem *error = body->reader->error;
    if (!has_all_columns(csv))
        return LCD_FAIL(
            error, "the row has %zu values for %zu columns; correct it, or export the file again",
            csv->row.count, csv->names.count);
    lcd_ps time = 0;
    bool has_time = csv->clock == CSV_BY_ROW
                        ? csv_get_sample_time(csv, body->rows, &time)
                        : csv_parse_time(csv, csv->row.texts[csv->time_column], &time);
    if (!has_time || !parse_levels(body))
        return false;
    if (body->rows > 0 && time < body->now)
        return LCD_FAIL(error,
                        "time runs backwards, from %s to %s; sort the rows by time, or export the "
                        "file again",
                        lcd_describe_time(body->now).text, lcd_describe_time(time).text);
    bool opens_window = body->rows > 0 && csv->window_column != CSV_NO_COLUMN &&
                        strcmp(csv->row.texts[csv->window_column], "0") == 0;
    csv_advance_time(body, time);
    return !opens_window || reader_emit_gap(body->reader, time);
}

/* Editors may omit the final line ending, so such a row is truncated only if it is short. */
static bool is_row_truncated(csv_body *body) {
    const csv_reader *csv = body->csv;
    if (!has_all_columns(csv))
        return csv->lines.may_be_truncated && csv->row.count < csv->names.count;
    size_t previous_length = body->last_value_length;
    body->last_value_length = strlen(csv->row.texts[csv->names.count - 1]);
    return csv->lines.may_be_truncated && body->last_value_length < previous_length;
}

static bool process_row(csv_body *body) {
    body->reader->is_truncated = is_row_truncated(body);
    return body->reader->is_truncated ||
           (parse_row(body) && reader_emit_change(body->reader, body->now, &body->levels));
}

static bool process_line(csv_body *body) {
    csv_reader *csv = body->csv;
    if (!csv_check_line(&csv->lines))
        return false;
    if (csv_has_no_values(csv->lines.text))
        return true;
    csv_copy_pattern(body);
    csv_split(csv->lines.text, csv->separator, &csv->row);
    if (!process_row(body))
        return false;
    csv_mark_pattern(body);
    return csv_parse_fast(body);
}

static bool process_rows(csv_body *body) {
    if (!process_row(body))
        return false;
    while (csv_read_line(&body->csv->lines))
        if (!process_line(body))
            return false;
    return !body->reader->input.failed && reader_finish(body->reader, body->now);
}

bool csv_read_rows(csv_reader *csv) {
    const trace_selection *watch = &csv->reader->selection;
    LCD_AUTO_FREE csv_body *body = lcd_allocate(1, sizeof *body);
    body->csv = csv;
    body->reader = csv->reader;
    for (uint64_t remaining = watch->used; remaining; remaining &= remaining - 1) {
        size_t column = (uint32_t)watch->channels[get_first_channel(remaining)].id;
        if (body->channels[column] == 0)
            body->watched[body->watched_count++] = column;
        body->channels[column] |= UINT64_C(1) << get_first_channel(remaining);
    }
    csv_prepare_fast_path(body);
    reader_commit(csv->reader);
    return process_rows(body);
}
