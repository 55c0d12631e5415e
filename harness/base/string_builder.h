/* A string that grows as text is appended. */
#ifndef LCDSIM_BASE_STRING_BUILDER_H
#define LCDSIM_BASE_STRING_BUILDER_H

#include "base/problem.h"

/* Zero-initialize before use. */
typedef struct {
    char *text; /* nullptr until the first append */
    size_t length;
    size_t capacity;
} lcd_string_builder;

/* Appends the formatted text to `builder`. No argument may point into `builder`. */
LCD_PRINTF(2, 3) void lcd_string_append(lcd_string_builder *builder, const char *format, ...);
/* Returns the text, or "" if there is none. It is valid until the next append. */
const char *lcd_string_get(const lcd_string_builder *builder);
/* Returns the text, which the caller frees, and leaves `builder` empty. */
[[nodiscard]] char *lcd_string_release(lcd_string_builder *builder);
/* Frees the text, and leaves `builder` empty. */
void lcd_string_free(lcd_string_builder *builder);

#endif
