/* Assertions and accessors shared by the libcheck tests of the trace readers. */
#ifndef LCDSIM_TRACE_CHECKS_H
#define LCDSIM_TRACE_CHECKS_H

#include "tests/support/suite.h"
#include "tests/support/trace_tools.h"

/* The result of the latest check_path or check_text. */
extern trace_outcome outcome;

/* Reads the trace at `path` into `outcome`. Returns whether it was readable. */
bool check_path(const char *path, trace_options options);
/* As check_path, for a trace with the contents `text` and default options. */
bool check_text(const char *text);

#define ASSERT_READ(call) ck_assert_msg(call, "%.2000s", outcome.error.text)

/* Returns the top row of the screen without trailing spaces. */
const char *get_top_row(void);
/* Returns the report's assumptions, one per line. */
const char *get_assumptions(void);
/* Returns the number of findings of `rule`. */
uint64_t get_finding_count(lcd_rule rule);
/* Returns the number of findings of error severity. */
uint64_t get_error_count(void);

/* The contents of a trace, and a substring of the error that it must produce. */
typedef struct {
    const char *text;
    const char *expected_message;
} trace_example;

/* Fails the test unless `example` is rejected with its expected message. */
void assert_rejected(const trace_example *example);

#endif
