/* The runs of the conformance matrix, and their table. */
#ifndef LCDSIM_MATRIX_H
#define LCDSIM_MATRIX_H

#include "base/junit.h"
#include "tests/conformance/programs.h"
#include "tests/conformance/settings.h"

#include <stdio.h>

/* The model's rules that have a limit, and then two measures of the harness's own. */
enum { READ_DELAY = LCD_RULE_COUNT, READ_HOLD, MEASURE_COUNT };

typedef struct {
    const char *name;
    unsigned measure;
    bool has_margin; /* The slack must be at least MARGIN_NS. */
    bool in_us;
} matrix_column;

/* Ends with a nullptr name. */
extern const matrix_column matrix_columns[];

typedef enum { SLOWEST, NOMINAL, FASTEST, OSCILLATOR_COUNT } oscillator;

/* The result of one run. Results are written to a file in binary, and read back by the same
 * program. */
typedef struct {
    controller_parameters parameters;
    char module[2 * LCD_NAME_SIZE];
    char chip[LCD_NAME_SIZE];
    oscillator oscillator;
    int64_t fosc_hz;
    lcd_ps slack[MEASURE_COUNT]; /* LCD_NEVER where the chip has no such limit */
    /* Character time divided by its limit; 0 where no speed is specified. */
    int64_t speed_permille;
    lcd_message failure; /* empty after a pass */
    lcd_message replay;
} run_result;

/* Runs the controller build `name` against each supported module and oscillator frequency, and
 * writes a run_result for each to `results`. Returns false on an error. */
bool run_controller(const char *directory, const char *controllers, const char *name, FILE *results,
                    lcd_problem *error);

/* Prints the table of `count` runs, and adds a case for each to `suite`. */
void print_matrix(const run_result *runs, size_t count, lcd_junit_suite *suite);

#endif
