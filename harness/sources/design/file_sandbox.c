#include "sources/design/file_sandbox.h"

#include "base/memory.h"
#include "base/output_file.h"
#include "base/path.h"
#include "base/temp_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

constexpr int MAX_PARENT_LEVELS = 2;       /* vendor projects nest sources this deep */
constexpr size_t MAX_PRIVATE_COPIES = 256; /* bounds a design that opens a new file on each clock */
constexpr size_t MAX_NOTED_FILES =
    4; /* for each of reading and writing, to keep the report short */

static char *find_near_source(const char *name, const char *source_path) {
    LCD_AUTO_FREE char *directory = lcd_get_directory(source_path);
    char *path = nullptr;
    for (int level = 0; !path && level <= MAX_PARENT_LEVELS; level++) {
        path = lcd_format("%s%.*s%s", directory, 3 * level, "../../", name);
        if (!lcd_is_regular_file(path))
            free(path), path = nullptr;
    }
    return path;
}

/* `name` may be an absolute path on the author's machine, also in Windows syntax and in another
 * case. */
static lcd_string_list find_by_base_name(const char *name, const lcd_string_list *paths) {
    const char *base = lcd_get_base_name(name);
    base = strrchr(base, '\\') ? strrchr(base, '\\') + 1 : base;
    lcd_string_list matches = {};
    for (size_t i = 0; i < paths->count; i++)
        if (strcasecmp(lcd_get_base_name(paths->items[i]), base) == 0)
            LCD_STRING_LIST_ADD(&matches, "%s", paths->items[i]);
    return matches;
}

static bool have_same_content(const char *first_path, const char *second_path) {
    FILE *first = fopen(first_path, "rb");
    FILE *second = fopen(second_path, "rb");
    bool is_equal = first && second;
    for (int byte = 0; is_equal && byte != EOF;)
        is_equal = (byte = fgetc(first)) == fgetc(second);
    if (first)
        (void)fclose(first);
    if (second)
        (void)fclose(second);
    return is_equal;
}

char *find_data_file(const char *name, const char *source_path, const lcd_string_list *others) {
    char *path =
        lcd_is_regular_file(name) ? lcd_format("%s", name) : find_near_source(name, source_path);
    if (path)
        return path;
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list matches = find_by_base_name(name, others);
    bool is_unique = matches.count > 0;
    for (size_t i = 1; is_unique && i < matches.count; i++)
        is_unique = have_same_content(matches.items[0], matches.items[i]);
    return is_unique ? lcd_format("%s", matches.items[0]) : nullptr;
}

/* The source that opens the file is unknown at run time, so each is tried, the top's first. */
static char *find_in_design(const design_project *project, const char *name) {
    char *path = find_data_file(name, project->top_file, &project->other_files);
    for (size_t i = 0; !path && i < project->files.count; i++)
        path = find_near_source(name, project->files.items[i]);
    return path;
}

static void describe_missing_file(const design_project *project, const char *name,
                                  lcd_problem *error) {
    LCD_CLEANUP(lcd_string_list_free)
    lcd_string_list matches = find_by_base_name(name, &project->other_files);
    LCD_AUTO_FREE char *joined = lcd_string_list_join(&matches, MAX_NOTED_FILES);
    if (matches.count > 0)
        lcd_problem_set(error,
                        "files with that name differ (%s); run lcdsim in the directory that the "
                        "name is relative to",
                        joined);
    else
        lcd_problem_set(error, "it is not in the current directory or near the sources; add the "
                               "file, or correct its name in the design");
}

static char *resolve_input(file_sandbox *sandbox, const char *name) {
    char *path = find_in_design(sandbox->project, name);
    if (!path || access(path, R_OK) != 0) {
        if (path)
            lcd_problem_set(&sandbox->error, "%s", strerror(errno));
        else
            describe_missing_file(sandbox->project, name, &sandbox->error);
        lcd_problem_prefix(&sandbox->error,
                           "%s: cannot read the data file \"%s\": ", sandbox->project->request->top,
                           name);
        free(path);
        return nullptr;
    }
    if (!lcd_string_list_add_unique(&sandbox->read_names, name))
        return path;
    lcd_register_input(path);
    if (sandbox->notes && strcmp(path, name) != 0 && sandbox->read_names.count <= MAX_NOTED_FILES)
        lcd_add_note(sandbox->notes, "took %s for \"%s\"", path, name);
    return path;
}

/* Returns an errno value, or 0. A missing original leaves `copy` empty. */
static int copy_original(const design_project *project, const char *name, FILE *copy) {
    LCD_AUTO_FREE char *path = find_in_design(project, name);
    FILE *original = path ? fopen(path, "rb") : nullptr;
    int error_number = original ? lcd_copy_stream(original, copy) : 0;
    if (original) {
        lcd_register_input(path);
        (void)fclose(original);
    }
    return error_number;
}

static char *create_private_copy(file_sandbox *sandbox, const char *name, file_access access) {
    if (sandbox->copy_paths.count == MAX_PRIVATE_COPIES)
        return lcd_format("/dev/null");
    char *path = build_cache_get_path(&sandbox->project->cache, "written-XXXXXX");
    int fd = mkstemp(path);
    FILE *copy = fd < 0 ? nullptr : fdopen(fd, "wb");
    int error_number = !copy                   ? errno
                       : access == FILE_UPDATE ? copy_original(sandbox->project, name, copy)
                                               : 0;
    if (copy && fclose(copy) != 0)
        error_number = errno;
    LCD_STRING_LIST_ADD(&sandbox->written_names, "%s", name);
    lcd_string_list_append(&sandbox->copy_paths, path);
    if (sandbox->notes && sandbox->copy_paths.count <= MAX_NOTED_FILES)
        lcd_add_note(
            sandbox->notes,
            "the design's writes to \"%s\" were discarded: `run` lets a design write no file",
            name);
    if (error_number == 0)
        return lcd_format("%s", path);
    lcd_problem_set(&sandbox->error, "cannot write %s: %s; free some space, or set XDG_CACHE_HOME",
                    path, strerror(error_number));
    return nullptr;
}

char *sandbox_resolve_path(file_sandbox *sandbox, const char *name, file_access access) {
    if (sandbox->has_failed)
        return nullptr;
    /* An empty name is the usual default of an INIT_FILE parameter, and means no content. */
    if (!*name)
        return lcd_format("/dev/null");
    for (size_t i = 0; i < sandbox->written_names.count; i++)
        if (strcmp(sandbox->written_names.items[i], name) == 0)
            return lcd_format("%s", sandbox->copy_paths.items[i]);
    char *path = access == FILE_READ ? resolve_input(sandbox, name)
                                     : create_private_copy(sandbox, name, access);
    sandbox->has_failed = !path;
    return path;
}

bool sandbox_close(file_sandbox *sandbox, lcd_problem *error) {
    for (size_t i = 0; i < sandbox->copy_paths.count; i++)
        (void)unlink(sandbox->copy_paths.items[i]);
    lcd_string_list_free(&sandbox->written_names);
    lcd_string_list_free(&sandbox->copy_paths);
    lcd_string_list_free(&sandbox->read_names);
    if (sandbox->has_failed)
        *error = sandbox->error;
    return !sandbox->has_failed;
}
