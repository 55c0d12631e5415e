/* Formats the FORMAT of the unit under test with C's printf, as the reference for lcd_formatter. */
#ifndef LCDSIM_FRONTENDS_REFERENCE_FORMATTER_H
#define LCDSIM_FRONTENDS_REFERENCE_FORMATTER_H

#include "tests/frontends/bench.h"

enum { MAX_ARGS = LCD_COUNT_OF(bench.in->args), NO_CELL = -1 };

typedef struct {
    char cells[LCD_ONE_LINE_CELLS]; /* character codes in row-major order */
    int last_cells[MAX_ARGS];       /* per field; NO_CELL if the field is on another page */
    size_t field_count;             /* on all pages */
    uint32_t page_count;
} reference_screen;

/* Returns the screen that `page` must show for the field values in `values`. */
reference_screen format_reference(uint32_t page, const uint64_t values[static MAX_ARGS]);

/* Returns a value of random length and sign, so that short numbers are as common as long ones. */
uint64_t get_random_value(void);

/* Drives the unit's `args` port with `values`. */
void drive_values(const uint64_t values[static MAX_ARGS]);

/* Fails the test unless CGRAM holds the unit's GLYPHS and, if FORMAT has a bar, the bar glyphs. */
void expect_reference_glyphs(void);

#endif
