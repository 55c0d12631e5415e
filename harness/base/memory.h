/* Allocation and scope-based cleanup. Each function exits with status 2 if memory is exhausted. */
#ifndef LCDSIM_BASE_MEMORY_H
#define LCDSIM_BASE_MEMORY_H

#include "base/problem.h"

#include <stdarg.h>
#include <stdlib.h>

/* Returns a zeroed array of `count` elements of `size` bytes. */
[[nodiscard, gnu::returns_nonnull]] void *lcd_allocate(size_t count, size_t size);
/* Returns `memory`, which may be nullptr, resized to `count` elements of `size` bytes. */
[[nodiscard, gnu::returns_nonnull]] void *lcd_reallocate(void *memory, size_t count, size_t size);
/* Returns a copy of the `count` `items` of `size` bytes each. */
[[nodiscard, gnu::returns_nonnull]] void *lcd_copy_array(const void *items, size_t count,
                                                         size_t size);
/* Returns a copy of `text`, or nullptr if that is nullptr. */
[[nodiscard]] char *lcd_copy_string(const char *text);
/* Returns the formatted string, which the caller frees. */
[[nodiscard, gnu::returns_nonnull]] LCD_PRINTF(1, 2) char *lcd_format(const char *format, ...);
/* As lcd_format, with the arguments in a va_list. */
[[nodiscard, gnu::returns_nonnull]] LCD_PRINTF(1, 0) char *lcd_format_list(const char *format,
                                                                           va_list arguments);

/* Calls `function` with the address of the declared variable when that goes out of scope:
 *     LCD_CLEANUP(lcd_string_list_free) lcd_string_list names = {}; */
#define LCD_CLEANUP(function) [[gnu::cleanup(function)]]
/* Frees the declared pointer, or the items of an LCD_ARRAY, when it goes out of scope. */
#define LCD_AUTO_FREE LCD_CLEANUP(lcd_free_pointer)

/* Frees the pointer that is stored at `address`. */
static inline void lcd_free_pointer(void *address) {
    free(*(void **)address);
}

#endif
