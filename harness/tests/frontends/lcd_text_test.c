/* Tests lcd_text against the model, in every geometry of sim/frontends/bench.sv. */
#include "tests/frontends/bench.h"

enum { GLYPHS = 128, GLYPH_DOTS = 0x1F };

/* Expected contents of the screen buffer. */
static uint8_t buffer[256];

static uint32_t get_cell_count(void) {
    return bench.parameters.columns * bench.parameters.rows;
}

static void write_buffer(uint32_t address, uint32_t value) {
    bench.in->write_address = address;
    bench.in->data = value;
    bench_pulse_input(&bench.in->write_valid);
    buffer[address] = (uint8_t)(address < GLYPHS ? value : value & GLYPH_DOTS);
}

static uint32_t get_random_address(void) {
    return bench_get_random(4) ? bench_get_random(get_cell_count())
                               : GLYPHS + bench_get_random(LCD_CGRAM_SIZE);
}

static bool lcd_matches_buffer(void) {
    return bench_screen_equals(buffer) &&
           memcmp(bench.lcd.chip.core.cgram, buffer + GLYPHS, LCD_CGRAM_SIZE) == 0;
}

static void expect_buffer(void) {
    bench_expect_screen(buffer);
    REQUIRE(lcd_matches_buffer(), "CGRAM differs from the buffer");
    REQUIRE(bench_has_initial_modes(),
            "the entry mode, cursor or font differs from its initial value");
}

static void wait_and_expect_buffer(void) {
    bench_run_until_idle();
    expect_buffer();
    REQUIRE(bench.lcd.chip.core.two_lines == lcd_glass_has_two_lines(&bench.lcd.config.glass),
            "the N bit does not match the geometry");
}

static void start_unit(int unit) {
    bench_start(unit);
    memset(buffer, ' ', GLYPHS);
    uint8_t *cells = buffer;
    for (const char *text = bench_get_text(); *text; cells += bench.parameters.columns) {
        size_t length = strcspn(text, "\n");
        memcpy(cells, text, length);
        text += length + (text[length] != '\0');
    }
    memset(buffer + GLYPHS, 0, sizeof buffer - GLYPHS);
    for (uint8_t row = 0; row < 8; row++) {
        buffer[GLYPHS + row] = (uint8_t)(0x01 + row);
        buffer[GLYPHS + 7 * 8 + row] = (uint8_t)(0x11 + row);
    }
}

static void fill_buffer(void) {
    for (uint32_t cell = 0; cell < get_cell_count(); cell++)
        write_buffer(cell, '!' + cell);
    for (uint32_t row = 0; row < LCD_CGRAM_SIZE; row++)
        write_buffer(GLYPHS + row, bench_get_random(256));
}

static void start_with_full_buffer(int unit) {
    start_unit(unit);
    fill_buffer();
    wait_and_expect_buffer();
}

START_TEST(test_shows_initial_text_and_glyphs_without_reset) {
    start_unit(_i);
    wait_and_expect_buffer();
    uint64_t writes = LCD_CGRAM_SIZE;
    for (uint32_t cell = 0; cell < get_cell_count(); cell++)
        writes += buffer[cell] != ' ';
    ck_assert_uint_eq(bench.ops[LCD_OP_WRITE_DATA], writes);
    bench_expect_no_findings();
}

START_TEST(test_writes_during_initialization_are_shown_and_readable) {
    start_with_full_buffer(_i);
    for (uint32_t address = 0; address < sizeof buffer; address++) {
        bench.in->read_address = address;
        bench_tick();
        REQUIRE(address >= GLYPHS + LCD_CGRAM_SIZE || bench.out->data == buffer[address],
                "address %u reads 0x%x", address, bench.out->data);
    }
    bench.in->read_address = 3;
    write_buffer(3, 'x');
    ck_assert_uint_eq(bench.out->data, 'x');
    bench_expect_no_findings();
}

/* XORs `count` entries from address `first` with `change`, and asserts the number of
 * `transfers`. */
static void expect_transfer_count(uint32_t first, uint32_t count, uint32_t change,
                                  uint64_t transfers) {
    uint64_t before = bench.lcd.results.transactions - bench.ops[LCD_OP_READ_STATUS];
    for (uint32_t address = first; address < first + count; address++)
        write_buffer(address, buffer[address] ^ change);
    wait_and_expect_buffer();
    ck_assert_uint_eq(bench.lcd.results.transactions - bench.ops[LCD_OP_READ_STATUS] - before,
                      transfers);
}

START_TEST(test_sends_only_changed_cells) {
    start_with_full_buffer(_i);
    if (bench.parameters.heal_ms > 0)
        return;
    for (uint32_t cell = 0; cell < get_cell_count(); cell++)
        expect_transfer_count(cell, 1, 0x80, 2);
    expect_transfer_count(GLYPHS + 9, 1, 0x01, 2);
    expect_transfer_count(GLYPHS + 8, 8, 0xE0, 0);
    expect_transfer_count(1, 5, 0x01, 1 + 5);
    expect_transfer_count(0, get_cell_count(), 0x00, 0);
    expect_transfer_count(0, get_cell_count(), 0x01,
                          bench.parameters.rows + bench.parameters.split + get_cell_count());
    /* Restore bit 7, because this screen would otherwise be reported as DB7 stuck high. */
    expect_transfer_count(0, get_cell_count(), 0x80,
                          bench.parameters.rows + bench.parameters.split + get_cell_count());
    /* These addresses are neither cells nor glyph rows. */
    expect_transfer_count(get_cell_count(), GLYPHS - get_cell_count(), 0x01, 0);
    expect_transfer_count(GLYPHS + LCD_CGRAM_SIZE, 64, 0x01, 0);

    uint64_t strobes = bench.lcd.results.strobes;
    bench_run(20 * LCD_MS);
    ck_assert_uint_eq(bench.lcd.results.strobes, strobes);
    bench_expect_no_findings();
}

/* The second write occurs at each clock of the scan that the first started, and may revert it. */
START_TEST(test_write_during_scan_is_not_lost) {
    start_with_full_buffer(_i);
    const uint32_t targets[] = {GLYPHS, get_cell_count() - 1};
    int64_t clocks =
        bench.parameters.heal_ms > 0 ? 20 : 3 * (LCD_CGRAM_SIZE + get_cell_count()) + 140;
    for (int64_t delay = 0; delay < clocks; delay++) {
        uint32_t address = targets[delay < 70 && delay % 2 ? 0 : 1];
        uint8_t old = buffer[address];
        write_buffer(address, old ^ 1U);
        bench_run(delay * LCD_US);
        write_buffer(address, old ^ (bench_get_random(2) ? 0U : 2U));
        wait_and_expect_buffer();
    }
    for (int burst = 0; burst < 12; burst++) {
        for (int write = 0; write < 40; write++) {
            write_buffer(get_random_address(), bench_get_random(256));
            bench_run(bench_get_random(1 + 20 * (uint32_t)burst) * LCD_US);
        }
        wait_and_expect_buffer();
    }
    bench_expect_no_findings();
}

START_TEST(test_accepts_write_on_every_clock) {
    start_with_full_buffer(_i);
    for (uint32_t clock = 0; clock < 45000; clock++)
        write_buffer(clock < 20000 ? clock % get_cell_count() : 2, clock < 20000 ? 'a' : 'b');
    bench_expect_screen(buffer);
    bench_expect_no_findings();
}

START_TEST(test_reset_reinitializes_and_repaints) {
    start_with_full_buffer(_i);
    write_buffer(0, 'R');
    bench_run(bench_get_random(400) * LCD_US);
    bench.in->rst = 1;
    write_buffer(1, 'S');
    bench.in->rst = 0;
    wait_and_expect_buffer();
    ck_assert_uint_ge(bench.ops[LCD_OP_CLEAR], 2);
}

/* On the 4-bit bus the reset by instruction necessarily passes through one-line mode. That must
 * last less than 250 us, far below the glass's response time, and nothing else may change. */
static void expect_no_change(const lcd_transaction *transaction) {
    static lcd_ps one_line_since;
    if (one_line_since > 0)
        REQUIRE(transaction->end - one_line_since < 250 * LCD_US,
                "one-line mode lasted 250 us or more");
    bool lost_a_line =
        !bench.lcd.chip.core.two_lines && lcd_glass_has_two_lines(&bench.lcd.config.glass);
    one_line_since = lost_a_line && bench.parameters.bus_width == 4 ? transaction->end : 0;
    if (one_line_since == 0)
        expect_buffer();
    else
        REQUIRE(transaction->byte == 0x33, "one-line mode came from 0x%02x", transaction->byte);
}

START_TEST(test_refresh_does_not_change_screen) {
    start_with_full_buffer(_i);
    uint64_t writes = bench.ops[LCD_OP_WRITE_DATA];
    bench.on_transaction = expect_no_change;
    bench_pulse_input(&bench.in->resync);
    wait_and_expect_buffer();
    ck_assert_uint_eq(bench.ops[LCD_OP_WRITE_DATA] - writes, LCD_CGRAM_SIZE + get_cell_count());
    bench_expect_no_findings();
}

START_TEST(test_refresh_interval_matches_heal_ms) {
    start_with_full_buffer(_i);
    bench_pulse_input(&bench.in->resync);
    wait_and_expect_buffer();
    lcd_ps since = bench_get_time();
    while (!bench.out->busy && bench_get_time() - since < 15 * LCD_MS)
        bench_tick();
    /* The refresh interval starts shortly before the last cell's write completes. */
    lcd_ps idle_ms = (bench_get_time() - since + 200 * LCD_US) / LCD_MS;
    ck_assert_int_eq(idle_ms, bench.parameters.heal_ms > 0 ? bench.parameters.heal_ms : 15);
}

START_TEST(test_resync_held_high_does_not_starve_writes) {
    start_with_full_buffer(_i);
    bench.in->resync = 1;
    bench_run(8 * LCD_MS);
    write_buffer(get_cell_count() - 1, '$');
    write_buffer(0, '$');
    bench_run(70 * LCD_MS);
    bench_expect_screen(buffer);
    bench_expect_no_findings();
}

/* Waits for a periodic refresh, or requests one if HEAL_MS is 0. The next write must then
 * succeed without a finding. */
static void refresh_and_verify(void) {
    if (bench.parameters.heal_ms == 0) {
        bench_pulse_input(&bench.in->resync);
    } else {
        bench_run_until_idle();
        uint64_t homes = bench.ops[LCD_OP_HOME];
        bench_run((bench.parameters.heal_ms + 10) * LCD_MS);
        REQUIRE(bench.ops[LCD_OP_HOME] > homes, "no refresh occurred within HEAL_MS");
    }
    wait_and_expect_buffer();
    uint64_t findings = bench_count_findings();
    write_buffer(get_random_address(), bench_get_random(256));
    wait_and_expect_buffer();
    REQUIRE(bench_count_findings() == findings, "a finding occurred after the refresh");
}

START_TEST(test_refresh_recovers_from_corrupting_instructions) {
    start_with_full_buffer(_i);
    for (int kind = 0; kind < BENCH_CORRUPTION_COUNT; kind++) {
        bench_inject_corruption(kind);
        refresh_and_verify();
    }
}

/* The strobe occurs at a random time in a scan or refresh, and misaligns the following nibbles. */
START_TEST(test_refresh_recovers_from_spurious_strobe) {
    enum { TRIALS = 24 };
    int corrupted_count = 0;
    start_with_full_buffer(_i);
    for (int trial = 0; trial < TRIALS; trial++) {
        bench.lcd.config.drop_when_busy = trial % 2;
        for (int write = 0; write < 40; write++)
            write_buffer(get_random_address(), bench_get_random(256));
        bool during_refresh = trial % 3 == 0;
        if (during_refresh)
            bench_pulse_input(&bench.in->resync);
        bench_run(bench_get_random(during_refresh ? 20000 : 3000) * LCD_US);
        if (trial % 4 < 2)
            bench_inject_strobe(bench.out->pins & LCD_RS, (uint8_t)bench.out->pins);
        else
            bench_inject_strobe(bench_get_random(2), (uint8_t)bench_get_random(256));
        bench_run_until_idle();
        corrupted_count += !lcd_matches_buffer();
        refresh_and_verify();
    }
    ck_assert_msg(corrupted_count > 0, "only %d strobes corrupted the screen", corrupted_count);
}

/* A spurious strobe follows each of the first 20 strobes of a refresh. */
START_TEST(test_recovers_from_spurious_strobe_during_refresh) {
    start_with_full_buffer(_i);
    for (uint64_t step = 0; step < 20; step++) {
        uint64_t strobes = bench.lcd.results.strobes + step;
        bench_pulse_input(&bench.in->resync);
        while (bench.lcd.results.strobes < strobes && bench.out->busy)
            bench_tick();
        bench_inject_strobe(false, (uint8_t)bench_get_random(256));
        refresh_and_verify();
    }
}

START_TEST(test_stuck_busy_flag_sets_error_only_in_polled_mode) {
    start_unit(_i);
    bench.db_stuck_high = LCD_BUSY_FLAG;
    fill_buffer();
    wait_and_expect_buffer();
    ck_assert_uint_eq(bench.out->error, bench.parameters.poll_busy);
}

void add_tests(TCase *tests) {
    const TTest *all[] = {test_shows_initial_text_and_glyphs_without_reset,
                          test_writes_during_initialization_are_shown_and_readable,
                          test_sends_only_changed_cells,
                          test_write_during_scan_is_not_lost,
                          test_accepts_write_on_every_clock,
                          test_reset_reinitializes_and_repaints,
                          test_refresh_does_not_change_screen,
                          test_refresh_interval_matches_heal_ms,
                          test_resync_held_high_does_not_starve_writes,
                          test_refresh_recovers_from_corrupting_instructions,
                          test_refresh_recovers_from_spurious_strobe,
                          test_stuck_busy_flag_sets_error_only_in_polled_mode,
                          nullptr};
    bench_add_tests(tests, "text", all);
    tcase_add_loop_test(tests, test_recovers_from_spurious_strobe_during_refresh, 0, 2);
}
