/* Writes JUnit XML. */
#ifndef LCDSIM_JUNIT_H
#define LCDSIM_JUNIT_H

#include <stdio.h>

typedef enum {
    LCD_JUNIT_PASSED,
    LCD_JUNIT_FAILED,
    LCD_JUNIT_ERROR,
    LCD_JUNIT_SKIPPED,
    LCD_JUNIT_OUTCOME_COUNT
} lcd_junit_outcome;

typedef struct {
    FILE *cases; /* A memory stream, because the counts precede the cases in the file. */
    char *text;
    size_t size;
    size_t count;
    size_t outcomes[LCD_JUNIT_OUTCOME_COUNT];
} lcd_junit_suite;

/* Initializes `suite`, whose address must not change until lcd_junit_end. */
void lcd_junit_begin(lcd_junit_suite *suite);
/* Adds a test case. `reason` is ignored for LCD_JUNIT_PASSED, and `output` may be nullptr. */
void lcd_junit_add_case(lcd_junit_suite *suite, const char *group, const char *name,
                        lcd_junit_outcome outcome, const char *reason, const char *output);
/* Writes the XML document to `out`, unless that is nullptr, and frees the cases. `output` may be
 * nullptr. */
void lcd_junit_end(lcd_junit_suite *suite, const char *name, const char *output, FILE *out);

#endif
