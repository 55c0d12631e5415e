/* A test vector: a host's actions and their expected results. docs/sim.md gives the format.
 *
 * Parse it, bind it to a module and a bus, and run it on the pins (vector_play_on_pins) or through
 * the controller. Each unmet expectation becomes a failure of the session. Functions that take
 * `error` return false on failure. */
#ifndef LCDSIM_VECTOR_H
#define LCDSIM_VECTOR_H

#include "sources/statements/expectation.h"

enum { VECTOR_MAX_STEPS = 1000000, VECTOR_UNSET = -1, VECTOR_FORMAT = 2 };

typedef enum {
    STEP_TRANSFER,
    STEP_WAIT,
    /* Through the controller only. */
    STEP_RESYNC,
    STEP_RESET,
    /* On the pins only. */
    STEP_SET,
    STEP_EDGE,
    STEP_TIMING,
    STEP_EXPECT_DB,
    /* Through a backpack only. */
    STEP_I2C_WRITE,
    STEP_BACKLIGHT,
    STEP_EXPECT_BACKLIGHT,
    /* Checked when the step is reached. */
    STEP_EXPECT_DISPLAY,
    /* Checked at the end. */
    STEP_EXPECT_FINDING,
    STEP_EXPECT_MESSAGE,
    STEP_EXPECT_WORST,
} step_kind;

typedef struct {
    step_kind kind;
    unsigned line;
    /* For a transfer, the byte written or expected. For an expectation, the finding
     * count or DB value. VECTOR_UNSET accepts any byte or any non-zero count, and means z
     * on DB. */
    int64_t value;
    /* For a transfer, the delay until the next; VECTOR_UNSET selects one that satisfies every
     * IC. */
    lcd_ps time;
    bool rs;
    bool read;
    bool nibble; /* one strobe, with the value on DB7-DB4 */
    /* Until the vector is bound, `value` is a parsed character and not a code. */
    bool is_character;
    bool accepts_generic_message; /* `text` may also match the rule's context-free message */
    lcd_rule rule;
    expectation *expectation; /* For STEP_EXPECT_DISPLAY. */
    uint16_t enables;         /* The target chips: LCD_E, LCD_E2 or both. */
    uint16_t mask;            /* For STEP_SET, the pins that change. */
    lcd_pins pins;
    char *text; /* The expected message substring or IC name, or the bytes of an I²C write. */
} vector_step;

typedef struct {
    char *name;
    /* Settings; nullptr or 0 where the file has none. */
    char *module;
    char *ic;
    char *size;
    char *rom;
    char *backpack;
    int64_t scl_hz;
    unsigned bus;
    unsigned bus_line;
    lcd_settings settings;     /* The remaining settings. */
    bool skips_initialization; /* No initialization sequence is sent in pin mode. */

    /* These options are set by migrate.c. */
    lcd_rule_set waived_unless_expected;
    const char *const *timing_ics; /* The safe waits suit these ICs; nullptr selects all. */
    bool skips_busy_before_power_on;
    bool requires_reset_waits;

    uint16_t enables; /* The enables of subsequent steps; 0 selects the first chip. */
    /* The feature of the module, such as "a backpack", that lcd_ctrl cannot drive; otherwise
     * nullptr. */
    const char *unsupported_by_controller;
    unsigned pins_only_line; /* Line of the first step that requires pin mode, or 0. */
    unsigned controller_only_line;
    vector_step *steps;
    size_t count;
} vector;

/* Loads the vector at `path` into `v`. Call vector_free even on failure. */
bool vector_load(vector *v, const char *path, lcd_problem *error);
/* As vector_load, for `size` bytes in memory. `name` appears in messages. */
bool vector_parse(vector *v, const char *name, const char *bytes, size_t size, lcd_problem *error);
/* Creates a vector that writes `text` to `module` and expects it on the screen. */
bool vector_create_from_text(vector *v, const char *text, const lcd_module *module,
                             lcd_problem *error);
/* Frees the contents of `v`. */
void vector_free(vector *v);

/* Appends a step of `kind` from `line`, with no value and no time. Returns it. */
vector_step *vector_add_step(vector *v, step_kind kind, unsigned line);

/* Restricts `v` to pin mode because of `feature`, which lcd_ctrl cannot drive. */
void vector_require_pin_mode(vector *v, const char *feature);

/* Returns the module that `v` names, the default module, or nullptr for a generic one. */
const char *vector_get_module_name(const vector *v);
/* Loads the module that the settings of `v` describe. */
bool vector_load_module(const vector *v, lcd_module *module, lcd_problem *error);

/* Encodes the characters for `module` and validates every step. `bus` is 4, 8, or 0 for the
 * vector's setting, which defaults to 4; v->bus receives the result. */
bool vector_bind(vector *v, const lcd_module *module, unsigned bus, lcd_problem *error);

/* Merges the vector's settings into `settings`, whose module must be loaded. Any error or warning
 * that the vector does not expect then fails the run. */
void vector_adjust_settings(const vector *v, lcd_settings *settings);

/* Begins `session`, runs `v` directly on the pins, and ends the session. */
bool vector_play_on_pins(const vector *v, lcd_session *session, lcd_problem *error);

/* Checks the expectation `step` against the current state of `session`. */
void vector_check_expectation(const vector *v, const vector_step *step, lcd_session *session);
/* Checks the byte `actual` that the read `step` returned. */
void vector_check_read(const vector *v, const vector_step *step, uint8_t actual,
                       lcd_session *session);
/* Ends `session`, and checks the expectations about findings. */
void vector_check_at_end(const vector *v, lcd_session *session);

#endif
