/* Declarations shared by the files of --html. html.c records the run, and page.c writes the page,
 * using diagram.c and listing.c. */
#ifndef LCDSIM_HTML_INTERNAL_H
#define LCDSIM_HTML_INTERNAL_H

#include "outputs/html/html.h"

#include <stdio.h>

typedef struct {
    lcd_ps time;
    lcd_pins pins;
} pin_sample;

/* A transaction, or a finding if `repeats` is 0. */
typedef struct {
    size_t order;
    uint64_t repeats; /* Consecutive identical status reads share a row. */
    union {
        lcd_transaction transaction;
        lcd_finding finding;
    };
} list_row;

typedef struct {
    FILE *samples; /* a pin_sample for each change, in order of time */
    long sample_count;

    lcd_finding findings[LCD_RULE_COUNT][HTML_MAX_DIAGRAMS]; /* the first of each rule */
    size_t finding_counts[LCD_RULE_COUNT];

    list_row rows[HTML_MAX_ROWS];
    size_t row_count;
    uint64_t omitted_transaction_count;
    uint64_t omitted_finding_count;
} html_records;

/* Writes the complete page for `session` to `out`. Returns false if the image cannot be encoded. */
bool write_page(FILE *out, html_records *records, const lcd_session *session, lcd_problem *error);

/* Writes an SVG timing diagram of the pins around `finding` to `out`. */
void write_diagram(FILE *out, const html_records *records, const lcd_session *session,
                   const lcd_finding *finding);

/* Sorts the rows of `records` by time, and writes them to `out` as a table. */
void write_listing(FILE *out, html_records *records);

#endif
