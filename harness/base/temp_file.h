/* Temporary files, for data that is too large to keep in memory. */
#ifndef LCDSIM_BASE_TEMP_FILE_H
#define LCDSIM_BASE_TEMP_FILE_H

#include "base/problem.h"

#include <stdio.h>

/* Returns a template under TMPDIR for mkstemp. The caller frees it. */
char *lcd_temp_file_make_template(void);

/* Returns an unlinked file that is open for reading and writing, or nullptr with errno set. */
FILE *lcd_temp_file_open(void);

/* Appends the rest of `source` to `destination`. Returns an errno value, or 0. */
int lcd_copy_stream(FILE *source, FILE *destination);

/* Sets `error` for a temporary file operation that failed with `errno_value`. Returns false. */
bool lcd_temp_file_fail(int errno_value, lcd_problem *error);

#endif
