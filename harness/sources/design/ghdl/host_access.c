#include "sources/design/ghdl/edits.h"

#include "base/memory.h"

#include <stdlib.h>

constexpr size_t MAX_FILE_OPEN_ARGUMENTS = 4; /* status, f, external_name, open_kind */

/* Wraps the expression `name`. An empty `kind` is read_mode. */
static void wrap_file_name(span name, span kind) {
    LCD_AUTO_FREE char *kind_text =
        kind.from < kind.to ? span_copy_text(kind) : lcd_format("read_mode");
    LCD_AUTO_FREE char *suffix =
        lcd_format(", %s)", token_matches(kind.from, "in")    ? "read_mode"
                            : token_matches(kind.from, "out") ? "write_mode"
                                                              : kind_text);
    TOKEN_PREPEND(name.from, " work.lcdsim_link.resolve_path(");
    TOKEN_PREPEND(name.to, "%s", suffix);
}

/* file F : TYPE [open KIND] is NAME; or, in VHDL-87, file F : TYPE is [in | out] NAME; */
static void restrict_declaration(span declaration) {
    token *is = span_find(declaration, "is ; )");
    if (!token_matches(is, "is"))
        return;
    span kind = {span_find((span){declaration.from, is}, "open") + 1, is};
    bool has_mode = token_matches(is + 1, "in out");
    wrap_file_name((span){is + 1 + has_mode, span_find((span){is, declaration.to}, ";")},
                   has_mode ? (span){is + 1, is + 2} : kind);
}

/* Returns whether `name` is in a declaration's list of names. Unless `keyword` is nullptr, the
 * declaration must start with it. */
static bool is_declared(const vhdl_library *library, const token *name, const char *keyword) {
    for (const vhdl_file *file = library->files; file < library->files + library->file_count;
         file++) {
        for (const token *t = file->all.from; t < file->all.to; t++) {
            if (!is_same_identifier(t, name))
                continue;
            const token *first = t;
            const token *last = t;
            while (token_matches(first - 1, ","))
                first -= 2;
            while (token_matches(last + 1, ","))
                last += 2;
            if (token_matches(last + 1, ":") && (!keyword || token_matches(first - 1, keyword)))
                return true;
        }
    }
    return false;
}

/* file_open([STATUS,] F, NAME [, KIND]); returns false if `call` is not such a statement. */
static bool restrict_file_open(const vhdl_library *library, token *call) {
    if (!call[1].partner || !token_matches(call[1].partner + 1, ";"))
        return false;
    span positional[MAX_FILE_OPEN_ARGUMENTS + 1] = {};
    size_t count = 0;
    span name = {};
    span kind = {call, call};
    vhdl_association argument;
    for (span rest = {call + 2, call[1].partner}; parse_next_association(&rest, &argument);) {
        if (argument.formal.from == argument.formal.to && count < MAX_FILE_OPEN_ARGUMENTS)
            positional[count++] = argument.actual;
        else if (token_matches(argument.formal.from, "external_name"))
            name = argument.actual;
        else if (token_matches(argument.formal.from, "open_kind"))
            kind = argument.actual;
    }
    /* A wrong choice of overload wraps an argument of another type, which GHDL rejects. */
    size_t name_index = count == MAX_FILE_OPEN_ARGUMENTS ||
                                (count > 0 && !is_declared(library, positional[0].to - 1, "file"))
                            ? 2
                            : 1;
    name = name.from ? name : positional[name_index];
    kind = positional[name_index + 1].from ? positional[name_index + 1] : kind;
    if (name.from)
        wrap_file_name(name, kind);
    return name.from != nullptr;
}

/* A design may also have a signal or a subprogram of its own that is called file_open. */
static bool restrict_file_open_use(const vhdl_library *library, token *t) {
    return token_matches(t - 1, "procedure function end") || restrict_file_open(library, t) ||
           (!token_matches(t + 1, "[") && is_declared(library, t, nullptr));
}

bool restrict_host_access(const vhdl_library *library, const vhdl_unit *unit,
                          lcd_string_list *foreign_locations, lcd_problem *error) {
    for (token *t = unit->context.from; t < unit->body.to; t++) {
        span rest = {t, unit->body.to - 1};
        bool is_removed = t->is_removed && !t->before;
        bool is_supported = true;
        if (token_matches(t, "attribute") && token_matches(t + 1, "foreign") &&
            token_matches(t + 2, "of")) {
            span_erase((span){t, span_find(rest, ";") + 1});
            LCD_AUTO_FREE char *location = lcd_format("%s:%u", unit->file->path, t->line);
            lcd_string_list_add_unique(foreign_locations, location);
        } else if (token_matches(t, "alias")) {
            is_supported = !token_matches(span_find(rest, ";") - 1, "foreign");
        } else if (!is_removed && token_matches(t, "file") && !token_matches(t - 1, ":")) {
            restrict_declaration(rest);
        } else if (!is_removed && token_matches(t, "file_open")) {
            is_supported = restrict_file_open_use(library, t);
        }
        if (!is_supported)
            return LCD_FAIL(error,
                            "%s:%u: `run` cannot restrict an indirect use of file_open or of the "
                            "attribute foreign; use it by its own name",
                            unit->file->path, t->line);
    }
    return true;
}
