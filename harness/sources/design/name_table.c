#include "sources/design/name_table.h"

#include "base/memory.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *name;
    size_t length;
    index_list indices;
} table_entry;

static int compare_entries(const void *first, const void *second) {
    const table_entry *a = first, *b = second;
    if (a->length != b->length)
        return a->length < b->length ? -1 : 1;
    return a->name == b->name ? 0 : memcmp(a->name, b->name, a->length);
}

static table_entry *find_entry(const name_table *table, const char *name, size_t length) {
    void *node = tfind(&(table_entry){name, length, {}}, &table->root, compare_entries);
    return node ? *(table_entry **)node : nullptr;
}

void name_table_add(name_table *table, const char *name, size_t length, size_t index) {
    table_entry *entry = find_entry(table, name, length);
    if (!entry) {
        entry = lcd_allocate(1, sizeof *entry);
        *entry = (table_entry){name, length, {}};
        (void)tsearch(entry, &table->root, compare_entries);
    }
    *LCD_ARRAY_APPEND(entry->indices) = index;
}

index_list name_table_find(const name_table *table, const char *name, size_t length) {
    const table_entry *entry = find_entry(table, name, length);
    return entry ? entry->indices : (index_list){};
}

void name_table_free(name_table *table) {
    while (table->root) {
        table_entry *entry = *(table_entry **)table->root;
        (void)tdelete(entry, &table->root, compare_entries);
        free(entry->indices.items);
        free(entry);
    }
}
