/* Finds a table by name: first among the built-in tables, then as a file. */
#include "base/line_reader.h"
#include "base/memory.h"
#include "tables/builtin.h"
#include "tables/tables.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static const char *get_file_name(const lcd_builtin *file) {
    return strrchr(file->path, '/') + 1;
}

static int get_stem_length(const lcd_builtin *file) {
    return (int)(strrchr(file->path, '.') - get_file_name(file));
}

const lcd_builtin *lcd_get_builtin(const char *suffix, size_t index) {
    for (const lcd_builtin *file = lcd_builtins; file->path; file++)
        if (strcmp(strrchr(file->path, '.'), suffix) == 0 && index-- == 0)
            return file;
    return nullptr;
}

const lcd_builtin *lcd_find_builtin(const char *suffix, const char *name) {
    const lcd_builtin *file = nullptr;
    for (size_t i = 0; (file = lcd_get_builtin(suffix, i)); i++)
        if (strlen(name) == (size_t)get_stem_length(file) &&
            strncasecmp(name, get_file_name(file), strlen(name)) == 0)
            break;
    return file;
}

static size_t count_builtins(const char *suffix) {
    size_t count = 0;
    while (lcd_get_builtin(suffix, count))
        count++;
    return count;
}

size_t lcd_get_ic_count(void) {
    return count_builtins(".ic");
}

size_t lcd_get_module_count(void) {
    return count_builtins(".module");
}

bool lcd_table_open(const char *kind, const char *suffix, const char *name, lcd_table_text *text,
                    lcd_problem *error) {
    const lcd_builtin *file = lcd_find_builtin(suffix, name);
    if (file) {
        *text = (lcd_table_text){file->path, (const char *)file->bytes, file->size, nullptr};
        return true;
    }
    *text = (lcd_table_text){.path = name};
    if (access(name, F_OK) == 0) {
        bool ok = lcd_read_file(name, &text->allocated, &text->size, error);
        text->bytes = text->allocated;
        return ok;
    }
    lcd_problem_set(error, "no %s or file is called '%s'; name a file, or one of", kind, name);
    for (size_t i = 0; (file = lcd_get_builtin(suffix, i)); i++)
        lcd_problem_append(error, "%s %.*s", i > 0 ? "," : "", get_stem_length(file),
                           get_file_name(file));
    return false;
}

void lcd_table_close(lcd_table_text *text) {
    free(text->allocated);
}

char *lcd_resolve_table_name(const char *origin, const char *name) {
    const char *slash = strrchr(origin, '/');
    bool built_in = lcd_find_builtin(".ic", name) || lcd_find_builtin(".module", name) ||
                    lcd_find_builtin(".backpack", name);
    if (slash && *name != '/' && !built_in) {
        char *path = lcd_format("%.*s/%s", (int)(slash - origin), origin, name);
        if (access(path, F_OK) == 0)
            return path;
        free(path);
    }
    return lcd_format("%s", name);
}
