/* Declarations shared by the files of the CSV reader. header.c finds the headings and the first
 * data row, dialects.c handles tool-specific layouts, time_column.c finds the time, columns.c
 * declares the signals, column_types.c infers widths and radixes, and rows.c parses the data. */
#ifndef LCDSIM_CSV_INTERNAL_H
#define LCDSIM_CSV_INTERNAL_H

#include "sources/trace/csv/lines.h"
#include "sources/trace/csv/units.h"
#include "sources/trace/number.h"

enum { CSV_NO_COLUMN = -1, CSV_MAX_GROUPS = 256, CSV_MAX_WIDTH = 64 };

typedef enum {
    CSV_BY_ROW,    /* There is no time column; each row is one sample. */
    CSV_BY_SAMPLE, /* the column counts samples */
    CSV_BY_TIME,
    CSV_BY_DATE,
} csv_clock;

typedef struct {
    uint32_t width; /* 0 until a heading or the values give it */
    unsigned radix;
    bool is_radix_declared; /* by the header, which --radix does not override */
    bool is_hidden; /* A tool's bookkeeping column, or a bus that duplicates other columns. */
} csv_column;

/* Copies of the latest line of each kind before the values. */
typedef struct {
    char *title;
    char *subtitle; /* A row of units or radixes under the title. */
    char *comment;
    char *channels; /* sigrok's list of channel names. */
    size_t group_count;
    char *groups[CSV_MAX_GROUPS]; /* SignalTap's buses */
} csv_preamble;

typedef struct {
    trace_reader *reader;
    csv_lines lines;
    uint64_t first_line; /* Line number of the first data row. */

    char separator;
    bool from_sigrok;
    bool has_radix_row;     /* as Vivado writes under the headings */
    unsigned default_radix; /* The writing tool's radix, used for ambiguous values. */
    csv_fields names;
    csv_fields row;
    char *name_storage;
    csv_column columns[TRACE_MAX_COLUMNS];
    int window_column; /* counts the samples of each of an ILA's windows from 0 */

    csv_clock clock;
    int time_column;
    lcd_decimal unit;    /* Unit of the time column, in picoseconds. */
    lcd_int128 origin;   /* Subtracted from each timestamp. */
    int64_t sample_step; /* For CSV_BY_SAMPLE, the column's increment per sample. */
    int64_t first_sample;
} csv_reader;

/* A signal's id holds its column index, and above this shift its first bit within the column. */
enum { CSV_BIT_INDEX_SHIFT = 32 };

/* Reads up to the first data row, and leaves it split in csv->row. Returns false on an error. */
bool csv_read_header(csv_reader *csv);

/* Extracts metadata from a `line` that precedes the data. */
void csv_parse_preamble_line(csv_reader *csv, csv_preamble *preamble, const char *line);
/* Returns whether `line`, under `title`, is Vivado's row of radixes, even if it was edited. */
bool csv_is_vivado_radix_row(const char *title, const char *line);
/* Returns whether `row` gives units or radixes for the headings above it. */
bool csv_is_subtitle(const csv_fields *row);
/* Applies tool-specific conventions once the headings are known. Returns false on an error. */
bool csv_apply_dialect(csv_reader *csv, const csv_preamble *preamble);

/* Sets the time column, its unit and its origin from the headings and the first rows. */
void csv_find_time_column(csv_reader *csv);
/* Returns false, with an error, if the file counts samples and their rate is unknown. */
bool csv_check_rate(csv_reader *csv);
/* Parses the timestamp `text`, which it may modify, into `time`. Returns false on an error. */
bool csv_parse_time(const csv_reader *csv, char *text, lcd_ps *time);
/* Converts the index `sample` into `time`. Returns false, with an error, on overflow. */
bool csv_get_sample_time(const csv_reader *csv, int64_t sample, lcd_ps *time);

/* Declares the columns and lets the sink select channels. Returns false on an error. */
bool csv_read_columns(csv_reader *csv);

/* Infers the width of each column that has none from its values, and rewinds to the first data row.
 * Returns false on an error. */
bool csv_infer_widths(csv_reader *csv);
/* Infers the radix of each selected bus from its values, and rewinds to the first data row. Returns
 * false on an error. */
bool csv_infer_radixes(csv_reader *csv);

/* Parses the data rows and passes their changes to the sink. Returns false on an error or if the
 * sink stops. */
bool csv_read_rows(csv_reader *csv);

#endif
