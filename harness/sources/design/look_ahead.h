/* Checks the rules beyond the first screenful. A copy of the process goes on with no outputs, until
 * LOOK_AHEAD_END_PS or until its simulator has used up its budget of work. The run itself then goes
 * on only as far as a rule is newly broken, so the outputs of a sound design end with its screen.
 */
#ifndef LCDSIM_RUN_LOOK_AHEAD_H
#define LCDSIM_RUN_LOOK_AHEAD_H

#include "session/session.h"

typedef struct {
    lcd_ps checked_ps;      /* how far the rules were checked */
    lcd_ps last_finding_ps; /* when the last newly broken rule had been found; 0 if none was */
    lcd_ps last_growth_ps;  /* when a screen that was barely begun last grew; or 0 */
    int64_t max_clock_hz;   /* as in lcd_session, for the copy to set */
} look_ahead_result;

/* Zero it to start. */
typedef struct {
    lcd_session *session; /* in the copy: the session to drive; otherwise nullptr */
    look_ahead_result result;

    /* Private. */
    int result_fd;
    uint64_t broken_count;
    uint64_t final_error_count;
    lcd_ps next_check_ps;
    lcd_screen screen;
    lcd_ps growth_deadline_ps; /* when a screen that has not grown is complete */
} look_ahead;

/* Copies the process at the time that `session` has reached. In the copy it sets `self->session`.
 * In the original it waits for the copy, and sets `self->result`. `min_interval_ps` is
 * the shortest time between two transactions so far. */
void look_ahead_begin(look_ahead *self, const lcd_session *session, lcd_ps min_interval_ps);

/* For the copy, after each change of the pins and at the time that it last returned. Returns when
 * it is next due, or LCD_NEVER to stop. */
lcd_ps look_ahead_step(look_ahead *self, lcd_ps now);

/* Ends the copy at `now`. With `has_failed`, the design has ended the run with an error. */
[[noreturn]] void look_ahead_exit(look_ahead *self, lcd_ps now, bool has_failed);

/* For the original: adds to `notes` how far the rules were checked. */
void look_ahead_note(const look_ahead *self, lcd_notes *notes);

#endif
