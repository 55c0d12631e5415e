/* lcdsim: a pin-level reference model of a character LCD module.
 *
 *     lcd_config config = lcd_default_config(&ic, &glass);
 *     lcd_model lcd;
 *     lcd_model_init(&lcd, &config);
 *     lcd_model_pins(&lcd, time, pins);       for each change, in order of time
 *     lcd_model_finish(&lcd, end);
 *     lcd_model_screen(&lcd, &screen);        and lcd.results for the rules
 *
 * The model does no I/O and no allocation and has no globals. A copy of it is a snapshot. */
#ifndef LCDSIM_H
#define LCDSIM_H

#include "checks/results.h"
#include "chip/chip.h"
#include "chip/dots.h"
#include "chip/glass.h"
#include "chip/pins.h"
#include "chip/rom.h"
#include "chip/spec.h"
#include "messages/describe.h"
#include "messages/rules.h"
#include "model.h"

#endif
