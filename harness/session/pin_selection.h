/* Applies the results of the pin finder and of the second-display monitor to a session. */
#ifndef LCDSIM_SESSION_PIN_SELECTION_H
#define LCDSIM_SESSION_PIN_SELECTION_H

#include "inference/second_display/monitor.h"
#include "session/session.h"

/* Calls lcd_finder_match_names, and records the pin names and the notes in `session`. Returns
 * whether `map` was set. */
bool lcd_select_pins_by_name(lcd_finder *finder, lcd_session *session, lcd_pin_map *map,
                             lcd_problem *error);
/* As lcd_select_pins_by_name, for lcd_finder_match_traffic. */
bool lcd_select_pins_by_traffic(lcd_finder *finder, lcd_session *session, lcd_pin_map *map,
                                lcd_problem *error);

/* Calls lcd_monitor_finish, and rejects `session` (exit status 2) if that returns a message. */
void lcd_report_other_displays(lcd_monitor *monitor, lcd_session *session);

#endif
