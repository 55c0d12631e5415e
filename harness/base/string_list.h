/* A dynamic array of owned strings. It is null-terminated, so it can serve as an argv. */
#ifndef LCDSIM_BASE_STRING_LIST_H
#define LCDSIM_BASE_STRING_LIST_H

#include "base/memory.h"

/* Zero-initialize before use. */
typedef struct {
    char **items;
    size_t count;
} lcd_string_list;

/* Appends `string` to `list`, which takes ownership of it. Returns `string`. */
char *lcd_string_list_append(lcd_string_list *list, char *string);
/* Appends a formatted string to `list`. */
#define LCD_STRING_LIST_ADD(list, ...) lcd_string_list_append(list, lcd_format(__VA_ARGS__))
/* Appends each whitespace-separated token of `text` to `list`. */
void lcd_string_list_split(lcd_string_list *list, const char *text);
/* Appends a copy of `string` unless `list` contains it. Returns whether it was appended. */
bool lcd_string_list_add_unique(lcd_string_list *list, const char *string);
/* Returns whether `list` contains `string`. */
bool lcd_string_list_contains(const lcd_string_list *list, const char *string);
/* Returns up to `max_count` items as "a, b, c and 5 more". The caller frees the result. */
[[nodiscard]] char *lcd_string_list_join(const lcd_string_list *list, size_t max_count);
/* Sets `error` to the strings of `list`, one on each line, and returns false. */
bool lcd_string_list_fail(const lcd_string_list *list, lcd_problem *error);
/* Frees the strings, and leaves `list` empty. */
void lcd_string_list_free(lcd_string_list *list);

#endif
