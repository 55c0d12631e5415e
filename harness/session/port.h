/* The interface through which every source drives the module, from its own main loop. A backpack
 * implements it in front of the chips' port. */
#ifndef LCDSIM_PORT_H
#define LCDSIM_PORT_H

#include "chip/pins.h"

#include <stdbool.h>

LCD_BEGIN_C

/* The pins that the module drives, and their levels. */
typedef struct {
    uint16_t mask;
    uint16_t level;
} lcd_driven;

typedef struct lcd_port lcd_port;

/* Embed it as the first member of an implementation's struct. The functions below document the
 * members. */
struct lcd_port {
    bool (*set_pins)(lcd_port *port, lcd_ps time, lcd_pins pins);
    bool (*advance)(lcd_port *port, lcd_ps time);
    lcd_pins (*get_host_pins)(const lcd_port *port);
    lcd_driven (*get_driven_pins)(const lcd_port *port);
    lcd_ps (*get_deadline)(const lcd_port *port);
};

/* Sets the host's `pins` from `time` on. Of several calls with the same time the last applies, once
 * time advances or at lcd_port_advance. Returns false, with no effect, if `time` decreases or is
 * out of range. */
static inline bool lcd_port_set_pins(lcd_port *port, lcd_ps time, lcd_pins pins) {
    return port->set_pins(port, time, pins);
}

/* Advances up to and including `time`. Returns false as lcd_port_set_pins does. */
static inline bool lcd_port_advance(lcd_port *port, lcd_ps time) {
    return port->advance(port, time);
}

/* Returns the host's pins in effect, with released and unconnected lines as z. */
static inline lcd_pins lcd_port_get_host_pins(const lcd_port *port) {
    return port->get_host_pins(port);
}

/* Returns the pins that the module drives, and their levels. */
static inline lcd_driven lcd_port_get_driven_pins(const lcd_port *port) {
    return port->get_driven_pins(port);
}

/* Returns the next time at which the module's read data or busy flag changes without input, or
 * LCD_NEVER. */
static inline lcd_ps lcd_port_get_deadline(const lcd_port *port) {
    return port->get_deadline(port);
}

/* Returns the levels that the host reads. An undriven line is pulled up, and low wins on
 * contention. */
static inline uint16_t lcd_port_read(const lcd_port *port) {
    lcd_pins host = lcd_port_get_host_pins(port);
    lcd_driven module = lcd_port_get_driven_pins(port);
    uint16_t pulled_up = host.z & (uint16_t)~(LCD_E | LCD_E2);
    return (host.level | pulled_up) & (uint16_t)(module.level | ~module.mask);
}

LCD_END_C

#endif
