/* Splits a VHDL file into tokens, and writes the edited tokens back as text. */
#ifndef LCDSIM_GHDL_LEXER_H
#define LCDSIM_GHDL_LEXER_H

#include "base/string_builder.h"
#include "sources/design/tokens.h"

#define VHDL_OPERATOR_NAMES "and or xor nand nor xnor not sll srl sla sra rol ror abs mod rem"

typedef struct {
    const char *path;
    char *text;
    token *storage; /* `all`, with TOKEN_END padding on both sides */
    span all;
} vhdl_file;

/* Reads `path` into `file`, omitting comments and translate_off regions. Returns success. */
bool vhdl_file_read(vhdl_file *file, const char *path, lcd_problem *error);
/* Frees the text, the tokens and the edits of `file`. */
void vhdl_file_free(vhdl_file *file);
/* Returns the edited text of `file`, with each token on its original line. The caller frees it. */
[[nodiscard]] char *vhdl_file_format(const vhdl_file *file);
/* Makes the edited text of `file` its text, which invalidates its tokens. */
void vhdl_file_apply_edits(vhdl_file *file);
/* Returns the column of `t` in the unedited text of `file`, from 1. */
unsigned vhdl_get_column(const vhdl_file *file, const token *t);
/* Returns the token of `file` at `line` and `column`, else the last of that line, or nullptr. With
 * `is_edited`, the column is one of vhdl_file_format's text. */
token *vhdl_find_token(const vhdl_file *file, size_t line, size_t column, bool is_edited);
/* Returns whether `t` is a basic or extended identifier, or a keyword. */
bool is_vhdl_identifier(const token *t);
/* Returns the text of `range` on one line, without its edits. The caller frees it. */
[[nodiscard]] char *span_copy_unedited_text(span range);

#endif
