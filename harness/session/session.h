/* One run of the checker. A session connects a source of pin changes to the module's chips, checks
 * the same traffic against the other ICs, keeps the data for the report, and streams events to the
 * outputs.
 *
 * A source calls lcd_session_begin once and then drives session->port. The session's creator then
 * calls lcd_session_finish. The models are private; use the query functions. */
#ifndef LCDSIM_SESSION_H
#define LCDSIM_SESSION_H

#include "base/problem.h"
#include "base/progress.h"
#include "chip/display.h"
#include "i2c/decoder.h"
#include "session/origins.h"
#include "session/port.h"
#include "session/settings.h"

LCD_BEGIN_C

enum { LCD_MAX_NOTES = 12 };

/* Sentences for the report. Those beyond LCD_MAX_NOTES are only counted, except that unmet
 * expectations go to `overflow`. */
typedef struct {
    char *texts[LCD_MAX_NOTES];
    size_t count;
    uint64_t omitted_count;
    char **overflow;
    size_t overflow_count;
} lcd_notes;

/* The result of one `expect` statement of a vector or a stimulus file. */
typedef struct {
    char *name;    /* "menu.stim:3: expect cursor off" */
    char *failure; /* nullptr unless the expectation is unmet */
    bool is_checked;
} lcd_expectation_result;

/* A step of the stimulus or, if `label` is nullptr, a new value of an input that it drives. */
typedef struct {
    lcd_ps time;
    const char *label;
    bool is_pending;    /* The step is an expectation that has begun to wait. */
    bool is_failure;    /* The step is an unmet expectation. */
    size_t input_index; /* An index into lcd_session.input_names. */
    unsigned width;
    uint64_t value;
} lcd_stimulus_event;

typedef struct lcd_session lcd_session;
typedef struct lcd_output lcd_output;
typedef struct lcd_chips lcd_chips;
typedef struct lcd_backpack lcd_backpack;

/* The callbacks of an output; embed it as the first member of the output's own struct. Any callback
 * may be nullptr. `step`, `transaction` and `finding` are called as for lcd_observer. */
struct lcd_output {
    bool (*begin)(lcd_output *output, const lcd_session *session, lcd_problem *error);
    void (*step)(lcd_output *output, const lcd_session *session);
    void (*transaction)(lcd_output *output, const lcd_session *session,
                        const lcd_transaction *transaction);
    void (*finding)(lcd_output *output, const lcd_session *session, const lcd_finding *finding);
    /* Not called if the source failed. */
    bool (*finish)(lcd_output *output, const lcd_session *session, lcd_problem *error);
    void (*destroy)(lcd_output *output);
    lcd_output *next;
    /* Called for each event on a backpack's I²C bus. */
    void (*i2c)(lcd_output *output, const lcd_session *session, const lcd_i2c_event *event);
    /* Called for each step and each input change of the stimulus. */
    void (*stimulus)(lcd_output *output, const lcd_stimulus_event *event);
};

struct lcd_session {
    lcd_settings settings;
    char *name; /* Name of the file, design or vector. */

    /* Set by the source. */
    bool truncated;
    const char *simulator;         /* of a design: "netlist" or "source" */
    lcd_ps checked_ps;             /* of a design: the time up to which the rules were checked */
    const struct lcd_proof *proof; /* If set, it decides the verdict; see proof.h. */
    int64_t max_clock_hz;          /* of a design: the highest that meets every timing rule, or 0 */
    struct lcd_probes *signals;    /* Set before lcd_session_begin; see probes.h. */
    lcd_progress progress;
    const char *const *input_names; /* The inputs that a stimulus drives; set as `signals` is. */
    size_t input_count;

    /* Read-only outside the session. */
    lcd_port *port;         /* Valid after lcd_session_begin. */
    lcd_backpack *backpack; /* nullptr if there is none */
    char *pin_names[LCD_ROLE_COUNT];
    lcd_notes assumptions;
    /* Failures that are not findings: scoreboard mismatches and unmet expectations. */
    lcd_notes failures;
    lcd_expectation_result *expectations;
    size_t expectation_count;
    lcd_origin origins[LCD_RULE_COUNT];
    lcd_screen *screen_if_rewired; /* or nullptr */
    bool is_repair_a_nibble;       /* that screen is with one more 0x2, and the same wiring */

    /* Private. */
    char *rejection_reason;
    lcd_output *outputs;
    lcd_chips *chips;
    /* The pins in `backpack_mask` are reported with the levels in `backpack_wires`, in place of the
     * chips' inputs. */
    lcd_pins backpack_wires;
    uint16_t backpack_mask;
    bool backlight_off;
    bool may_lack_text; /* a rejected I²C transfer may or may not have been sent again */
    bool has_ended;
    char **messages; /* The messages of the findings from lcd_session_add_finding. */
    size_t message_count;
};

/* Returns a session with a copy of `settings`, for the input `name`. */
lcd_session *lcd_session_create(const lcd_settings *settings, const char *name);
/* Returns a copy of `session` with no outputs, for look-ahead or an early verdict. Free it before
 * the original. */
lcd_session *lcd_session_fork(const lcd_session *session, bool with_other_ics);
/* Frees `session`, which may be nullptr, and destroys its outputs. */
void lcd_session_free(lcd_session *session);

/* Adds `output`, which the session then owns. Call it before lcd_session_begin. */
void lcd_session_add_output(lcd_session *session, lcd_output *output);
/* Frees `output`; it serves as `destroy` for an output that owns nothing else. */
void lcd_output_free(lcd_output *output);

/* Creates the models for `source` in the state `start`, and begins the outputs. Returns false on an
 * error. */
bool lcd_session_begin(lcd_session *session, const lcd_source *source, lcd_start start,
                       lcd_problem *error);

/* Reports the rise or fall time of the latest edge of E to every chip. */
void lcd_session_set_edge_time(lcd_session *session, lcd_ps duration);
/* Continues after a gap in the recording, with every chip in the state `start`. */
void lcd_session_resume(lcd_session *session, lcd_start start);
/* Sets the `start` state of chips that have not yet received any pin change. */
void lcd_session_restart(lcd_session *session, lcd_start start);

/* Calls each output's `step` callback, at the current time. */
void lcd_session_notify_step(lcd_session *session);

/* Records a copy of `name` as the signal connected to `role`. */
void lcd_session_set_pin_name(lcd_session *session, lcd_role role, const char *name);
/* Appends a formatted sentence to `notes`. */
LCD_PRINTF(2, 3) void lcd_add_note(lcd_notes *notes, const char *format, ...);
/* Frees the sentences of `notes` but for the overflow, and empties it. */
void lcd_free_notes(lcd_notes *notes);
/* Returns the sentence at `index`, including the overflow, or nullptr past the last one. */
const char *lcd_get_note(const lcd_notes *notes, size_t index);

/* Appends `result`, and takes ownership of its strings. Its failure is added to `failures`. */
void lcd_session_add_expectation(lcd_session *session, lcd_expectation_result result);
/* Passes `event` to each output's `stimulus` callback. */
void lcd_session_notify_stimulus(lcd_session *session, const lcd_stimulus_event *event);

/* Adds `count` findings that no chip model produces, such as for the wiring. The formatted message
 * says what happened and what to change. Call it after lcd_session_begin. */
LCD_PRINTF(4, 5)
void lcd_session_add_finding(lcd_session *session, lcd_finding finding, uint64_t count,
                             const char *format, ...);
/* Marks `rule` as undecided. `reason` must outlive the session. */
void lcd_session_set_undecided(lcd_session *session, lcd_rule rule, const char *reason);

/* Makes the verdict LCD_NO_VERDICT, with a formatted cause and remedy. Only the first call has an
 * effect. */
LCD_PRINTF(2, 3) void lcd_session_reject(lcd_session *session, const char *format, ...);
/* Stores a copy of `screen` as the screen that corrected wiring would produce. */
void lcd_session_set_screen_if_rewired(lcd_session *session, const lcd_screen *screen);

/* Adds a source `location` to the findings of `rule`. Call it before lcd_session_finish. */
void lcd_session_add_location(lcd_session *session, lcd_rule rule,
                              const lcd_source_location *location);
/* Sets the `clock` in whose cycles `rule` is reported; LCD_RULE_COUNT selects every rule. */
void lcd_session_set_clock(lcd_session *session, lcd_rule rule, const lcd_clock *clock);

/* Makes the current display the one that is reported, unless that of --at has been kept. */
void lcd_session_keep_screen(lcd_session *session);

/* Ends the run at the current time, and makes the end-of-run checks. Later calls have no effect. */
void lcd_session_end(lcd_session *session);
/* Calls lcd_session_end and finishes the outputs. Returns false if an output fails. */
bool lcd_session_finish(lcd_session *session, lcd_problem *error);

/* Queries on a session that has begun. Chip indices start at 0. */

/* Returns the current simulated time. */
lcd_ps lcd_session_get_time(const lcd_session *session);
/* Returns the configuration for the module's IC, whose glass is the part that one chip drives. */
const lcd_config *lcd_session_get_config(const lcd_session *session);
/* Returns the registers and RAM of `chip`. */
const lcd_core *lcd_session_get_core(const lcd_session *session, unsigned chip);
/* Returns the busy flag of `chip`. */
bool lcd_session_is_busy(const lcd_session *session, unsigned chip);
/* Returns the busy flag of `chip` in bit 7, and its address counter in the other bits. */
uint8_t lcd_session_get_status(const lcd_session *session, unsigned chip);
/* Returns whether lost-text or poll-timeout needs more time to be decided: text has not shown and
 * the bus has not been idle for LCD_LOST_TEXT_IDLE_TIME, or a poll has not ended. A source that
 * chooses when to stop continues while this is true, up to a limit of its own. */
bool lcd_session_is_outcome_pending(const lcd_session *session);

/* Returns a snapshot of the current display state. */
lcd_display lcd_session_get_display(const lcd_session *session);
/* Returns the characters currently on the screen. */
lcd_screen lcd_session_get_screen(const lcd_session *session);
/* Returns the display at --at, or else the final one. The session must have ended. */
const lcd_display *lcd_session_get_reported_display(const lcd_session *session);
/* Gets the reported screen as --on-busy ignore would produce it. Returns whether `busy` fired and
 * that screen differs. */
bool lcd_session_get_screen_if_ignored(const lcd_session *session, lcd_screen *screen);
/* Returns the module as it is drawn: without a backlight if a backpack has turned that off. */
lcd_module lcd_session_get_module_appearance(const lcd_session *session);

/* The results on one IC, summed over all chips. They are valid only until the session advances. */
typedef struct {
    const lcd_config *config;
    const lcd_results *results;
} lcd_outcome;

/* Returns the number of ICs that are checked. */
size_t lcd_session_get_ic_count(const lcd_session *session);
/* Returns the outcome on IC number `index`; 0 is the module's IC. */
lcd_outcome lcd_session_get_outcome(const lcd_session *session, size_t index);
/* Returns the results on the module's IC. */
const lcd_results *lcd_session_get_results(const lcd_session *session);

/* Returns whether LCD_OE is a real signal of the host, rather than derived by the source. */
bool lcd_session_has_output_enable(const lcd_session *session);
/* Returns the pins as a probe would see them: with the module's read data, and x on contention. */
lcd_pins lcd_session_get_wire_levels(const lcd_session *session);

/* The verdict of an ended session. Each value is also the exit status. */

typedef enum { LCD_PASS, LCD_FAILED, LCD_NO_VERDICT } lcd_verdict;

/* Returns whether there was no strobe, and no failure or error explains that. */
bool lcd_session_has_no_activity(const lcd_session *session);

/* Returns the verdict, and sets `error` to the reason if it is LCD_NO_VERDICT. */
lcd_verdict lcd_session_get_verdict(const lcd_session *session, lcd_problem *error);
/* Returns whether session->failures has entries that apply to the IC at `index`, which is so if it
 * ends in the same state as the module's own. */
bool lcd_session_has_failures(const lcd_session *session, size_t index);
/* Returns the verdict on the IC at `index`; see lcd_session_get_outcome. */
lcd_verdict lcd_session_get_ic_verdict(const lcd_session *session, size_t index);
/* Returns "pass", "fail" or "error". */
const char *lcd_get_verdict_name(lcd_verdict verdict);

/* Returns the rules in `results` that fail the run under the session's settings. */
lcd_rule_set lcd_session_get_failing_rules(const lcd_session *session, const lcd_results *results);

/* Returns whether the IC at `index` is another IC that fails the run because of --ic all. */
bool lcd_session_fails_on_other_ic(const lcd_session *session, size_t index);

/* Returns whether the slack table has a row for `rule`. */
bool lcd_has_slack(const lcd_results *results, lcd_rule rule);

LCD_END_C

#endif
