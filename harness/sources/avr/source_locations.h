/* Maps CPU snapshots to functions and source lines, with addr2line. */
#ifndef LCDSIM_AVR_SOURCE_LOCATIONS_H
#define LCDSIM_AVR_SOURCE_LOCATIONS_H

#include "sources/avr/board.h"

/* Records the CPU snapshot of each pin change, to give each finding a source location. */
typedef struct edge_log edge_log;

/* Returns a log that is added to, and owned by, `session`. */
edge_log *edge_log_create(lcd_session *session);
/* Records the current snapshot of `mcu` for a pin change at `time`. */
void edge_log_add(edge_log *self, const board *mcu, lcd_ps time);
/* Adds the source locations of the findings, looked up in `image`, to the session. */
void edge_log_report(edge_log *self, const avr_image *image);

/* Returns the location of `snapshot`, as "in setup (sketch.ino:12), by the calls main > setup". */
lcd_message describe_call_stack(const board *mcu, const avr_image *image,
                                const cpu_snapshot *snapshot);

#endif
