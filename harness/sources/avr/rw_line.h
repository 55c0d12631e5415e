/* Finds the R/W pin when reads are too rare to infer it from the levels. A strobe is a read if the
 * MCU has made its data pins inputs. */
#ifndef LCDSIM_AVR_RW_LINE_H
#define LCDSIM_AVR_RW_LINE_H

#include "session/pin_selection.h"
#include "sources/avr/board.h"

/* Zero-initialize before use. */
typedef struct {
    bool e_is_high;
    bool is_reading;
    uint8_t high[AVR_PORTS]; /* the outputs that are high during the current strobe */
    bool has_written;
    bool has_read;
    uint8_t ruled_out[AVR_PORTS];
} rw_search;

/* Updates the search after a change of `ports`. Does nothing if `map` has R/W or a backpack. */
void rw_search_update(rw_search *self, const lcd_pin_map *map, const board_port ports[AVR_PORTS]);
/* Returns the only pin outside `map` that was high for each read and low for each write, or
 * AVR_NO_PIN. */
int rw_search_get_pin(const rw_search *self, const lcd_pin_map *map);

#endif
