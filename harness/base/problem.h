/* An error message that gives the file, the line, the cause and the remedy. A function that can
 * fail takes an lcd_problem as its last parameter, and sets it when it returns false. */
#ifndef LCDSIM_PROBLEM_H
#define LCDSIM_PROBLEM_H

#include <stdbool.h>
#include <stddef.h>

#define LCD_PRINTF(format_index, first_argument_index)                                             \
    __attribute__((format(printf, format_index, first_argument_index)))
#define LCD_COUNT_OF(array) (sizeof(array) / sizeof *(array))

typedef struct {
    char text[8192]; /* May contain line feeds and unescaped user input; escape it to print it. */
} lcd_problem;

/* Replaces the message of `error` with the formatted text. */
LCD_PRINTF(2, 3) void lcd_problem_set(lcd_problem *error, const char *format, ...);
/* Appends the formatted text to the message of `error`. */
LCD_PRINTF(2, 3) void lcd_problem_append(lcd_problem *error, const char *format, ...);
/* Inserts the formatted text before the message of `error`. */
LCD_PRINTF(2, 3) void lcd_problem_prefix(lcd_problem *error, const char *format, ...);

/* Sets the message and evaluates to false: return LCD_FAIL(error, "cause; remedy"); */
#define LCD_FAIL(...) (lcd_problem_set(__VA_ARGS__), false)
/* Prefixes the message with its context and evaluates to false. */
#define LCD_FAIL_IN(...) (lcd_problem_prefix(__VA_ARGS__), false)

#endif
