/* The pin-level model of a module. It takes timed pin changes, answers reads as the chip would, and
 * checks the rules. */
#ifndef LCDSIM_MODEL_H
#define LCDSIM_MODEL_H

#include "checks/results.h"
#include "chip/glass.h"
#include "chip/spec.h"
#include "diagnostics/state.h"

LCD_BEGIN_C

/* The capabilities of the source of the pin changes, which determine the rules that can be
 * decided. */
typedef struct {
    /* The available pins, as LCD_E | LCD_RS | ... An absent data line reads as 1, and an absent R/W
     * as 0. With LCD_OE, the DB lines are z while LCD_OE is low. */
    uint16_t wired;
    bool four_state;      /* the source can represent x and z */
    bool capture;         /* a real module is on the bus, and its BF is trusted */
    lcd_ps sample_period; /* the uncertainty of a time; 0 if times are exact */
    bool power_on_known;
    lcd_ps power_on;
    bool recorded;                   /* a file: the host did not receive this model's read data */
    bool scripted;                   /* a vector, which may intentionally contain only reads */
    bool skips_busy_before_power_on; /* A write that violates power-on is not checked for busy. */
    bool requires_reset_waits; /* no-resync fires for any reset faster than the IC table's waits. */
    bool own_clock;            /* an on-chip capture, which has no pin transients at reset */
    bool replayed;             /* decoded from a recording of another bus, such as I²C */
} lcd_source;

/* The state of the chip at the first pin change. */
typedef enum {
    LCD_START_COLD,
    /* The mid-stream states: initialized, with the display on and the address unknown. */
    LCD_START_8BIT,
    LCD_START_4BIT,
    LCD_START_4BIT_LOW_NIBBLE, /* the first strobe ends an unseen byte, and is skipped */
} lcd_start;

/* Text that a later instruction could still show is lost once the bus has been idle this long. */
#define LCD_LOST_TEXT_IDLE_TIME LCD_S

typedef struct lcd_model lcd_model;

/* Optional callbacks. They may read the model, but must not modify it. */
typedef struct {
    void *context;
    void (*transaction)(void *context, const lcd_model *model, const lcd_transaction *transaction);
    /* Findings arrive in approximate time order: some are delayed to the end of their strobe, and
     * the heuristic ones to the end of the run. */
    void (*finding)(void *context, const lcd_model *model, const lcd_finding *finding);
    /* Called after each pin change and each deadline, at model->now. */
    void (*step)(void *context, const lcd_model *model);
} lcd_observer;

typedef struct {
    lcd_ic ic;
    lcd_glass glass;
    int64_t fosc_hz; /* 1 to LCD_MAX_FOSC_HZ */
    bool drop_when_busy;
    lcd_start start;
    lcd_source source;
    lcd_observer observer;
    /* The chip discards each strobe that arrives while it is busy, which can shift the nibble
     * phase. */
    bool ignore_when_busy;
    int64_t host_mv;    /* the host's logic level; 0 if it is not known */
    bool is_size_given; /* `glass` is the user's choice, and not a default */
} lcd_config;

struct lcd_model {
    /* Read-only for the caller. */
    lcd_config config;
    lcd_chip chip;
    lcd_results results;
    lcd_ps now;
    lcd_pins pins; /* the levels at `now`, with absent data lines at z */

    /* Private. */
    lcd_bus_state bus;
    lcd_transfer_state transfer;
    lcd_limit_check limits[LCD_INTERVALS];
    lcd_group_state group;
    lcd_diagnostics_state diagnostics;
};

/* Returns a configuration for `ic` and `glass`: the nominal oscillator, power-on at time 0, and an
 * exact two-state source with E, RS, R/W and DB7-DB0. */
lcd_config lcd_default_config(const lcd_ic *ic, const lcd_glass *glass);

/* Initializes `model` with a copy of `config`. */
void lcd_model_init(lcd_model *model, const lcd_config *config);

/* Sets the levels to `pins` from `time` on; the first call gives the initial levels. Calls with the
 * same time form one change, in which the last wins, so a change takes effect at a later time or at
 * lcd_model_advance. A pulse of E within one time is an e-glitch, not a strobe. Returns false, with
 * no effect, if `time` is in the past or out of range. */
bool lcd_model_pins(lcd_model *model, lcd_ps time, lcd_pins pins);

/* Advances the model up to and including `time`. Returns false as lcd_model_pins does. */
bool lcd_model_advance(lcd_model *model, lcd_ps time);

/* Returns the time of the next change of the read data or the busy flag, or LCD_NEVER. */
lcd_ps lcd_model_get_deadline(const lcd_model *model);

/* Checks `duration`, the rise or fall time of the latest edge of E. */
void lcd_model_check_edge_time(lcd_model *model, lcd_ps duration);

/* Clears the busy flag, for traffic from a host that polled another chip until it was ready. */
void lcd_model_assume_ready(lcd_model *model);

/* Continues after a gap in the source: the next change gives new initial levels, and no interval
 * spans the gap. A 4-bit `start` sets the nibble phase; any other value keeps it. */
void lcd_model_resume(lcd_model *model, lcd_start start);

/* Ends the run at `time`, or at model->now if that is later, and reports the findings that need the
 * whole run. */
void lcd_model_finish(lcd_model *model, lcd_ps time);

/* Returns the chip's DB output at model->now. */
lcd_drive lcd_model_get_drive(const lcd_model *model);
/* Returns the busy flag at model->now. */
bool lcd_model_is_busy(const lcd_model *model);
/* Returns whether a status read has shown ready since the chip last became busy. */
bool lcd_model_was_seen_ready(const lcd_model *model);
/* Returns whether LCD_LOST_TEXT_IDLE_TIME has passed since the latest strobe. */
bool lcd_model_is_bus_idle(const lcd_model *model);
/* Returns whether text has not shown, or the start-up is incomplete, and lost-text is not decided
 * yet. */
bool lcd_model_has_pending_text(const lcd_model *model);
/* Returns whether the host is waiting on the busy flag, and poll-timeout is not decided yet. */
bool lcd_model_has_pending_poll(const lcd_model *model);
/* Fills `screen` with the character codes that the glass shows. */
void lcd_model_screen(const lcd_model *model, lcd_screen *screen);

/* Returns whether a blinking cursor has all its dots on at `time`. */
bool lcd_model_blink_is_dark(const lcd_model *model, lcd_ps time);

LCD_END_C

#endif
