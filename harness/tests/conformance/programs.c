#include "tests/conformance/programs.h"

#include "base/line_reader.h"
#include "base/memory.h"
#include "base/output_file.h"
#include "tables/tables.h"
#include "tests/support/limit_vectors.h"

#include <stdlib.h>
#include <string.h>

static bool has_two_line_module(const matrix_module *modules, size_t count, const lcd_ic *ic) {
    for (const matrix_module *m = modules; m < modules + count; m++)
        if (strcmp(m->module.ic.name, ic->name) == 0 && lcd_glass_has_two_lines(&m->module.glass))
            return true;
    return false;
}

static bool make_generic_module(matrix_module *m, const char *ic, const char *size,
                                lcd_problem *error) {
    m->size = size;
    if (!lcd_generic_module(ic, size, &m->module, error))
        return false;
    (void)snprintf(m->label, sizeof m->label, "%s-%s", size, m->module.ic.name);
    return true;
}

bool list_matrix_modules(matrix_module **modules, size_t *count, lcd_problem *error) {
    matrix_module *list =
        lcd_allocate(lcd_get_module_count() + lcd_get_ic_count() + 1, sizeof *list);
    *modules = list;
    for (*count = 0; *count < lcd_get_module_count(); ++*count) {
        if (!lcd_get_builtin_module(*count, &list[*count].module, error))
            return false;
        memcpy(list[*count].label, list[*count].module.name, LCD_NAME_SIZE);
    }
    for (size_t i = 0; i < lcd_get_ic_count(); i++) {
        lcd_ic ic;
        if (!lcd_get_builtin_ic(i, &ic, error) ||
            (!has_two_line_module(list, *count, &ic) &&
             !make_generic_module(&list[(*count)++], ic.name, "20x4", error)))
            return false;
    }
    return make_generic_module(&list[(*count)++], nullptr, "16x1-linear", error);
}

char *make_program_path(const char *directory, const matrix_module *module, unsigned bus) {
    return lcd_format("%s/programs/%s-%ubit.vec", directory, module->label, bus);
}

static int get_test_character(unsigned row, unsigned column) {
    return (int)((row % 2 ? 'a' : 'A') + (row * 7 + column) % 26);
}

static void write_full_screen(FILE *out, const lcd_glass *glass) {
    for (unsigned row = 0; row < glass->rows; row++) {
        for (unsigned column = 0; column < glass->columns; column++) {
            if (column == 0 || (glass->split && column == glass->columns / 2U))
                (void)fprintf(out, "\ncommand 0x%02X\ndata",
                              0x80 | lcd_glass_get_home_address(glass, row, column));
            (void)fprintf(out, " %d", get_test_character(row, column));
        }
    }
    for (unsigned row = 0; row < glass->rows; row++) {
        (void)fprintf(out, "\nexpect row %u \"", row + 1);
        for (unsigned column = 0; column < glass->columns; column++)
            (void)fputc(get_test_character(row, column), out);
        (void)fputc('"', out);
    }
    (void)fputc('\n', out);
}

static bool write_program(const char *directory, const matrix_module *m, unsigned bus,
                          const char *steps, size_t size, lcd_problem *error) {
    char *path = make_program_path(directory, m, bus);
    lcd_output_file file;
    lcd_output_file_init(&file, path, LCD_FILE_GENERATED_TEXT);
    bool opened = lcd_output_file_open(&file, error);
    free(path);
    if (!opened)
        return false;
    if (m->size)
        (void)fprintf(file.stream, "ic %s\nsize %s\n", m->module.ic.name, m->size);
    else
        (void)fprintf(file.stream, "module %s\n", m->module.name);
    (void)fprintf(file.stream, "bus %u\n\n%.*s\ncommand 0x%02X", bus, (int)size, steps,
                  (bus == 8 ? 0x30U : 0x20U) | (lcd_glass_has_two_lines(&m->module.glass) ? 8 : 0));
    write_full_screen(file.stream, &m->module.glass);
    return lcd_output_file_commit(&file, error);
}

static bool write_limit(const char *directory, const lcd_ic *ic, size_t row, bool past,
                        lcd_problem *error) {
    char *text = generate_limit_vector(ic, row, past);
    if (!text)
        return true;
    char *path = lcd_format("%s/limits/%s.%s.%s.vec", directory, ic->name, get_limit_row_name(row),
                            past ? "past" : "at");
    lcd_output_file file;
    lcd_output_file_init(&file, path, LCD_FILE_GENERATED_TEXT);
    bool ok = lcd_output_file_open(&file, error);
    if (ok)
        (void)fputs(text, file.stream);
    free(path);
    free(text);
    return ok && lcd_output_file_commit(&file, error);
}

static bool write_limits(const char *directory, lcd_problem *error) {
    for (size_t i = 0; i < lcd_get_ic_count(); i++) {
        lcd_ic ic;
        if (!lcd_get_builtin_ic(i, &ic, error))
            return false;
        for (size_t row = 0; row < get_limit_row_count(); row++)
            if (!write_limit(directory, &ic, row, false, error) ||
                !write_limit(directory, &ic, row, true, error))
                return false;
    }
    return true;
}

bool write_vectors(const char *directory, const char *steps_path, lcd_problem *error) {
    char *steps = nullptr;
    size_t size = 0;
    matrix_module *modules = nullptr;
    size_t count = 0;
    bool ok = lcd_read_file(steps_path, &steps, &size, error) &&
              list_matrix_modules(&modules, &count, error);
    for (size_t i = 0; i < count; i++)
        for (unsigned bus = 4; bus <= 8; bus += 4)
            ok = ok && write_program(directory, &modules[i], bus, steps, size, error);
    free(modules);
    free(steps);
    return ok && write_limits(directory, error);
}
