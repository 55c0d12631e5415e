/* The token editor that Verilog and VHDL share. A lexer produces an array of tokens; passes match
 * and edit them in place; and the text is written out with each token on its original line. */
#ifndef LCDSIM_DESIGN_TOKENS_H
#define LCDSIM_DESIGN_TOKENS_H

#include "base/memory.h"

#include <stdint.h>

/* TOKEN_END pads an array of tokens for lookahead. The VHDL lexer uses only it and TOKEN_OTHER. */
typedef enum {
    TOKEN_END,
    TOKEN_NAME,
    TOKEN_NUMBER,
    TOKEN_STRING,
    TOKEN_SYMBOL,
    TOKEN_OTHER
} token_kind;

typedef struct token {
    const char *text; /* not null-terminated */
    size_t length;
    token_kind kind;
    uint32_t line;
    const char *file;      /* Verilog: from the last `line directive */
    struct token *partner; /* the matching bracket; in VHDL, set only on an opening bracket */
    const char *source;    /* Verilog: the original text, which token_rename preserves */
    uint32_t source_length;
    int32_t net; /* Verilog: an index into the nets of the enclosing module, or NO_NET */
    bool ignores_case;
    bool is_removed;
    char *before; /* owned text to insert before the token, or nullptr */
    char *after;  /* owned text to insert after the token, or nullptr */
} token;

/* The half-open range of tokens [from, to). */
typedef struct {
    token *from;
    token *to;
} span;

/* Evaluates to the address of a temporary token for the `size` bytes at `string`. */
#define TOKEN_VIEW(string, size) (&(token){.text = (string), .length = (size)})
/* Expands to the two printf arguments that print token `t` with %.*s. */
#define TOKEN_PRINTF_ARGS(t) (int)(t)->length, (t)->text

/* Returns whether `t` equals `text`, case-sensitively. */
bool token_equals(const token *t, const char *text);
/* Returns whether `t` equals one of the space-separated `choices`. */
bool token_matches(const token *t, const char *choices);
/* Returns whether `a` and `b` are the same identifier, ignoring a leading backslash. */
bool is_same_identifier(const token *a, const token *b);
/* Returns whether `t` is a VHDL identifier after a number, which GHDL needs a space before. */
bool token_follows_number(const token *t);
/* Returns a copy of the unedited text of `t`. The caller frees it. */
[[nodiscard]] char *token_copy_text(const token *t);
/* Returns the text that `t` had in its file, before any renaming. The caller frees it. */
[[nodiscard]] char *token_copy_source(const token *t);
/* Returns the token after `t`, or after its partner if `t` is an opening bracket. */
token *token_skip(token *t);
/* Returns the first token of `range` outside brackets that matches `choices`, or `range.to`. */
token *span_find(span range, const char *choices);
/* Returns whether any token of `range`, including those in brackets, matches `choices`. */
bool span_contains(span range, const char *choices);
/* Returns whether `range` contains the tokens of `sequence`, in order. */
bool span_contains_sequence(span range, span sequence);
/* Returns the tokens between the opening `bracket` and its partner; empty if it has none. */
span get_bracket_contents(token *bracket);
/* Returns the edited text of `range` on one line. The caller frees it. */
[[nodiscard]] char *span_copy_text(span range);

/* Inserts `text` before `t` and its earlier insertions. Takes ownership of `text`. */
void token_prepend(token *t, char *text);
/* Inserts `text` after `t` and its earlier insertions. Takes ownership of `text`. */
void token_append(token *t, char *text);
/* Replaces `t` and the text inserted before it with `text`. Takes ownership of `text`. */
void token_replace(token *t, char *text);
/* The same three edits, with a printf format and its arguments. */
#define TOKEN_PREPEND(t, ...) token_prepend(t, lcd_format(__VA_ARGS__))
#define TOKEN_APPEND(t, ...) token_append(t, lcd_format(__VA_ARGS__))
#define TOKEN_REPLACE(t, ...) token_replace(t, lcd_format(__VA_ARGS__))
/* Changes the text of `t`, for matching as well as for output. `text` must outlive `t`. */
void token_rename(token *t, const char *text);
/* Removes the tokens of `range` from the output, and keeps the text inserted around them. */
void span_remove(span range);
/* Removes the tokens of `range` from the output, with the text inserted around them. */
void span_erase(span range);
/* Returns whether `range` has an insertion or a removal. */
bool span_has_edits(span range);
/* Reverts all insertions and removals in `range`, and frees their text. */
void span_revert_edits(span range);

#endif
