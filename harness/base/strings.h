/* Predicates on strings, and edits in place. */
#ifndef LCDSIM_BASE_STRINGS_H
#define LCDSIM_BASE_STRINGS_H

#include <stddef.h>

/* Returns whether `text` starts with `prefix`. */
bool lcd_starts_with(const char *text, const char *prefix);
/* Returns whether the `length` bytes of `text` equal one of the space-separated `tokens`, ignoring
 * case. */
bool lcd_is_in_token_list(const char *text, size_t length, const char *tokens);
/* Replaces each `from` in `text` by `to`, and returns `text`. */
char *lcd_replace_character(char *text, char from, char to);

#endif
