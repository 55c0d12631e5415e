/* Models the wires between the controller and the LCD, with injectable delays and stuck pins. A
 * zero-initialized wire_set is fault-free. */
#ifndef LCDSIM_WIRES_H
#define LCDSIM_WIRES_H

#include "session/session.h"

enum { WIRE_COUNT = 12 }; /* one per bit of lcd_pins */

/* Pins in `mask` are forced to `level`, regardless of their driver. */
typedef struct {
    uint16_t mask;
    uint16_t level;
} held_pins;

typedef struct {
    lcd_ps time;
    held_pins pin;
} wire_change;

typedef struct {
    /* Propagation delay to the LCD. A return-path delay is modeled by adding it to every wire. */
    lcd_ps delay[WIRE_COUNT];
    held_pins at_module;
    held_pins at_controller;

    /* Private state. */
    uint16_t sent;
    uint16_t arrived;
    wire_change *in_flight; /* sorted by arrival time */
    size_t count;
    size_t capacity;
} wire_set;

/* Returns `levels` with the pins in `held` overridden. */
uint16_t apply_held_pins(held_pins held, uint16_t levels);

/* Drives the controller's pins to `levels` at `time`, without advancing `session`. Returns false
 * if the session's port rejects the change. */
bool wires_drive_pins(wire_set *wires, lcd_session *session, lcd_ps time, uint16_t levels);
/* Delivers to `session` every change that arrives at or before `time`. */
void wires_deliver_changes(wire_set *wires, lcd_session *session, lcd_ps time);
/* Returns the arrival time of the next in-flight change, or LCD_NEVER if there is none. */
lcd_ps wires_get_next_arrival(const wire_set *wires);
/* Frees the in-flight queue and zeroes `wires`. */
void wires_free(wire_set *wires);

#endif
