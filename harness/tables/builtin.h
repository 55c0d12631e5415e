/* The tables under vectors/ that are embedded in the program. */
#ifndef LCDSIM_BUILTIN_H
#define LCDSIM_BUILTIN_H

#include "base/problem.h"

typedef struct {
    const char *path;
    size_t size;
    const unsigned char *bytes;
} lcd_builtin;

/* Ends with a nullptr path. */
extern const lcd_builtin lcd_builtins[];

/* Returns file number `index` of those whose path ends in `suffix`, or nullptr past the last. */
const lcd_builtin *lcd_get_builtin(const char *suffix, size_t index);

/* Returns the file whose name is `name` plus `suffix`, ignoring case, or nullptr. */
const lcd_builtin *lcd_find_builtin(const char *suffix, const char *name);

/* The contents of a table that the user named: a built-in table, or else a file. */
typedef struct {
    const char *path;
    const char *bytes;
    size_t size;
    char *allocated;
} lcd_table_text;

/* Loads the table `name` into `text`; `kind` appears in messages. Returns false if there is none.
 * Call lcd_table_close in either case. */
bool lcd_table_open(const char *kind, const char *suffix, const char *name, lcd_table_text *text,
                    lcd_problem *error);
/* Frees the contents of `text`. */
void lcd_table_close(lcd_table_text *text);

#endif
