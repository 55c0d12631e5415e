/* Finds the time column of a CSV file and its unit. */
#include "base/memory.h"
#include "sources/trace/csv/internal.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

enum { SECONDS = 12, MAX_TREND_ROWS = 256, MIN_TREND_ROWS = 3 };

/* Evidence that a column is the time, in ascending order of confidence. */
typedef enum { NOT_TIME, FRACTIONS, DATES, BARE_TIME, SAMPLES, TIME_WITH_UNIT } time_evidence;

static bool has_time_label(const char *name) {
    static const char *const labels[] = {"timestamp", "time",  "t",     "elapsed",
                                         "zeit",      "temps", "tiempo"};
    for (size_t i = 0; i < LCD_COUNT_OF(labels); i++)
        if (csv_has_prefix(name, labels[i]) && !isalnum((unsigned char)name[strlen(labels[i])]))
            return true;
    return false;
}

static time_evidence classify_column(const csv_reader *csv, size_t column, lcd_decimal *unit) {
    const char *name = csv->names.texts[column];
    const char *value = csv->row.texts[column];
    bool is_signal = csv->reader->sink->is_signal_name(name);
    lcd_int128 date = 0;
    *unit = (lcd_decimal){1, SECONDS};
    if (parse_iso_date(value + (*value == '\''), &date))
        return DATES;
    if (csv_parse_heading_unit(name, column == 0 && !is_signal, unit))
        return TIME_WITH_UNIT;
    if (column <= 1 && (csv_has_prefix(name, "sample") || strcasecmp(name, "index") == 0))
        return strpbrk(value, ".,") ? FRACTIONS : SAMPLES;
    if (strcasecmp(name, "time") == 0 || (column <= 1 && has_time_label(name)))
        return BARE_TIME;
    return column == 0 && !is_signal && strpbrk(value, ".,") ? FRACTIONS : NOT_TIME;
}

static time_evidence find_column(csv_reader *csv) {
    bool has_rate = reader_get_sample_hz(csv->reader) != 0;
    time_evidence best = NOT_TIME;
    for (size_t column = 0; column < csv->names.count && column < csv->row.count; column++) {
        lcd_decimal unit;
        time_evidence evidence =
            csv->columns[column].is_hidden ? NOT_TIME : classify_column(csv, column, &unit);
        bool lacks_rate = !has_rate && evidence == SAMPLES && best != NOT_TIME;
        if (evidence == NOT_TIME || lacks_rate ||
            (evidence <= best && (best != SAMPLES || has_rate)))
            continue;
        best = evidence;
        csv->time_column = (int)column;
        csv->unit = unit;
    }
    return best;
}

static bool parse_integer(const char *text, int64_t *value) {
    lcd_decimal number;
    const char *rest = parse_trace_number(text, &number);
    return rest && !*rest && lcd_decimal_is_integer(number) &&
           lcd_decimal_scale(number, 0, INT64_MAX / 2, value);
}

/* The trend of a column over the first rows that are in the input's window. */
typedef struct {
    bool is_increasing; /* The values are strictly increasing integers. */
    int64_t step;       /* The constant increment, or 0 if it varies. */
} column_trend;

static column_trend measure_trend(const csv_reader *csv, size_t column) {
    const trace_input *input = &csv->reader->input;
    LCD_AUTO_FREE csv_fields *fields = lcd_allocate(1, sizeof *fields);
    int64_t last = 0;
    column_trend trend = {.is_increasing = parse_integer(csv->row.texts[column], &last)};
    size_t rows = 1;
    for (const char *line = input->next, *end = nullptr;
         trend.is_increasing && rows < MAX_TREND_ROWS &&
         (end = memchr(line, csv->lines.terminator, (size_t)(input->end - line)));
         line = end + 1) {
        LCD_AUTO_FREE char *copy = lcd_format("%.*s", (int)(end - line), line);
        int64_t value = 0;
        if (!csv_has_no_values(copy)) {
            csv_split(copy, csv->separator, fields);
            trend.is_increasing = column < fields->count &&
                                  parse_integer(fields->texts[column], &value) && value > last;
            trend.step = rows++ == 1 || trend.step == value - last ? value - last : 0;
            last = value;
        }
    }
    return trend.is_increasing && rows >= MIN_TREND_ROWS ? trend : (column_trend){0};
}

/* libsigrok 0.5 accumulates a period truncated to an integer unit, which loses 20% at 400 kHz. Its
 * first row is at one period; later versions start at 0 and do not drift. */
static void correct_sigrok_drift(csv_reader *csv, time_evidence evidence) {
    int64_t hz = csv->reader->metadata.file_hz;
    int64_t step = 0;
    int exponent = SECONDS;
    int64_t units_in_second = 1;
    for (; units_in_second < hz; units_in_second *= 1000)
        exponent -= 3;
    if (parse_integer(csv->row.texts[csv->time_column], &step) && step == units_in_second / hz) {
        csv->clock = CSV_BY_SAMPLE;
        csv->sample_step = step;
        csv->first_sample = 1;
    } else if (evidence == BARE_TIME) {
        csv->unit = (lcd_decimal){1, exponent};
    }
}

/* Detects row numbers that are labelled as times: a period of 1 s is implausible, and an FPGA
 * analyser counts in units of 1 or 1 ns unless its clock is configured. */
static void detect_row_numbers(csv_reader *csv) {
    const trace_reader *reader = csv->reader;
    bool is_embedded_analyser = reader->metadata.is_embedded_analyser;
    int64_t step = measure_trend(csv, (size_t)csv->time_column).step;
    int64_t period = LCD_S;
    if (step != 1 && !is_embedded_analyser)
        return;
    lcd_decimal_scale((lcd_decimal){csv->unit.digits * (step ? step : 1), csv->unit.exponent}, 0,
                      LCD_S, &period);
    if (reader->options->sample_hz == 0 && period < LCD_S &&
        (!is_embedded_analyser || (period > LCD_NS && step != 1)))
        return;
    csv->clock = step ? CSV_BY_SAMPLE : CSV_BY_ROW;
    csv->sample_step = step;
    if (reader_get_sample_hz(reader) != 0)
        reader_add_note(reader,
                        "the column '%.60s' only numbers the rows: each is taken as one sample",
                        csv->names.texts[csv->time_column]);
}

static void resolve_unit(csv_reader *csv, time_evidence evidence) {
    trace_reader *reader = csv->reader;
    lcd_decimal first;
    const char *unit_suffix = parse_trace_number(csv->row.texts[csv->time_column], &first);
    bool is_unknown = evidence != TIME_WITH_UNIT && unit_suffix && !*unit_suffix;
    if (is_unknown && reader->options->timescale != 0) {
        csv->unit = csv_make_unit(reader->options->timescale, 0);
        return;
    }
    if (reader->options->timescale != 0)
        reader_add_note(reader, "--timescale is not used, as the file gives the unit of its times");
    detect_row_numbers(csv);
    reader->metadata.assumes_seconds = is_unknown && csv->clock == CSV_BY_TIME;
    if (reader->metadata.assumes_seconds)
        reader_add_note(reader,
                        "the column '%.60s' is taken as the time in seconds; for another unit, add "
                        "--timescale, or head it like `Time [us]`",
                        csv->names.texts[csv->time_column]);
}

/* Dates and Unix times exceed the range of lcd_ps, so the first row becomes the origin. */
static void find_origin(csv_reader *csv) {
    const lcd_int128 latest_date = (lcd_int128)10000000000 * LCD_S;
    const char *text = csv->row.texts[csv->time_column];
    lcd_decimal first;
    lcd_int128 time = 0;
    const char *rest = parse_trace_number(text, &first);
    if (csv->clock == CSV_BY_DATE)
        parse_iso_date(text + (*text == '\''), &csv->origin);
    if (csv->clock != CSV_BY_TIME || !rest || *rest ||
        !lcd_decimal_scale_wide((lcd_decimal){first.digits * csv->unit.digits, first.exponent},
                                csv->unit.exponent, latest_date, &time) ||
        time < LCD_TIME_MAX)
        return;
    csv->origin = time;
    reader_add_note(csv->reader,
                    "the times are from a distant start, as Unix time is: they are counted "
                    "from the first row");
}

void csv_find_time_column(csv_reader *csv) {
    const trace_reader *reader = csv->reader;
    time_evidence evidence = csv->time_column == CSV_NO_COLUMN ? find_column(csv)
                             : csv->clock == CSV_BY_SAMPLE     ? SAMPLES
                                                               : TIME_WITH_UNIT;
    /* A strictly increasing first column is not a signal, whatever its heading. */
    if (evidence == NOT_TIME && !strchr(csv->names.texts[0], '[') &&
        measure_trend(csv, 0).is_increasing) {
        csv->time_column = 0;
        evidence = reader->options->timescale != 0 ? BARE_TIME : SAMPLES;
        if (evidence == SAMPLES)
            reader_add_note(reader,
                            "the column '%.60s' is taken to count samples; if it is a time, give "
                            "its unit with --timescale",
                            csv->names.texts[0]);
    }
    csv->sample_step = 1;
    csv->clock = evidence == NOT_TIME  ? CSV_BY_ROW
                 : evidence == SAMPLES ? CSV_BY_SAMPLE
                 : evidence == DATES   ? CSV_BY_DATE
                                       : CSV_BY_TIME;
    if (csv->from_sigrok && reader->metadata.file_hz != 0 && evidence != NOT_TIME &&
        evidence != SAMPLES)
        correct_sigrok_drift(csv, evidence);
    else if (csv->clock == CSV_BY_TIME)
        resolve_unit(csv, evidence);
    if (evidence != NOT_TIME)
        find_origin(csv);
    else if (!csv->from_sigrok)
        reader_add_note(reader,
                        "no column is headed like `Time [s]`: each row is taken as one sample");
}

bool csv_check_rate(csv_reader *csv) {
    trace_reader *reader = csv->reader;
    if (csv->clock == CSV_BY_TIME || csv->clock == CSV_BY_DATE || reader_get_sample_hz(reader) != 0)
        return true;
    reader->input.line = 0;
    if (reader->metadata.is_embedded_analyser)
        return reader_fail_missing_rate(reader);
    if (csv->time_column == CSV_NO_COLUMN)
        return LCD_FAIL(reader->error,
                        "the file gives neither times nor a sample rate; add --sample-rate HZ, or "
                        "head its time column like `Time [s]`");
    return LCD_FAIL(reader->error,
                    "the column '%.60s' counts samples, and nothing gives their rate; add "
                    "--sample-rate HZ, or head it like `Time [us]` if it is a time",
                    csv->names.texts[csv->time_column]);
}
