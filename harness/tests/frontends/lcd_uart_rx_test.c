/* Tests lcd_uart_rx at clock-to-baud ratios of 8 and above. */
#include "tests/frontends/bench.h"

static uint8_t received[256];
static size_t received_count;

static void collect_byte(void) {
    if (bench.sampled.r_valid && bench.in->r_ready) {
        REQUIRE(received_count < sizeof received, "too many bytes");
        received[received_count++] = (uint8_t)bench.sampled.data;
    }
}

/* Holds rx at `level` for `quarters` quarter-bit periods. */
static void hold_line(uint32_t level, int64_t quarters) {
    bench.in->rx = level;
    bench_run(quarters * LCD_S / 4 / bench.parameters.baud);
}

static void start_unit(int unit) {
    bench_start(unit);
    bench.on_tick = collect_byte;
    bench.in->r_ready = 1;
    received_count = 0;
}

static void send_text(const char *text) {
    hold_line(1, 4);
    bench_send_serial(text, strlen(text), bench.parameters.baud);
    hold_line(1, 4);
}

static void expect_received(const char *text, bool overrun, bool frame_error) {
    ck_assert_uint_eq(received_count, strlen(text));
    ck_assert_mem_eq(received, text, received_count);
    ck_assert_uint_eq(bench.out->overrun, overrun);
    ck_assert_uint_eq(bench.out->frame_error, frame_error);
}

START_TEST(test_tolerates_2_percent_baud_error) {
    uint8_t bytes[256];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)(i * 37);
    for (uint32_t percent = 98; percent <= 102; percent += 2) {
        start_unit(_i);
        hold_line(1, 4);
        bench_send_serial(bytes, sizeof bytes, bench.parameters.baud * percent / 100);
        hold_line(1, 4);
        ck_assert_uint_eq(received_count, sizeof bytes);
        ck_assert_mem_eq(received, bytes, sizeof bytes);
        ck_assert(!bench.out->overrun && !bench.out->frame_error);
    }
}

START_TEST(test_overrun_keeps_first_byte_and_is_sticky) {
    start_unit(_i);
    bench.in->r_ready = 0;
    send_text("a");
    expect_received("", false, false);
    send_text("b");
    bench.in->r_ready = 1;
    send_text("c");
    expect_received("ac", true, false);
    bench_pulse_input(&bench.in->rst);
    expect_received("ac", false, false);
}

static int64_t accept_tick;

static void accept_after_delay(void) {
    collect_byte();
    REQUIRE(bench.out->overrun == bench.sampled.overrun || !bench.in->r_ready,
            "overrun rose in a clock with out_ready high");
    bench.in->r_ready = bench.ticks >= accept_tick;
}

/* The first byte is accepted at each clock around the arrival of the second. */
START_TEST(test_overrun_is_set_only_when_byte_is_dropped) {
    int overruns = 0;
    for (int offset = -6; offset < 10; offset++) {
        start_unit(_i);
        hold_line(1, 4);
        int64_t second_stop = bench.parameters.clk_hz * INT64_C(39) / 2 / bench.parameters.baud;
        accept_tick = bench.ticks + second_stop + offset;
        bench.on_tick = accept_after_delay;
        bench_send_serial("ab", 2, bench.parameters.baud);
        hold_line(1, 8);
        expect_received(bench.out->overrun ? "a" : "ab", bench.out->overrun, false);
        overruns += (int)bench.out->overrun;
    }
    ck_assert(overruns > 0 && overruns < 16);
}

START_TEST(test_break_sets_frame_error_without_output) {
    start_unit(_i);
    send_text("a");
    hold_line(0, 4 * 35);
    send_text("b");
    expect_received("ab", false, true);
}

START_TEST(test_glitch_and_initial_low_level_are_ignored) {
    start_unit(_i);
    hold_line(0, 4 * 12);
    hold_line(1, 8);
    hold_line(0, 1);
    hold_line(1, 4 * 12);
    send_text("a");
    expect_received("a", false, false);
}

void add_tests(TCase *tests) {
    const TTest *all[] = {
        test_tolerates_2_percent_baud_error,           test_overrun_keeps_first_byte_and_is_sticky,
        test_overrun_is_set_only_when_byte_is_dropped, test_break_sets_frame_error_without_output,
        test_glitch_and_initial_low_level_are_ignored, nullptr};
    bench_add_tests(tests, "uart_rx", all);
}
