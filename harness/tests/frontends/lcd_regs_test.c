/* Tests lcd_wishbone and lcd_axil against the model. All offsets and bits come from lcd_regs.h,
 * whose functions run on the RTL, so a mismatch between the two fails these tests. */
#include "tests/frontends/masters.h"

enum { ALL_LANES = 0xF, MAX_UNSTALLED_CLOCKS = 150, BASE = 0x4000, MAP_SIZE = 0x20 };

static int64_t max_wait;

static uint32_t run_access(bool write, uintptr_t address, uint32_t lanes, uint32_t data) {
    bus_access access = {write, (uint32_t)address, lanes, data};
    int64_t wait = bus_run_accesses(&access, 1);
    if (wait > max_wait)
        max_wait = wait;
    return access.data;
}

static uint32_t read_register(uintptr_t address) {
    return run_access(false, address, ALL_LANES, 0);
}

static void write_register(uintptr_t address, uint32_t value) {
    run_access(true, address, ALL_LANES, value);
}

#define LCD_REGS_GET read_register
#define LCD_REGS_SET write_register
#include "../../../rtl/lcd_regs.h"

static void wait_until_ready(void) {
    for (int64_t limit = bench.ticks + bench.parameters.clk_hz;
         !(read_register(LCD_REG_STATUS) & LCD_STATUS_READY);)
        REQUIRE(bench.ticks < limit, "timeout: READY is still low after 1 s");
}

static void start_unit(int unit) {
    bench_start(unit);
    wait_until_ready();
    max_wait = 0;
}

static void expect_text(const char *text) {
    char screen[LCD_ONE_LINE_CELLS];
    memset(screen, ' ', sizeof screen);
    for (size_t i = 0; text[i]; i++)
        screen[i] = text[i];
    wait_until_ready();
    bench_expect_screen(screen);
}

START_TEST(test_status_reports_configuration_and_ready) {
    bench_start(_i);
    uint32_t fixed = (bench.parameters.bus_width == 8 ? LCD_STATUS_8_BITS : 0) |
                     (bench.parameters.rows == 2 ? LCD_STATUS_2_LINES : 0);
    ck_assert_uint_eq(read_register(LCD_REG_STATUS), fixed);
    wait_until_ready();
    ck_assert_uint_eq(read_register(LCD_REG_STATUS), fixed | LCD_STATUS_READY);
    ck_assert(bench.lcd.chip.core.display_on &&
              bench.lcd.chip.core.two_lines == (bench.parameters.rows == 2));
}

START_TEST(test_header_functions_do_not_stall_bus) {
    start_unit(_i);
    lcd_regs_instruction(BASE, 0x82);
    lcd_regs_text(BASE, "Hi \xdf");
    expect_text("  Hi \xdf");
    ck_assert_uint_eq(lcd_regs_read(BASE, LCD_READ_STATUS), 6);
    lcd_regs_instruction(BASE, 0x83);
    ck_assert_uint_eq(lcd_regs_read(BASE, LCD_READ_DATA), 'i');
    ck_assert_uint_eq(lcd_regs_read(BASE, LCD_READ_DATA), ' ');
    ck_assert_uint_eq(lcd_regs_read(BASE, LCD_READ_DATA), 0xDF);
    /* READ keeps its value across other commands, and reading it has no side effect. */
    lcd_regs_instruction(BASE, 0x01);
    lcd_regs_data(BASE, 'x');
    expect_text("x");
    ck_assert_uint_eq(read_register(LCD_REG_READ), 0xDF);
    ck_assert_uint_eq(bench.ops[LCD_OP_READ_DATA], 3);
    ck_assert_int_lt(max_wait, MAX_UNSTALLED_CLOCKS);
    bench_expect_no_findings();
}

START_TEST(test_go_to_reaches_every_cell_of_each_geometry) {
    static const lcd_glass geometries[] = {{.columns = 16, .rows = 1},
                                           {.columns = 80, .rows = 1},
                                           {.columns = 16, .rows = 1, .split = true},
                                           {.columns = 8, .rows = 2},
                                           {.columns = 40, .rows = 2},
                                           {.columns = 16, .rows = 4},
                                           {.columns = 20, .rows = 4}};
    bench_start(_i);
    lcd_module module = {.ic = bench.lcd.config.ic};
    for (size_t i = 0; i < LCD_COUNT_OF(geometries); i++) {
        lcd_glass glass = module.glass = geometries[i];
        if (lcd_glass_has_two_lines(&glass) != (bench.parameters.rows == 2))
            continue;
        bench_start_with_module(_i, &module);
        char text[LCD_ONE_LINE_CELLS + 1] = "";
        for (unsigned cell = glass.columns * glass.rows; cell-- > 0;) {
            text[cell] = (char)('!' + cell);
            lcd_regs_go_to(BASE, glass.columns, glass.rows, cell / glass.columns,
                           cell % glass.columns);
            lcd_regs_data(BASE, (uint8_t)text[cell]);
        }
        expect_text(text);
    }
}

START_TEST(test_print_number_formats_sign_point_padding_and_overflow) {
    static const struct {
        int32_t value;
        unsigned width, decimals;
        const char *text;
    } cases[] = {{0, 0, 0, "0"},
                 {42, 5, 0, "   42"},
                 {-5, 6, 2, " -0.05"},
                 {1205, 5, 2, "12.05"},
                 {-10, 2, 0, "##"},
                 {100, 3, 1, "###"},
                 {INT32_MIN, 0, 0, "-2147483648"},
                 {INT32_MAX, 0, 12, "0.002147483647"}};
    start_unit(_i);
    for (size_t i = 0; i < LCD_COUNT_OF(cases); i++) {
        lcd_regs_clear(BASE);
        lcd_regs_print_number(BASE, cases[i].value, cases[i].width, cases[i].decimals);
        expect_text(cases[i].text);
    }
}

START_TEST(test_define_glyph_writes_cgram_and_returns_to_ddram) {
    static const uint8_t heart[8] = {0x00, 0x0A, 0x1F, 0x1F, 0x0E, 0x04, 0x00, 0x01};
    start_unit(_i);
    lcd_regs_define_glyph(BASE, 7, heart);
    lcd_regs_text(BASE, "I\7");
    expect_text("I\7");
    ck_assert_mem_eq(bench.lcd.chip.core.cgram + 7 * sizeof heart, heart, sizeof heart);
    bench_expect_no_findings();
}

static void run_instruction(unsigned instruction) {
    lcd_regs_instruction(BASE, (uint8_t)instruction);
    wait_until_ready();
}

START_TEST(test_named_instructions_set_lcd_modes) {
    start_unit(_i);
    const lcd_core *core = &bench.lcd.chip.core;
    run_instruction(LCD_CMD_DISPLAY);
    ck_assert(!core->display_on);
    lcd_regs_set_cursor(BASE, LCD_CMD_DISPLAY_UNDERLINE);
    run_instruction(LCD_CMD_ENTRY_MODE | LCD_CMD_ENTRY_SHIFT);
    ck_assert(core->display_on && core->cursor_on && !core->blink_on);
    ck_assert(core->shift_on_write && !core->increment);
    lcd_regs_set_cursor(BASE, LCD_CMD_DISPLAY_BLINK);
    run_instruction(LCD_CMD_ENTRY_MODE | LCD_CMD_ENTRY_INCREMENT);
    ck_assert(!core->cursor_on && core->blink_on && !core->shift_on_write && core->increment);
    run_instruction(LCD_CMD_SHIFT | LCD_CMD_SHIFT_RIGHT);
    ck_assert(core->address == 1 && core->shift == 0);
    run_instruction(LCD_CMD_SHIFT | LCD_CMD_SHIFT_DISPLAY);
    ck_assert(core->address == 1 && core->shift != 0);
    run_instruction(LCD_CMD_HOME);
    ck_assert(core->address == 0 && core->shift == 0);
    unsigned function =
        LCD_CMD_FUNCTION | (bench.parameters.bus_width == 8 ? LCD_CMD_FUNCTION_8_BITS : 0);
    run_instruction(function | LCD_CMD_FUNCTION_5X10);
    ck_assert(core->tall_font && !core->two_lines);
    run_instruction(function | LCD_CMD_FUNCTION_2_LINES);
    ck_assert(core->two_lines && core->eight_bit == (bench.parameters.bus_width == 8));
}

enum { BURST = 60 };
static bus_access burst[BURST];
static size_t next_expected;

static bool is_command(const bus_access *access) {
    return access->write && (access->lanes & 1) &&
           (access->address == LCD_REG_DATA || access->address == LCD_REG_INSTRUCTION);
}

static void skip_to_command(void) {
    while (next_expected < BURST && !is_command(&burst[next_expected]))
        next_expected++;
}

static void expect_next_command(const lcd_transaction *transaction) {
    if (transaction->op == LCD_OP_READ_STATUS)
        return;
    skip_to_command();
    REQUIRE(next_expected < BURST, "the module got a command that was not written");
    const bus_access *expected = &burst[next_expected++];
    REQUIRE(transaction->byte == (uint8_t)expected->data &&
                (transaction->op == LCD_OP_WRITE_DATA) == (expected->address == LCD_REG_DATA),
            "access %zu arrived as %s", next_expected - 1,
            lcd_describe_transaction(transaction).text);
}

static bus_access make_random_access(void) {
    static const uint32_t read_only_offsets[] = {LCD_REG_STATUS, 0x18, 0x1C};
    uint32_t upper = bench_get_random(1U << 24) << 8;
    uint32_t lanes = bench_get_random(16);
    switch (bench_get_random(6)) {
    case 0:
        return (bus_access){false, bench_get_random(2) ? LCD_REG_IRQ_ENABLE : LCD_REG_DATA, lanes,
                            9};
    case 1:
        return (bus_access){true, read_only_offsets[bench_get_random(3)], lanes, upper | 0xFF};
    case 2:
        return (bus_access){true, bench_get_random(MAP_SIZE / 4) * 4, lanes & ~1U, upper | 0xFF};
    case 3:
        return (bus_access){true, LCD_REG_INSTRUCTION, lanes | 1,
                            upper | 0x80 | bench_get_random(20)};
    default:
        return (bus_access){true, LCD_REG_DATA, lanes, upper | bench_get_random(256)};
    }
}

START_TEST(test_stalled_writes_arrive_once_in_order) {
    start_unit(_i);
    write_register(LCD_REG_IRQ_ENABLE, LCD_STATUS_ERROR);
    bench.on_transaction = expect_next_command;
    for (int round = 0; round < 40; round++) {
        for (size_t i = 0; i < BURST; i++)
            burst[i] = make_random_access();
        next_expected = 0;
        bus_run_accesses(burst, BURST);
        wait_until_ready();
        skip_to_command();
        REQUIRE(next_expected == BURST, "access %zu was lost", next_expected);
        for (size_t i = 0; i < BURST; i++)
            REQUIRE(burst[i].write ||
                        burst[i].data == (burst[i].address == LCD_REG_DATA ? 0 : LCD_STATUS_ERROR),
                    "read %zu gave 0x%x", i, burst[i].data);
    }
    ck_assert_uint_gt(bench.ops[LCD_OP_WRITE_DATA], 200);
    ck_assert_uint_eq(bench_count_findings(), 0);
}

START_TEST(test_write_stalls_during_initialization) {
    bench_start(_i);
    write_register(LCD_REG_DATA, 'A');
    write_register(LCD_REG_DATA, 'B');
    expect_text("AB");
    bench_expect_no_findings();
}

START_TEST(test_resync_realigns_nibbles_and_preserves_text) {
    start_unit(_i);
    lcd_regs_text(BASE, "keep");
    wait_until_ready();
    /* Inject half a byte on the 4-bit bus, or a switch to 4-bit mode on the 8-bit bus. */
    bench_inject_strobe(false, bench.parameters.bus_width == 4 ? 0x80 : 0x20);
    write_register(LCD_REG_CONTROL, LCD_CONTROL_RESYNC);
    ck_assert(!(read_register(LCD_REG_STATUS) & LCD_STATUS_READY));
    lcd_regs_instruction(BASE, 0x84);
    lcd_regs_text(BASE, "s");
    expect_text("keeps");
    ck_assert_uint_eq(bench.ops[LCD_OP_CLEAR], 1);
}

START_TEST(test_restart_waits_for_last_command_then_clears) {
    start_unit(_i);
    write_register(LCD_REG_DATA, 'x');
    write_register(LCD_REG_CONTROL, LCD_CONTROL_RESTART | LCD_CONTROL_RESYNC);
    ck_assert_uint_eq(bench.ops[LCD_OP_WRITE_DATA], 1);
    expect_text("");
    bench_expect_no_findings();
}

START_TEST(test_stuck_busy_flag_sets_error_until_restart) {
    start_unit(_i);
    write_register(LCD_REG_IRQ_ENABLE, LCD_STATUS_ERROR);
    bench.db_stuck_high = LCD_BUSY_FLAG;
    lcd_regs_text(BASE, "ok");
    bench.db_stuck_high = 0;
    expect_text("ok");
    ck_assert_uint_eq(read_register(LCD_REG_STATUS) & LCD_STATUS_ERROR,
                      bench.parameters.poll_busy ? LCD_STATUS_ERROR : 0);
    ck_assert_uint_eq(bench.out->irq, bench.parameters.poll_busy);
    write_register(LCD_REG_CONTROL, LCD_CONTROL_RESTART);
    wait_until_ready();
    ck_assert(!(read_register(LCD_REG_STATUS) & LCD_STATUS_ERROR) && !bench.out->irq);
}

START_TEST(test_irq_follows_ready_when_enabled) {
    start_unit(_i);
    ck_assert(!bench.out->irq);
    write_register(LCD_REG_IRQ_ENABLE, UINT32_MAX);
    ck_assert_uint_eq(read_register(LCD_REG_IRQ_ENABLE), LCD_STATUS_READY | LCD_STATUS_ERROR);
    write_register(LCD_REG_IRQ_ENABLE, LCD_STATUS_READY);
    ck_assert(bench.out->irq);
    write_register(LCD_REG_INSTRUCTION, 0x01);
    bench_tick();
    ck_assert(!bench.out->irq);
    wait_until_ready();
    ck_assert(bench.out->irq);
    bench_pulse_input(&bench.in->rst);
    ck_assert(!bench.out->irq && read_register(LCD_REG_IRQ_ENABLE) == 0);
}

static void request_write(uint32_t on) {
    *bench.in = (bench_inputs){
        .db = LCD_DB, .write_address = LCD_REG_DATA, .data = '?', .lanes = ALL_LANES};
    bench.in->write_valid = bench.in->data_valid = on;
    bench.in->read_valid = on && !bench.parameters.axi;
}

/* Only Wishbone permits an abort, but the AXI subordinate tolerates it too. */
START_TEST(test_aborted_write_is_not_sent) {
    start_unit(_i);
    write_register(LCD_REG_INSTRUCTION, 0x01);
    request_write(1);
    bench_run(100 * LCD_US);
    ck_assert(!bench.out->write_ready && !bench.out->b_valid && !bench.out->r_valid);
    request_write(0);
    lcd_regs_text(BASE, "a");
    expect_text("a");
}

/* The master aborts in the clock of ACK, which a shared bus would route to the next master. */
START_TEST(test_unacknowledged_wishbone_write_has_no_effect) {
    start_unit(_i);
    if (bench.parameters.axi)
        return;
    uint64_t strobes = bench.lcd.results.strobes;
    for (uint32_t trial = 0; trial < MAP_SIZE; trial++) {
        request_write(1);
        bench.in->write_address = trial & ~3U;
        bench.in->data = trial & 1 ? 0x01 : 0x02;
        bench_tick();
        ck_assert(bench.sampled.stall && bench.out->r_valid);
        *(trial & 2 ? &bench.in->read_valid : &bench.in->data_valid) = 0;
        bench_tick();
        ck_assert(!bench.sampled.r_valid);
        ck_assert(read_register(LCD_REG_STATUS) & LCD_STATUS_READY);
        ck_assert_uint_eq(read_register(LCD_REG_IRQ_ENABLE), 0);
    }
    ck_assert_uint_eq(bench.lcd.results.strobes, strobes);
}

START_TEST(test_reset_drops_pending_response) {
    start_unit(_i);
    request_write(1);
    bench.in->read_valid = 1;
    bench_run(bench.parameters.axi ? 2 * LCD_US : LCD_US);
    ck_assert(bench.out->r_valid || bench.out->b_valid);
    bench.in->rst = 1;
    for (int clock = 0; clock < 3; clock++) {
        bench_tick();
        ck_assert(!bench.out->r_valid && !bench.out->b_valid && !bench.out->write_ready);
    }
}

void add_tests(TCase *tests) {
    const TTest *all[] = {test_status_reports_configuration_and_ready,
                          test_header_functions_do_not_stall_bus,
                          test_go_to_reaches_every_cell_of_each_geometry,
                          test_print_number_formats_sign_point_padding_and_overflow,
                          test_define_glyph_writes_cgram_and_returns_to_ddram,
                          test_named_instructions_set_lcd_modes,
                          test_stalled_writes_arrive_once_in_order,
                          test_write_stalls_during_initialization,
                          test_resync_realigns_nibbles_and_preserves_text,
                          test_restart_waits_for_last_command_then_clears,
                          test_stuck_busy_flag_sets_error_until_restart,
                          test_irq_follows_ready_when_enabled,
                          test_reset_drops_pending_response,
                          test_aborted_write_is_not_sent,
                          test_unacknowledged_wishbone_write_has_no_effect,
                          nullptr};
    bench_add_tests(tests, "regs", all);
}
