/* Replays a file's pin changes into the session. They are buffered until the sample period and the
 * chip's start state are known. */
#ifndef LCDSIM_TRACE_PLAYER_H
#define LCDSIM_TRACE_PLAYER_H

#include "base/spool.h"
#include "inference/start.h"
#include "session/session.h"
#include "sources/trace/play/pulses.h"

/* Inserted between an embedded analyser's windows; longer than any execution time. */
constexpr lcd_ps PLAYER_GAP_PS = 10 * LCD_MS;

/* The parts of the file that are not checked. */
typedef struct {
    uint64_t gaps;
    lcd_ps first_gap;
    uint64_t early_strobes; /* before power-on */
} trace_omissions;

typedef struct {
    /* Set by the caller before the first call. */
    const trace_options *options;
    const trace_metadata *metadata;
    lcd_session *session;
    lcd_problem *error;

    /* Results. */
    bool output_failed; /* the error is in an output, not in the file */
    uint16_t wired;
    uint16_t strobe; /* E, or SCL */
    lcd_ps power_on; /* earlier changes are skipped */
    lcd_ps period;
    lcd_ps first_time;
    lcd_ps delay; /* added to the file's times, to keep an analyser's windows apart */
    lcd_start start;
    trace_pulses pulses;
    trace_omissions omitted;

    /* Private. */
    lcd_ps now;
    lcd_pins pins;
    lcd_pins previous_pins; /* before `now` */
    bool has_pins;
    bool has_early; /* `pins` are from before power-on, and `now` is the first time */
    bool awaits_period;
    bool has_fallen;   /* at `now` */
    bool is_streaming; /* changes are no longer buffered */
    bool has_begun;
    bool has_phase_note;
    unsigned idle_count;
    uint16_t enable; /* the enable whose strobes are the evidence */
    lcd_spool spool;
    lcd_start_evidence evidence;
} trace_player;

/* Sets the pins that the file has to `wired`. Call it before the first change. */
void player_set_wired_pins(trace_player *player, uint16_t wired);

/* Applies `levels` at `time`; channel n is bit n of lcd_pins. This and the following functions
 * return false after setting player->error. */
bool player_apply_change(trace_player *player, lcd_ps time, const trace_levels *levels);
/* Applies the decoded I²C `event`. */
bool player_apply_i2c_event(trace_player *player, const lcd_i2c_event *event);
/* Marks that the file has no data from `time` until the next change. */
bool player_begin_gap(trace_player *player, lcd_ps time);
/* Processes the buffered changes, if possible, while a pipe has no input. */
bool player_handle_idle(trace_player *player);
/* Validates the file's times, and runs the session until `end`. */
bool player_finish(trace_player *player, lcd_ps end);

#endif
