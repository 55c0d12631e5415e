/* The report's notes on a file's start state and on the data that it lacks. */
#ifndef LCDSIM_TRACE_NOTES_H
#define LCDSIM_TRACE_NOTES_H

#include "sources/trace/play/player.h"

/* Adds the note on the `inferred` start state. */
void add_start_note(const trace_player *player, lcd_start_inference inferred);
/* Adds a note if the `inferred` nibble phase is uncertain. */
void add_phase_note(const trace_player *player, lcd_start_inference inferred);
/* Adds the notes on skipped and missing data, once the session has run until `end`. */
void add_omission_notes(const trace_player *player, lcd_ps end);

#endif
