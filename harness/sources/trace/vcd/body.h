/* The state of the VCD value-change parser. fast_path.c parses common tokens in bulk. changes.c
 * parses the rest one token at a time, and alone gives the same result. */
#ifndef LCDSIM_TRACE_VCD_BODY_H
#define LCDSIM_TRACE_VCD_BODY_H

#include "base/decimal.h"
#include "sources/trace/vcd/internal.h"

#include <string.h>

typedef struct {
    uint64_t key;
    uint32_t width;
    uint64_t channels;
} vcd_watched;

/* The effect of a value change: the new `levels` of `channels`. */
typedef struct {
    uint64_t channels;
    trace_levels levels;
} vcd_update;

/* A line that was parsed before. `text` ends with the previous line feed and the line, and is zero
 * before them. */
typedef struct {
    uint64_t text[2];
    vcd_update update;
} vcd_cached_line;

/* Enough for few collisions among the 256 values of an 8-bit bus. */
enum { VCD_LINE_CACHE_BITS = 12 };

typedef struct {
    vcd_reader *vcd;
    trace_reader *reader;
    size_t watched_count;
    vcd_watched watched[TRACE_CHANNELS];
    trace_levels levels;
    uint64_t dropped; /* the part of trace_watch.dropped that has been applied to the slots */
    vcd_cached_line *line_cache;

    uint64_t ticks;
    uint64_t max_ticks;
    uint64_t max_simple_ticks; /* For fast_path.c: max_ticks, or 0 if a flush has special cases. */
    lcd_ps tick_ps;            /* Picoseconds per tick, or 0 if that is not an integer. */
    lcd_int128 tick_dividend;  /* Picoseconds per tick, as a fraction. */
    lcd_int128 tick_divisor;
    bool has_time;
    uint64_t changed; /* Channels that changed at `ticks` and are not yet flushed. */
    bool must_flush;  /* Flush the levels even if no channel changed. */
    bool is_dump_off;
    bool in_block; /* Inside a $dumpvars or similar block. */
    char *value;   /* Holds a vector's value while its identifier is read. */
    size_t value_capacity;
} vcd_body;

/* Returns the current timestamp in picoseconds. */
static inline lcd_ps vcd_get_time(const vcd_body *body) {
    const vcd_reader *vcd = body->vcd;
    if (__builtin_expect(body->tick_ps != 0, true))
        return vcd->zero + (lcd_ps)body->ticks * body->tick_ps;
    return vcd->zero + (lcd_ps)((body->ticks * body->tick_dividend + body->tick_divisor / 2) /
                                body->tick_divisor);
}

/* Makes the reader skip each signal whose channels are all in trace_selection.dropped. */
[[gnu::cold]] static inline void vcd_skip_dropped(vcd_body *body) {
    body->dropped = body->reader->selection.dropped;
    for (size_t i = 0; i < body->watched_count; i++) {
        uint8_t *slot = &body->vcd->slots[vcd_get_slot(body->watched[i].key)];
        if (*slot == VCD_WATCHED + i && !(body->watched[i].channels & ~body->dropped)) {
            *slot = VCD_OTHER;
            memset(body->line_cache, 0, sizeof *body->line_cache << VCD_LINE_CACHE_BITS);
        }
    }
}

/* Passes any pending change to the sink. Returns false if the sink stops. */
static inline bool vcd_flush_changes(vcd_body *body) {
    if (!body->changed && !body->must_flush)
        return true;
    body->changed = 0;
    body->must_flush = false;
    if (body->dropped != body->reader->selection.dropped)
        vcd_skip_dropped(body);
    return body->is_dump_off || reader_emit_change(body->reader, vcd_get_time(body), &body->levels);
}

/* Advances to `ticks`, which must be in range and non-decreasing. Returns false if the sink
 * stops. */
static inline bool vcd_advance_time(vcd_body *body, uint64_t ticks) {
    if (ticks > body->ticks && !vcd_flush_changes(body))
        return false;
    body->ticks = ticks;
    if (body->reader->metadata.is_capture)
        grid_add(&body->reader->metadata.grid, vcd_get_time(body));
    return true;
}

/* Applies `update`. A second change of a channel at one timestamp flushes the first, so that the
 * sink sees the pulse. Returns false if the sink stops. */
[[gnu::always_inline]] static inline bool vcd_apply_update(vcd_body *body,
                                                           const vcd_update *update) {
    trace_levels *levels = &body->levels;
    uint64_t level = (levels->level & update->channels) ^ update->levels.level;
    uint64_t x = (levels->x & update->channels) ^ update->levels.x;
    uint64_t z = (levels->z & update->channels) ^ update->levels.z;
    uint64_t changed = level | x | z;
    if ((changed & body->changed) &&
        (changed & body->changed & ~body->reader->selection.optional) && !vcd_flush_changes(body))
        return false;
    levels->level ^= level;
    if (x | z) {
        levels->x ^= x;
        levels->z ^= z;
    }
    body->changed |= changed;
    return true;
}

/* Parses common tokens in bulk, until an unsupported token or until the sink stops. */
void vcd_parse_fast(vcd_body *body);

#endif
