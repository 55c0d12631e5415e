/* Parses the timestamp of a CSV row. */
#include "sources/trace/csv/internal.h"

#include <ctype.h>
#include <stdlib.h>

static bool fail_invalid_time(const csv_reader *csv, const char *text) {
    return LCD_FAIL(csv->reader->error,
                    "'%.40s' is not a time; correct the row, or export the file again", text);
}

static bool fail_time_overflow(const csv_reader *csv) {
    return LCD_FAIL(csv->reader->error, "the time overflows the limit of 46 days; %s",
                    csv->reader->metadata.assumes_seconds
                        ? "if it is not in seconds, give its unit, as in --timescale 1ns"
                        : "check its unit, and count it from the start of the capture");
}

bool csv_get_sample_time(const csv_reader *csv, int64_t sample, lcd_ps *time) {
    *time = lcd_tick_to_time(llabs(sample), reader_get_sample_hz(csv->reader));
    if (*time >= LCD_TIME_MAX)
        return fail_time_overflow(csv);
    *time = sample < 0 ? -*time : *time;
    return true;
}

static bool subtract_origin(const csv_reader *csv, lcd_int128 absolute, lcd_ps *time) {
    return lcd_decimal_scale((lcd_decimal){absolute - csv->origin, 0}, 0, LCD_TIME_MAX - 1, time) ||
           fail_time_overflow(csv);
}

/* Removes digit group separators, as in 50.002 000 ms or 1'500. */
static void join_digit_groups(char *text) {
    static const char *const separators[] = {" ", "'", "\xC2\xA0", "\xE2\x80\xAF"};
    for (char *c = text; *c; c++) {
        if (!isdigit((unsigned char)*c) || isdigit((unsigned char)c[1]))
            continue;
        for (size_t i = 0; i < LCD_COUNT_OF(separators); i++) {
            size_t length = strlen(separators[i]);
            if (strncmp(c + 1, separators[i], length) == 0 && isdigit((unsigned char)c[1 + length]))
                memmove(c + 1, c + 1 + length, strlen(c + 1 + length) + 1);
        }
    }
}

static bool convert_sample_count(const csv_reader *csv, const char *text, lcd_decimal number,
                                 lcd_ps *time) {
    int64_t count = 0;
    if (!lcd_decimal_scale(number, 0, LCD_TIME_MAX - 1, &count))
        return fail_time_overflow(csv);
    if (!lcd_decimal_is_integer(number) || count % csv->sample_step != 0)
        return fail_invalid_time(csv, text);
    return csv_get_sample_time(csv, count / csv->sample_step - csv->first_sample, time);
}

static void record_precision(const csv_reader *csv, lcd_decimal number, lcd_decimal unit) {
    int64_t digits = INT64_MAX;
    lcd_ps digit_ps = LCD_S;
    lcd_decimal_scale((lcd_decimal){number.digits, 0}, 0, INT64_MAX, &digits);
    lcd_decimal_scale(unit, number.exponent, LCD_S, &digit_ps);
    if (unit.digits == 1 && csv->origin == 0)
        grid_add_decimal(&csv->reader->metadata.grid, llabs(digits), digit_ps);
}

bool csv_parse_time(const csv_reader *csv, char *text, lcd_ps *time) {
    lcd_int128 absolute = 0;
    if (csv->clock == CSV_BY_DATE)
        return parse_iso_date(text + (*text == '\''), &absolute)
                   ? subtract_origin(csv, absolute, time)
                   : fail_invalid_time(csv, text);
    lcd_decimal number;
    const char *rest = parse_trace_number(text, &number);
    if (rest && *rest) {
        join_digit_groups(text);
        rest = parse_trace_number(text, &number);
    }
    if (!rest || (*rest && csv->clock == CSV_BY_SAMPLE))
        return fail_invalid_time(csv, text);
    if (csv->clock == CSV_BY_SAMPLE)
        return convert_sample_count(csv, text, number, time);
    lcd_decimal unit = *rest ? (lcd_decimal){1, 0} : csv->unit;
    rest += csv_has_prefix(rest, "\xC2\xA0") ? 2 : *rest == ' ';
    if (*rest && !parse_time_unit(rest, strlen(rest), &unit.exponent))
        return fail_invalid_time(csv, text);
    record_precision(csv, number, unit);
    number.digits *= unit.digits;
    return lcd_decimal_scale_wide(number, unit.exponent, (lcd_int128)INT64_MAX * LCD_S, &absolute)
               ? subtract_origin(csv, absolute, time)
               : fail_time_overflow(csv);
}
