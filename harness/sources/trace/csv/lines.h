/* Splits CSV text into lines and fields. */
#ifndef LCDSIM_TRACE_CSV_LINES_H
#define LCDSIM_TRACE_CSV_LINES_H

#include "sources/trace/reader.h"

typedef struct {
    trace_reader *reader;
    char terminator; /*
                      * , or \r for classic Mac OS files. */
    char *text;      /* Points into the input's window; its terminator is replaced by NUL. */
    size_t length;
    bool may_be_truncated;
} csv_lines;

/* The fields of a line. Each points into that line, which is modified in place. */
typedef struct {
    size_t count;       /* Excludes trailing empty fields; exceeds TRACE_MAX_COLUMNS on overflow. */
    size_t total_count; /* Includes trailing empty fields. */
    char *texts[TRACE_MAX_COLUMNS + 1];
} csv_fields;

/* Returns a line reader for `reader`, whose input must be at its start. */
csv_lines csv_open_lines(trace_reader *reader);
/* Reads the next line. Returns false at end of file or on an input error. */
bool csv_read_line(csv_lines *lines);
/* Returns false, with an error, if the current line contains a NUL byte. */
bool csv_check_line(const csv_lines *lines);

/* Returns whether `line` starts with a comment marker. */
bool csv_is_comment(const char *line);
/* Returns whether `line` is a comment, is empty, or is a sigrok-cli status line. */
bool csv_has_no_values(const char *line);
/* Returns the field separator of `line`; a space stands for any whitespace. */
char csv_detect_separator(const char *line);
/* Splits `line` in place into `fields`, removing quotes and surrounding whitespace. */
void csv_split(char *line, char separator, csv_fields *fields);

/* Returns whether `text` starts with `start`, ignoring case. */
bool csv_has_prefix(const char *text, const char *start);
/* Returns the text after the first occurrence of `label`, ignoring case, or nullptr. */
const char *csv_find_after(const char *text, const char *label);

#endif
