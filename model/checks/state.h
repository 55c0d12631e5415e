/* The private state of the datasheet checks. It is in a public header only so that the caller can
 * allocate an lcd_model. */
#ifndef LCDSIM_CHECKS_STATE_H
#define LCDSIM_CHECKS_STATE_H

#include "../chip/chip.h"
#include "results.h"

/* Edge times and levels. A time is LCD_NEVER if the source has not shown that edge. */
typedef struct {
    bool has_initial_levels;
    bool has_pending;
    lcd_pins pending; /* the latest pins given for the current time, not applied yet */

    bool e_high;
    bool e_had_level;
    lcd_ps rise;
    lcd_ps fall;
    lcd_ps last_change; /* of any pin */
    lcd_ps address_change;
    lcd_ps db_change[2]; /* DB3-DB0 and DB7-DB4 */
    bool address_hold_open;
    uint8_t data_hold_open; /* the lines latched by the latest write, until one of them changes */
    bool has_edge_times;
    bool in_first_strobe;

    /* A latched z is only counted until the host drives that line, which proves that it is wired.
     */
    uint8_t lines_driven;
    uint16_t fast_path_pins; /* The pins whose next change needs no check of levels or reads. */
    uint64_t float_count[8];
    lcd_ps first_float[8];

    bool read_contended;
    lcd_ps read_start;
    lcd_pins wire;         /* the source's levels, regardless of the driver */
    uint16_t changed_pins; /* since the latest write */
    lcd_ps rs_rise;
    lcd_ps rs_fall;
} lcd_bus_state;

/* Occurrences of a fault that later traffic may still disprove. */
typedef struct {
    uint64_t count;
    lcd_transaction first;
} lcd_candidate_finding;

/* The times at which status reads have sampled the busy flag since the latest operation. */
typedef struct {
    bool has_reads;
    lcd_ps first;
    lcd_ps last;
    lcd_ps period;         /* between the latest two reads of one poll; 0 if unknown */
    lcd_ps last_busy;      /* the end of the operation if no read showed busy */
    lcd_ps wire_ready;     /* the first read for which lcd_wire_shows_ready held, or LCD_NEVER */
    bool is_assumed_ready; /* the host polled another IC, and is assumed to poll this one too */
} lcd_status_read_times;

/* The current byte and the latest operation, which is a transaction that made the chip busy. */
typedef struct {
    lcd_ps start;
    lcd_ps first_fall;
    lcd_ps nibble_gap; /* between the falls of E in `operation`; 0 on the 8-bit bus */
    bool skip_next;
    bool first_too_early;

    bool has_last; /* `last` is the transaction that the latest strobe completed */
    bool has_operation;
    lcd_transaction last;
    lcd_transaction operation;
    unsigned execution_class; /* an lcd_execution_class */
    bool seen_ready;          /* a status read has shown ready since `operation` */
    lcd_status_read_times poll;
    unsigned function_sets_pending;    /* the Function Sets that must precede a status read */
    lcd_candidate_finding early_reads; /* status reads since the latest of those */
    bool has_unattributed_finding;     /* a finding was raised before its byte was complete */
} lcd_transfer_state;

/* The intervals that have a limit. */
typedef enum {
    LCD_INTERVAL_E_CYCLE,
    LCD_INTERVAL_E_WIDTH,
    LCD_INTERVAL_E_WIDTH_READ,
    LCD_INTERVAL_E_LOW,
    LCD_INTERVAL_ADDR_SETUP,
    LCD_INTERVAL_ADDR_SETUP_4BIT,
    LCD_INTERVAL_ADDR_HOLD,
    LCD_INTERVAL_DATA_SETUP,
    LCD_INTERVAL_DATA_HOLD,
    LCD_INTERVAL_READY_DELAY,
    LCD_INTERVAL_POWER_ON,
    LCD_INTERVAL_BF_HOLDOFF,
    LCD_INTERVAL_BUSY, /* this and LCD_INTERVAL_MARGIN are offset by an lcd_execution_class */
    LCD_INTERVAL_MARGIN = LCD_INTERVAL_BUSY + (int)LCD_EXECUTION_CLASSES,
    /* The remaining limits are maxima. */
    LCD_INTERVAL_E_EDGE = LCD_INTERVAL_MARGIN + (int)LCD_EXECUTION_CLASSES,
    LCD_INTERVAL_E_HELD,
    LCD_INTERVALS
} lcd_interval;

/* One IC's limit on an interval, with cached thresholds so that most measurements cost one
 * comparison. For a maximum, the thresholds are negated. */
typedef struct {
    lcd_ps limit;
    lcd_rule rule;
    lcd_ps violation_threshold;  /* a shorter measurement is a violation */
    lcd_ps skip_threshold;       /* a measurement at or above this cannot change the results */
    lcd_ps count_threshold;      /* a violation at or above this only increments the count */
    lcd_ps group_skip_threshold; /* the maximum skip_threshold of the ICs that share the state */
} lcd_limit_check;

/* See group.h. */
typedef struct {
    unsigned ic_count;     /* this model and those that follow it in the array */
    unsigned shared_count; /* the ICs that use this model's state: ic_count or 1 */
    lcd_ps longest_read_hold;
    bool has_shadow;
    bool shadow_diverged;
    bool is_shadow; /* this model only updates its chip, and reports nothing */
} lcd_group_state;

#endif
