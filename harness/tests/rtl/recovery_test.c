/* Tests rst and resync at arbitrary times and from every LCD state. Findings are waived only for
 * the transfer that rst interrupts and the nibble that completes it. The scoreboard checks the
 * LCD state after each initialization and resync. */
#include "base/memory.h"
#include "tests/support/suite.h"
#include "tests/testbench/testbench.h"

#include <stdlib.h>

typedef enum { EIGHT_BIT, FOUR_BIT, BETWEEN_NIBBLES, BUSY, STATE_COUNT } module_state;
static const char *const state_names[] = {"in 8-bit mode", "in 4-bit mode", "between nibbles",
                                          "busy"};

static void inject_strobe_and_wait(testbench *bench, uint16_t levels) {
    testbench_inject_strobe(bench, levels);
    testbench_wait(bench, testbench_get_execution_time(bench, false));
}

/* Moves a nibble-aligned LCD to `state`. `first_half` is the unpaired strobe for
 * BETWEEN_NIBBLES. */
static void force_lcd_state(testbench *bench, module_state state, uint16_t first_half) {
    inject_strobe_and_wait(bench, 0x38);
    inject_strobe_and_wait(bench, 0x38);
    if (state != EIGHT_BIT)
        inject_strobe_and_wait(bench, 0x28);
    if (state == BETWEEN_NIBBLES)
        testbench_inject_strobe(bench, first_half);
    if (state == BUSY) {
        testbench_inject_strobe(bench, 0x00);
        testbench_inject_strobe(bench, 0x20); /* Home */
    }
    ck_assert(lcd_session_get_core(bench->session, 0)->eight_bit == (state == EIGHT_BIT));
    ck_assert(lcd_session_is_busy(bench->session, 0) == (state == BUSY));
}

/* Changes every LCD setting that an initialization step must restore. */
static void change_lcd_modes(testbench *bench) {
    testbench_send_text(bench, "x");
    testbench_send_command(bench, 0x0B);
    testbench_send_command(bench, 0x05);
    testbench_send_command(bench, testbench_get_function_set(bench) ^ 0x0C);
    testbench_send_command(bench, 0x48);
    testbench_check(bench, "changing the LCD modes");
}

/* The clocks, relative to the start of a recording, at which to inject a reset or resync. */
typedef struct {
    bool *selected;
    int64_t length;
} injection_points;

/* Selects every clock within `near` of a pin change, plus a few evenly spaced clocks. Only the
 * first `first_changes` and the last six changes are used, which bounds long poll sequences. */
static injection_points select_injection_points(const testbench *bench, int64_t start, int64_t near,
                                                size_t first_changes) {
    enum { LAST_CHANGES = 6, IN_BETWEEN = 4 };
    injection_points points = {.length = bench->sim.ticks - start + 2};
    points.selected = lcd_allocate((size_t)points.length, sizeof *points.selected);
    for (size_t i = 1; i < bench->change_count; i++) {
        int64_t change = lcd_time_to_tick(bench->changes[i].time, bench->parameters.clk_hz) - start;
        if (i <= first_changes || i + LAST_CHANGES >= bench->change_count)
            for (int64_t clock = change - near; clock <= change + near; clock++)
                if (clock >= 0 && clock < points.length)
                    points.selected[clock] = true;
    }
    for (int64_t part = 0; part <= IN_BETWEEN; part++)
        points.selected[(points.length - 1) * part / IN_BETWEEN] = true;
    return points;
}

static bool is_exhaustive(const testbench *bench) {
    return is_thorough() && bench->parameters.clk_hz <= 1000000;
}

static const bus_command transfers[] = {
    {.rs = true, .byte = 'Z'}, {.byte = 0x01}, {.read = true}, {.rs = true, .read = true}};

/* Selects every clock of the strobes of `transfer`, and in exhaustive mode of its delay too. */
static injection_points select_transfer_injection_points(testbench *bench, bus_command transfer) {
    testbench_send_command(bench, 0x80);
    testbench_check(bench, "setting an address");
    testbench_start_recording(bench);
    int64_t start = bench->sim.ticks + 1;
    cosim_send_command(&bench->sim, transfer);
    testbench_check(bench, "timing a transfer");
    injection_points points = select_injection_points(
        bench, start, lcd_time_to_tick(LCD_US / 2, bench->parameters.clk_hz) + 1, 12);
    if (is_exhaustive(bench))
        memset(points.selected, true, (size_t)points.length);
    return points;
}

/* Returns the first supported IC with the largest minimum E pulse width. */
static lcd_ic find_strictest_ic(const controller_parameters *parameters) {
    lcd_ic strictest = {0};
    lcd_ic ic;
    for (size_t i = 0; get_supported_ic(parameters, i, &ic); i++)
        if (ic.e_width > strictest.e_width)
            strictest = ic;
    return strictest;
}

static void sweep_reset_over_transfer(testbench *bench, bus_command transfer) {
    injection_points points = select_transfer_injection_points(bench, transfer);
    for (int64_t clock = 0; clock < points.length; clock++) {
        if (!points.selected[clock])
            continue;
        change_lcd_modes(bench);
        cosim_send_command(&bench->sim, transfer);
        cosim_run_idle(&bench->sim, clock);
        testbench_reset(bench);
        testbench_check(bench,
                        "after a reset %d clocks into a transfer with RS=%d R/W=%d DB=0x%02X",
                        (int)clock, transfer.rs, transfer.read, transfer.byte);
    }
    free(points.selected);
}

START_TEST(test_reset_at_any_transfer_clock_recovers_lcd) {
    controller_parameters parameters = get_controller(_i);
    lcd_ic ic = find_strictest_ic(&parameters);
    testbench *bench = testbench_start(parameters, (testbench_options){.ic = &ic});
    for (size_t i = 0; i < LCD_COUNT_OF(transfers); i++)
        sweep_reset_over_transfer(bench, transfers[i]);
    testbench_show_text(bench, "alive");
    /* If one clock is shorter than the minimum E width, some reset must have truncated a strobe. */
    if (testbench_get_clock_time(bench, 1) < ic.e_width)
        ck_assert_uint_gt(lcd_session_get_results(bench->session)->rules[LCD_RULE_E_WIDTH].count,
                          0);
    testbench_close(bench);
}

static void run_double_reset(testbench *bench, module_state state, int64_t clocks_between) {
    change_lcd_modes(bench);
    force_lcd_state(bench, state, 0x00);
    testbench_reset(bench);
    cosim_run_idle(&bench->sim, clocks_between);
    testbench_reset(bench);
    testbench_check(bench, "after a reset %d clocks into a start-up that found the module %s",
                    (int)clocks_between, state_names[state]);
}

START_TEST(test_reset_during_initialization_recovers_lcd) {
    testbench *bench = testbench_start(get_controller(_i), (testbench_options){0});
    testbench_reset(bench);
    testbench_start_recording(bench);
    int64_t start = bench->sim.ticks;
    testbench_check(bench, "timing a start-up");
    injection_points points = select_injection_points(bench, start, 1, 60);
    unsigned trial = 0;
    for (int64_t clock = 0; clock < points.length; clock++)
        for (unsigned i = 0; points.selected[clock] && i < (is_exhaustive(bench) ? STATE_COUNT : 1);
             i++)
            run_double_reset(bench, trial++ % STATE_COUNT, clock);
    ck_assert_uint_gt(trial, 40);
    free(points.selected);
    testbench_show_text(bench, "alive");
    testbench_close(bench);
}

/* Returns the pin levels of unpaired strobe `index`: 16 instruction nibbles, a data nibble, then
 * both reads. */
static uint16_t get_unpaired_strobe(unsigned index) {
    static const uint16_t others[] = {LCD_RS | 0x40, LCD_RW, LCD_RS | LCD_RW};
    return index < 16 ? (uint16_t)(index << 4) : others[index - 16];
}

static void recover_from_each_state(testbench *bench, void (*recover)(testbench *bench)) {
    for (module_state state = 0; state < STATE_COUNT; state++) {
        for (unsigned half = 0; half < (state == BETWEEN_NIBBLES ? 19 : 1); half++) {
            force_lcd_state(bench, state, get_unpaired_strobe(half));
            recover(bench);
            testbench_check(bench, "with the module %s (0x%03X)", state_names[state],
                            get_unpaired_strobe(half));
            /* The corrupted byte may have been any instruction, so restore all modes. */
            testbench_send_command(bench, 0x01);
            testbench_send_command(bench, 0x06);
            testbench_send_command(bench, 0x0C);
            testbench_show_text(bench, "ok");
        }
    }
}

START_TEST(test_reset_recovers_from_each_lcd_state) {
    testbench *bench = testbench_start(get_controller(_i), (testbench_options){0});
    recover_from_each_state(bench, testbench_reset);
    testbench_close(bench);
}

START_TEST(test_resync_recovers_each_ic_from_each_state) {
    controller_parameters parameters = get_controller(_i);
    lcd_ic ic;
    for (size_t i = 0; get_supported_ic(&parameters, i, &ic); i++) {
        testbench *bench = testbench_start(parameters, (testbench_options){.ic = &ic});
        recover_from_each_state(bench, testbench_resync);
        testbench_close(bench);
    }
}

static size_t count_resync_strobes(const testbench *bench) {
    return bench->parameters.bus_width == 4 ? 6 : 4;
}

static void sweep_resync_over_transfer(testbench *bench, bus_command transfer) {
    injection_points points = select_transfer_injection_points(bench, transfer);
    size_t transfer_strobes = transfer.read ? 0 : (size_t)(8 / bench->parameters.bus_width);
    for (int64_t clock = 0; clock < points.length; clock++) {
        if (!points.selected[clock])
            continue;
        testbench_show_text(bench, "kept");
        testbench_send_command(bench, 0x84);
        testbench_check(bench, "setting an address");
        testbench_start_recording(bench);
        cosim_send_command(&bench->sim, transfer);
        cosim_run_idle(&bench->sim, clock);
        cosim_resync(&bench->sim);
        ck_assert(!bench->sim.outputs.cmd_ready);
        testbench_assert_shows(bench, transfer.byte == 0x01 ? "    "
                                      : transfer.byte       ? "keptZ"
                                                            : "kept");
        ck_assert_uint_eq(testbench_get_writes(bench, nullptr, 0),
                          transfer_strobes + count_resync_strobes(bench));
    }
    free(points.selected);
}

START_TEST(test_resync_completes_command_and_preserves_screen) {
    testbench *bench = testbench_start(get_controller(_i), (testbench_options){0});
    for (size_t i = 0; i < LCD_COUNT_OF(transfers); i++)
        sweep_resync_over_transfer(bench, transfers[i]);
    testbench_close(bench);
}

START_TEST(test_resync_request_is_latched_until_reset) {
    testbench *bench = testbench_open(get_controller(_i), (testbench_options){0});
    testbench_start_recording(bench);
    cosim_resync(&bench->sim);
    testbench_check(bench, "starting up with a resync due");
    size_t with_resync = testbench_get_writes(bench, nullptr, 0);

    testbench_start_recording(bench);
    cosim_resync(&bench->sim);
    testbench_wait(bench, bench->ic.reset_wait_1);
    cosim_resync(&bench->sim);
    testbench_check(bench, "with a resync during a resync");
    ck_assert_uint_eq(testbench_get_writes(bench, nullptr, 0), 2 * count_resync_strobes(bench));

    testbench_send_text(bench, "x");
    testbench_check(bench, "writing");
    testbench_start_recording(bench);
    cosim_resync(&bench->sim);
    cosim_pulse_inputs(&bench->sim, (dut_inputs){.rst = 1, .resync = 1}, 1);
    testbench_check(bench, "with a reset after a resync");
    ck_assert_uint_eq(testbench_get_writes(bench, nullptr, 0),
                      with_resync - count_resync_strobes(bench));
    testbench_close(bench);
}

START_TEST(test_spurious_strobe_after_recovery_is_not_waived) {
    testbench *bench = testbench_start(get_controller(_i), (testbench_options){0});
    testbench_send_text(bench, "x");
    testbench_check(bench, "writing");
    cosim_hold_pins(&bench->sim, (held_pins){LCD_E | LCD_RW | LCD_OE, LCD_E | LCD_RW | LCD_OE});
    testbench_wait(bench, LCD_US);
    ck_assert_uint_gt(bench->session->failures.count, 0);
    testbench_free(bench);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH_CONTROLLER(tests, test_reset_recovers_from_each_lcd_state);
    ADD_FOR_EACH_CONTROLLER(tests, test_resync_recovers_each_ic_from_each_state);
    ADD_FOR_EACH_CONTROLLER(tests, test_resync_request_is_latched_until_reset);
    ADD_FOR_EACH_CONTROLLER(tests, test_resync_completes_command_and_preserves_screen);
    ADD_FOR_EACH_CONTROLLER(tests, test_reset_at_any_transfer_clock_recovers_lcd);
    ADD_FOR_EACH_CONTROLLER(tests, test_reset_during_initialization_recovers_lcd);
    tcase_add_test(tests, test_spurious_strobe_after_recovery_is_not_waived);
}
