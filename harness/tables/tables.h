/* Loads IC and module descriptions, from the built-in tables or from a user's file in the same
 * format. Each function that takes `error` returns false on failure. */
#ifndef LCDSIM_TABLES_H
#define LCDSIM_TABLES_H

#include "base/problem.h"
#include "chip/spec.h"

LCD_BEGIN_C

/* Each loads the description `name`: a case-insensitive built-in name, or a path. */
bool lcd_load_ic(const char *name, lcd_ic *ic, lcd_problem *error);
bool lcd_load_module(const char *name, lcd_module *module, lcd_problem *error);

/* Creates a module with typical dimensions. `ic` is as for lcd_load_ic, and `size` is such as
 * "20x4"; NULL selects the ST7066U and 16x2. */
bool lcd_generic_module(const char *ic, const char *size, lcd_module *module, lcd_problem *error);

/* Loads the module that --module, --ic and --size specify together; `ic` replaces a named module's
 * IC. Each of the three may be NULL. */
bool lcd_choose_module(const char *name, const char *ic, const char *size, lcd_module *module,
                       lcd_problem *error);

/* Each returns the number of built-in descriptions. */
size_t lcd_get_ic_count(void);
size_t lcd_get_module_count(void);
/* Each gets the built-in description number `index`, in order of name. */
bool lcd_get_builtin_ic(size_t index, lcd_ic *ic, lcd_problem *error);
bool lcd_get_builtin_module(size_t index, lcd_module *module, lcd_problem *error);

/* Each parses a description from memory. `name` appears in messages, and is the base for relative
 * paths. */
bool lcd_parse_ic(const char *name, const char *bytes, size_t size, lcd_ic *ic, lcd_problem *error);
bool lcd_parse_module(const char *name, const char *bytes, size_t size, lcd_module *module,
                      lcd_problem *error);

/* Parses a size such as "20x4" into `glass`, leaving its ROM unchanged. "16x1" is addressed as 8+8
 * characters, and "16x1-linear" as 16. */
bool lcd_parse_glass(const char *text, lcd_glass *glass, lcd_problem *error);

/* Parses the case-insensitive `name` of a character ROM. */
bool lcd_parse_rom(const char *name, lcd_rom *rom, lcd_problem *error);

/* Returns the path of `name` relative to the file `origin` if that path exists and `name` is not
 * built in, and otherwise `name`. The caller frees it. */
char *lcd_resolve_table_name(const char *origin, const char *name);

LCD_END_C

#endif
