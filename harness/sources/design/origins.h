/* Attributes each finding to the assignment that caused its edge, and to that assignment's
 * clock. */
#ifndef LCDSIM_RUN_ORIGINS_H
#define LCDSIM_RUN_ORIGINS_H

#include "sources/design/bus.h"

typedef struct design_origins design_origins;

/* Returns a tracker for the findings of `session`, which owns it and must not have begun. It
 * queries `sim` for the drivers of `bus`. */
design_origins *origins_attach(lcd_session *session, simulator *sim, const design_bus *bus);

/* Records `lines` at `now`, and allows queries to the simulator. Call it before writing them to the
 * session. */
void origins_begin_exchange(design_origins *self, lcd_ps now, const line_levels *lines);
/* Disallows queries to the simulator until the next exchange. */
void origins_end_exchange(design_origins *self);

#endif
