#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void *exit_if_null(void *memory) {
    if (!memory) {
        (void)fputs("lcdsim: out of memory\n", stderr);
        exit(2);
    }
    return memory;
}

void *lcd_allocate(size_t count, size_t size) {
    return exit_if_null(calloc(count ? count : 1, size));
}

void *lcd_reallocate(void *memory, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count ? count : 1, size, &bytes))
        return exit_if_null(nullptr);
    return exit_if_null(realloc(memory, bytes));
}

void *lcd_copy_array(const void *items, size_t count, size_t size) {
    void *copy = lcd_reallocate(nullptr, count, size);
    return count > 0 ? memcpy(copy, items, count * size) : copy;
}

char *lcd_copy_string(const char *text) {
    return text ? exit_if_null(strdup(text)) : nullptr;
}

char *lcd_format_list(const char *format, va_list arguments) {
    va_list copy;
    va_copy(copy, arguments);
    size_t size = (size_t)vsnprintf(nullptr, 0, format, copy) + 1;
    va_end(copy);
    char *text = lcd_allocate(size, 1);
    (void)vsnprintf(text, size, format, arguments);
    return text;
}

char *lcd_format(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = lcd_format_list(format, arguments);
    va_end(arguments);
    return text;
}
