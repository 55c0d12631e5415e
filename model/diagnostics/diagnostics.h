/* The interface through which the rest of the model passes traffic to the heuristics. Private to
 * the library. */
#ifndef LCDSIM_DIAGNOSTICS_DIAGNOSTICS_H
#define LCDSIM_DIAGNOSTICS_DIAGNOSTICS_H

#include "checks/checks.h"

/* Initializes model->diagnostics. */
void lcd_diagnostics_init(lcd_model *model);
/* Discards the evidence that cannot span a gap in the source. */
void lcd_diagnostics_resume(lcd_model *model);
/* Records `strobe` before the chip latches it. `after_select` is whether the previous strobe
 * selected the 4-bit bus, and `is_skipped` whether the chip discards this one. */
void lcd_diagnostics_record_strobe(lcd_model *model, const lcd_strobe *strobe, bool after_select,
                                   bool is_skipped);
/* Records `transaction` after the chip has executed it; `was_8bit` is the bus mode before it. */
void lcd_diagnostics_record_transaction(lcd_model *model, const lcd_transaction *transaction,
                                        bool was_8bit);
/* Records that RS or R/W differed between the nibbles of the current byte. */
void lcd_diagnostics_record_mismatch(lcd_model *model);
/* Reports the findings that need the whole run, and resets the state. */
void lcd_diagnostics_finish(lcd_model *model);

/* Records in `widths` a pulse of E that ends now. `width` is below widths->second_shortest. */
void lcd_pulses_record_width(lcd_model *model, lcd_pulse_widths *widths, lcd_ps width);
/* The time for which RS and DB must hold a level to count as a byte: the shortest execution time.
 */
constexpr lcd_ps LCD_MIN_BYTE_TIME = 37 * LCD_US;
/* Records that the pins have had the levels `pins` for LCD_MIN_BYTE_TIME or more, with E high. */
void lcd_enable_high_record_value(lcd_model *model, lcd_pins pins);
/* Records a change of the pins from `before` to `after` while R/W is high. */
void lcd_reads_record_wire(lcd_model *model, lcd_pins before, lcd_pins after);
/* Returns whether the latest byte was a status read that returned busy. */
bool lcd_reads_show_busy(const lcd_model *model);

#endif
