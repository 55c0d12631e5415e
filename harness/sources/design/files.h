/* Finds the design's files, from the files and directories on the command line. */
#ifndef LCDSIM_RUN_FILES_H
#define LCDSIM_RUN_FILES_H

#include "base/array.h"
#include "sources/design/project_file.h"
#include "sources/design/request.h"

typedef enum { VERILOG, VHDL, LANGUAGE_COUNT } design_language;

typedef struct {
    lcd_string_list sources[LANGUAGE_COUNT];
    lcd_string_list schematics;  /* .bdf and .sch files, which may be of other tools */
    lcd_string_list constraints; /* specified, or in the directory of a specified file */
    lcd_string_list other_files;
    lcd_string_list directories; /* the operands that are directories, as prefixes of the paths */
    lcd_string_list named_files; /* the operands that are files */
    LCD_ARRAY(project_file) projects; /* those that are operands, or else all that were found */
    lcd_problem project_error;        /* why a project file in the directory could not be read */
    bool has_directory;               /* an operand was a directory */
} design_files;

/* Classifies the sources of `request` into `files`. Returns success; call files_free in either
 * case. */
bool files_find(design_files *files, const run_request *request, lcd_problem *error);
/* Returns whether `path` has the extension of a Quartus or ISE schematic. */
bool is_schematic_file(const char *path);
/* Returns whether the simulators can read the encoding and line endings of the file at `path`. */
bool check_source_encoding(const char *path, lcd_problem *error);
/* Returns whether the simulators can read each source of `files`. files_find checks only explicit
 * files, since one in a directory may be unrelated. */
bool files_check_encodings(const design_files *files, lcd_problem *error);
/* Returns whether `path` is an operand that takes precedence over a directory's files. */
bool files_is_named(const design_files *files, const char *path);
/* Returns the project of `files` for the unit `top` in the file `top_file`, or nullptr. */
const project_file *files_find_project(const design_files *files, const char *top,
                                       const char *top_file);
/* Returns the constraint files that apply to `project`; all if that is nullptr or has none. The
 * caller frees the list. */
lcd_string_list files_select_constraints(const design_files *files, const project_file *project);
/* Frees the lists of `files`. */
void files_free(design_files *files);

#endif
