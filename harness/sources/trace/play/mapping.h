/* The sink that maps a reader's channels to the module's pins, with pin n as channel n. If the
 * names do not identify the pins, it first requests a trial pass to record the traffic. */
#ifndef LCDSIM_TRACE_MAPPING_H
#define LCDSIM_TRACE_MAPPING_H

#include "session/pin_selection.h"
#include "sources/trace/play/player.h"

typedef struct {
    trace_sink sink;
    trace_player player;

    /* Private. */
    lcd_finder *finder;
    lcd_pin_map map;
    bool is_inferred;
    bool has_new_changes; /* since the last inference attempt of a trial pass */
    lcd_monitor *monitor; /* nullptr if the file has no other signal */
    trace_selection *selection;
    bool has_replayed; /* since the start of the file or the last gap */
    trace_levels pins; /* the last replayed levels */
    uint64_t levels;
    uint64_t falls[1 + LCD_MAX_DUPLICATES]; /* of E, and of each duplicate */
} trace_mapping;

/* Returns a mapping that feeds `session`. The arguments must outlive it. */
trace_mapping *mapping_new(const trace_options *options, const trace_metadata *metadata,
                           lcd_session *session, lcd_problem *error);
/* Frees `mapping`. */
void mapping_free(trace_mapping *mapping);

/* After a trial pass, infers the pins for the next pass. Returns false after setting the error. */
bool mapping_infer_pins(trace_mapping *mapping);

#endif
