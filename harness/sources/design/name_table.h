/* A multimap from names to array indices, with logarithmic look-up. */
#ifndef LCDSIM_DESIGN_NAME_TABLE_H
#define LCDSIM_DESIGN_NAME_TABLE_H

#include "base/array.h"

typedef LCD_ARRAY(size_t) index_list;

/* Zero-initialize before use. */
typedef struct {
    void *root;
} name_table;

/* Adds `index` to the `length` bytes at `name`, which must outlive `table`. */
void name_table_add(name_table *table, const char *name, size_t length, size_t index);
/* Returns the indices of the `length` bytes at `name`, in the order of addition. `table` owns
 * them. */
index_list name_table_find(const name_table *table, const char *name, size_t length);
/* Frees the entries of `table`, and leaves it empty. */
void name_table_free(name_table *table);

#endif
