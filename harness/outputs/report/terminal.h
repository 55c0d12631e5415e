/* The human-readable reports. */
#ifndef LCDSIM_TERMINAL_H
#define LCDSIM_TERMINAL_H

#include "outputs/report/findings.h"

#include <stdio.h>

LCD_BEGIN_C

typedef struct {
    bool colour;
    bool dots; /* draw each dot instead of each character */
} lcd_style;

/* Returns whether `out` is a terminal on which colour is enabled. */
bool lcd_supports_colour(FILE *out);

/* Prints the contents of `display` in a frame. */
void lcd_print_screen(FILE *out, const lcd_module *module, const lcd_display *display,
                      lcd_style style);

/* As lcd_print_screen, for the characters of `screen` with no cursor. */
void lcd_print_characters(FILE *out, const lcd_module *module, const lcd_screen *screen,
                          lcd_style style);

/* Prints the complete report of an ended `session`. */
void lcd_print_report(FILE *out, const lcd_session *session, lcd_style style);

/* Returns an output that prints each transaction and finding to `out` as it occurs. */
lcd_output *lcd_create_log_output(FILE *out);

LCD_END_C

#endif
