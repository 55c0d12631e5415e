/* Gives the prover's monitor and the C model the same pins, and compares their findings. */
#include "base/memory.h"
#include "lcdsim.h"
#include "sources/design/proof/monitor.h"
#include "tables/tables.h"
#include "tests/netlist/system_tools.h"
#include "tests/support/rng.h"
#include "tests/support/suite.h"
#include "tests/testbench/testbench.h"

/* After a violation of these, the monitor also reports the next change or nibble. */
constexpr lcd_rule_set REPEATED_RULES =
    LCD_RULE_BIT(LCD_RULE_POWER_ON) | LCD_RULE_BIT(LCD_RULE_ADDR_HOLD) |
    LCD_RULE_BIT(LCD_RULE_DATA_HOLD) | LCD_RULE_BIT(LCD_RULE_CONTENTION);

typedef struct {
    int64_t clock_hz;
    lcd_model model;
    netlist *system;
    netlist_id levels[2]; /* the inputs for the pins after each phase */
    netlist_id read_data[2];
    monitor_outputs outputs;
    uint64_t *values;
    int64_t step_count;
    lcd_rule_set repeatable_rules;
} monitor_bench;

static monitor_pins split_pins(netlist *system, netlist_id levels) {
    monitor_pins pins = {};
    for (unsigned pin = 0; pin < MONITOR_PIN_COUNT; pin++)
        pins.level[pin] = netlist_add_slice(system, levels, pin, 1);
    return pins;
}

/* The oscillator is `fosc_hz`, and power-on ends at `power_on_end`, which keeps the tests short. */
static monitor_bench *create_bench(const lcd_ic *ic, int64_t clock_hz, int64_t fosc_hz,
                                   lcd_ps power_on_end) {
    monitor_bench *self = lcd_allocate(1, sizeof *self);
    lcd_config config = lcd_default_config(ic, &(lcd_glass){.columns = 16, .rows = 2});
    config.fosc_hz = fosc_hz;
    config.source.wired |= LCD_OE;
    config.source.power_on = power_on_end - ic->power_on;
    lcd_model_init(&self->model, &config);
    ck_assert(lcd_model_pins(&self->model, 0, (lcd_pins){.level = LCD_OE}) &&
              lcd_model_advance(&self->model, 0));

    self->clock_hz = clock_hz;
    netlist *system = self->system = netlist_create();
    netlist_id last_levels = netlist_add_register(system, MONITOR_PIN_COUNT, LCD_OE);
    monitor_pins pins = split_pins(system, last_levels);
    rule_monitor *monitor =
        monitor_create(system, &(monitor_setup){&config, 1, clock_hz, false}, &pins);
    for (unsigned phase = 0; phase < 2; phase++) {
        self->read_data[phase] = monitor_add_read_data(monitor, phase);
        self->levels[phase] = netlist_add_input(system, MONITOR_PIN_COUNT);
        pins = split_pins(system, self->levels[phase]);
        monitor_observe(monitor, &pins, phase);
    }
    netlist_get_register(system, last_levels)->next = self->levels[1];
    self->outputs = monitor_finish(monitor);
    self->values = create_initial_values(system);
    return self;
}

static void free_bench(monitor_bench *self) {
    netlist_free(self->system);
    free(self->values);
    free(self);
}

/* Runs one clock, with the pins at levels[0] from its fall and at levels[1] from its rise. Asserts
 * that the monitor and the model agree, and returns the rules that were broken. */
static lcd_rule_set run_clock(monitor_bench *self, const unsigned levels[2]) {
    lcd_model *model = &self->model;
    uint64_t old_counts[LCD_RULE_COUNT];
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        old_counts[rule] = model->results.rules[rule].count;
    self->values[self->levels[0]] = levels[0];
    self->values[self->levels[1]] = levels[1];
    evaluate_system(self->system, self->values);
    bool ok = true;
    for (unsigned phase = 0; phase < 2; phase++) {
        lcd_ps time = lcd_tick_to_time(2 * self->step_count + phase, 2 * self->clock_hz);
        ok &= lcd_model_advance(model, time);
        bool shows_flag = (model->pins.level & (LCD_E | LCD_RS | LCD_RW)) == (LCD_E | LCD_RW) &&
                          !model->chip.low_nibble_next;
        if (shows_flag &&
            ((lcd_model_get_drive(model).level ^ self->values[self->read_data[phase]]) & 0x80))
            ck_abort_msg("the busy flags differ at %lld ps", (long long)time);
        ok &= lcd_model_pins(model, time, (lcd_pins){.level = (uint16_t)levels[phase]}) &&
              lcd_model_advance(model, time);
    }
    lcd_rule_set broken = 0;
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        bool is_found = model->results.rules[rule].count > old_counts[rule];
        bool is_violated = self->values[self->outputs.violations[rule]];
        broken |= is_violated ? LCD_RULE_BIT(rule) : 0;
        if (!ok || ((self->outputs.rules & LCD_RULE_BIT(rule)) && is_found != is_violated &&
                    rule != LCD_RULE_UNKNOWN_LEVEL &&
                    !(is_violated && (self->repeatable_rules & LCD_RULE_BIT(rule)))))
            ck_abort_msg(
                "%s on the %s at %lld Hz, clock %lld: the model says %d and the monitor %d",
                lcd_rule_get_info(rule)->name, model->config.ic.name, (long long)self->clock_hz,
                (long long)self->step_count, is_found, is_violated);
    }
    if (levels[0] & levels[1] & LCD_E)
        self->repeatable_rules &=
            LCD_RULE_BIT(LCD_RULE_CONTENTION) | LCD_RULE_BIT(LCD_RULE_POWER_ON);
    if ((levels[1] & LCD_RW) && (levels[1] & ~levels[0] & LCD_E))
        self->repeatable_rules &= ~LCD_RULE_BIT(LCD_RULE_CONTENTION);
    self->repeatable_rules |= broken & REPEATED_RULES;
    clock_system(self->system, self->values);
    self->step_count++;
    return broken;
}

/* Random traffic */

static unsigned change_pins_randomly(const monitor_bench *self, unsigned levels, rng *source) {
    static const uint8_t bytes[] = {0x00, 0x01, 0x02, 0x03, 0x04, 0x10,
                                    0x20, 0x28, 0x30, 0x38, 0x80, 0xFF};
    unsigned old_levels = levels;
    if (rng_next_chance(source, 2))
        levels ^= LCD_E;
    if (rng_next_chance(source, 3))
        levels = (levels & ~(unsigned)LCD_DB) | bytes[rng_next_below(source, LCD_COUNT_OF(bytes))];
    if (rng_next_chance(source, levels & LCD_RS ? 3 : 12))
        levels ^= LCD_RS;
    if (rng_next_chance(source, 8))
        levels ^= LCD_RW | (rng_next_chance(source, 4) ? 0 : LCD_OE);
    if (rng_next_chance(source, 4))
        levels = (levels & ~(unsigned)LCD_OE) | (levels & LCD_RW ? 0 : LCD_OE);
    /* The monitor does not know the high nibble of a read that a write completes. */
    const lcd_chip *chip = &self->model.chip;
    bool is_in_read = chip->low_nibble_next && (chip->first_address & LCD_RW);
    return is_in_read && !(old_levels & LCD_RW) ? old_levels | LCD_RW : levels;
}

START_TEST(test_monitor_agrees_with_model_on_random_traffic) {
    static const int64_t clock_rates[] = {12'500'000, 25'000'000, 50'000'000, 125'000'000};
    lcd_rule_set broken = 0;
    for (unsigned round = 0; round < (is_thorough() ? 1000 : 28); round++) {
        rng source = rng_create_for_round(round);
        lcd_ic ic;
        ASSERT_OK(lcd_get_builtin_ic(round % lcd_get_ic_count(), &ic, &error));
        ic.ready_delay_milliperiods *= 20;
        monitor_bench *bench =
            create_bench(&ic, clock_rates[round % LCD_COUNT_OF(clock_rates)], 40'000'000, LCD_US);
        unsigned levels[2] = {LCD_OE, LCD_OE}, mean_interval = 1 + rng_next_below(&source, 8);
        for (unsigned step = 0; step < 2000; step++) {
            levels[0] = levels[1];
            unsigned phase = round % 3 != 0 || rng_next_chance(&source, 2);
            if (rng_next_chance(&source, mean_interval))
                levels[phase] = levels[1] = change_pins_randomly(bench, levels[1], &source);
            broken |= run_clock(bench, levels);
        }
        free_bench(bench);
    }
    ck_assert_uint_eq(broken, monitor_get_rules(true));
}
END_TEST

/* Limits */

typedef struct {
    lcd_rule rule;
    lcd_ps limit; /* from the KS0066U's datasheet */
    /* The pins are at these levels for long, apart from those at `timed_index`. */
    unsigned levels[7];
    unsigned timed_index;
} limit_case;

enum { IDLE = LCD_OE, HIGH = LCD_OE | LCD_E, STATUS = LCD_RW | LCD_E, END = LCD_E2 };

static const limit_case limit_cases[] = {
    {LCD_RULE_E_WIDTH, 230 * LCD_NS, {IDLE, HIGH, IDLE, END}, 1},
    {LCD_RULE_E_LOW, 230 * LCD_NS, {IDLE, HIGH, IDLE, HIGH, IDLE, END}, 2},
    {LCD_RULE_ADDR_SETUP, 40 * LCD_NS, {IDLE, IDLE | LCD_RS, HIGH | LCD_RS, END}, 1},
    {LCD_RULE_ADDR_HOLD, 10 * LCD_NS, {IDLE, HIGH, IDLE, IDLE | LCD_RS, END}, 2},
    {LCD_RULE_DATA_SETUP, 80 * LCD_NS, {IDLE, HIGH, HIGH | 1, IDLE | 1, END}, 2},
    {LCD_RULE_DATA_HOLD, 10 * LCD_NS, {IDLE, HIGH, IDLE, IDLE | 1, END}, 2},
    {LCD_RULE_CONTENTION, 5 * LCD_NS, {LCD_RW, STATUS, LCD_RW, LCD_RW | LCD_OE, END}, 2},
    {LCD_RULE_E_CYCLE, 500 * LCD_NS, {IDLE, HIGH, IDLE, HIGH, END}, 1},
    {LCD_RULE_POWER_ON, 2 * LCD_US, {HIGH, IDLE, END}, 0},
    /* At 100 times the nominal oscillator. */
    {LCD_RULE_BUSY, 390 * LCD_NS, {IDLE, HIGH, IDLE, HIGH, IDLE, END}, 2},
    {LCD_RULE_BUSY, 430 * LCD_NS, {IDLE | LCD_RS, HIGH | LCD_RS, IDLE, HIGH, IDLE, END}, 2},
    {LCD_RULE_BUSY, 15'300 * LCD_NS, {IDLE | 1, HIGH | 1, IDLE, HIGH, IDLE, END}, 2},
};

static bool is_broken_with_length(const limit_case *row, int64_t clock_hz, int64_t clock_count) {
    lcd_ic ic;
    ASSERT_OK(lcd_load_ic("KS0066U", &ic, &error));
    bool is_power_on = row->rule == LCD_RULE_POWER_ON;
    monitor_bench *bench = create_bench(&ic, clock_hz, 27'000'000, is_power_on ? row->limit : 0);
    /* These two rules also span the level after the timed one, which lasts one clock. */
    bool spans_next = row->rule == LCD_RULE_E_CYCLE || row->rule == LCD_RULE_BUSY;
    lcd_rule_set broken = 0;
    for (unsigned i = 0; row->levels[i] != END; i++) {
        int64_t length = i == row->timed_index                     ? clock_count - spans_next
                         : spans_next && i == row->timed_index + 1 ? 1
                                                                   : 150;
        for (; length > 0; length--)
            broken |= run_clock(bench, (unsigned[]){row->levels[i], row->levels[i]});
    }
    free_bench(bench);
    return broken & LCD_RULE_BIT(row->rule);
}

START_TEST(test_monitor_finds_limit_to_one_clock) {
    const limit_case *row = &limit_cases[_i];
    static const int64_t clock_rates[] = {48'000'000, 100'000'000, 250'000'000};
    for (size_t i = 0; i < LCD_COUNT_OF(clock_rates); i++) {
        int64_t min_clock_count = (row->limit * clock_rates[i] + LCD_S - 1) / LCD_S;
        ck_assert(!is_broken_with_length(row, clock_rates[i], min_clock_count));
        ck_assert(is_broken_with_length(row, clock_rates[i], min_clock_count - 1));
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_set_timeout(tests, is_thorough() ? 3600 : 120);
    tcase_add_test(tests, test_monitor_agrees_with_model_on_random_traffic);
    ADD_FOR_EACH(tests, test_monitor_finds_limit_to_one_clock, limit_cases);
}
