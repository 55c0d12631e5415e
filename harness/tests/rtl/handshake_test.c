/* Tests the command port with back-pressure and idle gaps. The scoreboard compares each accepted
 * command with the transaction that the LCD receives. */
#include "tests/support/rng.h"
#include "tests/support/suite.h"
#include "tests/testbench/testbench.h"

/* Returns random port inputs whose command is valid in any LCD state. */
static dut_inputs make_random_inputs(rng *generator) {
    static const uint8_t commands[] = {0x00, 0x06, 0x0C, 0x0F, 0x10, 0x14, 0x1C, 0x55, 0x8A, 0xC5};
    dut_inputs inputs = {.cmd_valid = rng_next_chance(generator, 2),
                         .cmd_data = (uint8_t)rng_next_below(generator, 256)};
    unsigned kind = rng_next_below(generator, inputs.cmd_valid ? 3 : 4);
    inputs.cmd_rs = kind & 1;
    inputs.cmd_read = kind >> 1 & 1;
    if (inputs.cmd_valid && kind == 0)
        inputs.cmd_data = commands[rng_next_below(generator, LCD_COUNT_OF(commands))];
    return inputs;
}

START_TEST(test_only_accepted_commands_are_sent) {
    testbench *bench = testbench_open(get_controller(_i), (testbench_options){0});
    rng generator = rng_create_for_round(0);
    unsigned accepted = 0;
    unsigned withdrawn = 0;
    /* Stimulus starts at power-on, so that it also covers initialization. */
    while (accepted < (is_thorough() ? 5000 : 400) && testbench_get_time(bench) < 10 * LCD_S) {
        dut_inputs inputs = make_random_inputs(&generator);
        bool ready = bench->sim.outputs.cmd_ready;
        accepted += inputs.cmd_valid && ready;
        withdrawn += inputs.cmd_valid && !ready;
        cosim_pulse_inputs(&bench->sim, inputs, ready ? 1 : 1 + rng_next_below(&generator, 8));
        if (bench->session->failures.count > 0)
            break;
    }
    testbench_check(bench, "with seed %u", (unsigned)generator.seed);
    ck_assert_uint_ge(accepted, 400);
    ck_assert_uint_ge(withdrawn, 400);
    testbench_close(bench);
}

START_TEST(test_held_command_is_sent_once_per_handshake) {
    testbench *bench = testbench_start(get_controller(_i), (testbench_options){0});
    uint8_t accepted = 0;
    for (lcd_ps end = testbench_get_time(bench) + LCD_MS; testbench_get_time(bench) < end;) {
        accepted += bench->sim.outputs.cmd_ready;
        cosim_pulse_inputs(&bench->sim, (dut_inputs){.cmd_valid = 1, .cmd_rs = 1, .cmd_data = 'x'},
                           1);
    }
    ck_assert_uint_gt(accepted, 4);
    ck_assert_uint_eq(testbench_read(bench, false), accepted);
    testbench_close(bench);
}

START_TEST(test_idle_core_stays_ready_with_static_pins) {
    testbench *bench = testbench_start(get_controller(_i), (testbench_options){0});
    /* The longest gap exceeds every initialization delay. */
    for (int64_t gap = 0; testbench_get_clock_time(bench, gap) < 4 * bench->ic.reset_power_on;
         gap += 1 + gap / 4) {
        testbench_send_text(bench, "x");
        if (gap % 3 == 0)
            testbench_read(bench, false);
        testbench_check(bench, "before a gap of %d clocks", (int)gap);
        testbench_start_recording(bench);
        cosim_run_idle(&bench->sim, gap);
        ck_assert(bench->sim.outputs.cmd_ready);
        ck_assert_uint_eq(bench->change_count, 1);
    }
    testbench_close(bench);
}

START_TEST(test_command_precedes_simultaneous_resync_and_is_dropped_by_reset) {
    testbench *bench = testbench_start(get_controller(_i), (testbench_options){0});
    dut_inputs inputs = {.resync = 1, .cmd_valid = 1, .cmd_rs = 1, .cmd_data = 'a'};
    cosim_pulse_inputs(&bench->sim, inputs, 1);
    testbench_send_text(bench, "b");
    testbench_assert_shows(bench, "ab ");

    testbench_start_recording(bench);
    inputs.rst = 1;
    cosim_pulse_inputs(&bench->sim, inputs, lcd_time_to_tick(LCD_MS, bench->parameters.clk_hz));
    testbench_wait(bench, bench->ic.reset_power_on - LCD_MS);
    ck_assert_uint_eq(testbench_get_writes(bench, nullptr, 0), 0);
    testbench_assert_shows(bench, "   ");
    testbench_close(bench);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH_CONTROLLER(tests, test_only_accepted_commands_are_sent);
    ADD_FOR_EACH_CONTROLLER(tests, test_held_command_is_sent_once_per_handshake);
    ADD_FOR_EACH_CONTROLLER(tests, test_idle_core_stays_ready_with_static_pins);
    ADD_FOR_EACH_CONTROLLER(tests,
                            test_command_precedes_simultaneous_resync_and_is_dropped_by_reset);
}
