/* Searches for common faults in the wiring of a module. Channel n is the module's pin n, so a
 * wiring gives the pin at which each of the host's signals arrives. */
#ifndef LCDSIM_FAULTS_WIRING_FAULTS_H
#define LCDSIM_FAULTS_WIRING_FAULTS_H

#include "base/string_builder.h"
#include "inference/scoring/preview.h"
#include "inference/scoring/ranking.h"

constexpr unsigned GLYPH_ROWS = 8;

typedef struct {
    const lcd_sample *changes;
    size_t count;
    lcd_ps end;
    uint16_t wired;
} lcd_pin_record;

/* Stores in `fits` the equally likely wirings that correct the traffic of `record`, and returns
 * their number. It is 0 if the traffic is plausible as wired, or if no fault explains it. */
size_t lcd_find_wiring_faults(const lcd_pin_record *record, lcd_fit fits[LCD_MAX_FITS]);

/* Returns whether the host's signal `pin` arrives at another pin of the module. */
static inline bool lcd_is_pin_remapped(const lcd_wiring *wiring, unsigned pin) {
    return wiring->channels[pin] != pin && wiring->channels[pin] != LCD_NO_CHANNEL;
}

/* Returns whether no control line of `wiring` is swapped with a data line. */
static inline bool lcd_has_controls_off_bus(const lcd_wiring *wiring) {
    return wiring->channels[PIN_RS] >= PIN_RS && wiring->channels[PIN_RW] >= PIN_RS &&
           wiring->channels[PIN_E] >= PIN_RS;
}

/* Appends the faults of `wiring` to `text`, which must be empty. */
void lcd_append_faults(lcd_string_builder *text, const lcd_wiring *wiring);
/* Appends to `text` the changes that turn the module's wiring into that of `preview`. */
void lcd_append_remedy(lcd_string_builder *text, const lcd_preview *preview);

#endif
