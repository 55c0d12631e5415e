#include "base/string_list.h"

#include "base/memory.h"
#include "base/string_builder.h"

#include <stdlib.h>
#include <string.h>

char *lcd_string_list_append(lcd_string_list *list, char *string) {
    list->items = lcd_reallocate(list->items, list->count + 2, sizeof *list->items);
    list->items[list->count++] = string;
    list->items[list->count] = nullptr;
    return string;
}

void lcd_string_list_split(lcd_string_list *list, const char *text) {
    static const char whitespace[] = " \t\r\n";
    while (*(text += strspn(text, whitespace))) {
        size_t length = strcspn(text, whitespace);
        LCD_STRING_LIST_ADD(list, "%.*s", (int)length, text);
        text += length;
    }
}

void lcd_string_list_free(lcd_string_list *list) {
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
    *list = (lcd_string_list){0};
}

bool lcd_string_list_contains(const lcd_string_list *list, const char *string) {
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i], string) == 0)
            return true;
    return false;
}

bool lcd_string_list_add_unique(lcd_string_list *list, const char *string) {
    bool is_new = !lcd_string_list_contains(list, string);
    if (is_new)
        LCD_STRING_LIST_ADD(list, "%s", string);
    return is_new;
}

char *lcd_string_list_join(const lcd_string_list *list, size_t max_count) {
    lcd_string_builder text = {};
    for (size_t i = 0; i < list->count && i < max_count; i++)
        lcd_string_append(&text, "%s%s", i > 0 ? ", " : "", list->items[i]);
    if (list->count > max_count)
        lcd_string_append(&text, " and %zu more", list->count - max_count);
    return lcd_string_release(&text);
}

bool lcd_string_list_fail(const lcd_string_list *list, lcd_problem *error) {
    lcd_problem_set(error, "%s", "");
    for (size_t i = 0; i < list->count; i++)
        lcd_problem_append(error, "%s%s", i > 0 ? "\n" : "", list->items[i]);
    return false;
}
