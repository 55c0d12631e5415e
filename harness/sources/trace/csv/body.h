/* The state of the CSV row parser. rows.c parses a row field by field, and alone gives the same
 * result. fast_path.c parses the following rows that differ from it only in their time and in 0s
 * and 1s. */
#ifndef LCDSIM_TRACE_CSV_BODY_H
#define LCDSIM_TRACE_CSV_BODY_H

#include "sources/trace/csv/internal.h"

enum { CSV_MAX_PATTERN = 4096, CSV_MAX_DIGITS = 18 };

/* The latest row with its line ending, excluding the timestamp if that is the first column. */
typedef struct {
    const char *origin; /* Start of the pattern within the current line. */
    size_t length;      /* 0 if there is no pattern. */
    char bytes[CSV_MAX_PATTERN + 8];
    uint8_t fixed[CSV_MAX_PATTERN + 8]; /* Mask of the bits that a matching row must share. */
    uint64_t channels[CSV_MAX_PATTERN]; /* The channel mask of each variable byte. */
} csv_pattern;

/* For one number of decimals: a timestamp in picoseconds is its digits × `factor` / `divisor`. */
typedef struct {
    uint64_t factor; /* 0 if the fast path does not apply. */
    uint64_t divisor;
    lcd_ps digit_ps;
} csv_scale;

typedef struct {
    csv_reader *csv;
    trace_reader *reader;
    int64_t rows;
    lcd_ps now;
    trace_levels levels;
    size_t last_value_length;

    size_t watched_count;
    size_t watched[TRACE_CHANNELS];       /* Indices of the selected columns. */
    uint64_t channels[TRACE_MAX_COLUMNS]; /* The channel mask of each column. */

    csv_pattern pattern;
    csv_scale scales[CSV_MAX_DIGITS + 1];
} csv_body;

/* Advances to the next row, at `time`, which must be non-decreasing. */
static inline void csv_advance_time(csv_body *body, lcd_ps time) {
    if (body->csv->clock == CSV_BY_TIME || body->csv->clock == CSV_BY_DATE)
        grid_add(&body->reader->metadata.grid, time);
    body->now = time;
    body->rows++;
}

/* Computes body->scales for the time column's unit. */
void csv_prepare_fast_path(csv_body *body);
/* Copies the current line into the pattern. Call it before the line is split. */
void csv_copy_pattern(csv_body *body);
/* Marks the pattern's variable bytes. Call it after the current row is parsed. */
void csv_mark_pattern(csv_body *body);
/* Parses rows until one does not match the pattern. Returns false if the sink stops. */
bool csv_parse_fast(csv_body *body);

#endif
