/* An I²C backpack, implemented as a port in front of the chips' port.
 *
 * session->port is a backpack if the source's `wired` has LCD_SCL and LCD_SDA. The source sets
 * those two lines, with z or 1 for a released line. The backpack pulls SDA low to acknowledge and
 * to answer reads; it changes SDA only as SCL falls, and never stretches the clock. If `wired` also
 * has LCD_OE, a 1 that is not z is actively driven, and can cause contention.
 *
 * A `recorded` source already has the devices' responses on SDA. The backpack then only observes,
 * and infers the address, the map and the start state before the chips receive any input. */
#ifndef LCDSIM_SESSION_BACKPACK_H
#define LCDSIM_SESSION_BACKPACK_H

#include "i2c/decoder.h"
#include "session/session.h"

LCD_BEGIN_C

/* Adds an `event` of an already decoded recording, in time order; START and STOP may be omitted.
 * Returns false as lcd_port_set_pins does. */
bool lcd_backpack_add_event(lcd_session *session, const lcd_i2c_event *event);

/* Replays the queued input of a stalled live recording, if it already identifies the backpack and
 * the start state. */
void lcd_backpack_flush_if_identified(lcd_session *session);

/* Continues after a gap in a recording; it replaces lcd_session_resume. */
void lcd_backpack_resume(lcd_session *session);

typedef struct {
    const char *name; /* Name of the pin map; nullptr until it is known. */
    int address;      /* negative until it is known */
    bool has_backlight;
    bool backlight_on;
} lcd_backpack_state;

/* Returns the state of the backpack of `session`, which must have one. */
lcd_backpack_state lcd_backpack_get_state(const lcd_session *session);

/* The functions below are private to the session. */

/* Derives `chip_source`, the source as the chips see it, from `source`. Returns false if `settings`
 * are incompatible with it. */
bool lcd_backpack_derive_source(const lcd_settings *settings, const lcd_source *source,
                                lcd_source *chip_source, lcd_problem *error);
/* Returns a backpack in front of the port `chips`, or nullptr on an error. */
lcd_backpack *lcd_backpack_create(lcd_session *session, const lcd_source *source, lcd_port *chips,
                                  lcd_problem *error);
/* Returns a copy for the fork `session`, without any queued input. */
lcd_backpack *lcd_backpack_copy(const lcd_backpack *backpack, lcd_session *session,
                                lcd_port *chips);
/* Frees `backpack`, which may be nullptr. */
void lcd_backpack_free(lcd_backpack *backpack);
/* Returns the port that the source drives. */
lcd_port *lcd_backpack_get_port(lcd_backpack *backpack);
/* Replays any queued input and makes the end-of-run checks. Call it before the chips finish. */
void lcd_backpack_finish(lcd_backpack *backpack);

LCD_END_C

#endif
