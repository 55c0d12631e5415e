/* The functions that check the pins against the datasheet and record findings. Private to the
 * library.
 *
 * `model` holds the state, and `ic` is the member of its group whose limits and results are used;
 * see group.h. A function with no `ic` parameter acts on every IC that shares the state. */
#ifndef LCDSIM_CHECKS_CHECKS_H
#define LCDSIM_CHECKS_CHECKS_H

#include "model.h"

#include <stddef.h>

/* Keeps a rarely called function out of the code that runs on every pin change. */
#define LCD_NOINLINE __attribute__((noinline))
#define LCD_LENGTH(array) (sizeof(array) / sizeof *(array))

enum { LCD_ADDRESS_PINS = LCD_RS | LCD_RW };

/* The Function Sets that precede the first valid busy flag (ST7066U V2.2, page 23). */
enum { LCD_START_UP_FUNCTION_SETS = 2 };

#define LCD_MISSED_STROBE "a strobe that the capture missed would explain what it shows"

/* Iterates over the ICs that share the state of `model`, itself included. */
#define LCD_FOR_EACH_IC(model, ic)                                                                 \
    for (lcd_model * (ic) = (model); (ic) < (model) + (model)->group.shared_count; (ic)++)
/* Iterates over the other ICs of the group, which have their own state. */
#define LCD_FOR_EACH_SPLIT_IC(model, ic)                                                           \
    for (lcd_model * (ic) = (model) + (model)->group.shared_count;                                 \
         (ic) < (model) + (model)->group.ic_count; (ic)++)

/* One pulse of E. */
typedef struct {
    lcd_ps rise;      /* the time of the fall if `timed` is false */
    bool timed;       /* the source has shown the rise */
    uint16_t address; /* LCD_RS and LCD_RW */
    uint8_t db;       /* the host's data on a write, the module's on a read */
    lcd_pins wire;    /* the source's levels */
    lcd_ps sampled;   /* the time at which a read sampled the busy flag */
    bool wire_ready;  /* see lcd_wire_shows_ready */
} lcd_strobe;

/* Returns the `pins` that are x or z. */
static inline uint16_t lcd_get_unknown_pins(lcd_pins pins) {
    return pins.x | pins.z;
}

/* Returns `pins` as the chip receives them if only `wired` are connected. At most one of level, x
 * and z is set for each pin. */
static inline lcd_pins lcd_apply_wiring(lcd_pins pins, uint16_t wired) {
    uint16_t floating = LCD_DB & (uint16_t)~wired;
    if ((wired & LCD_OE) && !((pins.level | lcd_get_unknown_pins(pins)) & LCD_OE))
        floating = LCD_DB;
    pins.z = (pins.z & wired) | floating;
    pins.x &= wired & (uint16_t)~pins.z;
    pins.level &= wired & (uint16_t)~lcd_get_unknown_pins(pins);
    return pins;
}

/* Returns whether the host receives this model's read data, so that it would poll a slower IC for
 * longer. The traffic of a recording or a vector is the same for every IC. */
static inline bool lcd_host_is_live(const lcd_model *model) {
    const lcd_source *source = &model->config.source;
    return !source->recorded && !source->replayed && !source->scripted;
}

/* Returns whether DB7 is driven low by a module whose busy flag overrides the model's: a real
 * module, or a simulated one in a dump that has also shown busy. */
static inline bool lcd_wire_shows_ready(const lcd_model *model) {
    const lcd_read_state *reads = &model->diagnostics.reads;
    lcd_pins wire = model->bus.wire;
    return (model->config.source.capture || (reads->has_answers && reads->ever_busy)) &&
           !((wire.level | wire.x | wire.z) & LCD_DB7);
}

/* Returns the data of a read: the known levels of `wire` in a capture, and otherwise `output`. */
static inline uint8_t lcd_resolve_read_data(const lcd_model *model, lcd_pins wire, uint8_t output) {
    const lcd_source *source = &model->config.source;
    unsigned known = source->capture ? source->wired & ~(unsigned)(wire.x | wire.z) : 0;
    return (uint8_t)((wire.level & known) | (output & ~known));
}

/* Returns the time at which `ic` completes the latest operation, or else its power-on reset. */
static inline lcd_ps lcd_get_ready_time(const lcd_model *model, const lcd_model *ic) {
    const lcd_transfer_state *transfer = &model->transfer;
    const lcd_source *source = &model->config.source;
    if (transfer->has_operation)
        return transfer->operation.end + ic->chip.timing.execution[transfer->execution_class];
    return source->power_on_known ? source->power_on + ic->config.ic.power_on : -LCD_TIME_MAX;
}

/* Returns whether the current strobe may be caused by the host's pins leaving reset. */
static inline bool lcd_is_startup_strobe(const lcd_model *model) {
    const lcd_source *source = &model->config.source;
    return source->capture && model->bus.in_first_strobe &&
           (!source->own_clock || model->bus.rise == LCD_NEVER);
}

/* Initializes model->limits from the IC's table. */
void lcd_limits_init(lcd_model *model);
/* Recomputes the group_skip_threshold of `interval` from the ICs that share `model`. */
void lcd_update_group_threshold(lcd_model *model, lcd_interval interval);
/* The slow path of lcd_check_limit, with the same parameters and result. */
bool lcd_record_measurement(lcd_model *model, lcd_model *ic, lcd_interval interval,
                            lcd_ps measured);

/* Returns `measured`, negated if the limit of `interval` is a maximum. */
static inline lcd_ps lcd_negate_if_maximum(lcd_interval interval, lcd_ps measured) {
    return interval >= LCD_INTERVAL_E_EDGE ? -measured : measured;
}

/* Checks `measured` against the limit of `interval` on `ic`. Reports a finding and returns true if
 * it violates the limit by at least the source's time uncertainty. */
static inline bool lcd_check_limit(lcd_model *model, lcd_model *ic, lcd_interval interval,
                                   lcd_ps measured) {
    const lcd_limit_check *check = &ic->limits[interval];
    lcd_ps value = lcd_negate_if_maximum(interval, measured);
    if (value >= check->skip_threshold)
        return false;
    if (value < check->count_threshold || value >= check->violation_threshold)
        return lcd_record_measurement(model, ic, interval, measured);
    ic->results.rules[check->rule].count++;
    return true;
}

/* Returns whether `measured`, for `interval`, cannot change the results of any IC. */
static inline bool lcd_can_skip_check(const lcd_model *model, lcd_interval interval,
                                      lcd_ps measured) {
    return lcd_negate_if_maximum(interval, measured) >=
           model->limits[interval].group_skip_threshold;
}

/* The slow path of lcd_check_interval, with the same parameters. */
void lcd_check_limits(lcd_model *model, lcd_interval interval, lcd_ps measured);

/* Checks `measured` against the limit of `interval` on every IC. */
static inline void lcd_check_interval(lcd_model *model, lcd_interval interval, lcd_ps measured) {
    if (!lcd_can_skip_check(model, interval, measured))
        lcd_check_limits(model, interval, measured);
}

/* Checks the time from `since` to now as `interval`, unless `since` is LCD_NEVER. */
static inline void lcd_check_time_since(lcd_model *model, lcd_interval interval, lcd_ps since) {
    /* The subtraction may wrap if `since` is LCD_NEVER, which is tested last as it is rare. */
    lcd_ps measured = (lcd_ps)((uint64_t)model->now - (uint64_t)since);
    if (!lcd_can_skip_check(model, interval, measured) && since != LCD_NEVER)
        lcd_check_limits(model, interval, measured);
}

/* Checks `strobe`, the first of a byte, against the wait rules, and returns whether it is too
 * early. `after_select` is whether the previous strobe selected the 4-bit bus. */
bool lcd_waits_check(lcd_model *model, const lcd_strobe *strobe, bool after_select);
/* Checks early-status-read. Call it with each `transaction` until function_sets_pending is 0. */
void lcd_waits_check_start_up(lcd_model *model, const lcd_transaction *transaction);
/* Copies to `shadow` the evidence of `model` that a capture may have missed strobes. */
void lcd_waits_copy_uncertainty(const lcd_model *model, lcd_model *shadow);

/* Checks whether the host drives a line that the chip drives. */
void lcd_check_contention(lcd_model *model);
/* Returns whether the effect of the change to `pins` depends on the IC's read hold time. */
bool lcd_depends_on_read_hold(const lcd_model *model, lcd_pins pins);
/* Checks unknown-level for the `latched` pins. `lines` are the data lines that a write uses. */
void lcd_check_latched_levels(lcd_model *model, lcd_pins latched, uint8_t lines);
/* Records that `new_lines` have a level for the first time, and reports each z latched from them.
 */
void lcd_record_driven_lines(lcd_model *model, uint8_t new_lines);

/* Counts `transaction` as an occurrence of `candidate`. */
static inline void lcd_candidate_add(lcd_candidate_finding *candidate,
                                     const lcd_transaction *transaction) {
    if (candidate->count++ == 0)
        candidate->first = *transaction;
}

/* Returns a finding of `rule` at model->now, for the transaction on the bus. */
lcd_finding lcd_make_current_finding(const lcd_model *model, lcd_rule rule);
/* Returns a finding of `rule` at the end of `transaction`. */
lcd_finding lcd_make_transaction_finding(const lcd_transaction *transaction, lcd_rule rule);
/* Records `count` occurrences of `finding` on `ic`, and notifies its observer. */
void lcd_report_ic_finding(lcd_model *model, lcd_model *ic, lcd_finding finding, uint64_t count);
/* Records `count` occurrences of `finding` on every IC. */
void lcd_report_finding(lcd_model *model, lcd_finding finding, uint64_t count);
/* Reports one finding of `rule` with `detail` at model->now. */
void lcd_report_rule(lcd_model *model, lcd_rule rule, int64_t detail);
/* Reports the occurrences of `candidate`, if any, as `rule` with `detail`. */
void lcd_report_candidate(lcd_model *model, lcd_rule rule, const lcd_candidate_finding *candidate,
                          int64_t detail);
/* Marks `rule` as undecided. `reason` must be a static string. */
void lcd_mark_undecided(lcd_model *model, lcd_rule rule, const char *reason);
/* Stores `measured` and `limit` in `result` if their slack under `rule` is the least so far. */
void lcd_rule_result_add_measurement(lcd_rule_result *result, lcd_rule rule, lcd_ps measured,
                                     lcd_ps limit);
/* Adds `character` to evidence->utf8, unless it is present or the array is full. */
void lcd_evidence_add_utf8(lcd_run_evidence *evidence, uint32_t character);
/* Attaches `transaction` to the findings that were raised before it was complete. */
void lcd_attribute_findings(lcd_model *model, const lcd_transaction *transaction);

#endif
