/* Consumes the tokens of one statement of a vector or a stimulus file. Functions that can fail
 * return false on a syntax error. */
#ifndef LCDSIM_STATEMENTS_TOKENS_H
#define LCDSIM_STATEMENTS_TOKENS_H

#include "base/line_reader.h"

#include <stdint.h>

typedef struct {
    const lcd_line_reader *lines;
    size_t next; /* Index of the next token. */
    size_t end;
    lcd_problem *error; /* Receives only the cause; the caller prefixes the file and line. */
} statement;

/* Returns whether any token remains. */
bool has_token(const statement *s);
/* Returns whether the next token is `keyword`. */
bool is_next_keyword(const statement *s, const char *keyword);
/* Consumes the next token if it is `keyword`. Returns whether it was. */
bool accept_keyword(statement *s, const char *keyword);
/* If `s` contains `keyword`, truncates it there, moves the following tokens to `suffix`, and
 * returns true. */
bool split_at_keyword(statement *s, const char *keyword, statement *suffix);

/* Consumes the next token. `description` names what is expected, for the error. */
bool read_token(statement *s, const char *description, const char **token);
/* Consumes a quoted token. */
bool read_quoted_token(statement *s, const char **text);
/* Consumes an integer from `min` to `max`. */
bool read_integer(statement *s, int64_t min, int64_t max, int64_t *value);
/* Consumes NAME=VALUE, with optional whitespace around the sign. */
bool read_assignment(statement *s, lcd_joined_tokens *name, const char **value);
/* Consumes the remaining tokens, and returns them separated by spaces. */
lcd_joined_tokens read_remaining_tokens(statement *s);
/* Fails if any token remains. */
bool check_statement_end(const statement *s);

/* Returns the whole line of `s`, with its quotes and without its comment. The caller frees it. */
[[nodiscard]] char *format_statement(const statement *s);

#endif
