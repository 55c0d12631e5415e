/* Measures intervals on the module's pins that the model has no rule for. */
#ifndef LCDSIM_CONFORMANCE_BUS_MONITOR_H
#define LCDSIM_CONFORMANCE_BUS_MONITOR_H

#include "session/session.h"

typedef struct {
    lcd_output output;

    /* LCD_NEVER until there is one. */
    lcd_ps shortest_read; /* E high on a read */
    lcd_ps shortest_turn; /* from a read's fall of E until the host drives DB */
    /* The longest interval between consecutive data writes; 0 until there is one. */
    lcd_ps slowest_character;

    /* Private. */
    uint16_t level;
    lcd_ps rise;
    lcd_ps read_fall;
    lcd_ps character_end;
} bus_monitor;

/* Adds a monitor to `session`, which must not have begun and which owns it. Returns the monitor. */
bus_monitor *attach_bus_monitor(lcd_session *session);

#endif
