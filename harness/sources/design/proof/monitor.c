#include "sources/design/proof/monitor.h"

#include "base/memory.h"
#include "inference/scoring/wiring.h"
#include "netlist/prover/logic.h"

#include <string.h>
#include <sys/param.h>

static_assert(1 << PIN_RS == LCD_RS && 1 << PIN_RW == LCD_RW && 1 << PIN_E == LCD_E &&
              1 << PIN_OE == LCD_OE);

typedef enum : uint8_t {
    TIMER_RISE,
    TIMER_FALL,
    TIMER_ADDRESS,
    TIMER_LOW_NIBBLE,
    TIMER_HIGH_NIBBLE,
    TIMER_READ_DELAY,
    TIMER_READ_HOLD,
    TIMER_POWER_ON,
    TIMER_INSTRUCTION,
    TIMER_READY_DELAY,
    TIMER_COUNT
} timer_kind;

typedef enum : uint8_t {
    FLAG_E_HIGH,      /* as of the last time that E had a level */
    FLAG_RISE_UNSEEN, /* E has been high since time 0 */
    FLAG_4BIT_BUS,
    FLAG_LOW_NIBBLE_NEXT,
    FLAG_HIGH_NIBBLE_ZERO, /* this and the next two describe a byte that is half transferred */
    FLAG_HIGH_NIBBLE_2,
    FLAG_HIGH_NIBBLE_3,
    FLAG_JUST_SELECTED_4BIT,
    FLAG_HOLDS_ADDRESS,    /* the last strobe latched RS and R/W */
    FLAG_HOLDS_LOW_NIBBLE, /* the last strobe latched DB3 to DB0 */
    FLAG_HOLDS_HIGH_NIBBLE,
    FLAG_READS_LOW_NIBBLE, /* the last read drives DB3 to DB0 */
    FLAG_HAS_INSTRUCTION,
    FLAG_LONG_INSTRUCTION,
    FLAG_DATA_INSTRUCTION,
    FLAG_BUSY_AT_RISE,
    FLAG_SAMPLED_READY,
    FLAG_SEEN_READY,
    FLAG_COUNT
} flag_kind;

/* A register of the system, and its value so far in the step. */
typedef struct {
    netlist_id state, value;
} variable;

/* Counts the steps since an event, up to a value beyond which no limit lies. */
typedef struct {
    variable count, phase;
    uint64_t max_count;
} event_timer;

/* The largest limits of all ICs, at their oscillators. */
typedef struct {
    lcd_ic ic;
    lcd_ps min_exec_short;
    lcd_ps ready_delay;
} timing_limits;

struct rule_monitor {
    netlist *system;
    int64_t clock_hz;
    uint16_t wired;
    timing_limits limits;
    monitor_pins pins;
    unsigned phase;
    event_timer timers[TIMER_COUNT];
    variable flags[FLAG_COUNT];
    monitor_outputs outputs;
};

#define AND(a, b) add_and(self->system, a, b)
#define AND_NOT(a, b) add_and_not(self->system, a, b)
#define OR(a, b) add_or(self->system, a, b)
#define NOT(a) netlist_add_not(self->system, a)
#define MUX(select, a, b) netlist_add_mux(self->system, select, a, b)
#define FLAG(name) self->flags[FLAG_##name].value

lcd_rule_set monitor_get_rules(bool may_read) {
    lcd_rule_set write_rules =
        LCD_RULE_BIT(LCD_RULE_E_CYCLE) | LCD_RULE_BIT(LCD_RULE_E_WIDTH) |
        LCD_RULE_BIT(LCD_RULE_E_LOW) | LCD_RULE_BIT(LCD_RULE_ADDR_SETUP) |
        LCD_RULE_BIT(LCD_RULE_ADDR_HOLD) | LCD_RULE_BIT(LCD_RULE_DATA_SETUP) |
        LCD_RULE_BIT(LCD_RULE_DATA_HOLD) | LCD_RULE_BIT(LCD_RULE_BUSY) |
        LCD_RULE_BIT(LCD_RULE_POWER_ON) | LCD_RULE_BIT(LCD_RULE_UNKNOWN_LEVEL);
    lcd_rule_set read_rules =
        LCD_RULE_BIT(LCD_RULE_CONTENTION) | LCD_RULE_BIT(LCD_RULE_READY_DELAY);
    return may_read ? write_rules | read_rules : write_rules;
}

/* Limits */

static void raise_limit(lcd_ps *limit, lcd_ps time) {
    *limit = MAX(*limit, time);
}

static timing_limits combine_limits(const monitor_setup *setup) {
    timing_limits limits = {.ic.has_short_4bit_start_up = true, .min_exec_short = LCD_NEVER};
    for (const lcd_config *config = setup->configs; config < setup->configs + setup->config_count;
         config++) {
        const lcd_ic *ic = &config->ic;
        raise_limit(&limits.ic.e_cycle, ic->e_cycle);
        raise_limit(&limits.ic.e_width, ic->e_width);
        raise_limit(&limits.ic.e_width_read, lcd_ic_get_read_width(ic));
        raise_limit(&limits.ic.e_low, ic->e_low);
        raise_limit(&limits.ic.addr_setup, ic->addr_setup);
        raise_limit(&limits.ic.addr_setup_4bit, ic->addr_setup_4bit);
        raise_limit(&limits.ic.addr_hold, ic->addr_hold);
        raise_limit(&limits.ic.data_setup, ic->data_setup);
        raise_limit(&limits.ic.data_hold, ic->data_hold);
        raise_limit(&limits.ic.read_delay, ic->read_delay);
        raise_limit(&limits.ic.read_hold, ic->read_hold);
        if (config->source.power_on_known)
            raise_limit(&limits.ic.power_on, config->source.power_on + ic->power_on);
        lcd_ps exec_short = lcd_scale_time(ic, ic->exec_short, config->fosc_hz);
        raise_limit(&limits.ic.exec_short, exec_short);
        raise_limit(&limits.ic.exec_long, lcd_scale_time(ic, ic->exec_long, config->fosc_hz));
        raise_limit(&limits.ic.exec_data,
                    lcd_scale_time(ic, lcd_ic_get_data_time(ic), config->fosc_hz));
        raise_limit(&limits.ready_delay,
                    lcd_milliperiods_to_time(ic->ready_delay_milliperiods, config->fosc_hz));
        limits.min_exec_short = MIN(limits.min_exec_short, exec_short);
        limits.ic.has_short_4bit_start_up &= ic->has_short_4bit_start_up;
    }
    return limits;
}

/* Timers */

static variable add_variable(rule_monitor *self, unsigned width, uint64_t initial_value) {
    netlist_id state = netlist_add_register(self->system, width, initial_value);
    return (variable){state, state};
}

static void commit_variable(rule_monitor *self, variable changed) {
    netlist_get_register(self->system, changed.state)->next = changed.value;
}

/* Returns the minimum number of half clocks that last at least `time`. */
static uint64_t count_half_clocks(const rule_monitor *self, lcd_ps time) {
    return (uint64_t)lcd_time_to_tick(time, 2 * self->clock_hz);
}

/* Only the power-on timer runs from time 0. */
static void add_timer(rule_monitor *self, timer_kind kind, lcd_ps max_limit) {
    uint64_t max_count = count_half_clocks(self, max_limit) / 2 + 1;
    unsigned width = NETLIST_WORD_BITS - (unsigned)__builtin_clzll(max_count);
    bool is_running = kind == TIMER_POWER_ON;
    self->timers[kind] =
        (event_timer){.count = add_variable(self, width, is_running ? 0 : max_count),
                      .phase = add_variable(self, 1, !is_running),
                      .max_count = max_count};
}

static void start_timer(rule_monitor *self, timer_kind kind, netlist_id condition) {
    event_timer *timer = &self->timers[kind];
    unsigned width = self->system->nodes[timer->count.state].width;
    timer->count.value =
        MUX(condition, netlist_add_constant(self->system, width, 0), timer->count.value);
    timer->phase.value =
        MUX(condition, self->phase ? NETLIST_TRUE : NETLIST_FALSE, timer->phase.value);
}

/* Returns whether less than `limit` has passed since the timer started. */
static netlist_id is_within(rule_monitor *self, timer_kind kind, lcd_ps limit) {
    if (limit == 0)
        return NETLIST_FALSE;
    const event_timer *timer = &self->timers[kind];
    uint64_t half_clocks = count_half_clocks(self, limit) - self->phase;
    return MUX(
        timer->phase.value,
        add_with_constant(self->system, NETLIST_LESS, timer->count.value, half_clocks / 2 + 1),
        add_with_constant(self->system, NETLIST_LESS, timer->count.value, (half_clocks + 1) / 2));
}

/* Returns whether less than `extra_time` has passed since the instruction's execution time ended.
 */
static netlist_id is_executing(rule_monitor *self, lcd_ps extra_time) {
    const lcd_ic *ic = &self->limits.ic;
    return MUX(
        FLAG(LONG_INSTRUCTION), is_within(self, TIMER_INSTRUCTION, ic->exec_long + extra_time),
        MUX(FLAG(DATA_INSTRUCTION), is_within(self, TIMER_INSTRUCTION, ic->exec_data + extra_time),
            is_within(self, TIMER_INSTRUCTION, ic->exec_short + extra_time)));
}

/* Unless `is_needed`, the timer expires at once, which merges equivalent states. */
static void advance_timer(rule_monitor *self, timer_kind kind, netlist_id is_needed) {
    event_timer *timer = &self->timers[kind];
    netlist_id count = timer->count.value;
    netlist_id is_running =
        AND(is_needed, add_with_constant(self->system, NETLIST_LESS, count, timer->max_count));
    timer->count.value =
        MUX(is_running, add_with_constant(self->system, NETLIST_ADD, count, 1),
            netlist_add_constant(self->system, self->system->nodes[count].width, timer->max_count));
    commit_variable(self, timer->count);
    commit_variable(self, timer->phase);
}

/* Pins */

static netlist_id is_unknown(rule_monitor *self, const monitor_pins *pins, unsigned pin) {
    return OR(pins->x[pin], pins->z[pin]);
}

/* Returns `pins` at the chip: DB floats where it is not wired, and while OE is low. */
static monitor_pins apply_wiring(rule_monitor *self, const monitor_pins *pins) {
    netlist_id is_released = self->wired & LCD_OE
                                 ? NOT(OR(pins->level[PIN_OE], is_unknown(self, pins, PIN_OE)))
                                 : NETLIST_FALSE;
    monitor_pins seen = {};
    for (unsigned pin = 0; pin < MONITOR_PIN_COUNT; pin++) {
        bool is_data = LCD_DB >> pin & 1;
        if (!(self->wired >> pin & 1)) {
            seen.z[pin] = is_data ? NETLIST_TRUE : NETLIST_FALSE;
            continue;
        }
        seen.z[pin] = is_data ? OR(pins->z[pin], is_released) : pins->z[pin];
        seen.x[pin] = AND_NOT(pins->x[pin], seen.z[pin]);
        seen.level[pin] = AND_NOT(pins->level[pin], is_unknown(self, &seen, pin));
    }
    return seen;
}

static netlist_id has_any_pin(rule_monitor *self, const netlist_id *nodes, unsigned mask) {
    netlist_id result = NETLIST_FALSE;
    for (unsigned pin = 0; pin < MONITOR_PIN_COUNT; pin++)
        if (mask >> pin & 1)
            result = OR(result, nodes[pin]);
    return result;
}

static netlist_id has_changed(rule_monitor *self, const monitor_pins *pins, unsigned mask) {
    netlist_id changes[MONITOR_PIN_COUNT];
    for (unsigned pin = 0; pin < MONITOR_PIN_COUNT; pin++)
        changes[pin] = OR(add_xor(self->system, pins->level[pin], self->pins.level[pin]),
                          OR(add_xor(self->system, pins->x[pin], self->pins.x[pin]),
                             add_xor(self->system, pins->z[pin], self->pins.z[pin])));
    return has_any_pin(self, changes, mask);
}

static void add_violation(rule_monitor *self, lcd_rule rule, netlist_id condition) {
    self->outputs.violations[rule] = OR(self->outputs.violations[rule], condition);
}

static void set_flag(rule_monitor *self, flag_kind kind, netlist_id condition, netlist_id value) {
    self->flags[kind].value = MUX(condition, value, self->flags[kind].value);
}

/* Returns a free input, of which the C model always takes 0. */
static netlist_id add_choice(rule_monitor *self) {
    netlist_id choice = netlist_add_input(self->system, 1);
    self->outputs.matches_c_model = AND_NOT(self->outputs.matches_c_model, choice);
    return choice;
}

/* Transfers */

/* The nibbles that decide how long an instruction takes, and the width of the bus after it. */
typedef struct {
    netlist_id is_zero, is_1_to_3, is_2, is_3;
} nibble_class;

/* The pull-ups make a 1 of a line that has no level. */
static nibble_class classify_nibble(rule_monitor *self, unsigned first_pin) {
    netlist_id bits[4];
    for (unsigned i = 0; i < 4; i++)
        bits[i] = OR(self->pins.level[first_pin + i], is_unknown(self, &self->pins, first_pin + i));
    netlist_id is_below_4 = NOT(OR(bits[3], bits[2])), has_low_bit = OR(bits[1], bits[0]);
    netlist_id is_2_or_3 = AND(is_below_4, bits[1]);
    return (nibble_class){AND_NOT(is_below_4, has_low_bit), AND(is_below_4, has_low_bit),
                          AND_NOT(is_2_or_3, bits[0]), AND(is_2_or_3, bits[0])};
}

/* Starts the execution of a byte that `is_complete`. `nibble` is on DB7 to DB4. */
static void execute_byte(rule_monitor *self, netlist_id is_complete, nibble_class nibble) {
    netlist_id rs = self->pins.level[PIN_RS], rw = self->pins.level[PIN_RW];
    netlist_id is_4bit = FLAG(4BIT_BUS), is_command = NOT(OR(rs, rw));
    netlist_id is_long = MUX(is_4bit, AND(FLAG(HIGH_NIBBLE_ZERO), nibble.is_1_to_3),
                             AND(nibble.is_zero, classify_nibble(self, 0).is_1_to_3));
    netlist_id completes_instruction = AND(is_complete, is_command);
    netlist_id selects_4bit =
        AND(completes_instruction, MUX(is_4bit, FLAG(HIGH_NIBBLE_2), nibble.is_2));
    netlist_id selects_8bit =
        AND(completes_instruction, MUX(is_4bit, FLAG(HIGH_NIBBLE_3), nibble.is_3));
    FLAG(JUST_SELECTED_4BIT) = OR(FLAG(JUST_SELECTED_4BIT), AND_NOT(selects_4bit, is_4bit));
    FLAG(4BIT_BUS) = AND_NOT(OR(is_4bit, selects_4bit), selects_8bit);

    netlist_id starts = AND_NOT(is_complete, AND_NOT(rw, rs));
    start_timer(self, TIMER_INSTRUCTION, starts);
    set_flag(self, FLAG_HAS_INSTRUCTION, starts, NETLIST_TRUE);
    set_flag(self, FLAG_LONG_INSTRUCTION, starts, AND(is_command, is_long));
    set_flag(self, FLAG_DATA_INSTRUCTION, starts, rs);
    set_flag(self, FLAG_SEEN_READY, starts, NETLIST_FALSE);
}

/* The ST7066U's 4-bit flowchart sends a nibble straight after the 0x2, which a busy chip ignores.
 */
static netlist_id is_nibble_ignored(rule_monitor *self, netlist_id is_command,
                                    nibble_class nibble) {
    netlist_id is_busy = is_within(self, TIMER_INSTRUCTION, self->limits.ic.exec_short);
    if (self->limits.min_exec_short != self->limits.ic.exec_short)
        is_busy = MUX(netlist_add_input(self->system, 1),
                      is_within(self, TIMER_INSTRUCTION, self->limits.min_exec_short), is_busy);
    return AND(AND(FLAG(JUST_SELECTED_4BIT), is_busy), AND_NOT(is_command, nibble.is_2));
}

static void transfer_strobe(rule_monitor *self, netlist_id falls) {
    netlist_id rs = self->pins.level[PIN_RS], rw = self->pins.level[PIN_RW];
    netlist_id is_command = NOT(OR(rs, rw));
    nibble_class nibble = classify_nibble(self, 4);
    netlist_id is_taken = AND_NOT(falls, is_nibble_ignored(self, is_command, nibble));
    netlist_id begins_byte = AND_NOT(is_taken, FLAG(LOW_NIBBLE_NEXT));

    netlist_id is_early = MUX(rw, AND(rs, FLAG(BUSY_AT_RISE)), is_executing(self, 0));
    if (self->limits.ic.has_short_4bit_start_up)
        is_early = AND_NOT(is_early, AND(FLAG(JUST_SELECTED_4BIT), AND(is_command, nibble.is_2)));
    add_violation(self, LCD_RULE_BUSY, AND(begins_byte, AND_NOT(is_early, FLAG(SEEN_READY))));
    netlist_id was_just_busy = AND(is_within(self, TIMER_READY_DELAY, self->limits.ready_delay),
                                   is_executing(self, self->limits.ready_delay));
    add_violation(self, LCD_RULE_READY_DELAY,
                  AND(AND_NOT(begins_byte, rw), AND(FLAG(SEEN_READY), was_just_busy)));
    set_flag(self, FLAG_SEEN_READY, AND(AND(begins_byte, AND_NOT(rw, rs)), FLAG(SAMPLED_READY)),
             NETLIST_TRUE);
    set_flag(self, FLAG_JUST_SELECTED_4BIT, falls, NETLIST_FALSE);

    netlist_id is_high_nibble = AND(begins_byte, FLAG(4BIT_BUS));
    execute_byte(self, AND_NOT(is_taken, is_high_nibble), nibble);
    set_flag(self, FLAG_LOW_NIBBLE_NEXT, is_taken, is_high_nibble);
    /* If a write completes a read, the high nibble is the chip's own data, which may be anything.
     */
    netlist_id read_nibble = netlist_add_input(self->system, 2);
    netlist_id written[] = {nibble.is_zero, nibble.is_2, nibble.is_3};
    for (unsigned i = 0; i < LCD_COUNT_OF(written); i++)
        set_flag(self, (flag_kind)(FLAG_HIGH_NIBBLE_ZERO + i), is_taken,
                 AND(is_high_nibble,
                     MUX(rw, add_with_constant(self->system, NETLIST_EQUAL, read_nibble, i + 1),
                         written[i])));
}

/* The flag may clear at any time up to the execution time. Only a read can tell, and the worst time
 * for ready-delay is the last, so the choice is made as a read samples the flag. */
static void sample_busy_flag(rule_monitor *self, netlist_id begins_read) {
    netlist_id samples = AND_NOT(begins_read, FLAG(LOW_NIBBLE_NEXT));
    netlist_id is_ready =
        MUX(FLAG(HAS_INSTRUCTION),
            OR(OR(FLAG(SEEN_READY), add_choice(self)), NOT(is_executing(self, 0))),
            NOT(is_within(self, TIMER_POWER_ON, self->limits.ic.power_on)));
    set_flag(self, FLAG_SAMPLED_READY, samples, is_ready);
    start_timer(self, TIMER_READY_DELAY, AND_NOT(AND(samples, is_ready), FLAG(SEEN_READY)));
}

/* The bus. Within one time a fall of E comes first and a rise last, as in the C model. */

static void check_latched_levels(rule_monitor *self, netlist_id falls, netlist_id writes) {
    netlist_id unknown[MONITOR_PIN_COUNT];
    bool has_low_lines = false;
    for (unsigned pin = 0; pin < MONITOR_PIN_COUNT; pin++) {
        unknown[pin] = is_unknown(self, &self->pins, pin);
        has_low_lines |= (LCD_DB_LOW >> pin & 1) && self->pins.z[pin] != NETLIST_TRUE;
    }
    netlist_id is_bad_data = has_any_pin(self, unknown, self->wired & (LCD_DB_HIGH | LCD_OE));
    if (has_low_lines)
        is_bad_data = OR(is_bad_data, AND_NOT(has_any_pin(self, unknown, self->wired & LCD_DB_LOW),
                                              FLAG(4BIT_BUS)));
    add_violation(
        self, LCD_RULE_UNKNOWN_LEVEL,
        OR(AND(falls, has_any_pin(self, unknown, LCD_RS | LCD_RW)), AND(writes, is_bad_data)));
}

/* What happens on the bus at one time, as bus_rules.vh names it. Each node has one bit. */
typedef struct {
    netlist_id e_rises, write_completes, read_completes;
    netlist_id addr_changes_in_strobe, latched_addr_changes;
    netlist_id latches_high_nibble, latches_low_nibble, latched_data_changes;
} bus_events;

static void observe_fall(rule_monitor *self, netlist_id falls, bus_events *events) {
    netlist_id rw = self->pins.level[PIN_RW];
    netlist_id writes = AND_NOT(falls, rw), is_timed = NOT(FLAG(RISE_UNSEEN));
    events->write_completes = writes;
    events->read_completes = AND(falls, rw);
    events->latches_high_nibble = AND(writes, is_timed);
    events->latches_low_nibble = AND_NOT(events->latches_high_nibble, FLAG(4BIT_BUS));
    self->outputs.has_write = OR(self->outputs.has_write, writes);
    add_violation(self, LCD_RULE_POWER_ON,
                  AND(writes, is_within(self, TIMER_POWER_ON, self->limits.ic.power_on)));
    check_latched_levels(self, falls, writes);
    start_timer(self, TIMER_FALL, falls);
    set_flag(self, FLAG_HOLDS_ADDRESS, falls, is_timed);
    set_flag(self, FLAG_HOLDS_HIGH_NIBBLE, falls, events->latches_high_nibble);
    set_flag(self, FLAG_HOLDS_LOW_NIBBLE, falls, events->latches_low_nibble);
    transfer_strobe(self, falls);
    set_flag(self, FLAG_E_HIGH, falls, NETLIST_FALSE);
    set_flag(self, FLAG_RISE_UNSEEN, falls, NETLIST_FALSE);
}

static void observe_address_change(rule_monitor *self, netlist_id changes, bus_events *events) {
    events->addr_changes_in_strobe = AND(changes, AND_NOT(FLAG(E_HIGH), FLAG(RISE_UNSEEN)));
    events->latched_addr_changes = AND(AND_NOT(changes, FLAG(E_HIGH)), FLAG(HOLDS_ADDRESS));
    start_timer(self, TIMER_ADDRESS, changes);
}

static netlist_id is_host_reading(rule_monitor *self) {
    return AND(FLAG(E_HIGH), self->pins.level[PIN_RW]);
}

static netlist_id is_driving_read_lines(rule_monitor *self) {
    netlist_id driven[MONITOR_PIN_COUNT];
    for (unsigned pin = 0; pin < MONITOR_PIN_COUNT; pin++)
        driven[pin] = NOT(self->pins.z[pin]);
    return OR(has_any_pin(self, driven, LCD_DB_HIGH),
              AND(FLAG(READS_LOW_NIBBLE), has_any_pin(self, driven, LCD_DB_LOW)));
}

#define logic_and AND
#define logic_or OR
#define logic_mux MUX
#define is_below(timer, limit) is_within(self, timer, limit)

/* Call it before `events` restart the timers of the rise and of the nibbles. */
static void check_bus_rules(rule_monitor *self, bus_events events) {
    const lcd_ic *ic = &self->limits.ic;
    const lcd_ps E_CYCLE = ic->e_cycle, E_WIDTH = ic->e_width, E_WIDTH_READ = ic->e_width_read,
                 E_LOW = ic->e_low, ADDR_SETUP = ic->addr_setup,
                 ADDR_SETUP_4BIT = ic->addr_setup_4bit, ADDR_HOLD = ic->addr_hold,
                 DATA_SETUP = ic->data_setup, DATA_HOLD = ic->data_hold, READ_HOLD = ic->read_hold;
    const timer_kind since_last_rise = TIMER_RISE, since_fall = TIMER_FALL,
                     since_addr = TIMER_ADDRESS, since_low_nibble = TIMER_LOW_NIBBLE,
                     since_high_nibble = TIMER_HIGH_NIBBLE, since_read = TIMER_READ_HOLD;
    const netlist_id e_rises = events.e_rises, write_completes = events.write_completes,
                     read_completes = events.read_completes,
                     addr_changes_in_strobe = events.addr_changes_in_strobe,
                     latched_addr_changes = events.latched_addr_changes,
                     latches_high_nibble = events.latches_high_nibble,
                     latches_low_nibble = events.latches_low_nibble,
                     latched_data_changes = events.latched_data_changes,
                     is_4bit_bus = FLAG(4BIT_BUS), is_reading = is_host_reading(self),
                     drives_read_lines = is_driving_read_lines(self);
    netlist_id breaks_e_cycle, breaks_e_width, breaks_e_low, breaks_addr_setup, breaks_addr_hold,
        breaks_data_setup, breaks_data_hold, breaks_contention;
#include "../../../../sim/formal/bus_rules.vh"
    add_violation(self, LCD_RULE_E_CYCLE, breaks_e_cycle);
    add_violation(self, LCD_RULE_E_WIDTH, breaks_e_width);
    add_violation(self, LCD_RULE_E_LOW, breaks_e_low);
    add_violation(self, LCD_RULE_ADDR_SETUP, breaks_addr_setup);
    add_violation(self, LCD_RULE_ADDR_HOLD, breaks_addr_hold);
    add_violation(self, LCD_RULE_DATA_SETUP, breaks_data_setup);
    add_violation(self, LCD_RULE_DATA_HOLD, breaks_data_hold);
    add_violation(self, LCD_RULE_CONTENTION, breaks_contention);
}

void monitor_observe(rule_monitor *self, const monitor_pins *host_pins, unsigned phase) {
    monitor_pins pins = apply_wiring(self, host_pins);
    if (memcmp(&pins, &self->pins, sizeof pins) == 0)
        return;
    self->phase = phase;
    netlist_id was_reading = is_host_reading(self), was_high = FLAG(E_HIGH);
    netlist_id is_e_unknown = is_unknown(self, &pins, PIN_E);
    netlist_id is_high = MUX(is_e_unknown, was_high, pins.level[PIN_E]);
    netlist_id address_changes = has_changed(self, &pins, LCD_RS | LCD_RW);
    netlist_id low_changes = has_changed(self, &pins, LCD_DB_LOW);
    netlist_id high_changes = has_changed(self, &pins, LCD_DB_HIGH);
    add_violation(self, LCD_RULE_UNKNOWN_LEVEL,
                  AND_NOT(is_e_unknown, is_unknown(self, &self->pins, PIN_E)));
    bus_events events = {.e_rises = AND_NOT(is_high, was_high)};
    observe_fall(self, AND_NOT(was_high, is_high), &events);
    observe_address_change(self, address_changes, &events);
    events.latched_data_changes =
        OR(AND(low_changes, FLAG(HOLDS_LOW_NIBBLE)), AND(high_changes, FLAG(HOLDS_HIGH_NIBBLE)));
    set_flag(self, FLAG_BUSY_AT_RISE, events.e_rises, is_executing(self, 0));
    FLAG(E_HIGH) = is_high;
    self->pins = pins;

    netlist_id begins_read = AND(is_host_reading(self), OR(events.e_rises, address_changes));
    start_timer(self, TIMER_READ_DELAY, begins_read);
    start_timer(self, TIMER_READ_HOLD, AND_NOT(was_reading, is_host_reading(self)));
    set_flag(self, FLAG_READS_LOW_NIBBLE, begins_read, NOT(FLAG(4BIT_BUS)));
    sample_busy_flag(self, begins_read);
    check_bus_rules(self, events);
    start_timer(self, TIMER_RISE, events.e_rises);
    start_timer(self, TIMER_LOW_NIBBLE, low_changes);
    start_timer(self, TIMER_HIGH_NIBBLE, high_changes);
}

netlist_id monitor_add_read_data(rule_monitor *self, unsigned phase) {
    self->phase = phase;
    netlist_id shows_flag =
        AND_NOT(is_host_reading(self), OR(self->pins.level[PIN_RS], FLAG(LOW_NIBBLE_NEXT)));
    netlist_id is_settling = is_within(self, TIMER_READ_DELAY, self->limits.ic.read_delay);
    /* The C model inverts data that is not yet valid, and a released line is pulled up. */
    netlist_id model_level =
        MUX(shows_flag, add_xor(self->system, NOT(FLAG(SAMPLED_READY)), is_settling),
            NOT(is_host_reading(self)));
    netlist_id db7 = add_xor(self->system, model_level,
                             AND_NOT(add_choice(self), AND_NOT(shows_flag, is_settling)));
    return netlist_add_concat(self->system, netlist_add_input(self->system, 7), db7);
}

rule_monitor *monitor_create(netlist *system, const monitor_setup *setup,
                             const monitor_pins *pins) {
    rule_monitor *self = lcd_allocate(1, sizeof *self);
    *self = (rule_monitor){.system = system,
                           .clock_hz = setup->clock_hz,
                           .wired = setup->configs[0].source.wired,
                           .limits = combine_limits(setup),
                           .outputs.matches_c_model = NETLIST_TRUE};
    const lcd_ic *ic = &self->limits.ic;
    lcd_ps max_exec = MAX(ic->exec_long, MAX(ic->exec_short, ic->exec_data));
    const lcd_ps max_limits[TIMER_COUNT] = {
        [TIMER_RISE] = MAX(ic->e_cycle, MAX(ic->e_width, ic->e_width_read)),
        [TIMER_FALL] = MAX(ic->e_low, MAX(ic->addr_hold, ic->data_hold)),
        [TIMER_ADDRESS] = MAX(ic->addr_setup, ic->addr_setup_4bit),
        [TIMER_LOW_NIBBLE] = ic->data_setup,
        [TIMER_HIGH_NIBBLE] = ic->data_setup,
        [TIMER_READ_DELAY] = ic->read_delay,
        [TIMER_READ_HOLD] = ic->read_hold,
        [TIMER_POWER_ON] = ic->power_on,
        [TIMER_INSTRUCTION] = max_exec + self->limits.ready_delay,
        [TIMER_READY_DELAY] = self->limits.ready_delay};
    for (timer_kind kind = 0; kind < TIMER_COUNT; kind++)
        add_timer(self, kind, max_limits[kind]);
    for (flag_kind kind = 0; kind < FLAG_COUNT; kind++) {
        bool is_about_e = kind == FLAG_E_HIGH || kind == FLAG_RISE_UNSEEN;
        self->flags[kind] = add_variable(
            self, 1, kind == FLAG_READS_LOW_NIBBLE || (is_about_e && setup->starts_with_e_high));
    }
    self->pins = apply_wiring(self, pins);
    FLAG(E_HIGH) = MUX(is_unknown(self, &self->pins, PIN_E), FLAG(E_HIGH), self->pins.level[PIN_E]);
    self->outputs.rules = monitor_get_rules(self->pins.level[PIN_RW] != NETLIST_FALSE);
    self->outputs.is_powering_up = is_within(self, TIMER_POWER_ON, ic->power_on);
    check_bus_rules(self, (bus_events){});
    return self;
}

monitor_outputs monitor_finish(rule_monitor *self) {
    self->phase = 1;
    netlist_id is_instruction_timed = is_executing(self, self->limits.ready_delay);
    if (self->limits.ready_delay == 0)
        is_instruction_timed = AND_NOT(is_instruction_timed, FLAG(SEEN_READY));
    for (timer_kind kind = 0; kind < TIMER_COUNT; kind++)
        advance_timer(self, kind, kind == TIMER_INSTRUCTION ? is_instruction_timed : NETLIST_TRUE);
    for (flag_kind kind = 0; kind < FLAG_COUNT; kind++)
        commit_variable(self, self->flags[kind]);
    monitor_outputs outputs = self->outputs;
    free(self);
    return outputs;
}
