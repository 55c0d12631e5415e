/* Collects the source files and preprocesses them into one text. The preprocessor runs every time,
 * to detect changes to included files; all later steps are cached by the hash of its output. */
#include "base/memory.h"
#include "base/output_file.h"
#include "base/path.h"
#include "base/strings.h"
#include "sources/design/embedded_files.h"
#include "sources/design/file_sandbox.h"
#include "sources/design/files.h"
#include "sources/design/lowering/lowering.h"
#include "sources/design/source_text.h"
#include "sources/design/verilator/host_code.h"
#include "sources/design/verilator/verilate.h"
#include "sources/design/verilog/edits.h"
#include "sources/design/verilog/memory_files.h"
#include "sources/design/verilog/primitives.h"
#include "sources/design/verilog/simulation_code.h"

#include <stdlib.h>
#include <string.h>

constexpr size_t MAX_NOTED_REPAIRS = 4;

typedef struct {
    lcd_string_list files;
    lcd_string_list embedded;      /* last, so that the user's modules take precedence */
    lcd_string_list directories;   /* the search path for includes and modules */
    bool includes_simulation_code; /* an included file has a translate_off comment */
} file_selection;

void design_text_free(design_text *text) {
    hierarchy_free(&text->instances);
    syntax_tree_free(&text->source);
    lcd_string_list_free(&text->missing);
    text->top = nullptr;
}

void build_context_free(build_context *build) {
    design_text_free(&build->original);
    file_index_free(&build->index);
    links_free(&build->links);
    toolchain_free(&build->tools);
    free(build->library);
}

bool find_clock_net(const design_text *text, const bench_plan *plan, unsigned index,
                    scoped_net *found, lcd_problem *error) {
    const char *path = plan->clocks[index].net;
    if (find_internal_net(text->instances.scopes.items[0], path, found))
        return true;
    ports_find_bit(plan->ports, path, true, &(port_bit){}, &(bool){false}, error);
    lcd_problem_append(error, ". No internal net has that name either; the syntax is INSTANCE.NET");
    return LCD_FAIL_IN(error, "--clock: ");
}

/* Returns whether `candidate` is an embedded module, or comes from an unchanged copy of its file.
 */
static bool is_builtin_module(const build_context *build, const hdl_module *candidate) {
    if (is_library_file(build, candidate->name->file))
        return true;
    LCD_AUTO_FREE char *name =
        lcd_format("%.*s", (int)candidate->name->length, candidate->name->text);
    const embedded_file *builtin = find_model_file(name);
    LCD_AUTO_FREE char *path = links_restore_names(&build->links, candidate->name->file);
    LCD_AUTO_FREE char *text = builtin ? lcd_read_text_file(path) : nullptr;
    return text && strcmp(text, (const char *)builtin->text) == 0;
}

const token *find_user_instance(const build_context *build, const instance_scope *scope) {
    if (!is_builtin_module(build, scope->module))
        return nullptr;
    while (scope->parent && is_builtin_module(build, scope->parent->module))
        scope = scope->parent;
    return scope->parent ? scope->instance->module_name : nullptr;
}

static void build_search_path(const build_context *build, file_selection *selection) {
    const lcd_string_list *specified = &build->project->request->include_directories;
    lcd_string_list_free(&selection->directories);
    for (size_t i = 0; i < specified->count; i++)
        lcd_string_list_add_unique(&selection->directories, specified->items[i]);
    lcd_string_list_add_unique(&selection->directories, "");
    for (size_t i = 0; i < selection->files.count; i++) {
        LCD_AUTO_FREE char *directory = lcd_get_directory(selection->files.items[i]);
        lcd_string_list_add_unique(&selection->directories, directory);
    }
    file_index_add_include_paths(&build->index, build->project, &selection->files,
                                 &selection->directories);
}

/* Adds the source `path` to `arguments`; or a copy of it, if it is a schematic or has simulation
 * code. */
static bool add_source(build_context *build, const char *path, lcd_string_list *arguments,
                       lcd_problem *error) {
    if (!check_translation(path, error) ||
        !link_source(&build->links, build->cache, path, arguments, error))
        return false;
    LCD_AUTO_FREE char *text = read_source_text(path);
    if (!text || (!is_schematic_file(path) && (build->project->request->keeps_simulation_code ||
                                               erase_simulation_code(text, false) == 0)))
        return true;
    char **name = &arguments->items[arguments->count - 1];
    LCD_AUTO_FREE char *copy =
        lcd_format("`line 1 \"%s\" 0\n%s", *name,
                   text + (lcd_starts_with(text, "\uFEFF") ? strlen("\uFEFF") : 0));
    free(*name);
    *name = lcd_format("lcdsim_copy%zu.sv", arguments->count);
    return build_cache_write(build->cache, *name, copy, error);
}

/* Defines the macros of a synthesis tool, unless the user asks for the simulation code. */
static bool add_tool_macros(const build_context *build, lcd_string_list *arguments,
                            lcd_problem *error) {
    if (!build->project->request->keeps_simulation_code)
        LCD_STRING_LIST_ADD(arguments, "-DSYNTHESIS=1");
    if (!build->is_for_netlist)
        return true;
    lcd_string_list_split(arguments, "-DLCDSIM_NETLIST lcdsim_macros.v");
    return build_cache_write(build->cache, "lcdsim_macros.v",
                             "`undef VERILATOR\n`undef verilator\n", error);
}

static bool preprocess_sources(build_context *build, file_selection *selection, char **text,
                               lcd_problem *error) {
    const run_request *request = build->project->request;
    build_search_path(build, selection);
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list arguments = {};
    lcd_string_list_split(&arguments,
                          selection->includes_simulation_code ? "-E --pp-comments" : "-E");
    bool ok = add_tool_macros(build, &arguments, error);
    for (size_t i = 0; i < request->defines.count; i++)
        LCD_STRING_LIST_ADD(&arguments, "-D%s", request->defines.items[i]);
    for (size_t i = 0; ok && i < selection->directories.count; i++)
        ok = link_directory(&build->links, build->cache, selection->directories.items[i],
                            &arguments, error) ||
             LCD_FAIL_IN(error, "-I: ");
    ok = ok && link_directory(&build->links, build->cache, build->library, &arguments, error);
    for (size_t i = 0; ok && i < selection->files.count; i++)
        ok = add_source(build, selection->files.items[i], &arguments, error);
    for (size_t i = 0; ok && i < selection->embedded.count; i++)
        ok = link_source(&build->links, build->cache, selection->embedded.items[i], &arguments,
                         error);
    ok = ok && verilator_preprocess(build, &arguments, text, error);
    if (ok && selection->includes_simulation_code)
        erase_simulation_code(*text, true);
    return ok;
}

static bool add_from_search_path(file_selection *selection, const char *name) {
    bool added = false;
    for (size_t i = 0; !added && i < 2 * selection->directories.count; i++) {
        LCD_AUTO_FREE char *path =
            lcd_format("%s%s.%s", selection->directories.items[i / 2], name, i % 2 ? "sv" : "v");
        added = lcd_is_regular_file(path) && lcd_string_list_add_unique(&selection->files, path);
    }
    return added;
}

static bool add_from_library(const build_context *build, file_selection *selection,
                             const char *name) {
    const embedded_file *file = find_model_file(name);
    LCD_AUTO_FREE char *path =
        file ? lcd_format("%s%s", build->library, lcd_get_base_name(file->path)) : nullptr;
    return file && lcd_string_list_add_unique(&selection->embedded, path);
}

static bool add_missing_modules(const build_context *build, file_selection *selection,
                                const lcd_string_list *missing) {
    bool added = false;
    for (size_t i = 0; i < missing->count; i++)
        added |= file_index_select_unit(&build->index, missing->items[i], build->project->top_file,
                                        build->project, &selection->files) ||
                 add_from_search_path(selection, missing->items[i]);
    for (size_t i = 0, count = added ? 0 : missing->count; i < count; i++)
        added |= add_from_library(build, selection, missing->items[i]);
    return added;
}

/* Adds the models of the vendors' parts for which `source` has only stubs. */
static bool add_models_for_stubs(const build_context *build, file_selection *selection,
                                 const syntax_tree *source) {
    bool added = false;
    FOR_EACH (hdl_module, module, source->modules) {
        LCD_AUTO_FREE char *name = token_copy_name(module->name);
        added |= module_is_used(module) && module_is_empty(module) &&
                 add_from_library(build, selection, name);
    }
    return added;
}

static hdl_module *find_top(const build_context *build, const syntax_tree *source) {
    hdl_module *found = nullptr;
    FOR_EACH (hdl_module, item, source->modules) {
        if (!token_has_name(item->name, build->project->request->top))
            continue;
        LCD_AUTO_FREE char *file = links_restore_names(&build->links, item->name->file);
        found = !found || strcmp(file, build->project->top_file) == 0 ? item : found;
    }
    return found;
}

/* Returns the model for `part`, unless the user's sources define or empty its module. */
static const hdl_module *find_primitive_model(const build_context *build, const syntax_tree *source,
                                              const instance *part) {
    LCD_AUTO_FREE char *name = token_copy_name(part->module_name);
    const hdl_module *found = syntax_tree_find_module(source, part->module_name);
    found = found ? found : find_model_module(source, name);
    return found && is_primitive_model(build, found) &&
                   !lcd_string_list_contains(&build->project->request->black_boxes, name)
               ? found
               : nullptr;
}

static void bind_primitive_models(const build_context *build, syntax_tree *source) {
    FOR_EACH (hdl_module, user, source->modules) {
        FOR_EACH (instance, part, user->instances) {
            const hdl_module *model = find_primitive_model(build, source, part);
            if (model)
                adapt_primitive_instance(user, part, model);
        }
    }
}

static bool check_primitive_instances(const build_context *build, lcd_problem *error) {
    const syntax_tree *source = &build->original.source;
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list errors = {};
    const instance *unsupported = nullptr;
    FOR_EACH (hdl_module, user, source->modules) {
        FOR_EACH (instance, part, user->instances) {
            const hdl_module *model = find_primitive_model(build, source, part);
            size_t old_count = errors.count;
            if (model && module_is_used(model) && module_is_used(user) &&
                !is_primitive_model(build, user))
                check_primitive_instance(user, part, model, &errors);
            unsupported = errors.count > old_count ? part : unsupported;
        }
    }
    for (size_t i = 0; i < errors.count; i++) {
        LCD_AUTO_FREE char *message = errors.items[i];
        errors.items[i] = links_restore_names(&build->links, message);
    }
    if (!unsupported)
        return true;
    lcd_string_list_fail(&errors, error);
    LCD_AUTO_FREE char *name = token_copy_source(unsupported->module_name);
    lcd_problem_append(error, "\nTo run without it, add:");
    append_black_box_options(build, name, error);
    return false;
}

/* The preprocessor marks each file that it has read with a `line directive. */
static void register_included_files(const build_context *build, const token_list *tokens) {
    for (size_t i = 0; i < tokens->files.count; i++) {
        LCD_AUTO_FREE char *path = links_restore_names(&build->links, tokens->files.items[i]);
        lcd_register_input(path);
    }
}

/* Returns whether an included file has simulation code, which requires another preprocessor
 * pass. */
static bool find_included_simulation_code(const build_context *build, file_selection *selection,
                                          const token_list *tokens) {
    if (selection->includes_simulation_code || build->project->request->keeps_simulation_code)
        return false;
    for (size_t i = 0; i < tokens->files.count; i++) {
        LCD_AUTO_FREE char *path = links_restore_names(&build->links, tokens->files.items[i]);
        LCD_AUTO_FREE char *text =
            file_index_is_selected(&build->index, path) ? nullptr : lcd_read_text_file(path);
        selection->includes_simulation_code |= text && erase_simulation_code(text, false) != 0;
    }
    return selection->includes_simulation_code;
}

/* Notes the first location in the user's files where a simulator would read different text. */
static void note_simulation_code(const build_context *build) {
    const lcd_string_list *files = &build->original.source.tokens.files;
    for (size_t i = 0; i < files->count && !build->project->request->keeps_simulation_code; i++) {
        LCD_AUTO_FREE char *path = links_restore_names(&build->links, files->items[i]);
        LCD_AUTO_FREE char *text =
            is_library_file(build, files->items[i]) ? nullptr : lcd_read_text_file(path);
        unsigned condition_line = text ? find_synthesis_condition(text) : 0;
        unsigned line =
            condition_line != 0 || !text ? condition_line : erase_simulation_code(text, false);
        if (line == 0)
            continue;
        lcd_add_note(build->project->notes,
                     "%s:%u: a simulator would differ: %s; --keep-simulation-code runs what a "
                     "simulator would",
                     path, line,
                     condition_line != 0
                         ? "this `ifdef was taken as in synthesis, with SYNTHESIS defined"
                         : "the text after translate_off was left out");
        return;
    }
}

/* Replaces `text` with the design in `preprocessed`, and takes ownership of that. */
static bool parse_design(const build_context *build, char *preprocessed, design_text *text,
                         lcd_problem *error) {
    const run_request *request = build->project->request;
    design_text_free(text);
    syntax_tree_parse(&text->source, preprocessed);
    text->top = find_top(build, &text->source);
    if (!text->top)
        return LCD_FAIL(error, "%s: module %s is left out by an `ifdef; define its macro with -D",
                        build->project->top_file, request->top);
    bind_primitive_models(build, &text->source);
    remove_unused_modules(&text->source, text->top, &request->black_boxes, &text->missing);
    return true;
}

/* Lowers the user's modules in `text` for Yosys. Returns success. */
static bool lower_user_modules(const build_context *build, design_text *text, lcd_problem *error) {
    const syntax_tree *source = &text->source;
    LCD_AUTO_FREE bool *is_selected = lcd_allocate(source->modules.count, sizeof *is_selected);
    FOR_EACH (hdl_module, item, source->modules)
        is_selected[item - source->modules.items] =
            module_is_used(item) && !is_library_file(build, item->name->file) &&
            !lcd_has_extension(item->name->file, "vhd vhdl");
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list repairs = {};
    if (!parse_design(build,
                      lower_verilog(source, is_selected, build->project->may_repair, &repairs),
                      text, error))
        return false;
    LCD_AUTO_FREE char *joined = lcd_string_list_join(&repairs, MAX_NOTED_REPAIRS);
    LCD_AUTO_FREE char *restored = links_restore_names(&build->links, joined);
    if (repairs.count > 0 && !build->project->may_repair)
        return LCD_FAIL(error, "%s", restored);
    if (repairs.count > 0) {
        lcd_add_note(build->project->notes, "%s", restored);
        build->project->fidelity = NETLIST_REPAIRED;
    }
    return true;
}

static bool load_sources(build_context *build, file_selection *selection, design_text *text,
                         lcd_problem *error) {
    const run_request *request = build->project->request;
    do {
        char *preprocessed = nullptr;
        if (!preprocess_sources(build, selection, &preprocessed, error) ||
            !parse_design(build, preprocessed, text, error))
            return false;
    } while (find_included_simulation_code(build, selection, &text->source.tokens) ||
             add_missing_modules(build, selection, &text->missing) ||
             add_models_for_stubs(build, selection, &text->source));
    if (build->is_for_netlist && !lower_user_modules(build, text, error))
        return false;
    hierarchy_build(&text->instances, &text->source, text->top, &request->parameters,
                    &request->black_boxes);
    register_included_files(build, &text->source.tokens);
    return disable_host_code(&text->source.tokens, &build->links, build->project->notes, error);
}

static void free_selection(file_selection *selection) {
    lcd_string_list_free(&selection->files);
    lcd_string_list_free(&selection->embedded);
    lcd_string_list_free(&selection->directories);
}

/* Converts the memory file `*path` for $readmemh. If it is nullptr or malformed, and repairs are
 * allowed, sets it to an empty file. The design calls it `name` at `position`. */
static bool convert_or_repair_file(const build_context *build, const token *position,
                                   const char *name, char **path, lcd_problem *error) {
    if (*path && convert_memory_file(path, position, &build->original.source, build->cache, error))
        return true;
    if (!build->is_for_netlist || !build->project->may_repair)
        return false;
    lcd_add_note(build->project->notes, "took the file \"%s\" as empty: %s", name,
                 *path ? error->text : "it is missing");
    build->project->fidelity = NETLIST_REPAIRED;
    free(*path);
    *path = build_cache_get_path(build->cache, "empty.hex");
    return build_cache_write(build->cache, "empty.hex", "\n", error);
}

bool redirect_memory_file(const build_context *build, const char *name, char **text,
                          lcd_problem *error) {
    const design_project *project = build->project;
    LCD_AUTO_FREE char *path = find_data_file(name, project->top_file, &project->other_files);
    if (path) {
        lcd_register_input(path);
        lcd_add_note(project->notes, "took %s for \"%s\"", path, name);
    }
    if (!convert_or_repair_file(build, build->original.top->name, name, &path, error))
        return false;
    *text = substitute_memory_file(*text, name, path);
    return true;
}

static bool find_memory_files(const build_context *build, lcd_problem *error) {
    for (token *t = build->original.source.tokens.items; t->kind != TOKEN_END; t++) {
        if (t->kind != TOKEN_STRING || t->is_removed)
            continue;
        LCD_AUTO_FREE char *source_path = links_restore_names(&build->links, t->file);
        LCD_AUTO_FREE char *path = find_memory_file(t, source_path, &build->project->other_files);
        LCD_AUTO_FREE char *name = token_copy_name(t);
        if (path && strcmp(path, name) != 0)
            lcd_add_note(build->project->notes, "%s:%u: took %s for \"%s\"", source_path, t->line,
                         path, name);
        if (path && !convert_or_repair_file(build, t, name, &path, error))
            return false;
        if (path)
            replace_with_absolute_path(t, path);
    }
    return true;
}

static void note_schematics(const build_context *build) {
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list paths = {};
    FOR_EACH (indexed_file, file, build->index)
        if (file->is_selected && is_schematic_file(file->path))
            LCD_STRING_LIST_ADD(&paths, "%s", file->path);
    LCD_AUTO_FREE char *joined = lcd_string_list_join(&paths, 3);
    if (paths.count > 0)
        lcd_add_note(build->project->notes, "translated %s into Verilog", joined);
}

static void note_primitive_models(const build_context *build) {
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list names = {};
    FOR_EACH (instance_scope *, item, build->original.instances.scopes) {
        const instance_scope *parent = (*item)->parent;
        const token *module_token = parent ? (*item)->instance->module_name : (*item)->module->name;
        LCD_AUTO_FREE char *name = token_copy_source(module_token);
        if (parent && is_library_file(build, (*item)->module->name->file) &&
            !is_library_file(build, parent->module->name->file))
            lcd_string_list_add_unique(&names, name);
    }
    LCD_AUTO_FREE char *joined = lcd_string_list_join(&names, 12);
    if (names.count > 0)
        lcd_add_note(build->project->notes, "used lcdsim's built-in modules for %s", joined);
}

bool load_design_sources(build_context *build, lcd_problem *error) {
    const design_project *project = build->project;
    file_selection selection = {};
    file_index_clear_selection(&build->index);
    for (size_t i = 0; i < project->files.count; i++)
        if (!project->has_directory || strcmp(project->files.items[i], project->top_file) == 0)
            file_index_select_file(&build->index, project->files.items[i], project,
                                   &selection.files);
    syntax_tree *source = &build->original.source;
    bool ok = (build->library || unpack_embedded_files(build->cache, &build->library, error)) &&
              load_sources(build, &selection, &build->original, error) &&
              check_primitive_instances(build, error) &&
              replace_with_black_boxes(source, &project->request->black_boxes, error);
    free_selection(&selection);
    if (!ok)
        return false;
    name_unnamed_instances(source);
    if (!build->is_for_netlist) {
        fix_redeclarations(source);
        complete_event_lists(source);
    }
    note_simulation_code(build);
    if (has_memory_file_reads(source) && !find_memory_files(build, error))
        return false;
    bool forbids_implicit_nets =
        project->has_directory && strstr(source->tokens.text, "`default_nettype");
    /* lcdsim chose the file order, so one file's `default_nettype must not affect another. */
    FOR_EACH (hdl_module, item, source->modules)
        if (forbids_implicit_nets && module_is_used(item))
            TOKEN_PREPEND(item->text.from, "`default_nettype wire ");
    note_schematics(build);
    note_primitive_models(build);
    return lcd_check_output_files(error);
}
