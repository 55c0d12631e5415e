/* Monitors the signals that were not chosen as pins, for the whole run. It reports a second
 * display, and a signal that fits a pin's name but carries other traffic than the chosen one.
 *
 *     after lcd_finder_match_names or lcd_finder_match_traffic has succeeded: lcd_monitor_new;
 *     lcd_monitor_update, for each change of a pin or of an extra channel;
 *     lcd_monitor_finish, before the session's verdict.
 *
 * Channel n is bit n of lcd_pins for n < LCD_PIN_COUNT. The other signals are the extra channels,
 * from LCD_FIRST_EXTRA_CHANNEL. */
#ifndef LCDSIM_SECOND_DISPLAY_MONITOR_H
#define LCDSIM_SECOND_DISPLAY_MONITOR_H

#include "inference/pins/finder.h"

constexpr unsigned LCD_FIRST_EXTRA_CHANNEL = 20;

typedef struct lcd_monitor lcd_monitor;

/* Selects the extra channels among the signals of `finder`, which must outlive the monitor, and
 * stores them in `wires`, indexed by channel. Returns nullptr if there is no signal to monitor. */
[[nodiscard]] lcd_monitor *lcd_monitor_new(const lcd_finder *finder,
                                           lcd_wire wires[LCD_MAX_CHANNELS]);
/* Frees `monitor`, which may be nullptr. */
void lcd_monitor_free(lcd_monitor *monitor);

/* Returns the mask of the extra channels that are still monitored. A channel that toggles far more
 * often than a display's pin leaves the mask, and the source may then stop reading it. */
uint64_t lcd_monitor_get_channels(const lcd_monitor *monitor);

/* Records that bit n of `levels` is channel n from `time` on, with x and z as 0. Times must not
 * decrease. */
void lcd_monitor_update(lcd_monitor *monitor, lcd_ps time, uint64_t levels);

/* Ends the monitoring. If there is a second display or an ambiguous name, returns a message with
 * the --pin options of each candidate, which the caller frees; otherwise nullptr. If --pin selects
 * the checked display, a second display is only appended to `notes`. */
[[nodiscard]] char *lcd_monitor_finish(lcd_monitor *monitor, lcd_string_list *notes);

#endif
