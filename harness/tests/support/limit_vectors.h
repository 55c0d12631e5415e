/* Generates two vectors for each timing row of an IC table: one exactly at the limit, which must
 * pass, and one 1 ps past it, which must violate only that rule. */
#ifndef LCDSIM_LIMIT_VECTORS_H
#define LCDSIM_LIMIT_VECTORS_H

#include "sources/vector/vector.h"

/* Returns the number of timing rows. */
size_t get_limit_row_count(void);

/* Returns the table key of `row`. */
const char *get_limit_row_name(size_t row);

/* Returns the vector for `row` of `ic`, at the limit or `past` it, or nullptr if the IC has no such
 * limit. The caller frees it. */
char *generate_limit_vector(const lcd_ic *ic, size_t row, bool past);

#endif
