/* Traces the rows of the datasheet tables to vectors. A vector covers a row if it passes, and fails
 * once that row is changed or removed; its name and comments are ignored. */
#ifndef LCDSIM_TRACE_H
#define LCDSIM_TRACE_H

#include "base/junit.h"
#include "sources/vector/vector.h"

typedef struct {
    vector v; /* bound */
    lcd_module module;
} traced_vector;

typedef struct {
    traced_vector *vectors; /* The vectors that pass directly on the pins. */
    size_t count;
    lcd_junit_suite *suite; /* gets a case for each row */
} trace;

/* Loads `count` vectors from `paths`, and adds a case for each to `suite`. Returns false if one
 * cannot be loaded. Call traceability_close in either case. */
bool traceability_open(trace *t, char *const *paths, size_t count, lcd_junit_suite *suite,
                       lcd_problem *error);
/* Frees the vectors. */
void traceability_close(trace *t);

/* Reports the coverage of every time in the IC tables. Returns false on an error. */
bool trace_timing(trace *t, lcd_problem *error);
/* Reports the coverage of every row of the instruction table at `table_path`. Returns false on an
 * error. */
bool trace_instructions(trace *t, const char *table_path, lcd_problem *error);

/* Returns whether `traced` passes when its IC is replaced by `ic`. */
bool vector_passes_on_ic(const traced_vector *traced, const lcd_ic *ic);
/* Prints a row and adds its JUnit case. `covers` has a flag for each vector. `gap` describes the
 * missing coverage, or is empty. */
void traceability_report_row(trace *t, const char *table, const char *row, const char *figure,
                             const bool *covers, const char *gap);

#endif
