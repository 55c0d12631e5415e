/* The firmware API. The ST7066U's read delay is 100 ns, and its E edges may take 25 ns. */
#include "firmware/lcdsim/firmware.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static lcdsim_display *display;
static int saved_stdout;

static void write_byte(bool is_data, unsigned byte, unsigned delay_us) {
    lcdsim_write_pins(display, LCDSIM_RS | LCDSIM_RW | LCDSIM_DB_8BIT,
                      (is_data ? LCDSIM_RS : 0) | byte);
    lcdsim_write_pin(display, LCDSIM_E, true);
    lcdsim_delay_us(display, 1);
    lcdsim_write_pin(display, LCDSIM_E, false);
    lcdsim_delay_us(display, delay_us);
}

/* Opens and initializes `display`, with its findings redirected away from the test log. */
static void open_display(lcdsim_options options) {
    (void)fflush(stdout);
    saved_stdout = dup(STDOUT_FILENO);
    ck_assert(freopen(get_scratch_path("printed"), "w", stdout));
    display = lcdsim_open(&options);
    lcdsim_delay_ms(display, 50);
    write_byte(false, 0x38, 100);
    write_byte(false, 0x0C, 100);
}

static int report_and_close(void) {
    int status = lcdsim_report(display);
    lcdsim_close(display);
    dup2(saved_stdout, STDOUT_FILENO);
    close(saved_stdout);
    return status;
}

static unsigned read_status(uint64_t wait_ns) {
    lcdsim_write_pins(display, LCDSIM_RS | LCDSIM_RW, LCDSIM_RW);
    lcdsim_write_pin(display, LCDSIM_E, true);
    lcdsim_delay_ns(display, wait_ns);
    unsigned status = lcdsim_read_pins(display) & LCDSIM_DB_8BIT;
    lcdsim_delay_us(display, 2);
    lcdsim_write_pin(display, LCDSIM_E, false);
    lcdsim_delay_us(display, 2);
    return status;
}

START_TEST(test_correct_driver_passes_and_shows_its_text) {
    open_display((lcdsim_options){.size = "8x2", .strict = true});
    write_byte(true, 0xE4, 100);
    ck_assert_str_eq(lcdsim_row(display, 0), "µ       ");
    ck_assert_int_eq(lcdsim_code(display, 0, 0), 0xE4);
    ck_assert_int_eq(report_and_close(), 0);
}

START_TEST(test_cursor_and_glyph_rows_can_be_read) {
    open_display((lcdsim_options){});
    write_byte(false, 0x4A, 100);
    write_byte(true, 0xF1, 100);
    ck_assert_int_eq(lcdsim_get_glyph_row(display, 1, 2), 0x11);
    ck_assert_int_eq(lcdsim_get_glyph_row(display, 1, 3), -1);
    write_byte(false, 0xC5, 100);
    write_byte(false, 0x0D, 100);
    lcdsim_cursor cursor = lcdsim_get_cursor(display);
    ck_assert(cursor.row == 1 && cursor.column == 5 && cursor.blink && !cursor.underline);
    write_byte(false, 0xA0, 100);
    ck_assert_int_eq(lcdsim_get_cursor(display).row, -1);
    report_and_close();
}

START_TEST(test_each_pin_call_advances_time) {
    open_display((lcdsim_options){.pin_ns = 7});
    ck_assert_uint_eq(lcdsim_time_ns(display), 50000000 + 2 * (3 * 7 + 1000 + 100000));
    lcdsim_write_pin(display, LCDSIM_E, true);
    lcdsim_write_pin(display, LCDSIM_E, false);
    ck_assert_int_eq(lcdsim_count(display, "e-width"), 1);
    ck_assert_int_eq(report_and_close(), 1);
}

START_TEST(test_on_busy_drop_discards_early_write) {
    open_display((lcdsim_options){.on_busy = "drop", .waive = "busy"});
    write_byte(false, 0x01, 1000);
    write_byte(true, 'a', 2000);
    write_byte(true, 'b', 100);
    ck_assert_int_eq(lcdsim_code(display, 0, 0), 'b');
    ck_assert_int_eq(lcdsim_count(display, "busy"), 1);
    ck_assert_int_eq(lcdsim_count(display, "error"), 0);
    ck_assert_int_eq(report_and_close(), 0);
}

START_TEST(test_read_data_is_invalid_until_read_delay) {
    open_display((lcdsim_options){.pin_ns = 20});
    write_byte(false, 0x85, 100);
    lcdsim_set_direction(display, LCDSIM_DB_8BIT, false);
    ck_assert_uint_eq(read_status(79), 0xFA);
    ck_assert_uint_eq(read_status(80), 0x05);
    ck_assert(lcdsim_read_pin(display, LCDSIM_DB7));
    ck_assert_int_eq(report_and_close(), 0);
}

START_TEST(test_read_with_db_as_output_is_contention) {
    open_display((lcdsim_options){0});
    lcdsim_write_pins(display, LCDSIM_DB_8BIT, 0xFF);
    read_status(1000);
    ck_assert_int_eq(lcdsim_count(display, "contention"), 1);
    ck_assert_int_eq(report_and_close(), 1);
}

START_TEST(test_weak_high_port_reads_without_direction_change) {
    open_display((lcdsim_options){.weak_high = true});
    write_byte(false, 0x85, 100);
    lcdsim_write_pins(display, LCDSIM_DB_8BIT, 0xFF);
    ck_assert_uint_eq(read_status(1000), 0x05);
    ck_assert_int_eq(report_and_close(), 0);
}

START_TEST(test_write_with_db_as_input_is_unknown_level) {
    open_display((lcdsim_options){0});
    lcdsim_set_direction(display, LCDSIM_DB_8BIT, false);
    write_byte(true, 'a', 100);
    ck_assert_int_eq(lcdsim_count(display, "unknown-level"), 1);
    ck_assert_int_eq(report_and_close(), 1);
}

START_TEST(test_edge_time_is_checked_against_limit) {
    open_display((lcdsim_options){.edge_ns = 25 + (uint32_t)_i});
    ck_assert_int_eq(report_and_close(), _i);
}

START_TEST(test_queries_have_no_side_effects) {
    open_display((lcdsim_options){0});
    write_byte(false, 0x08, 100);
    write_byte(true, 'a', 100);
    ck_assert_int_eq(lcdsim_count(display, "display-off"), 1);
    ck_assert_int_eq(lcdsim_report(display), 2);
    write_byte(false, 0x0C, 100);
    ck_assert_int_eq(lcdsim_count(display, "hint"), 0);
    ck_assert_int_eq(report_and_close(), 0);
}

START_TEST(test_expected_text_is_part_of_verdict) {
    char expected[] = "Жé";
    open_display((lcdsim_options){.rom = "A02", .expect = expected});
    memset(expected, 0, sizeof expected);
    write_byte(true, 0x82, 100);
    write_byte(true, _i ? 0xE8 : 0xE9, 100);
    ck_assert_int_eq(report_and_close(), _i);
}

START_TEST(test_boot_time_counts_towards_power_on_wait) {
    open_display((lcdsim_options){0});
    lcdsim_close(display);
    display = lcdsim_open(&(lcdsim_options){.boot = _i ? "39ms" : "40ms"});
    write_byte(false, 0x38, 100);
    ck_assert_int_eq(lcdsim_count(display, "power-on"), _i);
    report_and_close();
}

START_TEST(test_second_enable_writes_lower_rows) {
    open_display((lcdsim_options){.size = "40x4"});
    for (const char *byte = "\x38\x0C!"; *byte; byte++) {
        lcdsim_write_pins(display, LCDSIM_RS | LCDSIM_DB_8BIT,
                          (*byte == '!' ? LCDSIM_RS : 0) | (uint8_t)*byte);
        lcdsim_write_pin(display, LCDSIM_E2, true);
        lcdsim_delay_us(display, 1);
        lcdsim_write_pin(display, LCDSIM_E2, false);
        lcdsim_delay_us(display, 100);
    }
    ck_assert_int_eq(lcdsim_code(display, 0, 0), ' ');
    ck_assert_int_eq(lcdsim_code(display, 2, 0), '!');
    ck_assert_int_eq(report_and_close(), 0);
}

/* A backpack */

static void set_line(unsigned line, bool level) {
    lcdsim_write_pin(display, line, level);
    lcdsim_delay_us(display, 5);
}

static void bit_bang_transfer(const uint8_t *bytes, size_t count) {
    set_line(LCDSIM_SDA, false);
    for (size_t i = 0; i <= count; i++) {
        for (unsigned bit = 9; bit-- > 0;) {
            set_line(LCDSIM_SCL, false);
            set_line(LCDSIM_SDA, ((i == 0 ? 0x27 << 1 : bytes[i - 1]) << 1 | 1) >> bit & 1);
            set_line(LCDSIM_SCL, true);
        }
        ck_assert(!lcdsim_read_pin(display, LCDSIM_SDA));
    }
    lcdsim_write_pins(display, LCDSIM_SCL | LCDSIM_SDA, 0);
    lcdsim_delay_us(display, 5);
    set_line(LCDSIM_SCL, true);
    set_line(LCDSIM_SDA, true);
}

START_TEST(test_backpack_accepts_bytes_and_bit_banged_levels) {
    open_display((lcdsim_options){0});
    lcdsim_close(display);
    display = lcdsim_open(nullptr);
    lcdsim_delay_ms(display, 50);
    ck_assert_int_eq(lcdsim_code(display, 0, 0), ' ');
    for (const char *nibble = "\x38\x38\x38\x28\x28\x88\x08\xC8\x49\x89"; *nibble; nibble++) {
        const uint8_t bytes[] = {(uint8_t)*nibble, (uint8_t)*nibble | 0x04, (uint8_t)*nibble};
        if (_i)
            bit_bang_transfer(bytes, sizeof bytes);
        else
            ck_assert(lcdsim_i2c_write(display, 0x27, bytes, sizeof bytes));
        lcdsim_delay_ms(display, 5);
    }
    ck_assert_int_eq(lcdsim_code(display, 0, 0), 'H');
    ck_assert(lcdsim_backlight(display));

    uint8_t port = 0;
    uint64_t before = lcdsim_time_ns(display);
    ck_assert(lcdsim_i2c_write(display, 0x27, (const uint8_t[]){0x50}, 1));
    /* Two bytes of nine clocks, a START and a STOP. */
    ck_assert_uint_eq(lcdsim_time_ns(display) - before, 200000);
    ck_assert(!lcdsim_backlight(display));
    ck_assert(lcdsim_i2c_read(display, 0x27, &port, 1) && port == 0x50);
    ck_assert(!lcdsim_i2c_read(display, 0x26, &port, 1) && port == 0xFF);
    ck_assert_int_eq(lcdsim_count(display, "warning"), 0);
    ck_assert_int_eq(report_and_close(), 0);
}

static void open_unknown_module(void) {
    lcdsim_open(&(lcdsim_options){.module = "nothing"});
}

static void write_pin_by_number(void) {
    lcdsim_write_pin(display, 6, true);
}

static void request_negative_delay(void) {
    lcdsim_delay_ms(display, (uint64_t)-1);
}

static void query_missing_row(void) {
    lcdsim_row(display, 2);
}

static void query_missing_glyph(void) {
    lcdsim_get_glyph_row(display, 8, 0);
}

static void poll_without_end(void) {
    lcdsim_set_direction(display, LCDSIM_DB7, false);
    while (lcdsim_read_pin(display, LCDSIM_DB7))
        continue;
}

static void start_i2c_on_parallel_display(void) {
    lcdsim_i2c_start(display);
}

static void write_pin_of_backpack_display(void) {
    lcdsim_write_pin(lcdsim_open(&(lcdsim_options){.address = 0x27}), LCDSIM_E, true);
}

static void write_to_8_bit_address(void) {
    lcdsim_i2c_write(lcdsim_open(nullptr), 0x9C, nullptr, 0);
}

static void send_byte_without_start(void) {
    lcdsim_i2c_send(lcdsim_open(nullptr), 0x4E);
}

static void write_e2_of_one_chip_module(void) {
    lcdsim_write_pin(display, LCDSIM_E2, true);
}

static void open_with_i2c_rate_in_hertz(void) {
    lcdsim_open(&(lcdsim_options){.i2c_khz = 100000});
}

static void report_without_strobe(void) {
    _exit(lcdsim_report(lcdsim_open(nullptr)));
}

static lcdsim_display *write_unexpected_text(const char *expected) {
    lcdsim_close(display);
    display = lcdsim_open(&(lcdsim_options){.expect = expected});
    lcdsim_delay_ms(display, 50);
    write_byte(false, 0x38, 100);
    write_byte(false, 0x0C, 100);
    write_byte(true, 'a', 100);
    return display;
}

static void close_with_unmet_expectation(void) {
    lcdsim_close(write_unexpected_text("b"));
}

static void exit_with_unmet_blank_expectation(void) {
    write_unexpected_text("");
    exit(0);
}

static const struct {
    void (*call)(void);
    const char *message;
} invalid_calls[] = {
    {open_unknown_module, "nothing"},
    {write_pin_by_number, "one pin, such as LCDSIM_E"},
    {request_negative_delay, "46 days"},
    {query_missing_row, "no row 2"},
    {query_missing_glyph, "no row 0 of glyph 8"},
    {poll_without_end, "seems to hang"},
    {report_without_strobe, "no strobe"},
    {start_i2c_on_parallel_display, "driven through its own pins"},
    {write_pin_of_backpack_display, "driven through a backpack"},
    {write_to_8_bit_address, "give it 7 bits"},
    {send_byte_without_start, "outside a transfer"},
    {write_e2_of_one_chip_module, "40x4"},
    {open_with_i2c_rate_in_hertz, "in kHz"},
    {close_with_unmet_expectation, "never requested the verdict"},
    {exit_with_unmet_blank_expectation, "never requested the verdict"},
};

START_TEST(test_invalid_call_exits_with_status_2) {
    const char *path = get_scratch_path("errors");
    open_display((lcdsim_options){0});
    pid_t child = fork();
    if (child == 0) {
        if (freopen(path, "w", stderr) && setvbuf(stderr, nullptr, _IONBF, 0) == 0)
            invalid_calls[_i].call();
        _exit(0);
    }
    int status = 0;
    ck_assert(waitpid(child, &status, 0) == child && WIFEXITED(status));
    ck_assert_int_eq(WEXITSTATUS(status), 2);
    char text[1024] = "";
    FILE *file = fopen(path, "r");
    ck_assert(file && fgets(text, sizeof text, file) && fclose(file) == 0);
    ASSERT_CONTAINS(text, invalid_calls[_i].message);
    report_and_close();
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, test_correct_driver_passes_and_shows_its_text);
    tcase_add_test(tests, test_cursor_and_glyph_rows_can_be_read);
    tcase_add_test(tests, test_each_pin_call_advances_time);
    tcase_add_test(tests, test_on_busy_drop_discards_early_write);
    tcase_add_test(tests, test_read_data_is_invalid_until_read_delay);
    tcase_add_test(tests, test_read_with_db_as_output_is_contention);
    tcase_add_test(tests, test_weak_high_port_reads_without_direction_change);
    tcase_add_test(tests, test_write_with_db_as_input_is_unknown_level);
    tcase_add_loop_test(tests, test_edge_time_is_checked_against_limit, 0, 2);
    tcase_add_test(tests, test_queries_have_no_side_effects);
    tcase_add_loop_test(tests, test_expected_text_is_part_of_verdict, 0, 2);
    tcase_add_loop_test(tests, test_boot_time_counts_towards_power_on_wait, 0, 2);
    tcase_add_test(tests, test_second_enable_writes_lower_rows);
    tcase_add_loop_test(tests, test_backpack_accepts_bytes_and_bit_banged_levels, 0, 2);
    ADD_FOR_EACH(tests, test_invalid_call_exits_with_status_2, invalid_calls);
}
