/* The --waves output: an FST or VCD file and its GTKWave view. */
#ifndef LCDSIM_WAVES_H
#define LCDSIM_WAVES_H

#include "session/session.h"

/* Returns an output that writes VCD if `path` ends in .vcd, and otherwise FST. If FST is
 * unavailable, the suffix becomes .vcd. */
lcd_output *create_waves_output(const char *path);

/* Returns ".fst" if FST can be written on this system, and otherwise ".vcd". */
const char *get_waves_suffix(void);

/* Returns the pins as probed on the wires, with unconnected data lines as z. */
lcd_pins get_displayed_pins(const lcd_session *session);

/* Returns a short label with no user input in it, such as "data-hold: 0 ns, needs 10 ns". */
lcd_message format_finding_label(const lcd_finding *finding);

#endif
