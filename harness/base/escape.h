/* Escapes user-controlled text for a terminal, a report or an HTML page. */
#ifndef LCDSIM_BASE_ESCAPE_H
#define LCDSIM_BASE_ESCAPE_H

#include "base/problem.h"

#include <stdio.h>

/* Returns `text` with control characters and invalid UTF-8 replaced by \xNN. The caller frees
 * it. */
char *lcd_escape_text(const char *text);

/* Returns `text` as one shell argument, quoted if necessary. The caller frees it. */
char *lcd_quote_shell_argument(const char *text);
/* Prints `text` to `out`, escaped as by lcd_escape_text. */
void lcd_print_escaped(FILE *out, const char *text);
/* As lcd_print_escaped, but keeps line feeds. */
void lcd_print_escaped_lines(FILE *out, const char *text);
/* As lcd_print_escaped, and also escapes the special characters of HTML and XML. */
void lcd_print_markup(FILE *out, const char *text);
/* Prints `text` as lcd_print_markup does, between the trusted markup `before` and `after`. */
void lcd_print_between(FILE *out, const char *before, const char *text, const char *after);

/* Flushes standard output, and prints "lcdsim: NAME: MESSAGE" to standard error. `name` may be
 * nullptr. */
void lcd_print_error(const char *name, const lcd_problem *error);

#endif
