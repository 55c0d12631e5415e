/* Tests lcd_printf against the model and the reference formatter, with each format of
 * sim/frontends/bench.sv. */
#include "tests/frontends/reference_formatter.h"
#include "tests/testbench/testbench.h"

#include <stdlib.h>

/* The units that have a refresh interval. */
enum { REFRESHING_UNIT = 1, REFRESHING_GLYPH_UNIT = 10 };

static uint64_t values[MAX_ARGS];
static unsigned repaint_count;

/* Each repaint ends with a Set DDRAM Address for the first cell. */
static void count_repaint(const lcd_transaction *transaction) {
    repaint_count += transaction->op == LCD_OP_SET_DDRAM && transaction->byte == 0x80;
}

static void wait_for_repaint(void) {
    int64_t limit = bench.ticks + bench.parameters.clk_hz / 5;
    for (unsigned before = repaint_count; repaint_count == before; bench_tick())
        REQUIRE(bench.ticks < limit, "timeout: no repaint completed within 200 ms");
}

static void expect_values(void) {
    bench_expect_screen(format_reference(0, values).cells);
    expect_reference_glyphs();
    REQUIRE(bench_has_initial_modes(),
            "the entry mode, cursor or font differs from its initial value");
}

/* Waits for two repaints, because the current one may have sampled a field already. */
static void drive_and_expect_values(void) {
    drive_values(values);
    wait_for_repaint();
    wait_for_repaint();
    expect_values();
}

static void check_random_values(void) {
    for (size_t i = 0; i < MAX_ARGS; i++)
        values[i] = get_random_value();
    drive_and_expect_values();
}

static void start_unit(int unit) {
    bench_start(unit);
    bench.on_transaction = count_repaint;
    check_random_values();
}

/* Hints are ignored, because arbitrary character codes trigger hints about the text. */
static void expect_no_errors_or_warnings(void) {
    lcd_model_finish(&bench.lcd, bench_get_time());
    ck_assert_uint_eq(bench_count_findings(), 0);
}

static void check_value_in_all_fields(uint64_t value) {
    for (size_t i = 0; i < MAX_ARGS; i++)
        values[i] = value;
    drive_and_expect_values();
}

START_TEST(test_matches_reference_at_decimal_and_sign_boundaries) {
    start_unit(_i);
    uint64_t top = UINT64_C(1) << (bench.parameters.arg_bits - 1);
    for (uint64_t power = 1;; power *= 10) {
        check_value_in_all_fields(power - 1);
        check_value_in_all_fields(power);
        check_value_in_all_fields(1 - power);
        check_value_in_all_fields(-power);
        if (power > top / 5)
            break;
    }
    for (uint64_t value = top - 1; value != top + 2; value++)
        check_value_in_all_fields(value);
    expect_no_errors_or_warnings();
}

/* This covers every word of a choice and every length of a bar. */
START_TEST(test_matches_reference_for_small_values) {
    start_unit(_i);
    for (uint64_t value = 0; value <= 5 * bench.parameters.columns + 1;
         value += value > 21 && !is_thorough() ? 13 : 1)
        check_value_in_all_fields(value);
    for (unsigned bit = 0; bit < bench.parameters.arg_bits; bit++)
        check_value_in_all_fields(UINT64_C(1) << bit);
    expect_no_errors_or_warnings();
}

START_TEST(test_matches_reference_for_random_values) {
    start_unit(_i);
    for (int round = 0; round < (is_thorough() ? 2000 : 20); round++)
        check_random_values();
    expect_no_errors_or_warnings();
}

static uint64_t candidates[2][MAX_ARGS];

static void drive_random_candidates(void) {
    uint32_t selection = bench_get_random(1U << MAX_ARGS);
    for (size_t i = 0; i < MAX_ARGS; i++)
        bench_set_arg(i, candidates[selection >> i & 1][i]);
}

/* Returns a bit per field that selects which candidate it shows, or -1 if a field shows neither. */
static int find_shown_candidates(void) {
    for (int selection = 0; selection < 1 << format_reference(0, values).field_count; selection++) {
        for (size_t i = 0; i < MAX_ARGS; i++)
            values[i] = candidates[selection >> i & 1][i];
        if (bench_screen_equals(format_reference(0, values).cells))
            return selection;
    }
    return -1;
}

START_TEST(test_changing_value_is_sampled_atomically) {
    start_unit(_i);
    for (size_t i = 0; i < MAX_ARGS; i++) {
        candidates[0][i] = get_random_value();
        candidates[1][i] = ~candidates[0][i] - bench_get_random(2) * UINT64_C(0x1234);
    }
    bench.on_tick = drive_random_candidates;
    wait_for_repaint();
    int all_selections = 0;
    for (int pass = 0; pass < 12; pass++) {
        wait_for_repaint();
        int selection = find_shown_candidates();
        REQUIRE(selection >= 0, "a field mixes two values");
        all_selections |= selection;
    }
    ck_assert(all_selections != 0 || format_reference(0, values).field_count == 0);
    expect_no_errors_or_warnings();
}

START_TEST(test_reset_reinitializes_and_repaints) {
    start_unit(_i);
    for (uint64_t resets = 1; resets <= 3; resets++) {
        bench_run(bench_get_random(3000) * LCD_US);
        uint64_t clears = bench.ops[LCD_OP_CLEAR];
        bench_pulse_input(&bench.in->rst);
        bench_run(45 * LCD_MS);
        wait_for_repaint();
        expect_values();
        ck_assert_uint_gt(bench.ops[LCD_OP_CLEAR], clears);
    }
}

START_TEST(test_refresh_interval_matches_heal_ms) {
    start_unit(_i);
    lcd_ps last_home = 0;
    for (int pass = 0; pass < 30 || (bench.parameters.heal_ms > 0 && bench.ops[LCD_OP_HOME] < 3);
         pass++) {
        uint64_t homes = bench.ops[LCD_OP_HOME];
        lcd_ps start_time = bench_get_time();
        wait_for_repaint();
        expect_values();
        if (bench.ops[LCD_OP_HOME] == homes)
            continue;
        /* A refresh takes about 8 ms up to its Home instruction; Home and one repaint take 3 ms
         * more. */
        lcd_ps interval_ms = (start_time - last_home) / LCD_MS - 10;
        REQUIRE(last_home == 0 || llabs(interval_ms - bench.parameters.heal_ms) <= 2,
                "the refresh interval differs from HEAL_MS by more than 2 ms");
        last_home = start_time;
    }
    ck_assert_int_eq(last_home > 0, bench.parameters.heal_ms > 0);
    ck_assert_uint_eq(bench.ops[LCD_OP_CLEAR], 1);
    expect_no_errors_or_warnings();
}

/* With misaligned nibbles the LCD decodes arbitrary instructions, so wait for a fixed time. */
static void expect_recovery(void) {
    bench_run((2 * bench.parameters.heal_ms + 35) * LCD_MS);
    uint64_t findings = bench_count_findings();
    check_random_values();
    REQUIRE(bench_count_findings() == findings, "a finding occurred after the refresh");
}

START_TEST(test_refresh_recovers_from_corruption) {
    start_unit(_i);
    for (int kind = 0; kind < BENCH_CORRUPTION_COUNT; kind++) {
        bench_inject_corruption(kind);
        expect_recovery();
        bench_run(bench_get_random(20000) * LCD_US);
        bench_inject_strobe(bench_get_random(2), (uint8_t)bench_get_random(256));
        expect_recovery();
    }
}

void add_tests(TCase *tests) {
    const TTest *all[] = {test_matches_reference_at_decimal_and_sign_boundaries,
                          test_matches_reference_for_random_values,
                          test_changing_value_is_sampled_atomically,
                          test_reset_reinitializes_and_repaints, nullptr};
    bench_add_tests(tests, "printf", all);
    add_sliced_loop_test(tests, test_matches_reference_for_small_values, REFRESHING_GLYPH_UNIT,
                         REFRESHING_GLYPH_UNIT + 4);
    add_sliced_loop_test(tests, test_refresh_interval_matches_heal_ms, 0, REFRESHING_UNIT + 1);
    const TTest *recovery[] = {test_refresh_recovers_from_corruption, nullptr};
    bench_add_for_units(tests, recovery, REFRESHING_UNIT, REFRESHING_UNIT + 1);
    bench_add_for_units(tests, recovery, REFRESHING_GLYPH_UNIT, REFRESHING_GLYPH_UNIT + 1);
}
