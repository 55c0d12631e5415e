/* Splits Verilog into tokens, and writes the edited tokens back as text. Compiler directives are
 * skipped like whitespace, not executed. */
#ifndef LCDSIM_VERILOG_LEXER_H
#define LCDSIM_VERILOG_LEXER_H

#include "base/string_list.h"
#include "sources/design/name_table.h"
#include "sources/design/tokens.h"

constexpr int NO_NET = -1;

typedef struct {
    char *text;
    token *items; /* ends with several TOKEN_END, for lookahead */
    size_t count;
    lcd_string_list files;
    name_table file_indices;
    lcd_string_list includes;
    lcd_string_list defined_macros;
    lcd_string_list used_macros;
    uint32_t non_ascii_line; /* of the first such byte between tokens, other than a BOM; or 0 */
} token_list;

/* Splits `text` into `list`, which takes ownership of it. */
void tokenize_verilog(token_list *list, char *text);
/* Frees the text, the tokens and the edits of `list`. */
void tokens_free(token_list *list);
/* Returns the edited text of `list`, with each token on its original line. The caller frees it. */
[[nodiscard]] char *tokens_format_text(const token_list *list);
/* Returns the text of `t` without its leading backslash or its quotes. The caller frees it. */
[[nodiscard]] char *token_copy_name(const token *t);
/* Returns token_copy_name of `t`, in lower case. The caller frees it. */
[[nodiscard]] char *token_copy_lowercase_name(const token *t);
/* Returns whether `t` is the identifier `name`, which has no leading backslash. */
bool token_has_name(const token *t, const char *name);

#endif
