#include "sources/design/verilator/verilate.h"

#include "base/memory.h"
#include "base/path.h"
#include "base/strings.h"
#include "sources/design/files.h"
#include "sources/design/names.h"

#include <string.h>

constexpr int MAX_ERROR_LINES = 30;

/* Appends the errors in Verilator's `output` with their context lines, and omits warnings. */
static void append_errors(const build_context *build, const char *output, lcd_problem *error) {
    bool showing = false;
    unsigned shown = 0;
    for (const char *line = output; *line && shown < MAX_ERROR_LINES; line += *line == '\n') {
        LCD_AUTO_FREE char *text = lcd_format("%.*s", (int)strcspn(line, "\n"), line);
        const char *content = text + strspn(text, " ");
        line += strlen(text);
        if (text[0] != ' ')
            showing = lcd_starts_with(text, "%Error") && !lcd_starts_with(text, "%Error: Exiting");
        /* Omit the search path, which lists cache links instead of the user's directories. */
        showing &= !lcd_starts_with(content, "... Looked in");
        if (showing && !strstr(content, "In file included from")) {
            LCD_AUTO_FREE char *restored = links_restore_names(&build->links, text);
            lcd_problem_append(error, "\n%s", restored);
            shown++;
        }
    }
}

static bool has_quoted_name(const char *output, const char *name) {
    LCD_AUTO_FREE char *quoted = lcd_format("'%s'", name);
    return strstr(output, quoted) != nullptr;
}

bool has_missing_module_error(const build_context *build, const char *output) {
    const lcd_string_list *missing = &build->original.missing;
    for (size_t i = 0; i < missing->count; i++)
        if (has_quoted_name(output, missing->items[i]))
            return true;
    return false;
}

/* Suggests --clock for each undriven net on `part` that is used or named as a clock. */
static void append_clock_options(instance_scope *scope, const instance *part, lcd_problem *error) {
    FOR_EACH (connection, port, part->ports) {
        token *t = port->value.from;
        scoped_net connected = {scope, port->value.to == t + 1 ? t->net : NO_NET};
        if (connected.net == NO_NET || get_net(connected)->direction == NET_INPUT)
            continue;
        LCD_AUTO_FREE char *name = format_net_path(connected);
        bool is_clock = classify_signal_name(name + (strrchr(name, '.') ? strrchr(name, '.') - name
                                                                        : 0)) == NAME_KIND_CLOCK;
        for (size_t i = 0; i < scope->module->blocks.count; i++) {
            const edge *clock = get_block_clock(scope->module, (int)i);
            is_clock |= clock && clock->signal.from->net == connected.net;
        }
        LCD_AUTO_FREE driver_list drivers = find_drivers(connected);
        bool has_other_driver = false;
        FOR_EACH (driver, item, drivers)
            has_other_driver |= item->value_scope->instance != part;
        if (is_clock && !has_other_driver)
            lcd_problem_append(error, " --clock %s=RATE", name);
    }
}

void append_black_box_options(const build_context *build, const char *name, lcd_problem *error) {
    lcd_problem_append(error, "\n  --empty %s", name);
    FOR_EACH (instance_scope *, item, build->original.instances.scopes)
        FOR_EACH (instance, part, (*item)->module->instances) {
            LCD_AUTO_FREE char *source_name = token_copy_source(part->module_name);
            if (token_has_name(part->module_name, name) || strcmp(source_name, name) == 0)
                append_clock_options(*item, part, error);
        }
}

/* The project's RTL rejects an invalid parameter by instantiating an undefined module. */
static bool is_parameter_check(const build_context *build, const char *name) {
    FOR_EACH (hdl_module, user, build->original.source.modules)
        FOR_EACH (instance, part, user->instances)
            if (token_has_name(part->module_name, name) && token_has_name(part->name, "stop") &&
                (lcd_starts_with(user->name->text, "lcd_") || is_primitive_model(build, user)))
                return true;
    return false;
}

static void suggest_module_fix(const build_context *build, const char *name, lcd_problem *error) {
    if (is_parameter_check(build, name)) {
        lcd_problem_append(
            error, "\nA parameter is invalid; the module name gives the constraint: %s.", name);
        return;
    }
    lcd_problem_append(
        error,
        "\nAdd the file that has %s, or its simulation model if it is a vendor's. Or "
        "leave it empty, and put a clock on any net that it would drive with one:",
        name);
    append_black_box_options(build, name, error);
}

static void suggest_file_fixes(const build_context *build, const char *output, lcd_problem *error) {
    bool lacks_include = false;
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list packages = {};
    FOR_EACH (indexed_file, file, build->index) {
        for (size_t i = 0; !build->original.top && i < file->includes.count; i++)
            lacks_include |= strstr(output, file->includes.items[i]) != nullptr;
    }
    if (lacks_include)
        lcd_problem_append(error, "\nAdd the directory of the included file with -I.");
    const syntax_tree *source = &build->original.source;
    for (const token *t = source->tokens.items; build->original.top && t->kind != TOKEN_END; t++) {
        if (t->is_removed || !token_equals(t + 1, "::") || syntax_tree_find_module(source, t))
            continue;
        LCD_AUTO_FREE char *name = token_copy_name(t);
        if (has_quoted_name(output, name) && lcd_string_list_add_unique(&packages, name))
            lcd_problem_append(error, "\nAdd the file that has the package %s.", name);
    }
}

/* Appends the first non-ASCII character outside the comments and strings of the file `path`. */
static void append_non_ascii_line(const char *path, lcd_problem *error) {
    char *text = lcd_read_text_file(path);
    if (!text)
        return;
    LCD_CLEANUP(tokens_free) token_list tokens = {};
    tokenize_verilog(&tokens, text);
    if (tokens.non_ascii_line != 0)
        lcd_problem_append(error,
                           "\n%s:%u has a non-ASCII character outside a comment, such as a "
                           "no-break space from a web page; retype the line.",
                           path, tokens.non_ascii_line);
}

/* Verilator's errors do not name a cause that is in the encoding of a file. */
static void append_encoding_errors(const lcd_string_list *paths, lcd_problem *error) {
    for (size_t i = 0; i < paths->count; i++) {
        lcd_problem cause = {};
        if (!lcd_has_extension(paths->items[i], "v sv vh svh"))
            continue;
        if (!check_source_encoding(paths->items[i], &cause))
            lcd_problem_append(error, "\n%s.", cause.text);
        else if (strstr(error->text, paths->items[i]))
            append_non_ascii_line(paths->items[i], error);
    }
}

void explain_verilator_error(const build_context *build, const char *output, lcd_problem *error) {
    if (!strstr(output, "%Error")) {
        lcd_problem_append(error, "\n%.2000s", output);
        return;
    }
    lcd_problem_set(error, "the design does not compile; Verilator says:");
    append_errors(build, output, error);
    append_encoding_errors(&build->project->files, error);
    append_encoding_errors(&build->project->other_files, error);
    suggest_file_fixes(build, output, error);
    const lcd_string_list *missing = &build->original.missing;
    for (size_t i = 0; i < missing->count; i++)
        if (has_quoted_name(output, missing->items[i]))
            suggest_module_fix(build, missing->items[i], error);
}
