#include "tests/frontends/bench.h"
#include "base/memory.h"
#include "tests/support/rng.h"

#include "tables/tables.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

bench_state bench;

static bench_design (*new_design)(void);
static bench_design design;
static uint32_t clock_bit;
static uint32_t input_phase; /* bit 31 of `clocks`; a design loads its inputs at each change */
static bench_inputs loaded_inputs;
static uint32_t driven_pins;
static int64_t deadline_tick;
static rng random_source;

static void create_design(void) {
    design = new_design();
    *design.clocks = input_phase = 0;
    *design.in = (bench_inputs){.db = LCD_DB, .rx = 1};
    loaded_inputs = (bench_inputs){};
    design.evaluate();
    bench_evaluate();
}

void bench_load(const char *library) {
    void *handle = dlopen(library, RTLD_NOW);
    if (!handle || !(*(void **)&new_design = dlsym(handle, "bench_design_new"))) {
        (void)fprintf(stderr, "%s\n", dlerror());
        exit(EXIT_FAILURE);
    }
    create_design();
}

void bench_add_tests(TCase *tests, const char *kind, const TTest *const *list) {
    const char *build = getenv("BUILD");
    char *library = lcd_format("%s/frontends/%s/bench.so", build ? build : "build", kind);
    bench_load(library);
    free(library);
    bench_add_for_units(tests, list, 0, design.units);
}

void bench_add_for_units(TCase *tests, const TTest *const *list, int first, int end) {
    for (size_t i = 0; list[i]; i++)
        add_sliced_loop_test(tests, list[i], first, end);
}

const char *bench_get_text(void) {
    static char text[sizeof bench.parameters.text];
    size_t length = strlen(bench.parameters.text);
    for (size_t i = 0; i < length; i++)
        text[i] = bench.parameters.text[length - 1 - i];
    text[length] = '\0';
    return text;
}

void bench_set_arg(size_t index, uint64_t value) {
    bench.in->args[index][0] = (uint32_t)value;
    bench.in->args[index][1] = (uint32_t)(value >> 32);
}

/* LCD model */

static void on_transaction(void *context, const lcd_model *model,
                           const lcd_transaction *transaction) {
    (void)context, (void)model;
    bench.ops[transaction->op]++;
    if (bench.on_transaction)
        bench.on_transaction(transaction);
}

static void drive_lcd_pins(lcd_ps time, uint32_t level) {
    uint32_t pair = bench.swapped_pins[0] | bench.swapped_pins[1];
    if (!(level & bench.swapped_pins[0]) != !(level & bench.swapped_pins[1]))
        level ^= pair;
    REQUIRE(lcd_model_pins(&bench.lcd, time, (lcd_pins){.level = (uint16_t)level}),
            "time ran backwards");
}

static void update_lcd(void) {
    lcd_ps now = bench_get_time();
    if (bench.out->pins != driven_pins)
        drive_lcd_pins(now, driven_pins = bench.out->pins);
    lcd_model_advance(&bench.lcd, now);
    lcd_ps deadline = lcd_model_get_deadline(&bench.lcd);
    deadline_tick =
        deadline == LCD_NEVER ? INT64_MAX : lcd_time_to_tick(deadline, bench.parameters.clk_hz);
}

void bench_start_without_lcd(int unit) {
    create_design();
    bench = (bench_state){
        .in = design.in, .out = &design.out[unit], .parameters = design.parameters[unit]};
    clock_bit = 1U << unit;
    random_source = rng_create((uint64_t)unit);
}

void bench_start_with_module(int unit, const lcd_module *module) {
    bench_start_without_lcd(unit);
    lcd_config config = lcd_default_config(&module->ic, &module->glass);
    config.fosc_hz = module->ic.fosc_min_hz;
    config.source.wired |= LCD_OE;
    if (bench.parameters.bus_width == 4)
        config.source.wired &= (uint16_t)~LCD_DB_LOW;
    config.observer.transaction = on_transaction;
    lcd_model_init(&bench.lcd, &config);
    driven_pins = UINT32_MAX;
    update_lcd();
}

void bench_start(int unit) {
    bench_parameters parameters = design.parameters[unit];
    lcd_module module = {.glass = {.columns = (uint8_t)parameters.columns,
                                   .rows = (uint8_t)parameters.rows,
                                   .split = parameters.split}};
    ASSERT_OK(lcd_get_builtin_ic((size_t)unit % lcd_get_ic_count(), &module.ic, &error));
    bench_start_with_module(unit, &module);
}

void bench_inject_strobe(bool rs, uint8_t db) {
    lcd_ps now = bench_get_time();
    lcd_ps step = (lcd_tick_to_time(bench.ticks + 1, bench.parameters.clk_hz) - now) / 5;
    uint32_t level = LCD_OE | (rs ? LCD_RS : 0) | db;
    drive_lcd_pins(now + step, level);
    drive_lcd_pins(now + 2 * step, level | LCD_E);
    drive_lcd_pins(now + 3 * step, level);
    drive_lcd_pins(now + 4 * step, driven_pins);
    deadline_tick = 0;
    bench_tick();
}

static void inject_byte(bool rs, uint8_t byte) {
    bench_inject_strobe(rs, byte);
    if (bench.parameters.bus_width == 4)
        bench_inject_strobe(rs, (uint8_t)(byte << 4));
}

void bench_inject_corruption(int kind) {
    static const uint8_t instructions[BENCH_CORRUPTION_COUNT] = {
        0x01, 0x04, 0x05, 0x07, 0x08, 0x0F, 0x18, 0x1C, 0x20, 0x24, 0x28, 0x30, 0x38, 0x5B};
    inject_byte(false, instructions[kind]);
    inject_byte(true, 0xEE);
    inject_byte(true, 0xF5);
}

/* Clocking */

lcd_ps bench_get_time(void) {
    return lcd_tick_to_time(bench.ticks, bench.parameters.clk_hz);
}

void bench_evaluate(void) {
    if (memcmp(&loaded_inputs, design.in, sizeof loaded_inputs) != 0) {
        loaded_inputs = *design.in;
        input_phase ^= UINT32_C(1) << 31;
    }
    *design.clocks = input_phase;
    design.evaluate();
}

void bench_apply_edge(void) {
    bench_evaluate();
    bench.sampled = *bench.out;
    *design.clocks = input_phase | clock_bit;
    design.evaluate();
}

void bench_tick(void) {
    bool module_acts = ++bench.ticks >= deadline_tick;
    /* The design samples the value of DB just before the clock edge. */
    if (module_acts)
        lcd_model_advance(&bench.lcd, bench_get_time() - 1);
    if (module_acts || (driven_pins & LCD_RW)) {
        lcd_drive drive = lcd_model_get_drive(&bench.lcd);
        bench.in->db = (uint8_t)(drive.level | ~drive.mask | bench.db_stuck_high);
    }
    bench_apply_edge();
    if (module_acts || bench.out->pins != driven_pins)
        update_lcd();
    if (bench.on_tick)
        bench.on_tick();
}

void bench_run(lcd_ps duration) {
    for (int64_t end = lcd_time_to_tick(bench_get_time() + duration, bench.parameters.clk_hz);
         bench.ticks < end;)
        bench_tick();
}

void bench_run_until_idle(void) {
    int64_t limit = bench.ticks + bench.parameters.clk_hz / 2;
    while (bench.out->busy) {
        REQUIRE(bench.ticks < limit, "timeout: busy is still high after 500 ms");
        bench_tick();
    }
}

void bench_pulse_input(uint32_t *input) {
    *input = 1;
    bench_tick();
    *input = 0;
}

void bench_send_serial(const void *bytes, size_t size, uint32_t baud) {
    enum { FRAME_BITS = 10, STOP_BIT = 0x200 };
    for (uint64_t clocks = 0;; clocks++) {
        uint64_t bit = clocks * baud / bench.parameters.clk_hz;
        if (bit >= size * FRAME_BITS)
            return;
        unsigned frame = STOP_BIT | (unsigned)((const uint8_t *)bytes)[bit / FRAME_BITS] << 1;
        bench.in->rx = frame >> bit % FRAME_BITS & 1;
        bench_tick();
    }
}

uint32_t bench_get_random(uint32_t below) {
    return rng_next_below(&random_source, below);
}

/* Assertions */

static int find_mismatched_row(const uint8_t *codes, lcd_screen *screen) {
    lcd_model_screen(&bench.lcd, screen);
    size_t columns = screen->glass.columns;
    for (int row = 0; row < screen->glass.rows; row++)
        if (memcmp(screen->codes[row], codes + (size_t)row * columns, columns) != 0)
            return row;
    return -1;
}

bool bench_has_initial_modes(void) {
    const lcd_core *core = &bench.lcd.chip.core;
    return core->increment && !core->shift_on_write && !core->cursor_on && !core->blink_on &&
           !lcd_core_is_tall(core);
}

bool bench_screen_equals(const void *codes) {
    lcd_screen screen;
    return find_mismatched_row(codes, &screen) < 0;
}

void bench_expect_screen(const void *codes) {
    lcd_screen screen;
    int row = find_mismatched_row(codes, &screen);
    if (row < 0)
        return;
    char actual[LCD_ROW_TEXT_SIZE];
    char expected[LCD_ROW_TEXT_SIZE];
    size_t columns = screen.glass.columns;
    lcd_screen_format_row(&screen, (unsigned)row, actual);
    memcpy(screen.codes[row], (const uint8_t *)codes + (size_t)row * columns, columns);
    lcd_screen_format_row(&screen, (unsigned)row, expected);
    ck_abort_msg("at %s, row %d shows '%s', expected '%s'",
                 lcd_describe_time(bench_get_time()).text, row + 1, actual, expected);
}

uint64_t bench_count_findings(void) {
    const lcd_results *results = &bench.lcd.results;
    return lcd_results_count(results, LCD_ERROR) + lcd_results_count(results, LCD_WARNING);
}

void bench_expect_no_findings(void) {
    lcd_model_finish(&bench.lcd, bench_get_time());
    ck_assert_uint_gt(bench.lcd.results.transactions, 0);
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        const lcd_rule_result *tally = &bench.lcd.results.rules[rule];
        REQUIRE(tally->count == 0, "%s at %s: %s", lcd_rule_get_info(rule)->name,
                lcd_describe_time(tally->first.time).text,
                lcd_describe_finding(&bench.lcd.config, &tally->first).text);
    }
}
