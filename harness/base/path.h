/* File paths, and text files read in one call. The caller frees each result that is not const. */
#ifndef LCDSIM_BASE_PATH_H
#define LCDSIM_BASE_PATH_H

#include <stdio.h>

/* Returns the part of `path` after its last slash. */
const char *lcd_get_base_name(const char *path);
/* Returns the part of `path` up to and including its last slash, or "". */
char *lcd_get_directory(const char *path);
/* Returns whether `path` has one of the space-separated `extensions`, which have no dots. */
bool lcd_has_extension(const char *path, const char *extensions);
/* Returns whether `path` names a regular file. */
bool lcd_is_regular_file(const char *path);

/* Returns the contents of the file at `path`, or nullptr if it cannot be opened. */
char *lcd_read_text_file(const char *path);

#endif
