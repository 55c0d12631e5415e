/* The files that a design opens while it is simulated. It may read the user's files, but writes go
 * to private copies, which it can read back and which are deleted after the run. */
#ifndef LCDSIM_RUN_FILE_SANDBOX_H
#define LCDSIM_RUN_FILE_SANDBOX_H

#include "sources/design/simulator.h"

typedef enum { FILE_READ, FILE_TRUNCATE, FILE_UPDATE } file_access;

typedef struct {
    const design_project *project;
    lcd_notes *notes; /* nullptr in a trial run */

    lcd_string_list written_names;
    lcd_string_list copy_paths; /* one for each of written_names */
    lcd_string_list read_names;
    bool has_failed;
    lcd_problem error; /* the first failure */
} file_sandbox;

/* Returns the path of the data file `name`, or nullptr; the caller frees it. The search order is
 * the current directory, that of `source_path` and the two above it, and the base names of
 * `others`, where all matches must have the same content. */
[[nodiscard]] char *find_data_file(const char *name, const char *source_path,
                                   const lcd_string_list *others);

/* Returns the path to open in place of the design's `name`; the caller frees it. Returns nullptr
 * and sets has_failed if a file to read is missing, or a private copy cannot be created. */
[[nodiscard]] char *sandbox_resolve_path(file_sandbox *sandbox, const char *name,
                                         file_access access);

/* Deletes the private copies and frees the lists. Returns false, with `error` set, if has_failed.
 */
[[nodiscard]] bool sandbox_close(file_sandbox *sandbox, lcd_problem *error);

#endif
