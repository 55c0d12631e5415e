/* Sorts value changes that arrive nearly in time order, in memory that does not grow with the run.
 * Each event is appended to the first lane that it keeps sorted, and reading merges the lanes. */
#ifndef LCDSIM_WAVES_EVENT_SORTER_H
#define LCDSIM_WAVES_EVENT_SORTER_H

#include "base/spool.h"
#include "chip/pins.h"

enum { EVENT_TEXT_SIZE = 384, EVENT_MAX_LANES = 32 };

typedef struct {
    lcd_ps time;
    uint64_t arrival_index;
    uint32_t track;
    uint32_t length;
    const char *text; /* Valid until the next event is read. */
} track_event;

typedef struct {
    lcd_spool spool;
    track_event event; /* The next to return; while writing, only the latest time. */
    bool is_drained;
    int64_t read_offset;
    char *buffer; /* Bytes read from the spool; those from `buffer_index` on are not yet parsed. */
    size_t buffer_index;
    size_t buffer_size;
} event_lane;

/* Zero-initialize before use. */
typedef struct {
    event_lane lanes[EVENT_MAX_LANES];
    size_t lane_count;
    uint64_t event_count;
    event_lane *last_read_lane;
    bool has_failed;
    lcd_problem error; /* The first error, if `has_failed`. */
} event_sorter;

/* Adds the change of `track` to `text` at `time`. */
void event_sorter_add(event_sorter *sorter, lcd_ps time, unsigned track, const char *text);
/* Ends the writing and starts the reading. */
void event_sorter_rewind(event_sorter *sorter);
/* Gets the next event in order of time, then of arrival. Returns false at the end or on an error.
 */
bool event_sorter_read(event_sorter *sorter, track_event *event);
/* Frees the lanes. */
void event_sorter_close(event_sorter *sorter);

#endif
