/* The modules of the conformance matrix, and the vector that runs on each. */
#ifndef LCDSIM_PROGRAMS_H
#define LCDSIM_PROGRAMS_H

#include "base/problem.h"
#include "chip/spec.h"

typedef struct {
    lcd_module module;
    const char *size; /* nullptr for a module from the tables */
    char label[2 * LCD_NAME_SIZE];
} matrix_module;

/* Lists each built-in module, a 20x4 for each IC that has no two-line module, and a one-line glass.
 * The caller frees `*modules` even on failure. */
bool list_matrix_modules(matrix_module **modules, size_t *count, lcd_problem *error);

/* Returns the path of the vector for `module` and `bus`. The caller frees it. */
char *make_program_path(const char *directory, const matrix_module *module, unsigned bus);

/* Writes each module's vector, from the common steps in `steps_path`, to DIRECTORY/programs, and
 * the limit vectors to DIRECTORY/limits. Both must exist. Returns false on an error. */
bool write_vectors(const char *directory, const char *steps_path, lcd_problem *error);

#endif
