/* Searches for characters of a string that were written with RS low, and so ran as instructions. */
#ifndef LCDSIM_FAULTS_LOST_RS_H
#define LCDSIM_FAULTS_LOST_RS_H

#include "inference/faults/wiring_faults.h"

typedef struct {
    size_t count;
    lcd_ps first_time; /* the last fall of E for the first such character */
    uint8_t first_code;
} lcd_lost_characters;

/* Returns the instructions in `record` that fit the adjacent text as characters, if the traffic
 * corrupts `module` as it is and does not with RS high for them; otherwise a count of 0. `start` is
 * the chip's state at the first change. */
lcd_lost_characters lcd_find_lost_characters(const lcd_pin_record *record, const lcd_module *module,
                                             lcd_start start);

#endif
