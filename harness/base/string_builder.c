#include "base/string_builder.h"

#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>

void lcd_string_append(lcd_string_builder *builder, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(nullptr, 0, format, arguments) + 1;
    va_end(arguments);
    if (builder->length + size > builder->capacity) {
        builder->capacity = 2 * (builder->length + size);
        builder->text = lcd_reallocate(builder->text, builder->capacity, 1);
    }
    va_start(arguments, format);
    builder->length += (size_t)vsnprintf(builder->text + builder->length, size, format, arguments);
    va_end(arguments);
}

const char *lcd_string_get(const lcd_string_builder *builder) {
    return builder->text ? builder->text : "";
}

char *lcd_string_release(lcd_string_builder *builder) {
    char *text = builder->text ? builder->text : lcd_allocate(1, 1);
    *builder = (lcd_string_builder){};
    return text;
}

void lcd_string_free(lcd_string_builder *builder) {
    free(builder->text);
    *builder = (lcd_string_builder){};
}
