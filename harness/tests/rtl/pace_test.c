/* Tests lcd_ctrl's sequences and the lower and upper bounds of its delays against
 * docs/controller.md. The model cannot check these: an excessive delay or a lost safety margin
 * violates no rule. */
#include "tests/support/suite.h"
#include "tests/testbench/testbench.h"

enum { MAX_STROBES = 16 };

static lcd_ps get_max_time(lcd_ps a, lcd_ps b) {
    return a > b ? a : b;
}

/* Returns an upper bound on the duration of one transfer, including the bus turnaround. */
static lcd_ps get_max_transfer_time(const testbench *bench) {
    return get_max_time(testbench_get_clock_time(bench, 20), 8 * bench->ic.e_cycle);
}

/* Returns the maximum power-on delay of all IC tables. */
static lcd_ps get_power_on_delay(void) {
    lcd_ps wait = 0;
    lcd_ic ic;
    for (size_t i = 0; get_supported_ic(&controller_defaults, i, &ic); i++)
        wait = get_max_time(wait, ic.reset_power_on);
    return wait;
}

#define ASSERT_BETWEEN(bench, what, time, minimum, maximum)                                        \
    ck_assert_msg((time) >= (minimum) && (time) <= (maximum), "%s: %s is %s, expected %s to %s",   \
                  (bench)->session->name, what, lcd_describe_time(time).text,                      \
                  lcd_describe_time(minimum).text, lcd_describe_time(maximum).text)

/* Checks the recorded strobes of the reset by instruction, and returns their count. */
static size_t assert_reset_steps(const testbench *bench, const pin_change *writes,
                                 lcd_ps first_wait) {
    bool nibbles = bench->parameters.bus_width == 4;
    lcd_ps first_step_delay =
        get_max_time(bench->ic.reset_wait_1, 2 * testbench_get_execution_time(bench, true));
    lcd_ps step_delay =
        get_max_time(bench->ic.reset_wait_2, 2 * testbench_get_execution_time(bench, false));
    size_t step_count = nibbles ? 4 : 3;
    ASSERT_BETWEEN(bench, "the first wait", writes[0].time - bench->changes[0].time, first_wait,
                   first_wait * 17 / 16 + get_max_transfer_time(bench));
    ASSERT_BETWEEN(bench, "the second wait", writes[1].time - writes[0].time, first_step_delay,
                   first_step_delay * 5 / 4 + get_max_transfer_time(bench));
    for (size_t i = 0; i < step_count; i++) {
        ck_assert_uint_eq(writes[i].level, !nibbles ? testbench_get_function_set(bench)
                                           : i < 3  ? 0x30
                                                    : 0x20);
        if (i > 0)
            ASSERT_BETWEEN(bench, "a wait after a wake-up", writes[i + 1].time - writes[i].time,
                           step_delay, 2 * step_delay + get_max_transfer_time(bench));
    }
    return step_count;
}

static void assert_sequence(testbench *bench, lcd_ps first_wait, size_t byte_count) {
    const uint8_t bytes[] = {testbench_get_function_set(bench), 0x0C, 0x01, 0x06};
    size_t strobes_in_byte = (size_t)(8 / bench->parameters.bus_width);
    pin_change writes[MAX_STROBES] = {{0}};
    testbench_check(bench, "waking the module");
    size_t count = testbench_get_writes(bench, writes, MAX_STROBES);
    size_t next = assert_reset_steps(bench, writes, first_wait);
    ck_assert_uint_eq(count, next + byte_count * strobes_in_byte);
    for (size_t i = 0; i < byte_count; i++, next += strobes_in_byte) {
        int low_nibble = strobes_in_byte == 2 ? writes[next + 1].level >> 4 : 0;
        ck_assert_int_eq(writes[next].level | low_nibble, bytes[i]);
    }
}

START_TEST(test_init_and_resync_match_documented_sequence) {
    testbench *bench = testbench_open(get_controller(_i), (testbench_options){0});
    cosim_run_idle(&bench->sim, 0);
    testbench_start_recording(bench);
    assert_sequence(bench, get_power_on_delay(), 4);
    /* Recovery must not depend on the pin and register values that the last transfer left. */
    static const bus_command last[] = {
        {.byte = 0x02}, {.read = true}, {.rs = true, .read = true}, {.rs = true, .byte = 0xFF}};
    for (size_t i = 0; i < 2 * LCD_COUNT_OF(last); i++) {
        testbench_send_command(bench, 0x80);
        cosim_send_command(&bench->sim, last[i / 2]);
        testbench_check(bench, "before a recovery");
        testbench_start_recording(bench);
        if (i % 2 == 0) {
            testbench_resync(bench);
            assert_sequence(
                bench, testbench_get_execution_time(bench, true) - get_max_transfer_time(bench), 1);
        } else {
            testbench_reset(bench);
            assert_sequence(bench, get_power_on_delay(), 4);
        }
    }
    testbench_close(bench);
}

START_TEST(test_low_data_lines_carry_n_bit_on_4bit_bus) {
    testbench *bench = testbench_start(get_controller(_i), (testbench_options){0});
    testbench_send_text(bench, "\xFF");
    testbench_check(bench, "writing");
    if (bench->parameters.bus_width == 4)
        ck_assert_uint_eq(bench->sim.outputs.lcd_db_o & 0x0F,
                          testbench_get_function_set(bench) & 0x0F);
    testbench_close(bench);
}

/* Returns the time from the acceptance of `command` until cmd_ready is high again. */
static lcd_ps measure_command_time(testbench *bench, bus_command command) {
    testbench_check(bench, "before a command");
    lcd_ps start = testbench_get_time(bench);
    cosim_send_command(&bench->sim, command);
    testbench_check(bench, "timing a command");
    return testbench_get_time(bench) - start;
}

static lcd_ps get_max_command_time(const testbench *bench, bus_command command,
                                   bool uses_busy_flag) {
    lcd_op op = lcd_decode(command.rs, command.read, command.byte);
    /* 0x00 is not an instruction, so the core may apply either the short or the long delay. */
    lcd_ps nominal = op <= LCD_OP_HOME ? bench->ic.exec_long : lcd_ic_get_data_time(&bench->ic);
    lcd_ps execution = testbench_get_execution_time(bench, op <= LCD_OP_HOME);
    lcd_ps wait = execution + execution / 25;
    if (uses_busy_flag && op != LCD_OP_NONE)
        wait = get_max_time(lcd_scale_time(&bench->ic, nominal,
                                           lcd_session_get_config(bench->session)->fosc_hz),
                            bench->ic.bf_holdoff * 33 / 32) +
               2 * get_max_transfer_time(bench);
    else if (bench->parameters.poll_busy && !bench->sim.outputs.error)
        wait += bench->ic.bf_holdoff + get_max_transfer_time(bench);
    if (op == LCD_OP_READ_STATUS)
        wait = 0;
    if (command.read)
        wait += get_max_time(bench->ic.bf_holdoff - execution,
                             lcd_milliperiods_to_time(3000, bench->parameters.osc_khz * 1000)) *
                9 / 8;
    return wait + get_max_transfer_time(bench);
}

static void check_all_command_times(testbench *bench, bool uses_busy_flag) {
    const lcd_results *results = lcd_session_get_results(bench->session);
    bench->ignores_findings = true; /* some of the addresses are invalid */
    for (unsigned code = 0; code < 4 * 256; code++) {
        bus_command command = {.rs = code >> 8 & 1, .read = code >> 9 & 1, .byte = (uint8_t)code};
        if (code >> 5 == 1)
            command.byte = (uint8_t)((code & ~0x10U) | (testbench_get_function_set(bench) & 0x10));
        lcd_op op = lcd_decode(command.rs, command.read, command.byte);
        uint64_t before = results->transactions;
        lcd_ps time = measure_command_time(bench, command);
        ASSERT_BETWEEN(bench, lcd_op_get_name(op), time, 0,
                       get_max_command_time(bench, command, uses_busy_flag));
        bool polls =
            bench->parameters.poll_busy && !bench->sim.outputs.error && op != LCD_OP_READ_STATUS;
        ck_assert_int_eq(results->transactions - before > 1, polls);
    }
    ck_assert_uint_eq(lcd_results_count(results, LCD_ERROR), 0);
    ck_assert_uint_eq(results->rules[LCD_RULE_BUSY_MARGIN].count, 0);
    ck_assert_uint_eq(results->rules[LCD_RULE_BF_HOLDOFF].count, 0);
    testbench_close(bench);
}

START_TEST(test_command_times_are_within_upper_bounds) {
    controller_parameters parameters = get_controller(_i);
    /* An oscillator faster than OSC_KHZ shows whether polling shortens the delays. */
    check_all_command_times(
        testbench_start(parameters, (testbench_options){.fosc_hz = parameters.osc_khz * 1400}),
        parameters.poll_busy);
}

START_TEST(test_stuck_busy_flag_falls_back_to_timed_delays) {
    for (int high = 0; high <= 1; high++) {
        testbench *bench =
            testbench_open(get_controller(_i), (testbench_options){.error_allowed = high});
        cosim_hold_read_data(&bench->sim, (held_pins){LCD_BUSY_FLAG, high ? LCD_BUSY_FLAG : 0});
        testbench_check(bench, "starting up");
        check_all_command_times(bench, false);
    }
}

/* Reads the data register, and returns the time from the change of RS and R/W until E rises. */
static lcd_ps measure_read_setup(testbench *bench) {
    testbench_start_recording(bench);
    testbench_read(bench, true);
    size_t start = 0;
    while ((bench->changes[start].level & (LCD_RS | LCD_RW)) != (LCD_RS | LCD_RW))
        ck_assert_uint_lt(++start, bench->change_count);
    size_t rise = start;
    while (!(bench->changes[rise].level & LCD_E))
        ck_assert_uint_lt(++rise, bench->change_count);
    return bench->changes[rise].time - bench->changes[start].time;
}

START_TEST(test_read_setup_covers_twice_the_address_lag) {
    testbench *bench = testbench_start(get_controller(_i), (testbench_options){0});
    testbench_send_command(bench, 0x80);
    testbench_check(bench, "setting the address");
    lcd_ps setup = measure_read_setup(bench);
    lcd_ic ic;
    for (size_t i = 0; get_supported_ic(&bench->parameters, i, &ic); i++) {
        lcd_ps lag =
            lcd_milliperiods_to_time(ic.address_lag_milliperiods, bench->parameters.osc_khz * 1000);
        /* A phase lasts at least two clocks. */
        ck_assert_int_ge(setup, testbench_get_clock_time(bench, 4) + 2 * lag);
    }
    testbench_close(bench);
}

START_TEST(test_writes_after_timeout_wait_for_slowest_ic) {
    testbench *bench =
        testbench_open(get_controller(_i), (testbench_options){.error_allowed = true});
    cosim_hold_read_data(&bench->sim, (held_pins){LCD_BUSY_FLAG, LCD_BUSY_FLAG});
    testbench_check(bench, "timing out");
    static const bus_command commands[] = {{.rs = true, .byte = 'x'}, {.byte = 0x01}};
    size_t strobes_in_byte = (size_t)(8 / bench->parameters.bus_width);
    for (size_t i = 0; i < LCD_COUNT_OF(commands); i++) {
        pin_change writes[MAX_STROBES] = {{0}};
        testbench_start_recording(bench);
        cosim_send_command(&bench->sim, commands[i]);
        testbench_send_text(bench, "y");
        testbench_check(bench, "writing");
        ck_assert_uint_eq(testbench_get_writes(bench, writes, MAX_STROBES), 2 * strobes_in_byte);
        ck_assert_int_ge(writes[strobes_in_byte].time - writes[strobes_in_byte - 1].time,
                         testbench_get_execution_time(bench, !commands[i].rs));
    }
    testbench_close(bench);
}

START_TEST(test_polling_tolerates_51_percent_of_osc_khz) {
    controller_parameters parameters = get_controller(_i);
    testbench *bench =
        testbench_open(parameters, (testbench_options){.fosc_hz = parameters.osc_khz * 510});
    cosim_wait_until_idle(&bench->sim);
    /* Timed mode must fail at this oscillator frequency. */
    ck_assert_int_eq(bench->session->failures.count == 0, parameters.poll_busy);
    if (parameters.poll_busy) {
        testbench_show_text(bench, "slow");
        testbench_send_command(bench, 0x02);
        ck_assert_uint_eq(testbench_read(bench, true), 's');
    }
    testbench_free(bench);
}

START_TEST(test_error_rises_after_twice_clear_time) {
    testbench *bench =
        testbench_start(get_controller(_i), (testbench_options){.error_allowed = true});
    lcd_ps timeout = 2 * testbench_get_execution_time(bench, true);
    testbench_send_command(bench, 0x01);
    testbench_check(bench, "clearing");
    cosim_hold_read_data(&bench->sim, (held_pins){LCD_BUSY_FLAG, LCD_BUSY_FLAG});
    testbench_send_text(bench, "x");
    testbench_wait(bench, timeout);
    ck_assert(!bench->sim.outputs.error);
    lcd_ps latest = testbench_get_time(bench) + timeout / 32 + 4 * get_max_transfer_time(bench);
    while (!bench->sim.outputs.error && testbench_get_time(bench) < latest)
        cosim_run_idle(&bench->sim, 1);
    ck_assert_int_eq(bench->sim.outputs.error, bench->parameters.poll_busy);
    /* The last poll has completed when `error` rises. */
    testbench_start_recording(bench);
    testbench_check(bench, "timing out");
    ck_assert_uint_eq(bench->change_count, 1);
    testbench_close(bench);
}

/* Returns the clocks from a write to the start of the last poll, with BF stuck high for `stuck`
 * clocks, or -1 if `error` does not rise. */
static int64_t count_clocks_to_last_poll(controller_parameters parameters, int64_t stuck) {
    testbench *bench = testbench_start(parameters, (testbench_options){.error_allowed = true});
    cosim_hold_read_data(&bench->sim, (held_pins){LCD_BUSY_FLAG, LCD_BUSY_FLAG});
    testbench_send_text(bench, "x");
    lcd_ps latest = testbench_get_time(bench) + 3 * testbench_get_execution_time(bench, true);
    int64_t rises[2] = {0, 0};
    for (int64_t clock = 0; !bench->sim.outputs.error && testbench_get_time(bench) < latest;
         clock++) {
        bool was_high = bench->sim.outputs.lcd_e;
        if (clock == stuck)
            cosim_hold_read_data(&bench->sim, (held_pins){0, 0});
        cosim_run_idle(&bench->sim, 1);
        if (bench->sim.outputs.lcd_e && !was_high) {
            rises[1] = rises[0];
            rises[0] = clock;
        }
    }
    int64_t clocks = bench->sim.outputs.error ? rises[parameters.bus_width == 4] : -1;
    testbench_free(bench);
    return clocks;
}

START_TEST(test_ready_at_last_poll_raises_no_error) {
    int64_t last_poll = count_clocks_to_last_poll(get_controller(_i), INT64_MAX);
    ck_assert_int_eq(last_poll > 0, get_controller(_i).poll_busy);
    ck_assert_int_eq(count_clocks_to_last_poll(get_controller(_i), last_poll), -1);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH_CONTROLLER(tests, test_init_and_resync_match_documented_sequence);
    ADD_FOR_EACH_CONTROLLER(tests, test_low_data_lines_carry_n_bit_on_4bit_bus);
    ADD_FOR_EACH_CONTROLLER(tests, test_command_times_are_within_upper_bounds);
    ADD_FOR_EACH_CONTROLLER(tests, test_stuck_busy_flag_falls_back_to_timed_delays);
    ADD_FOR_EACH_CONTROLLER(tests, test_read_setup_covers_twice_the_address_lag);
    ADD_FOR_EACH_CONTROLLER(tests, test_writes_after_timeout_wait_for_slowest_ic);
    ADD_FOR_EACH_CONTROLLER(tests, test_polling_tolerates_51_percent_of_osc_khz);
    ADD_FOR_EACH_CONTROLLER(tests, test_error_rises_after_twice_clear_time);
    ADD_FOR_EACH_CONTROLLER(tests, test_ready_at_last_poll_raises_no_error);
}
