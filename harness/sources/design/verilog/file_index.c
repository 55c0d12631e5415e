#include "sources/design/verilog/file_index.h"

#include "base/memory.h"
#include "base/path.h"
#include "base/strings.h"
#include "sources/design/source_text.h"
#include "sources/design/unit_graph.h"
#include "sources/design/verilog/syntax_tree.h"

#include <stdlib.h>
#include <string.h>

static void add_name(lcd_string_list *list, const token *name) {
    LCD_AUTO_FREE char *text = token_copy_name(name);
    lcd_string_list_add_unique(list, text);
}

static void index_module(indexed_file *file, const hdl_module *parsed, unit_list *units) {
    if (parsed->is_package) {
        add_name(&file->packages, parsed->name);
        return;
    }
    design_unit unit = {.name = token_copy_name(parsed->name),
                        .file = lcd_format("%s", file->path)};
    FOR_EACH (int32_t, port, parsed->ports) {
        add_name(&unit.ports, parsed->nets.items[*port].name);
        if (parsed->nets.items[*port].direction != NET_INPUT)
            add_name(&unit.outputs, parsed->nets.items[*port].name);
    }
    FOR_EACH (instance, part, parsed->instances) {
        add_name(&unit.uses, part->module_name);
        add_name(&file->uses, part->module_name);
    }
    add_name(&file->modules, parsed->name);
    if (module_is_empty(parsed))
        add_name(&file->black_boxes, parsed->name);
    *LCD_ARRAY_APPEND(*units) = unit;
}

/* Adds the parameters, types, enumerators and functions of `text`, which is outside the modules. */
static void index_unit_scope(indexed_file *file, span text) {
    for (token *t = text.from; t < text.to; t++) {
        if (!token_matches(t, "parameter localparam typedef function"))
            continue;
        token *end =
            span_find((span){t, find_statement_end(t)}, token_equals(t, "function") ? "(" : ";");
        for (bool is_type = token_equals(t, "typedef"); t < end; t++)
            if (t->kind == TOKEN_NAME &&
                (t + 1 == end || token_matches(t + 1, is_type ? "= , }" : "=")))
                add_name(&file->packages, t);
    }
}

/* SystemVerilog files are compiled as one unit, so any of them may declare a name for the others.
 */
static void index_shared_names(indexed_file *file, const syntax_tree *parsed) {
    span gap = {parsed->tokens.items, nullptr};
    FOR_EACH (hdl_module, item, parsed->modules) {
        index_unit_scope(file, (span){gap.from, item->text.from});
        gap.from = item->text.to;
        for (const token *t = item->name + 1; file->includes.count == 0 && t < item->text.to; t++) {
            const net *found = t->net != NO_NET ? &item->nets.items[t->net] : nullptr;
            if (t->kind == TOKEN_NAME && !token_matches(t - 1, ". ::") &&
                (!found || !(found->is_typed || found->is_parameter || found->is_routine ||
                             found->direction != NET_INTERNAL)))
                add_name(&file->free_names, t);
        }
    }
    gap.to = parsed->tokens.items + parsed->tokens.count;
    index_unit_scope(file, gap);
}

static indexed_file index_file(const char *path, unit_list *units) {
    char *text = read_source_text(path);
    syntax_tree parsed;
    syntax_tree_parse(&parsed, text ? text : lcd_allocate(1, 1));
    token_list *tokens = &parsed.tokens;
    indexed_file file = {.path = path,
                         .includes = tokens->includes,
                         .defined_macros = tokens->defined_macros,
                         .used_macros = tokens->used_macros};
    tokens->includes = tokens->defined_macros = tokens->used_macros = (lcd_string_list){};
    FOR_EACH (hdl_module, item, parsed.modules)
        index_module(&file, item, units);
    if (lcd_has_extension(path, "sv"))
        index_shared_names(&file, &parsed);
    for (const token *t = parsed.tokens.items; t->kind != TOKEN_END; t++)
        if (token_equals(t + 1, "::"))
            add_name(&file.uses, t);
    syntax_tree_free(&parsed);
    return file;
}

static void free_file(indexed_file *file) {
    lcd_string_list *const lists[] = {&file->modules,     &file->black_boxes, &file->packages,
                                      &file->uses,        &file->includes,    &file->defined_macros,
                                      &file->used_macros, &file->free_names};
    for (size_t i = 0; i < sizeof lists / sizeof(lcd_string_list *); i++)
        lcd_string_list_free(lists[i]);
}

/* Adds the modules of included files, since a named file may consist only of `include
 * directives. */
static void add_included_units(const design_project *project, const indexed_file *file,
                               unit_list *units) {
    const lcd_string_list *directories = &project->request->include_directories;
    LCD_AUTO_FREE char *own_directory = lcd_get_directory(file->path);
    for (size_t i = 0; i < file->includes.count; i++) {
        bool found = false;
        for (size_t j = 0; !found && j < directories->count + 2; j++) {
            const char *directory = j < directories->count    ? directories->items[j]
                                    : j == directories->count ? ""
                                                              : own_directory;
            LCD_AUTO_FREE char *path = lcd_format("%s%s", directory, file->includes.items[i]);
            found = lcd_is_regular_file(path);
            if (found && !lcd_string_list_contains(&project->files, path)) {
                indexed_file included = index_file(path, units);
                free_file(&included);
            }
        }
    }
}

static void add_names(name_table *table, const lcd_string_list *names, size_t file_number) {
    for (size_t i = 0; i < names->count; i++) {
        const char *name = lcd_get_base_name(names->items[i]);
        name_table_add(table, name, strlen(name), file_number);
    }
}

static index_list find_name(const name_table *table, const char *name) {
    name = lcd_get_base_name(name);
    return name_table_find(table, name, strlen(name));
}

void file_index_build(file_index *index, const design_project *project, unit_list *units) {
    *index = (file_index){.items = lcd_allocate(project->files.count + 1, sizeof *index->items),
                          .count = project->files.count};
    for (size_t i = 0; i < index->count; i++) {
        indexed_file *file = &index->items[i];
        *file = index_file(project->files.items[i], units);
        name_table_add(&index->by_path, file->path, strlen(file->path), i);
        add_names(&index->by_definition, &file->modules, i);
        add_names(&index->by_definition, &file->packages, i);
        add_names(&index->by_macro, &file->defined_macros, i);
        add_names(&index->by_include, &file->includes, i);
        if (!project->has_directory)
            add_included_units(project, file, units);
    }
}

void file_index_free(file_index *index) {
    name_table_free(&index->by_path);
    name_table_free(&index->by_definition);
    name_table_free(&index->by_macro);
    name_table_free(&index->by_include);
    for (size_t i = 0; i < index->count; i++)
        free_file(&index->items[i]);
    free(index->items);
}

/* Scores `path` by the directories that it shares with `user_path`, and then by the fewest further
 * levels. */
static int score_proximity(const char *path, const char *user_path) {
    int score = 0;
    for (; *path && *path == *user_path; path++, user_path++)
        score += *path == '/' ? 16 : 0;
    for (; *path; path++)
        score -= *path == '/';
    return score;
}

static indexed_file *find_file(const file_index *index, const char *path) {
    index_list found = name_table_find(&index->by_path, path, strlen(path));
    return found.count > 0 ? &index->items[found.items[0]] : nullptr;
}

bool file_index_is_selected(const file_index *index, const char *path) {
    const indexed_file *file = find_file(index, path);
    return file && file->is_selected;
}

void file_index_clear_selection(file_index *index) {
    FOR_EACH (indexed_file, file, *index)
        file->is_selected = false;
}

static void select_path(const file_index *index, const char *path, lcd_string_list *selected) {
    indexed_file *file = find_file(index, path);
    if (!file) {
        lcd_string_list_add_unique(selected, path);
    } else if (!file->is_selected) {
        file->is_selected = true;
        LCD_STRING_LIST_ADD(selected, "%s", path);
    }
}

/* Returns whether `user` or a selected file includes `file`. */
static bool is_included(const file_index *index, const indexed_file *file,
                        const indexed_file *user) {
    index_list includers = find_name(&index->by_include, file->path);
    FOR_EACH (size_t, number, includers)
        if (index->items[*number].is_selected || &index->items[*number] == user)
            return true;
    return false;
}

static const indexed_file *find_defining_file(const file_index *index, const char *name,
                                              const char *user_path) {
    const indexed_file *best = nullptr;
    int best_score = 0;
    index_list definers = find_name(&index->by_definition, name);
    FOR_EACH (size_t, number, definers) {
        const indexed_file *file = &index->items[*number];
        const char *base = lcd_get_base_name(file->path);
        int score = 4 * score_proximity(file->path, user_path) -
                    4096 * lcd_string_list_contains(&file->black_boxes, name) +
                    lcd_is_in_token_list(base, strcspn(base, "."), name) +
                    2 * (strcmp(file->path, user_path) == 0);
        if (!best || score > best_score)
            best = file, best_score = score;
    }
    return best;
}

/* Adds the files that define the macros of `user`. Some tools compile a project as one unit, so any
 * file may define them. */
static void add_macro_files(const file_index *index, const indexed_file *user,
                            const design_project *project, lcd_string_list *selected) {
    for (size_t i = 0; user->includes.count == 0 && i < user->used_macros.count; i++) {
        const char *name = user->used_macros.items[i];
        const char *best = nullptr;
        bool is_defined = lcd_string_list_contains(&user->defined_macros, name);
        index_list definers = find_name(&index->by_macro, name);
        FOR_EACH (size_t, number, definers) {
            const indexed_file *file = &index->items[*number];
            is_defined |= file->is_selected;
            if (!best ||
                score_proximity(file->path, user->path) > score_proximity(best, user->path))
                best = file->path;
        }
        for (size_t j = 0; !best && !is_defined && j < project->other_files.count; j++) {
            if (!lcd_has_extension(project->other_files.items[j], "vh svh"))
                continue;
            unit_list units = {};
            indexed_file header = index_file(project->other_files.items[j], &units);
            best = lcd_string_list_contains(&header.defined_macros, name)
                       ? project->other_files.items[j]
                       : nullptr;
            free_file(&header);
            units_free(&units);
        }
        if (best && !is_defined)
            select_path(index, best, selected);
    }
}

static void add_uses(const file_index *index, const indexed_file *user, bool packages,
                     const design_project *project, lcd_string_list *selected, int depth);

static bool add_file(const file_index *index, const indexed_file *file,
                     const design_project *project, lcd_string_list *selected, int depth) {
    if (!file || file->is_selected || depth > (int)index->count)
        return false;
    add_uses(index, file, true, project, selected, depth + 1);
    if (project->has_directory)
        add_macro_files(index, file, project, selected);
    select_path(index, file->path, selected);
    if (project->has_directory)
        add_uses(index, file, false, project, selected, depth + 1);
    return true;
}

static void add_uses(const file_index *index, const indexed_file *user, bool packages,
                     const design_project *project, lcd_string_list *selected, int depth) {
    size_t count = user->uses.count + (packages ? user->free_names.count : 0);
    for (size_t i = 0; i < count; i++) {
        const char *name = i < user->uses.count ? user->uses.items[i]
                                                : user->free_names.items[i - user->uses.count];
        const indexed_file *file = find_defining_file(index, name, user->path);
        if (file && file != user && lcd_string_list_contains(&file->packages, name) == packages &&
            !is_included(index, file, user) &&
            !lcd_string_list_contains(&project->request->black_boxes, name))
            add_file(index, file, project, selected, depth);
    }
}

bool file_index_select_file(const file_index *index, const char *path,
                            const design_project *project, lcd_string_list *selected) {
    return add_file(index, find_file(index, path), project, selected, 0);
}

bool file_index_select_unit(const file_index *index, const char *name, const char *user_path,
                            const design_project *project, lcd_string_list *selected) {
    return add_file(index, find_defining_file(index, name, user_path), project, selected, 0);
}

/* Adds the directory in which the relative path `name` resolves to a file of `project`. */
static void add_include_directory(const design_project *project, const char *name,
                                  const char *user_path, lcd_string_list *directories) {
    while (lcd_starts_with(name, "./"))
        name += 2;
    const char *best = nullptr;
    size_t length = strlen(name);
    for (size_t i = 0; i < project->other_files.count + project->files.count; i++) {
        const char *path = i < project->other_files.count
                               ? project->other_files.items[i]
                               : project->files.items[i - project->other_files.count];
        size_t size = strlen(path);
        if (size >= length && strcmp(path + size - length, name) == 0 &&
            (size == length || path[size - length - 1] == '/') &&
            (!best || score_proximity(path, user_path) > score_proximity(best, user_path)))
            best = path;
    }
    LCD_AUTO_FREE char *directory =
        best ? lcd_format("%.*s", (int)(strlen(best) - length), best) : nullptr;
    if (directory)
        lcd_string_list_add_unique(directories, directory);
}

void file_index_add_include_paths(const file_index *index, const design_project *project,
                                  const lcd_string_list *selected, lcd_string_list *directories) {
    for (size_t i = 0; i < selected->count; i++) {
        const indexed_file *file = find_file(index, selected->items[i]);
        for (size_t j = 0; file && j < file->includes.count; j++)
            add_include_directory(project, file->includes.items[j], file->path, directories);
    }
}
