/* Tests lcd_panel's pages and cursor against the model and the reference formatter. */
#include "tables/tables.h"
#include "tests/frontends/reference_formatter.h"
#include "tests/testbench/testbench.h"

enum { BLINK = 1, UNDERLINE = 2, REFRESHING_UNIT = 1 };
/* Longer than two repaints of 80 cells in polled mode. */
constexpr lcd_ps REPAINT_TIME = 22 * LCD_MS;
/* The documented maximum delay of a changed value while the cursor is visible. */
constexpr lcd_ps MAX_HOLD_TIME = 160 * LCD_MS;

static uint64_t values[MAX_ARGS];

static reference_screen get_expected_screen(void) {
    return format_reference(bench.in->page, values);
}

static unsigned get_cursor_mode(void) {
    return (bench.lcd.chip.core.cursor_on ? UNDERLINE : 0U) |
           (bench.lcd.chip.core.blink_on ? BLINK : 0U);
}

/* Returns the datasheet's DDRAM address of `cell`, a row-major index. */
static uint32_t get_cell_address(int cell) {
    uint32_t length = bench.parameters.columns >> bench.parameters.split;
    uint32_t segment = (uint32_t)cell / length;
    return segment % 2 * 0x40 + segment / 2 * length + (uint32_t)cell % length;
}

static void expect_panel(void) {
    /* A periodic refresh hides the cursor, so wait for the end of one that is in progress. */
    reference_screen screen = get_expected_screen();
    uint32_t field = bench.in->cursor_field;
    int cell = field < screen.field_count ? screen.last_cells[field] : NO_CELL;
    unsigned mode = cell == NO_CELL ? 0 : bench.in->cursor_mode;
    for (lcd_ps end = bench_get_time() + REPAINT_TIME; bench.parameters.heal_ms > 0; bench_tick())
        if (bench_get_time() > end ||
            (get_cursor_mode() == mode && bench_screen_equals(screen.cells)))
            break;
    bench_expect_screen(screen.cells);
    expect_reference_glyphs();
    ck_assert_uint_eq(get_cursor_mode(), mode);
    if (mode != 0) {
        ck_assert(!bench.lcd.chip.core.in_cgram);
        ck_assert_uint_eq(bench.lcd.chip.core.address, get_cell_address(cell));
    }
}

static void randomize_values(void) {
    for (size_t i = 0; i < MAX_ARGS; i++)
        values[i] = get_random_value();
    drive_values(values);
}

static void run_initialization(void) {
    randomize_values();
    bench_run(55 * LCD_MS + REPAINT_TIME);
    expect_panel();
}

static void start_unit(int unit) {
    bench_start(unit);
    run_initialization();
}

/* Shows the page of `field`, with the cursor on that field in `mode`. */
static void select_field(uint32_t field, uint32_t mode) {
    for (bench.in->page = 0; get_expected_screen().last_cells[field] == NO_CELL;)
        bench.in->page++;
    bench.in->cursor_field = field;
    bench.in->cursor_mode = mode;
    bench_run(REPAINT_TIME);
    expect_panel();
}

static uint32_t get_field_count(void) {
    return (uint32_t)get_expected_screen().field_count;
}

START_TEST(test_each_page_matches_reference_and_other_pages_are_blank) {
    start_unit(_i);
    uint32_t page_count = get_expected_screen().page_count;
    for (uint32_t round = 0; round < get_round_count(16, 1000); round++) {
        bench.in->page = round == 0 ? 0x80 : round % (page_count + 1);
        randomize_values();
        bench_run(REPAINT_TIME);
        expect_panel();
    }
    ck_assert_uint_eq(bench_count_findings(), 0);
}

static void randomize_page(void) {
    bench.in->page = bench_get_random(get_expected_screen().page_count);
}

static uint32_t painted_pages;

/* Display On is sent only between repaints. */
static void expect_single_page(const lcd_transaction *transaction) {
    if (transaction->op != LCD_OP_DISPLAY)
        return;
    uint32_t page = 0;
    while (!bench_screen_equals(format_reference(page, values).cells))
        REQUIRE(++page < get_expected_screen().page_count, "the screen matches no single page");
    painted_pages |= 1U << page;
}

START_TEST(test_page_that_changes_during_repaint_is_not_mixed) {
    start_unit(_i);
    painted_pages = 0;
    bench.on_transaction = expect_single_page;
    for (int change = 0; change < 4000; change++) {
        randomize_page();
        bench_run(50 * LCD_US);
    }
    ck_assert_uint_eq(painted_pages, (1U << get_expected_screen().page_count) - 1);
}

START_TEST(test_cursor_is_on_last_cell_of_each_field_and_hidden_elsewhere) {
    start_unit(_i);
    for (uint32_t field = 0; field < get_field_count(); field++) {
        randomize_values();
        select_field(field, 1 + field % 3);
        bench.in->page++;
        bench_run(REPAINT_TIME);
        expect_panel();
    }
    select_field(0, 0);
    select_field(0, BLINK);
    bench.in->cursor_field = 0x80;
    bench_run(REPAINT_TIME);
    expect_panel();
    ck_assert_uint_eq(bench_count_findings(), 0);
}

START_TEST(test_cursor_stays_on_field_while_values_change_on_every_clock) {
    start_unit(_i);
    /* 0 and 1 have the same length in every field, so the cursor's cell is constant. */
    memset(values, 0, sizeof values);
    drive_values(values);
    select_field(0, BLINK | UNDERLINE);
    uint32_t address = bench.lcd.chip.core.address;
    uint64_t writes = bench.ops[LCD_OP_WRITE_DATA];
    uint32_t clocks = bench.parameters.clk_hz / 2;
    uint32_t visible_clocks = 0;
    for (uint32_t clock = 0; clock < clocks; clock++) {
        bench_set_arg(clock % get_field_count(), bench_get_random(2));
        bench_tick();
        visible_clocks += get_cursor_mode() != 0;
        REQUIRE(get_cursor_mode() == 0 || bench.lcd.chip.core.address == address,
                "the cursor is visible at address 0x%02x, expected 0x%02x",
                bench.lcd.chip.core.address, address);
    }
    ck_assert_uint_ge(visible_clocks, clocks / 10 * 9);
    ck_assert_uint_ge(bench.ops[LCD_OP_WRITE_DATA] - writes,
                      UINT64_C(3) * bench.parameters.columns * bench.parameters.rows);
}

START_TEST(test_bus_is_idle_until_a_shown_value_changes) {
    start_unit(_i);
    select_field(0, BLINK);
    uint64_t strobes = bench.lcd.results.strobes;
    reference_screen screen = get_expected_screen();
    for (size_t field = 0; field < screen.field_count; field++)
        values[field] ^= screen.last_cells[field] == NO_CELL;
    drive_values(values);
    bench_run(MAX_HOLD_TIME);
    ck_assert_uint_eq(bench.lcd.results.strobes, strobes);

    values[0] ^= 1;
    drive_values(values);
    bench_run(REPAINT_TIME);
    expect_panel();
}

START_TEST(test_value_that_reverts_during_repaint_is_repainted) {
    start_unit(_i);
    bench.in->cursor_mode = BLINK;
    bench_run(REPAINT_TIME);
    /* The mode change starts a repaint, which captures the values in its first 250 us. */
    bench.in->cursor_mode = UNDERLINE;
    bench_run(250 * LCD_US);
    for (size_t i = 0; i < MAX_ARGS; i++)
        bench_set_arg(i, ~values[i]);
    bench_run(REPAINT_TIME / 2);
    drive_values(values);
    bench_run(MAX_HOLD_TIME + REPAINT_TIME);
    expect_panel();
}

START_TEST(test_reset_restores_page_glyphs_and_cursor) {
    start_unit(_i);
    select_field(get_field_count() - 1, UNDERLINE);
    bench_inject_corruption(BENCH_CORRUPTION_COUNT - 1);
    bench_pulse_input(&bench.in->rst);
    run_initialization();
}

START_TEST(test_refresh_restores_page_glyphs_and_cursor) {
    start_unit(_i);
    select_field(1, BLINK);
    lcd_ps recovery_time = 2 * (bench.parameters.heal_ms * LCD_MS + REPAINT_TIME);
    for (int kind = 0; kind < BENCH_CORRUPTION_COUNT; kind++) {
        bench_inject_corruption(kind);
        bench_run(bench_get_random(40000) * LCD_US);
        bench_inject_strobe(bench_get_random(2), (uint8_t)bench_get_random(256));
        bench_run(recovery_time);
        expect_panel();
    }
}

/* The conformance matrix of the formatter: each unit, IC and oscillator limit. */
START_TEST(test_conforms_on_each_ic_and_oscillator) {
    bench_start(_i);
    lcd_module module = {.glass = bench.lcd.config.glass};
    for (size_t run = (size_t)_i; run < (size_t)_i + (is_thorough() ? 3 * lcd_get_ic_count() : 2);
         run++) {
        ASSERT_OK(lcd_get_builtin_ic(run % lcd_get_ic_count(), &module.ic, &error));
        lcd_ic *ic = &module.ic;
        /* The bench runs the oscillator at fosc_min_hz. */
        ic->fosc_min_hz = (int64_t[]){ic->fosc_max_hz, ic->fosc_hz,
                                      ic->fosc_min_hz}[run / lcd_get_ic_count() % 3];
        bench_start_with_module(_i, &module);
        run_initialization();
        for (uint32_t field = 0; field < get_field_count(); field += is_thorough() ? 1 : 4) {
            randomize_values();
            select_field(field, BLINK);
        }
        ck_assert_uint_eq(bench_count_findings(), 0);
    }
}

void add_tests(TCase *tests) {
    const TTest *all_units[] = {test_each_page_matches_reference_and_other_pages_are_blank,
                                test_page_that_changes_during_repaint_is_not_mixed,
                                test_cursor_is_on_last_cell_of_each_field_and_hidden_elsewhere,
                                test_reset_restores_page_glyphs_and_cursor,
                                test_conforms_on_each_ic_and_oscillator,
                                nullptr};
    const TTest *without_refresh[] = {test_cursor_stays_on_field_while_values_change_on_every_clock,
                                      test_bus_is_idle_until_a_shown_value_changes,
                                      test_value_that_reverts_during_repaint_is_repainted, nullptr};
    bench_add_tests(tests, "panel", all_units);
    bench_add_for_units(tests, without_refresh, 0, REFRESHING_UNIT);
    bench_add_for_units(tests, without_refresh, REFRESHING_UNIT + 1, REFRESHING_UNIT + 3);
    tcase_add_loop_test(tests, test_refresh_restores_page_glyphs_and_cursor, REFRESHING_UNIT,
                        REFRESHING_UNIT + 1);
}
