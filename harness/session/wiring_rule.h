/* The `wiring` rule, and `rs-lost` for single characters. It records the first pin changes at the
 * chips' port, and searches once for a repair that makes them a valid program: when the record is
 * full, or at the end. If it finds a wiring fault, it tracks the corrected screen until the end. */
#ifndef LCDSIM_SESSION_WIRING_RULE_H
#define LCDSIM_SESSION_WIRING_RULE_H

#include "session/session.h"

typedef struct lcd_wiring_rule lcd_wiring_rule;

/* Returns the rule's state for a source with the pins `wired`. */
lcd_wiring_rule *lcd_wiring_rule_new(uint16_t wired);
/* Returns a deep copy of `rule`. */
lcd_wiring_rule *lcd_wiring_rule_copy(const lcd_wiring_rule *rule);
/* Frees `rule`, which may be nullptr. */
void lcd_wiring_rule_free(lcd_wiring_rule *rule);

/* Records `pins` at `time`, which must not decrease. Returns false once no more changes are
 * needed. */
bool lcd_wiring_rule_record_pins(lcd_wiring_rule *rule, const lcd_session *session, lcd_ps time,
                                 lcd_pins pins);

/* Adds a `wiring` or `rs-lost` finding to `session` if there is a fault, or rejects it if several
 * wirings fit. */
void lcd_wiring_rule_finish(lcd_wiring_rule *rule, lcd_session *session);

#endif
