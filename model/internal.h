/* The pipeline behind model.h. Private to the library.
 *
 * model.c advances time, bus.c turns pin changes into strobes, and transfer.c passes the strobes to
 * the chip. Both call checks/ and diagnostics/, which never call back. */
#ifndef LCDSIM_INTERNAL_H
#define LCDSIM_INTERNAL_H

#include "diagnostics/diagnostics.h"

/* Initializes model->bus. */
void lcd_bus_init(lcd_model *model);
/* Discards the edge times and any read in progress, after a gap in the source. */
void lcd_bus_resume(lcd_model *model);
/* Applies the change to `pins` at model->now. */
void lcd_bus_apply_change(lcd_model *model, const lcd_pins *pins);
/* Checks a strobe that is still in progress at the end of the run. */
void lcd_bus_finish(lcd_model *model);

/* Initializes model->chip and model->transfer for config.start. */
void lcd_transfer_init(lcd_model *model);
/* Sets the nibble phase if `start` is a 4-bit state. */
void lcd_transfer_resume(lcd_model *model, lcd_start start);
/* Copies the chip and transfer state of `from`, and recomputes its times for the IC of `model`. */
void lcd_transfer_copy_state(lcd_model *model, const lcd_model *from);
/* Processes `strobe`, which ends at model->now. */
void lcd_transfer_process_strobe(lcd_model *model, const lcd_strobe *strobe);

/* Gives each IC of the group its own state. */
void lcd_group_split(lcd_model *model);
/* Calls lcd_group_split if the ICs may respond differently to the change to `pins`. */
void lcd_group_split_if_diverging(lcd_model *model, lcd_pins pins);

#endif
