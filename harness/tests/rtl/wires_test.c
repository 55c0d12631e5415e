/* Tests lcd_ctrl with skewed and stuck wires, and tests its bus turnaround time. */
#include "tests/support/rng.h"
#include "tests/support/suite.h"
#include "tests/testbench/testbench.h"

enum { E_WIRE = 10, RS_WIRE = 8 };

/* Toggles every pin in both directions, with each transfer type before and after a read. */
static void toggle_all_pins(testbench *bench) {
    /* Real skew is constant, so wait first: changing it must not shorten the previous delay. */
    testbench_wait(bench, 2 * bench->parameters.margin_ns * LCD_NS);
    testbench_send_command(bench, 0x80);
    testbench_send_text(bench, "\x0F\xF0");
    ck_assert_uint_eq(testbench_read(bench, false), 0x02);
    testbench_send_command(bench, 0x80);
    ck_assert_uint_eq(testbench_read(bench, true), 0x0F);
    ck_assert_uint_eq(testbench_read(bench, true), 0xF0);
    testbench_send_text(bench, "\x5A");
    testbench_check(bench, "exercising the pins");
}

/* Delays every wire by `return_delay`, and those in the mask `late` by a further MARGIN_NS. */
static void set_wire_skew(testbench *bench, unsigned late, lcd_ps return_delay) {
    for (unsigned wire = 0; wire < WIRE_COUNT; wire++)
        bench->sim.wires.delay[wire] =
            return_delay + (late >> wire & 1) * bench->parameters.margin_ns * LCD_NS;
}

static void sweep_wire_skews(testbench *bench) {
    lcd_ps margin = bench->parameters.margin_ns * LCD_NS;
    for (unsigned wire = 0; wire < WIRE_COUNT; wire++) {
        set_wire_skew(bench, 1U << wire, margin);
        toggle_all_pins(bench);
        set_wire_skew(bench, ~(1U << wire), 0);
        toggle_all_pins(bench);
    }
    for (unsigned round = 0; round < get_round_count(8, 24); round++) {
        rng generator = rng_create_for_round(round);
        for (unsigned wire = 0; wire < WIRE_COUNT; wire++)
            bench->sim.wires.delay[wire] = rng_next_below(&generator, (unsigned)margin + 1);
        toggle_all_pins(bench);
    }
}

START_TEST(test_tolerates_margin_skew_on_any_pin) {
    controller_parameters parameters = get_controller(_i);
    lcd_ic ic;
    for (size_t i = 0; get_supported_ic(&parameters, i, &ic); i++) {
        testbench *bench = testbench_open(parameters, (testbench_options){.ic = &ic});
        set_wire_skew(bench, 1U << E_WIRE, 0);
        testbench_check(bench, "starting up with E late");
        sweep_wire_skews(bench);
        set_wire_skew(bench, ~(1U << E_WIRE), 0);
        testbench_resync(bench);
        testbench_close(bench);
    }
}

START_TEST(test_excessive_skew_is_detected) {
    testbench *bench = testbench_start(get_controller(_i), (testbench_options){0});
    /* The RS delay moves its transition into the E-high phase. */
    testbench_start_recording(bench);
    testbench_send_command(bench, 0x87);
    testbench_check(bench, "timing a strobe");
    pin_change fall;
    ck_assert_uint_gt(testbench_get_writes(bench, &fall, 1), 0);
    bench->sim.wires.delay[RS_WIRE] = (fall.time - bench->changes[0].time) * 7 / 8;
    testbench_send_text(bench, "x");
    cosim_wait_until_idle(&bench->sim);
    ck_assert_uint_gt(lcd_session_get_results(bench->session)->rules[LCD_RULE_ADDR_SETUP].count, 0);
    testbench_free(bench);
}

START_TEST(test_bus_turnaround_lasts_one_e_cycle) {
    static const bus_command kinds[] = {
        {.byte = 0x14}, {.rs = true, .byte = 'x'}, {.read = true}, {.rs = true, .read = true}};
    testbench *bench = testbench_start(get_controller(_i), (testbench_options){0});
    for (size_t read = 2; read < LCD_COUNT_OF(kinds); read++) {
        for (size_t next = 0; next < LCD_COUNT_OF(kinds); next++) {
            testbench_send_command(bench, 0x80);
            cosim_send_command(&bench->sim, kinds[read]);
            cosim_send_command(&bench->sim, kinds[next]);
        }
    }
    testbench_check(bench, "turning round");
    ck_assert_int_ge(bench->monitor->shortest_turn, bench->ic.e_cycle);
    ck_assert_int_ne(bench->monitor->shortest_turn, LCD_NEVER);
    ck_assert_ptr_null(lcd_results_get_undecided_reason(lcd_session_get_results(bench->session),
                                                        LCD_RULE_CONTENTION));
    testbench_close(bench);
}

/* The LCD runs at OSC_KHZ, so a delay that a false BF shortened would raise a `busy` finding. */
static void run_with_stuck_read_data(testbench *bench, uint8_t level) {
    testbench_show_text(bench, "stuck");
    testbench_send_command(bench, 0x01);
    testbench_show_text(bench, "still");
    ck_assert_uint_eq(testbench_read(bench, false), level);
    testbench_send_command(bench, 0x02);
    ck_assert_uint_eq(testbench_read(bench, true), level);
    testbench_resync(bench);
    testbench_show_text(bench, "again");
}

START_TEST(test_db_stuck_low_does_not_shorten_delays) {
    testbench *bench = testbench_open(get_controller(_i), (testbench_options){0});
    cosim_hold_read_data(&bench->sim, (held_pins){LCD_DB, 0x00});
    run_with_stuck_read_data(bench, 0x00);
    testbench_close(bench);
}

START_TEST(test_db_stuck_high_raises_error_and_falls_back_to_timed_mode) {
    testbench *bench =
        testbench_open(get_controller(_i), (testbench_options){.error_allowed = true});
    cosim_hold_read_data(&bench->sim, (held_pins){LCD_DB, 0xFF});
    run_with_stuck_read_data(bench, 0xFF);
    cosim_hold_read_data(&bench->sim, (held_pins){0});
    uint64_t before = lcd_session_get_results(bench->session)->transactions;
    testbench_show_text(bench, "free");
    ck_assert_uint_eq(lcd_session_get_results(bench->session)->transactions - before, 5);
    ck_assert_int_eq(bench->sim.outputs.error, bench->parameters.poll_busy);

    testbench_reset(bench);
    ck_assert(!bench->sim.outputs.error);
    testbench_show_text(bench, "reset");
    ck_assert(!bench->sim.outputs.error);
    testbench_close(bench);
}

START_TEST(test_shorted_db_does_not_hang_and_reset_recovers) {
    testbench *bench =
        testbench_start(get_controller(_i), (testbench_options){.error_allowed = true});
    for (uint16_t level = 0x00; level <= 0xFF; level += 0xFF) {
        bench->ignores_findings = true;
        scoreboard_suspend_checks(bench->sim.board);
        cosim_hold_pins(&bench->sim, (held_pins){LCD_DB, level});
        cosim_hold_read_data(&bench->sim, (held_pins){LCD_DB, level});
        testbench_send_text(bench, "lost");
        ck_assert_uint_eq(testbench_read(bench, false), level);
        ck_assert_uint_eq(lcd_session_get_core(bench->session, 0)->last_written, level);
        cosim_hold_pins(&bench->sim, (held_pins){0});
        cosim_hold_read_data(&bench->sim, (held_pins){0});
        testbench_reset(bench);
        testbench_show_text(bench, "reset");
    }
    testbench_close(bench);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH_CONTROLLER(tests, test_bus_turnaround_lasts_one_e_cycle);
    ADD_FOR_EACH_CONTROLLER(tests, test_db_stuck_low_does_not_shorten_delays);
    ADD_FOR_EACH_CONTROLLER(tests, test_db_stuck_high_raises_error_and_falls_back_to_timed_mode);
    ADD_FOR_EACH_CONTROLLER(tests, test_tolerates_margin_skew_on_any_pin);
    ADD_FOR_EACH_CONTROLLER(tests, test_shorted_db_does_not_hang_and_reset_recovers);
    tcase_add_test(tests, test_excessive_skew_is_detected);
}
