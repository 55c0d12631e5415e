/* Detects a screen whose character codes were written for another ROM. */
#ifndef LCDSIM_DIAGNOSTICS_ROM_DETECTION_H
#define LCDSIM_DIAGNOSTICS_ROM_DETECTION_H

#include "../chip/glass.h"

LCD_BEGIN_C

/* Returns true if some code from 0x80 up on `screen` is implausible in its ROM, and all are
 * plausible in `*rom`. Sets `*row` to the first row with such a code. */
bool lcd_find_better_rom(const lcd_screen *screen, lcd_rom *rom, unsigned *row);

LCD_END_C

#endif
