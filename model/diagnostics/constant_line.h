/* The text that was written while a data line stayed at one level. */
#ifndef LCDSIM_DIAGNOSTICS_CONSTANT_LINE_H
#define LCDSIM_DIAGNOSTICS_CONSTANT_LINE_H

#include "../model.h"

LCD_BEGIN_C

typedef struct {
    lcd_finding finding; /* the stuck-line finding, if the line is stuck */
    uint8_t bits;        /* the bits of each code that the line carries: two on the 4-bit bus */
    unsigned count;
    lcd_recent_write writes[LCD_RECENT_WRITES]; /* oldest first */
} lcd_constant_line;

/* Returns the latest DDRAM writes of `model` since DB`line` last changed. Call it before
 * lcd_model_finish. */
lcd_constant_line lcd_model_get_constant_line(const lcd_model *model, unsigned line);

LCD_END_C

#endif
