/* Edits a statement that GHDL rejects, so that the rest of the design can run as a guess. */
#ifndef LCDSIM_GHDL_REPAIRS_H
#define LCDSIM_GHDL_REPAIRS_H

#include "sources/design/ghdl/parser.h"

/* Returns the token of `library` at the first "FILE:LINE:COLUMN:" in the first line of `text`, and
 * sets `file` to its file; or returns nullptr. */
token *find_error_token(const vhdl_library *library, const char *text, const vhdl_file **file);

/* Edits the unedited `library` at each location in `errors`, which has one message in each line.
 * Appends a description of each edit to `descriptions`. Returns whether there is an edit. */
bool repair_statements(const vhdl_library *library, const char *errors,
                       lcd_string_list *descriptions);

/* Omits each assignment and condition of the needed units of `library`, except the first
 * `kept_count`. Returns the number of all. If it omits one, it sets `location` to
 * "FILE:LINE:COLUMN" of the first, which the caller frees. */
size_t omit_later_statements(const vhdl_library *library, size_t kept_count, char **location);

#endif
