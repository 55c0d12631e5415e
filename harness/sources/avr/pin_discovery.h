/* Finds the LCD's pins, from --pin or from a dry run with no module attached. */
#ifndef LCDSIM_AVR_PIN_DISCOVERY_H
#define LCDSIM_AVR_PIN_DISCOVERY_H

#include "session/pin_selection.h"
#include "sources/avr/board.h"

typedef enum { DISCOVERY_FOUND, DISCOVERY_ERROR, DISCOVERY_NO_TRAFFIC } discovery_result;

/* Zero-initialize before use, and free `finder` afterwards. Each mask has one byte per port. */
typedef struct {
    /* set by the caller: pins that become outputs after the dry run */
    uint8_t late_outputs[AVR_PORTS];
    lcd_pin_map map;
    lcd_finder *finder;                /* the finder that produced `map` */
    uint8_t outputs[AVR_PORTS];        /* the pins given to `finder`, besides the named ones */
    const char *named[LCD_ROLE_COUNT]; /* for `finder`; each is nullptr or points into `names` */
    lcd_short_text names[LCD_ROLE_COUNT];
} avr_pin_choice;

/* Fills in `choice`, whose wire ids are pin numbers, by running the newly opened `mcu`. Afterwards
 * `mcu` is only good for its final state. Sets `error` only for DISCOVERY_ERROR. For --live, also
 * adds the firmware's inputs to `inputs`. */
discovery_result avr_discover_pins(board *mcu, stimulus *inputs, lcd_session *session,
                                   avr_pin_choice *choice, lcd_problem *error);

/* Frees the notes of `session` from index `count` on, before the pins are chosen again. */
void avr_truncate_notes(lcd_session *session, size_t count);

#endif
