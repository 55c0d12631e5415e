#include "sources/trace/csv/body.h"
#include "sources/trace/scan.h"

void csv_prepare_fast_path(csv_body *body) {
    const csv_reader *csv = body->csv;
    if (csv->origin < -LCD_TIME_MAX || csv->origin > LCD_TIME_MAX)
        return;
    for (int decimals = 0; decimals <= CSV_MAX_DIGITS; decimals++) {
        int exponent = csv->unit.exponent - decimals;
        int64_t factor = 0;
        int64_t divisor = 0;
        lcd_ps digit_ps = LCD_S;
        lcd_decimal_scale(csv->unit, -decimals, LCD_S, &digit_ps);
        if (lcd_decimal_scale((lcd_decimal){csv->unit.digits, exponent > 0 ? exponent : 0}, 0,
                              LCD_TIME_MAX, &factor) &&
            lcd_decimal_scale((lcd_decimal){1, exponent < 0 ? -exponent : 0}, 0, LCD_TIME_MAX,
                              &divisor))
            body->scales[decimals] = (csv_scale){(uint64_t)factor, (uint64_t)divisor, digit_ps};
    }
}

void csv_copy_pattern(csv_body *body) {
    const csv_reader *csv = body->csv;
    const csv_lines *line = &csv->lines;
    csv_pattern *pattern = &body->pattern;
    size_t skip = csv->clock == CSV_BY_ROW ? 0 : strspn(line->text, "0123456789.-");
    if (skip > 0 && csv->separator != ',')
        skip = strspn(line->text, "0123456789.-,");
    pattern->length = 0;
    if (body->reader->options->disable_fast_paths || csv->time_column > 0 ||
        csv->clock == CSV_BY_DATE || csv->window_column != CSV_NO_COLUMN ||
        line->length - skip >= CSV_MAX_PATTERN ||
        (csv->clock != CSV_BY_ROW && (skip == 0 || line->text[skip] != csv->separator)))
        return;
    pattern->origin = line->text + skip;
    pattern->length = line->length - skip + 1;
    memcpy(pattern->bytes, pattern->origin, pattern->length);
    pattern->bytes[pattern->length - 1] = line->terminator;
}

void csv_mark_pattern(csv_body *body) {
    const csv_reader *csv = body->csv;
    csv_pattern *pattern = &body->pattern;
    memset(pattern->fixed, 0xFF, pattern->length);
    memset(pattern->fixed + pattern->length, 0, sizeof(uint64_t));
    for (size_t i = csv->clock != CSV_BY_ROW; i < csv->row.count && pattern->length > 0; i++) {
        const char *text = csv->row.texts[i];
        size_t offset = (size_t)(text - pattern->origin);
        if ((*text | 1) == '1' && !text[1] && pattern->bytes[offset] == *text &&
            csv->columns[i].width <= 1) {
            pattern->fixed[offset] = 0xFE;
            pattern->channels[offset] = body->channels[i];
        }
    }
}

/* A parsed timestamp, which is used only if the rest of the row matches the pattern. */
typedef struct {
    lcd_ps time;
    uint64_t digits;
    lcd_ps digit_ps;
} row_time;

/* Parses a timestamp into `row`. Returns its end, or nullptr if the fast path does not apply. */
static const char *parse_timestamp(const csv_body *body, const char *text, row_time *row) {
    const csv_reader *csv = body->csv;
    bool is_negative = *text == '-';
    text += is_negative;
    const char *point = scan_digits(text, &row->digits);
    bool has_point = *point == '.' || (*point == ',' && csv->separator != ',');
    const char *end = has_point ? scan_digits(point + 1, &row->digits) : point;
    if (point == text || end - text - has_point > CSV_MAX_DIGITS)
        return nullptr;
    if (csv->clock == CSV_BY_SAMPLE) {
        int64_t sample = (int64_t)row->digits / csv->sample_step - csv->first_sample;
        bool is_supported =
            !has_point && !is_negative && (int64_t)row->digits % csv->sample_step == 0;
        return is_supported && csv_get_sample_time(csv, sample, &row->time) ? end : nullptr;
    }
    const csv_scale *scale = &body->scales[end - point - has_point];
    uint64_t magnitude = 0;
    if (scale->factor == 0 || __builtin_mul_overflow(row->digits, scale->factor, &magnitude) ||
        magnitude >= LCD_TIME_MAX)
        return nullptr;
    if (scale->divisor > 1)
        magnitude = (magnitude + scale->divisor / 2) / scale->divisor;
    row->time = (is_negative ? -(lcd_ps)magnitude : (lcd_ps)magnitude) - (lcd_ps)csv->origin;
    row->digit_ps = scale->digit_ps;
    return row->time < LCD_TIME_MAX ? end : nullptr;
}

/* Returns whether `text` matches `pattern`, and adds the channels that differ to `*flipped`. */
static bool match_pattern(const csv_pattern *pattern, const char *text, uint64_t *flipped) {
    for (size_t offset = 0; offset < pattern->length; offset += sizeof(uint64_t)) {
        uint64_t change = load_word(text + offset) ^ load_word(pattern->bytes + offset);
        uint64_t fixed = load_word(pattern->fixed + offset);
        if (change & fixed)
            return false;
        for (change &= fixed >> 1 & EACH_BYTE(1); change; change &= change - 1)
            *flipped |= pattern->channels[offset + (unsigned)__builtin_ctzll(change) / 8];
    }
    return true;
}

/* Returns how many consecutive rows from `text` equal the preceding row, in a file with no time
 * column. */
static int64_t count_repeats(const csv_body *body, const char *text) {
    size_t stride = body->pattern.length;
    size_t size = (size_t)(body->reader->input.end - text);
    return (int64_t)(skip_repeats((const uint8_t *)text, size, stride, nullptr) / stride);
}

bool csv_parse_fast(csv_body *body) {
    const csv_reader *csv = body->csv;
    const csv_pattern *pattern = &body->pattern;
    trace_reader *reader = body->reader;
    trace_input *input = &reader->input;
    uint64_t pattern_level = body->levels.level;
    bool records_precision = csv->clock == CSV_BY_TIME && csv->unit.digits == 1 && csv->origin == 0;
    while (pattern->length > 0) {
        row_time row = {0};
        uint64_t flipped = 0;
        const char *text =
            csv->clock == CSV_BY_ROW ? input->next : parse_timestamp(body, input->next, &row);
        if (!text || (size_t)(input->end - text) < pattern->length ||
            !match_pattern(pattern, text, &flipped))
            break;
        text += pattern->length;
        int64_t repeats = csv->clock == CSV_BY_ROW ? count_repeats(body, text) : 0;
        lcd_ps last = row.time;
        if (csv->clock == CSV_BY_ROW && !(csv_get_sample_time(csv, body->rows + repeats, &last) &&
                                          csv_get_sample_time(csv, body->rows, &row.time)))
            break;
        if (row.time < body->now)
            break;
        if (records_precision)
            grid_add_decimal(&reader->metadata.grid, (int64_t)row.digits, row.digit_ps);
        csv_advance_time(body, last);
        body->rows += repeats;
        input->next += text - input->next + repeats * (int64_t)pattern->length;
        input->line += 1 + (uint64_t)repeats;
        if ((pattern_level ^ flipped) == body->levels.level)
            continue;
        body->levels.level = pattern_level ^ flipped;
        if (!reader_emit_change(reader, row.time, &body->levels))
            return false;
    }
    return true;
}
