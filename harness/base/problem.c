#include "base/problem.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void lcd_problem_set(lcd_problem *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
}

void lcd_problem_append(lcd_problem *error, const char *format, ...) {
    size_t used = strlen(error->text);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->text + used, sizeof error->text - used, format, arguments);
    va_end(arguments);
}

void lcd_problem_prefix(lcd_problem *error, const char *format, ...) {
    lcd_problem cause = *error;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    lcd_problem_append(error, "%s", cause.text);
}
