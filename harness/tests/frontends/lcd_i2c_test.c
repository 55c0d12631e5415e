/* Tests lcd_i2c against the model's backpack, alone and with each front end. */
#include "session/backpack/backpack.h"
#include "tests/frontends/i2c_bus.h"
#include "tests/testbench/testbench.h"

/* Unit indexes in sim/frontends/bench.sv. The first two have slow clocks, for long-running
 * tests. */
enum { SLOW_UNITS = 2, TEXT = 4, TERM, PRINTF, PANEL };
enum { DATA = 0x100, BITS_IN_COMMAND = 6 * 9 };

static void start_unit(int unit) {
    i2c_start(unit);
    i2c_connect_backpack((size_t)unit);
    i2c_run_until_idle();
}

static void write_and_expect(const char *text) {
    i2c_write(0, "\x01");
    i2c_write(DATA, text);
    i2c_run_until_idle();
    i2c_expect_text(text);
    REQUIRE(!bench.out->error, "error is high");
}

static void run_scl_pulses(uint64_t count) {
    int64_t limit = bench.ticks + bench.parameters.clk_hz;
    for (uint64_t end = i2c.clocks + count; i2c.clocks < end; i2c_tick())
        REQUIRE(bench.ticks < limit, "SCL has stopped");
}

START_TEST(test_init_and_writes_meet_bus_and_ic_limits) {
    start_unit(_i);
    const lcd_core *core = lcd_session_get_core(i2c.session, 0);
    ck_assert(core->display_on && core->increment &&
              core->two_lines == (bench.parameters.rows == 2));
    write_and_expect("Hello,");
    i2c_write(0, "\x02");
    i2c_write(DATA, "Z\xFF%~");
    i2c_write(0, "\x81");
    i2c_write(DATA, "ero");
    i2c_run_until_idle();
    i2c_expect_text("Zeroo,");

    /* Each half period is rounded up, and the SCL synchronizer adds two clocks. */
    lcd_ps period = LCD_S / bench.parameters.scl_hz;
    ck_assert_int_ge(i2c.shortest_period, period);
    ck_assert_int_le(i2c.shortest_period, period + lcd_tick_to_time(5, bench.parameters.clk_hz));
    i2c_expect_no_findings(0);
}

START_TEST(test_supports_clock_stretching) {
    start_unit(_i);
    i2c.max_stretch = 3 * bench.parameters.clk_hz / bench.parameters.scl_hz;
    write_and_expect("stretched");
    i2c_expect_no_findings(0);
}

START_TEST(test_backlight_follows_input_with_or_without_commands) {
    start_unit(_i);
    for (uint32_t round = 0; round < 4; round++) {
        uint64_t strobes = lcd_session_get_results(i2c.session)->strobes;
        bench.in->backlight = round & 1;
        if (round >= 2)
            i2c_write(DATA, "x");
        i2c_run(LCD_MS);
        ck_assert_int_eq(lcd_backpack_get_state(i2c.session).backlight_on, round & 1);
        ck_assert_uint_eq(lcd_session_get_results(i2c.session)->strobes - strobes, round & 2);
    }
    uint64_t clocks = i2c.clocks;
    i2c_run(LCD_MS);
    ck_assert(i2c.clocks == clocks && i2c.levels == (LCD_SCL | LCD_SDA));
    i2c_expect_no_findings(0);
}

START_TEST(test_resync_preserves_text_and_sends_five_steps) {
    start_unit(_i);
    write_and_expect("keep");
    uint64_t strobes = lcd_session_get_results(i2c.session)->strobes;
    i2c_pulse_input(&bench.in->resync);
    i2c_write(DATA, "s");
    i2c_run_until_idle();
    i2c_expect_text("keeps");
    ck_assert_uint_eq(lcd_session_get_results(i2c.session)->strobes - strobes, 4 + 2 + 2);
    i2c_expect_no_findings(0);
}

START_TEST(test_missing_backpack_raises_error_and_retries) {
    i2c_start(_i);
    i2c_run(60 * LCD_MS);
    ck_assert(bench.out->error && bench.out->busy);
    run_scl_pulses(bench_get_random(20));
    i2c_connect_backpack((size_t)_i);
    write_and_expect("late");
    i2c_expect_no_findings(0);
}

START_TEST(test_nack_at_any_byte_neither_drops_nor_duplicates_commands) {
    static const char text[] = "abcdef";
    start_unit(_i);
    for (size_t byte = 0; byte < BITS_IN_COMMAND / 9; byte++) {
        i2c_write(DATA, (char[]){text[byte], '\0'});
        run_scl_pulses(9 * byte + 5);
        i2c.drops_acks = true;
        run_scl_pulses(6);
        ck_assert(bench.out->error);
        i2c.drops_acks = false;
        i2c_run_until_idle();
        ck_assert(!bench.out->error);
    }
    i2c_expect_text(text);
    i2c_expect_no_findings(0);
}

/* A reset may truncate an SCL pulse and a command. Each reset also clears the screen. */
START_TEST(test_recovers_from_reset_at_any_bit) {
    int stuck_sda_count = 0;
    start_unit(_i);
    for (uint64_t bit = 0; bit < BITS_IN_COMMAND; bit += is_thorough() ? 1 : 4) {
        i2c_write(0, "\x02");
        run_scl_pulses(bit);
        i2c_run(i2c.shortest_period * (3 + bench_get_random(2) * 4) / 4 - (bit % 3 ? 0 : LCD_US));
        i2c_pulse_input(&bench.in->rst);
        ck_assert_uint_eq(bench.out->pins, 0);
        stuck_sda_count += !(i2c.levels & LCD_SDA);
        i2c_write(DATA, "ok");
        i2c_run_until_idle();
        i2c_expect_text("ok");
    }
    ck_assert_int_gt(stuck_sda_count, 0);
    i2c_expect_no_findings(LCD_RULE_BIT(LCD_RULE_I2C_TIMING) | LCD_RULE_BIT(LCD_RULE_FLICKER));
}

START_TEST(test_clocks_scl_until_sda_is_released) {
    i2c_start(_i);
    i2c.held_low = LCD_SDA;
    i2c_connect_backpack((size_t)_i);
    run_scl_pulses(8);
    while (i2c.levels & LCD_SCL)
        i2c_tick();
    ck_assert(!bench.out->error);
    i2c.held_low = 0;
    write_and_expect("freed");
    i2c_expect_no_findings(0);
}

START_TEST(test_line_stuck_low_raises_error) {
    for (uint32_t line = LCD_SCL; line <= LCD_SDA; line <<= 1) {
        i2c_start(_i);
        i2c.held_low = (uint16_t)line;
        i2c_connect_backpack((size_t)_i);
        i2c_run(39 * LCD_MS);
        ck_assert(!bench.out->error);
        i2c_run(4 * LCD_MS);
        ck_assert(bench.out->error);
        i2c.held_low = 0;
        write_and_expect("back");
        i2c_disconnect_backpack();
    }
}

/* Front ends on a backpack */

static void write_and_expect_answer(int unit) {
    static const char text[] = "The answer: -42";
    bench_set_arg(0, (uint64_t)-42);
    if (unit == TERM)
        i2c_write(0, text);
    /* The TEXT parameter supplies the first word. */
    for (uint32_t cell = 3; unit == TEXT && text[cell]; cell++) {
        bench.in->write_address = cell;
        i2c_write(0, (char[]){text[cell], '\0'});
    }
    i2c_run(unit >= PRINTF ? 100 * LCD_MS : 0);
    i2c_run_until_idle();
    i2c_expect_text(text);
}

START_TEST(test_front_end_restores_text_after_power_loss) {
    start_unit(_i);
    i2c_run(55 * LCD_MS);
    write_and_expect_answer(_i);
    i2c_expect_no_findings(0);

    /* Without a periodic refresh, a buffered front end detects the disconnection only on its
     * next write. */
    if (_i < PRINTF)
        i2c_pulse_input(&bench.in->resync);
    i2c_run((_i == PANEL ? 150 : 20) * LCD_MS);
    ck_assert(bench.out->error);
    i2c_connect_backpack((size_t)_i);
    i2c_run(_i >= PRINTF ? 300 * LCD_MS : 0);
    i2c_run_until_idle();
    i2c_expect_text("The answer: -42");
    ck_assert_int_eq(lcd_session_get_core(i2c.session, 0)->two_lines, _i != TERM);
    i2c_disconnect_backpack();
}

START_TEST(test_panel_shows_cursor_on_its_field) {
    start_unit(PANEL);
    bench_set_arg(0, 42);
    i2c_run(135 * LCD_MS);
    i2c_expect_text("The answer: 42");
    const lcd_core *core = lcd_session_get_core(i2c.session, 0);
    ck_assert(core->blink_on && !core->cursor_on && !core->in_cgram);
    ck_assert_uint_eq(core->address, strlen("The answer: 4"));
    i2c_expect_no_findings(0);
}

START_TEST(test_bus_error_triggers_refresh) {
    start_unit(_i);
    i2c_disconnect_backpack();
    bench.in->write_address = 0;
    i2c_write(0, "t");
    i2c_run(LCD_MS);
    i2c_connect_backpack((size_t)_i);
    i2c_run_until_idle();
    i2c_expect_text(_i == TEXT ? "the" : "t");
    i2c_disconnect_backpack();
}

void add_tests(TCase *tests) {
    const TTest *all_rate_tests[] = {test_init_and_writes_meet_bus_and_ic_limits,
                                     test_supports_clock_stretching,
                                     test_backlight_follows_input_with_or_without_commands,
                                     test_resync_preserves_text_and_sends_five_steps, nullptr};
    const TTest *slow_tests[] = {test_missing_backpack_raises_error_and_retries,
                                 test_nack_at_any_byte_neither_drops_nor_duplicates_commands,
                                 test_recovers_from_reset_at_any_bit,
                                 test_clocks_scl_until_sda_is_released,
                                 test_line_stuck_low_raises_error,
                                 nullptr};
    bench_add_tests(tests, "i2c", (const TTest *[]){nullptr});
    bench_add_for_units(tests, all_rate_tests, 0, TEXT);
    bench_add_for_units(tests, slow_tests, 0, is_thorough() ? TEXT : SLOW_UNITS);
    tcase_add_loop_test(tests, test_front_end_restores_text_after_power_loss, TEXT, PANEL + 1);
    tcase_add_loop_test(tests, test_bus_error_triggers_refresh, TEXT, TERM + 1);
    tcase_add_test(tests, test_panel_shows_cursor_on_its_field);
}
