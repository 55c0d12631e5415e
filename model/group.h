/* Checks several ICs on one bus at about the cost of one.
 *
 * ICs differ in their limits, but nearly always decode the same bytes from the same strobes. The
 * first model of a group therefore keeps the state and measures each interval once, and the others
 * only compare the measurement with their own limits. Before a change to which they may respond
 * differently, each gets a copy of the state and continues as a complete model.
 *
 * A live host that polled the first IC until it was ready would have polled any other IC for as
 * long as needed, so such a poll clears every busy flag. In a recording or a vector, each IC
 * answers the same reads independently. */
#ifndef LCDSIM_GROUP_H
#define LCDSIM_GROUP_H

#include "model.h"

LCD_BEGIN_C

/* Links `ic_count` newly initialized `models`, which differ only in IC and oscillator. Drive only
 * the first, and read only `config` and `results` of the others; a snapshot must copy them all.
 * With `with_shadow`, the array must have one more element, for lcd_group_get_core_if_ignored. */
void lcd_group_init(lcd_model *models, unsigned ic_count, bool with_shadow);

/* Makes `model`, a copy of the first model of a group, independent of the others. */
void lcd_group_detach(lcd_model *model);

/* Returns the core that `model`, the first of a group, would have under ignore_when_busy. */
const lcd_core *lcd_group_get_core_if_ignored(const lcd_model *model);

LCD_END_C

#endif
