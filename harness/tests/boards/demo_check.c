/* Runs the demo on one board's bench against the model. Environment variables:
 * DEMO_BENCH is the bench's shared library, and DEMO_MODULE is the module's name.
 * DEMO_SCREEN is the expected rows, concatenated, with * for the heart and 0000 for the counter.
 * DEMO_SWAPPED_PINS, if set, is the masks of two pins to swap, for a negative test.
 * DEMO_WITHOUT_UART, if set, skips the terminal test. */
#include "tables/tables.h"
#include "tests/frontends/bench.h"

#include <stdio.h>
#include <stdlib.h>

enum { HEART = 1, BAUD = 115200 };

static char screen[LCD_ONE_LINE_CELLS + 1];
static size_t cell_count;

static const char *get_setting(const char *name) {
    const char *value = getenv(name);
    REQUIRE(value, "%s is not set", name);
    return value;
}

static void start_bench(void) {
    lcd_module module;
    ASSERT_OK(lcd_load_module(get_setting("DEMO_MODULE"), &module, &error));
    bench_load(get_setting("DEMO_BENCH"));
    bench_start_with_module(0, &module);
    char *masks = getenv("DEMO_SWAPPED_PINS");
    for (size_t i = 0; masks && i < LCD_COUNT_OF(bench.swapped_pins); i++)
        bench.swapped_pins[i] = (uint16_t)strtoul(masks, &masks, 0);
    cell_count = (size_t)module.glass.columns * module.glass.rows;
}

static void expect_greeting(lcd_ps time, char last_digit) {
    static const uint8_t heart[] = {0x00, 0x0A, 0x1F, 0x1F, 0x0E, 0x04, 0x00, 0x00};
    ck_assert_int_eq(snprintf(screen, sizeof screen, "%s", get_setting("DEMO_SCREEN")),
                     (int)cell_count);
    screen[strcspn(screen, "*")] = HEART;
    screen[cell_count - 1] = last_digit;
    bench_run(time - bench_get_time());
    bench_expect_screen(screen);
    ck_assert_mem_eq(bench.lcd.chip.core.cgram + HEART * sizeof heart, heart, sizeof heart);
}

static void expect_terminal_echo(const char *text, const char *first_row, const char *last_row) {
    size_t columns = bench.lcd.config.glass.columns;
    bench_send_serial(text, strlen(text), BAUD);
    bench_run(5 * LCD_MS);
    (void)snprintf(screen, sizeof screen, "%-*s%-*s", (int)columns, first_row,
                   (int)(cell_count - columns), last_row);
    bench_expect_screen(screen);
}

START_TEST(test_demo_shows_greeting_counter_and_uart_text) {
    start_bench();
    expect_greeting(60 * LCD_MS, '0');
    expect_greeting(99 * LCD_MS, '0');
    expect_greeting(102 * LCD_MS, '1');
    bench_expect_no_findings();
    if (getenv("DEMO_WITHOUT_UART"))
        return;
    expect_terminal_echo("Typex\x7f"
                         "d",
                         "Typed", "");
    if (bench.lcd.config.glass.rows > 1)
        expect_terminal_echo("\r\ntext", "Typed", "text");
    bench_expect_no_findings();
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, test_demo_shows_greeting_counter_and_uart_text);
}
