#include "sources/design/verilator/host_code.h"

#include "base/memory.h"
#include "base/strings.h"
#include "sources/design/embedded_files.h"

#include <ctype.h>
#include <string.h>

/* Returns whether `text` starts with $c, $c<width> or $cpure. */
static bool is_inline_cpp(const char *text) {
    if (!lcd_starts_with(text, "$c"))
        return false;
    return !isalpha((unsigned char)text[2]) || lcd_starts_with(text, "$cpure");
}

/* Only string literals become C++ text, and those of lcdsim_clock.v only call the shim. */
static bool is_shim_call(span arguments) {
    bool is_known = true;
    for (const token *t = arguments.from; is_known && t < arguments.to; t++) {
        if (t->kind != TOKEN_STRING)
            continue;
        LCD_AUTO_FREE char *literal = lcd_format("%.*s", TOKEN_PRINTF_ARGS(t));
        is_known = t->length > 1 && strstr(get_embedded_text("lcdsim_clock.v"), literal);
    }
    return is_known;
}

/* The call becomes one of $system, which is valid as a statement and as an expression. */
static bool disable_inline_cpp(token *call) {
    span arguments = {call + 1, token_equals(call + 1, "(") ? token_skip(call + 1) : call + 1};
    if (arguments.to > arguments.from + 1 && is_shim_call(arguments))
        return false;
    span_remove(arguments);
    token_rename(call, "$system(\"\")");
    return true;
}

/* An import becomes a subroutine with an empty body; an export is removed. */
static void disable_dpi(token *specifier, token *end) {
    token *semicolon = span_find((span){specifier, end}, ";");
    token *keyword = span_find((span){specifier, semicolon}, "function task");
    bool is_import = token_equals(specifier - 1, "import");
    span_remove((span){specifier - 1, is_import ? keyword : token_skip(semicolon)});
    if (is_import)
        TOKEN_APPEND(semicolon, token_equals(keyword, "task") ? "endtask" : "endfunction");
}

static void disable_systemc_block(token *directive) {
    token *last = directive;
    while (last->kind != TOKEN_END && !token_equals(last, "`verilog"))
        last++;
    span_remove((span){directive, last + 1});
}

/* Disables the construct that starts at `t`, if any, and returns the text for its note. */
static const char *disable_construct(const token_list *tokens, token *t) {
    if (t->kind == TOKEN_OTHER && is_inline_cpp(t->text))
        return disable_inline_cpp(t) ? "$c was not executed, and returns 0" : nullptr;
    if (t->kind == TOKEN_OTHER && lcd_starts_with(t->text, "`systemc_")) {
        disable_systemc_block(t);
        return "a `systemc block was left out";
    }
    if (t->kind == TOKEN_STRING && t > tokens->items && token_matches(t - 1, "import export")) {
        disable_dpi(t, tokens->items + tokens->count - 1);
        return "DPI functions were not called, and return 0";
    }
    if (token_equals(t, "$system"))
        return "$system was not executed, and returns 0";
    return token_equals(t, "$dumpfile") ? "$dumpfile was ignored" : nullptr;
}

/* The tokenizer skips attributes and the arguments of directives, where Verilator may still find
 * code. Macro definitions are rejected there too, since the text is preprocessed a second time. */
static bool has_host_code(const char *from, const char *to) {
    for (const char *cursor = from; cursor < to; cursor++) {
        if (lcd_starts_with(cursor, "`line ") && (cursor == from || cursor[-1] == '\n'))
            cursor += strcspn(cursor, "\n");
        else if (is_inline_cpp(cursor) || lcd_starts_with(cursor, "\"DPI") ||
                 lcd_starts_with(cursor, "`systemc_") || lcd_starts_with(cursor, "`define") ||
                 lcd_starts_with(cursor, "`include"))
            return true;
    }
    return false;
}

static bool reject_host_code(const token *t, const link_set *links, lcd_problem *error) {
    LCD_AUTO_FREE char *path = links_restore_names(links, t->file);
    return LCD_FAIL(error,
                    "%s:%u: $c, DPI or `systemc code follows a directive or an attribute, where it "
                    "cannot be disabled; move it to its own line, or use the drop-in module",
                    path, t->line);
}

bool disable_host_code(token_list *tokens, const link_set *links, lcd_notes *notes,
                       lcd_problem *error) {
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list noted = {};
    bool ok = true;
    const char *gap = tokens->text;
    for (token *t = tokens->items; ok && t < tokens->items + tokens->count; t++) {
        const char *end = t->source + t->source_length;
        if (has_host_code(gap, t->kind == TOKEN_NUMBER ? end : t->source))
            ok = reject_host_code(t > tokens->items ? t - 1 : t, links, error);
        gap = end;
        const char *note = t->is_removed ? nullptr : disable_construct(tokens, t);
        if (!note || !lcd_string_list_add_unique(&noted, note))
            continue;
        LCD_AUTO_FREE char *path = links_restore_names(links, t->file);
        lcd_add_note(notes, "%s:%u: %s: `run` executes no command and writes no file for a design",
                     path, t->line, note);
    }
    return ok;
}
