/* The machine-readable reports, and the output that writes a report to a file when a run ends. */
#ifndef LCDSIM_FILES_H
#define LCDSIM_FILES_H

#include "base/output_file.h"
#include "session/session.h"

#include <stdio.h>

/* Writes a report of `session` to `out`; the caller checks the stream for errors. Returns false on
 * any other error. */
typedef bool report_writer(FILE *out, const lcd_session *session, lcd_problem *error);

/* Returns an output that opens `path` when the run begins, and calls `write` when it ends. */
lcd_output *create_file_output(const char *path, lcd_file_format format, report_writer *write);

report_writer write_json;
report_writer write_junit;

/* Writes the JSON report of a run that ended in an error before any verdict. */
void write_json_error(FILE *out, const lcd_problem *error);

/* Returns an output that writes the JSON report to `path`. */
lcd_output *create_json_output(const char *path);
/* Returns an output that writes the JUnit report to `path`. */
lcd_output *create_junit_output(const char *path);

#endif
