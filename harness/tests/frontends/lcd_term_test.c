/* Tests lcd_term against the model, with direct input and through lcd_uart_rx. */
#include "tests/frontends/bench.h"

enum { MAX_LINES = 4096, DEL = 0x7F };

/* Reference model: an append-only list of lines. The screen shows the last ROWS of them. */
static struct {
    uint8_t lines[MAX_LINES][LCD_MAX_COLUMNS];
    size_t line;
    size_t column;
    uint8_t last;
} reference;

static void clear_reference(void) {
    memset(reference.lines, ' ', (reference.line + LCD_MAX_ROWS) * LCD_MAX_COLUMNS);
    reference.line = reference.column = 0;
}

static void append_reference_line(void) {
    REQUIRE(++reference.line + LCD_MAX_ROWS < MAX_LINES, "the reference model exceeds MAX_LINES");
    reference.column = 0;
}

static void update_reference(uint8_t byte) {
    bool enter_key = bench.parameters.enter_key;
    if (byte == '\f') {
        clear_reference();
    } else if (byte == '\r' && !enter_key) {
        reference.column = 0;
    } else if (byte == '\r' || byte == '\n') {
        if (!(enter_key && reference.last == '\r' && byte == '\n'))
            append_reference_line();
    } else if (byte == '\b' || byte == DEL) {
        if (reference.column > 0)
            reference.lines[reference.line][--reference.column] = ' ';
    } else if (byte < 8 || byte >= ' ' || byte == '\t') {
        if (reference.column == bench.parameters.columns)
            append_reference_line();
        reference.lines[reference.line][reference.column++] = byte == '\t' ? ' ' : byte;
    }
    reference.last = byte;
}

static void expect_reference_screen(void) {
    size_t rows = bench.parameters.rows;
    size_t columns = bench.parameters.columns;
    size_t top = reference.line < rows ? 0 : reference.line + 1 - rows;
    uint8_t screen[LCD_ONE_LINE_CELLS];
    for (size_t row = 0; row < rows; row++)
        memcpy(screen + row * columns, reference.lines[top + row], columns);
    bench_run_until_idle();
    bench_expect_screen(screen);
}

static void start_unit(int unit) {
    bench_start(unit);
    memset(reference.lines, ' ', sizeof reference.lines);
    reference.line = reference.column = reference.last = 0;
}

static void send_byte(uint8_t byte) {
    bench.in->data = byte;
    bench.in->write_valid = 1;
    int64_t limit = bench.ticks + LCD_ONE_LINE_CELLS + 4;
    do {
        REQUIRE(bench.ticks < limit, "timeout: in_ready is low for longer than a scroll");
        bench_tick();
    } while (!bench.sampled.write_ready);
    bench.in->write_valid = 0;
    bench.in->data = bench_get_random(256);
    update_reference(byte);
}

static void send_text(const char *text) {
    for (; *text; text++)
        send_byte((uint8_t)*text);
}

/* Returns a random byte, which is an editing control code with probability 1 / `rarity`. */
static uint8_t get_random_byte(uint32_t rarity) {
    static const char controls[] = "\n\n\n\r\r\r\b\b\b\b\x7f\t\x1b";
    if (bench_get_random(rarity) == 0)
        return (uint8_t)controls[bench_get_random(sizeof controls - 1)];
    return (uint8_t)bench_get_random(256);
}

static const struct {
    const char *input;
    const char *screen; /* expected contents of a 16x2 screen */
} examples[] = {
    {"one\ntwo", "one             two             "},
    {"one\r\ntwo\r\nthree", "two             three           "},
    {"12345\rab", "ab345                           "},
    {"abc\b\x7f"
     "d\t\x01",
     "ad \x01                            "},
    {"a\n\b\bb", "a               b               "},
    {"gone\nall gone\fnew", "new                             "},
    {"0123456789abcdefg", "0123456789abcdefg               "},
    {"0123456789abcdef\r\nnext", "0123456789abcdefnext            "},
    {"0123456789abcdef\bX", "0123456789abcdeX                "},
    {"0123456789abcdefABCDEFGHIJKLMNOP", "0123456789abcdefABCDEFGHIJKLMNOP"},
    {"0123456789abcdefABCDEFGHIJKLMNOP!", "ABCDEFGHIJKLMNOP!               "},
};

START_TEST(test_control_codes_match_manual) {
    start_unit(_i);
    for (size_t i = 0; i < LCD_COUNT_OF(examples); i++) {
        send_byte('\f');
        send_text(examples[i].input);
        expect_reference_screen();
        if (bench.parameters.columns == 16 && bench.parameters.rows == 2)
            bench_expect_screen(examples[i].screen);
    }
    bench_expect_no_findings();
}

START_TEST(test_random_streams_match_reference) {
    start_unit(_i);
    for (uint32_t round = 0; round < 120; round++) {
        for (uint32_t left = bench_get_random(120); left > 0; left--) {
            send_byte(get_random_byte(2 + round % 5 * 12));
            bench_run(bench_get_random(3) * LCD_US);
        }
        expect_reference_screen();
    }
    bench_expect_no_findings();
}

static void send_serial_burst(const uint8_t *bytes, size_t size) {
    bench.in->use_serial = 1;
    bench_run(10 * LCD_US);
    bench_send_serial(bytes, size, bench.parameters.baud);
    bench_run(10 * LCD_US);
    for (size_t i = 0; i < size; i++)
        update_reference(bytes[i]);
    expect_reference_screen();
    ck_assert(!bench.out->overrun && !bench.out->frame_error);
}

START_TEST(test_serial_burst_drops_no_bytes) {
    uint8_t bytes[600];
    start_unit(_i);
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)('!' + i % 89);
    send_serial_burst(bytes, bench.parameters.columns * bench.parameters.rows);
    send_serial_burst(bytes, sizeof bytes);
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = get_random_byte(8);
    send_serial_burst(bytes, sizeof bytes);
    /* Worst-case stream: every byte scrolls or clears. */
    memset(bytes, '\n', sizeof bytes / 2);
    memset(bytes + sizeof bytes / 2, '\f', sizeof bytes / 2);
    bytes[sizeof bytes - 1] = '.';
    send_serial_burst(bytes, sizeof bytes);
    bench_expect_no_findings();
}

START_TEST(test_reset_during_scroll_clears_screen) {
    start_unit(_i);
    send_text("a\nb\nc\nd\ne\n");
    bench_run(5 * LCD_US);
    bench.in->rst = 1;
    bench_tick();
    ck_assert_msg(!bench.out->write_ready, "in_ready is high during reset");
    bench.in->rst = 0;
    clear_reference();
    send_text("new");
    expect_reference_screen();
    bench_expect_no_findings();
}

START_TEST(test_resync_restores_screen) {
    start_unit(_i);
    send_text("text");
    expect_reference_screen();
    bench_inject_strobe(false, 0x00);
    bench_inject_strobe(false, 0x80);
    ck_assert(!bench.lcd.chip.core.display_on);
    bench_pulse_input(&bench.in->resync);
    expect_reference_screen();
}

void add_tests(TCase *tests) {
    const TTest *all[] = {test_control_codes_match_manual,  test_random_streams_match_reference,
                          test_serial_burst_drops_no_bytes, test_reset_during_scroll_clears_screen,
                          test_resync_restores_screen,      nullptr};
    bench_add_tests(tests, "term", all);
}
