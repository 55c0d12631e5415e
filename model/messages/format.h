/* Functions that append to a message. Private to the library. */
#ifndef LCDSIM_MESSAGES_FORMAT_H
#define LCDSIM_MESSAGES_FORMAT_H

#include "describe.h"

/* Appends printf-style output to the string `text`, truncated to a buffer of `size` bytes. */
__attribute__((format(printf, 3, 4))) void lcd_append_format(char *text, size_t size,
                                                             const char *format, ...);

#define APPEND(out, ...) lcd_append_format((out)->text, sizeof(out)->text, __VA_ARGS__)

/* Appends the names of `pins` to `out`: "RS, DB7". */
void lcd_append_pins(lcd_message *out, int64_t pins);
/* Appends `hz` to `out` in kHz, rounded up. */
void lcd_append_kilohertz(lcd_message *out, int64_t hz);

/* Appends the description of `finding`, with no suggestion. `evidence` may be NULL. */
void lcd_append_description(lcd_message *out, const lcd_config *config,
                            const lcd_run_evidence *evidence, const lcd_finding *finding);
/* Implements lcd_append_description for the rules of diagnostics/. */
void lcd_append_diagnostic(lcd_message *out, const lcd_config *config,
                           const lcd_run_evidence *evidence, const lcd_finding *finding);

#endif
