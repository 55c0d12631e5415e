/* The models behind the session's port: each chip of the module, once for every IC that is checked.
 * Private to the session. */
#ifndef LCDSIM_CHIPS_H
#define LCDSIM_CHIPS_H

#include "session/session.h"
#include "session/wiring_rule.h"

struct lcd_chips {
    lcd_port port;
    lcd_session *session;
    unsigned count;
    lcd_ps now;
    bool has_pending;
    bool has_step_output;

    /* nullptr behind a backpack, and once it has collected sufficient traffic. */
    lcd_wiring_rule *wiring;
    bool has_e2;
    bool e2_was_high;
    uint64_t e2_falls;
    lcd_ps last_read_end; /* on either chip */

    bool has_reported_display;
    lcd_display reported_display;
    lcd_display display_if_ignored;
    bool has_added_findings;
    lcd_results added_findings; /* Findings from lcd_session_add_finding. */

    /* For each chip, a group of models: the module's own IC, the others, and perhaps the one that
     * ignores early strobes. */
    unsigned ic_count;
    unsigned group_size;
    lcd_model *models[LCD_MAX_CHIPS];
    lcd_results *totals; /* Storage for each IC's results, summed over the chips. */
};

/* Returns the models for the module of `session`, or nullptr on an error. */
lcd_chips *lcd_chips_create(lcd_session *session, const lcd_source *source, lcd_start start,
                            lcd_problem *error);
/* Returns a copy of `chips` for the fork `session`, with the other ICs if `with_other_ics` is
 * set. */
lcd_chips *lcd_chips_copy(const lcd_chips *chips, lcd_session *session, bool with_other_ics);
/* Frees `chips`, which may be nullptr. */
void lcd_chips_free(lcd_chips *chips);
/* Makes the end-of-run checks, and stores the display to report. */
void lcd_chips_finish(lcd_chips *chips);

/* Adds a contention finding if both chips performed the read `transaction`. */
void lcd_chips_check_shared_read(lcd_chips *chips, const lcd_transaction *transaction);
/* Rejects the run, or adds a note, if a second enable strobes on a one-chip module. */
void lcd_chips_check_second_enable(const lcd_chips *chips);
/* Returns whether chip `index` has had no strobe since power-on, although the other chip has. */
bool lcd_chips_is_unused(const lcd_chips *chips, unsigned index);
/* Adds findings for a chip of a two-chip module that never received a strobe. */
void lcd_chips_check_unused_chip(lcd_chips *chips);

/* Adds a failure for each row of the reported screen that differs from --expect. */
void lcd_session_check_expected(lcd_session *session);
/* Calls lcd_chips_finish, suggests a more plausible ROM, and reports a stuck line that only the
 * text shows. */
void lcd_session_finish_chips(lcd_session *session);

/* Each passes its event to every output. */
void lcd_session_notify_transaction(lcd_session *session, const lcd_transaction *transaction);
void lcd_session_notify_finding(lcd_session *session, const lcd_finding *finding);

#endif
