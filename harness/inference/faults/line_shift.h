/* Wirings in which every line is one position along a chain of pins. The signal that leaves one end
 * of the chain arrives at the other end: in the same strobe if the wires are rotated, and in an
 * adjacent strobe if a shift register is one clock behind or ahead. */
#ifndef LCDSIM_FAULTS_LINE_SHIFT_H
#define LCDSIM_FAULTS_LINE_SHIFT_H

#include "inference/scoring/preview.h"

/* Channel `offset` + n is pin n at that strobe. */
typedef enum {
    LCD_SAME_STROBE = 0,
    LCD_NEXT_STROBE = 16,
    LCD_PREVIOUS_STROBE = 32
} lcd_strobe_offset;

/* Control orders, times 2 ends of the bus, 2 directions and 3 strobe offsets. */
constexpr size_t LCD_MAX_LINE_SHIFTS = (size_t)8 * 2 * 2 * 3;

/* Stores in `shifts` each shifted wiring of the pins `wired`, for the bus whose lowest data line is
 * `lowest_line`. Returns their number. */
size_t lcd_list_line_shifts(uint16_t wired, unsigned lowest_line,
                            lcd_wiring shifts[LCD_MAX_LINE_SHIFTS]);
/* Returns whether `wiring` is a shifted wiring. */
bool lcd_is_line_shift(const lcd_wiring *wiring);
/* Returns the adjacent strobe from which `wiring` reads a pin, or LCD_SAME_STROBE. */
lcd_strobe_offset lcd_get_strobe_offset(const lcd_wiring *wiring);

/* Adds the channels of the adjacent strobes to each of `count` `strobes`. */
void lcd_add_adjacent_channels(lcd_sample *strobes, size_t count);

/* Delays the strobes of a preview by one, so that its wiring can read the adjacent strobes. */
typedef struct {
    uint64_t levels;
    bool has_levels;
    bool has_risen;
    bool has_pending;
    lcd_sample pending;
    uint64_t previous_levels; /* at the strobe before `pending` */
} lcd_strobe_delay;

/* Applies `change` to `preview` through `delay`, which starts zeroed. */
void lcd_strobe_delay_apply_change(lcd_strobe_delay *delay, lcd_preview *preview,
                                   lcd_sample change);
/* Returns the screen of `preview` after the pending strobe of `delay`. No strobe follows it, so a
 * data bit that would arrive there is taken as `missing_level`. */
lcd_screen lcd_strobe_delay_get_screen(const lcd_strobe_delay *delay, lcd_preview preview,
                                       bool missing_level);

#endif
