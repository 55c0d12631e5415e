/* Tables of I²C traffic, in the layouts of the analysers that decode it. */
#include "session/backpack/backpack.h"
#include "tests/support/trace_checks.h"

#include <stdio.h>

typedef enum {
    LOGIC_1,
    LOGIC_1_NO_PACKETS,
    LOGIC_1_PHRASES,
    LOGIC_2,
    DSVIEW,
    SIGROK_CLI,
    PULSEVIEW,
} layout;
typedef enum { HEX, DECIMAL, BINARY, ASCII, ASCII_AND_HEX } number_format;

typedef struct {
    layout layout;
    number_format number_format;
    bool wide; /* addresses have eight bits */
} table_format;

static const table_format table_formats[] = {
    {LOGIC_1, HEX, false},
    {LOGIC_1, HEX, true},
    {LOGIC_1, DECIMAL, false},
    {LOGIC_1, BINARY, false},
    {LOGIC_1, ASCII, true},
    {LOGIC_1, ASCII_AND_HEX, true},
    {LOGIC_1_NO_PACKETS, HEX, false},
    {LOGIC_1_PHRASES, HEX, false},
    {LOGIC_1_PHRASES, ASCII, true},
    {LOGIC_2, HEX, false},
    {LOGIC_2, DECIMAL, false},
    {LOGIC_2, ASCII, false},
    {DSVIEW, HEX, false},
    {SIGROK_CLI, HEX, false},
    {SIGROK_CLI, HEX, true},
    {PULSEVIEW, HEX, false},
};

enum { BYTE_US = 90, NO_ADDRESS = 0x26, CLOCK_ADDRESS = 0x68 };

static struct {
    FILE *out;
    table_format form;
    bool is_mcp;
    int now_us;
    int packets;
} table;

static lcd_short_text format_byte(unsigned byte) {
    lcd_short_text text;
    number_format how = table.form.number_format;
    bool is_logic_2 = table.form.layout == LOGIC_2;
    int length = how == HEX       ? sprintf(text.text, "0x%02X", byte)
                 : how == DECIMAL ? sprintf(text.text, "%u", byte)
                 : how == BINARY  ? sprintf(text.text, "0b ")
                 : byte < ' ' || byte > '~' || byte == '"'
                     ? sprintf(text.text, is_logic_2 ? "\\x%02X" : "'%u'", byte)
                 : is_logic_2  ? sprintf(text.text, "\"%c\"", byte)
                 : byte == ',' ? sprintf(text.text, "COMMA")
                               : sprintf(text.text, byte == ' ' ? "'%c'" : "%c", byte);
    for (int bit = 7; how == BINARY && bit >= 0; bit--)
        length += sprintf(text.text + length, bit % 4 == 3 ? " %u" : "%u", byte >> bit & 1);
    if (how == ASCII_AND_HEX)
        (void)sprintf(text.text + length, " (0x%02X)", byte);
    return text;
}

static void write_annotation(int us, const char *text) {
    if (table.form.layout == DSVIEW)
        (void)fprintf(table.out, "%d,%d000.00,%s\n", table.packets, us, text);
    else
        (void)fprintf(table.out, "%d-%d %s: %s\n", us, us + 10,
                      table.form.layout == PULSEVIEW ? "I²C: Address/Data" : "i2c-1", text);
}

/* `index` is -1 for the address. */
static void write_byte(unsigned address, int index, unsigned byte, bool ack) {
    FILE *out = table.out;
    double time = table.now_us / 1e6;
    const char *word = ack ? "ACK" : "NAK";
    lcd_short_text text;
    switch (table.form.layout) {
    case LOGIC_1:
    case LOGIC_1_NO_PACKETS:
        if (index >= 0 || !ack)
            (void)fprintf(out, "%.15f,%d,%s,%s,Write,%s\n", time,
                          table.form.layout == LOGIC_1 ? table.packets : 0,
                          format_byte(address).text, index >= 0 ? format_byte(byte).text : "",
                          word);
        break;
    case LOGIC_1_PHRASES:
        (void)fprintf(out, "%.9f,Async Serial,x\n%.9f,I2C,%s%s%s + %s\n", time, time,
                      index < 0 ? "Setup Write to [" : "", format_byte(byte).text,
                      index < 0 ? "]" : "", word);
        break;
    case LOGIC_2:
        (void)fprintf(out, "\"UART\",\"data\",%.6f,1e-06,,,,0x00\n", time);
        (void)fprintf(out, "\"I2C\",\"%s\",%.6f,8.5e-05,%s,%s%s%s\n",
                      index < 0 ? "address" : "data", time, ack ? "true" : "false",
                      index < 0 ? "" : ",,", format_byte(byte).text, index < 0 ? ",false," : "");
        break;
    default:
        (void)sprintf(text.text, "%s write: %02X", index < 0 ? "Address" : "Data", byte);
        write_annotation(table.now_us + 70, index < 0 ? "Write" : "1");
        write_annotation(table.now_us, text.text);
        write_annotation(table.now_us + 80, ack ? "ACK" : "NACK");
    }
    table.now_us += BYTE_US;
}

static void write_condition(const char *name, const char *type) {
    if (table.form.layout == LOGIC_2)
        (void)fprintf(table.out, "\"I2C\",\"%s\",%.6f,4e-08,,,,\n", type, table.now_us / 1e6);
    else if (table.form.layout > LOGIC_2)
        write_annotation(table.now_us, name);
    table.now_us += 10;
}

static void write_transfer(unsigned address, const unsigned *bytes, int count) {
    unsigned written = table.form.wide ? 2 * address : address;
    write_condition("Start", "start");
    write_byte(written, -1, written, address != NO_ADDRESS);
    for (int i = 0; i < count; i++)
        write_byte(written, i, bytes[i], true);
    write_condition("Stop", "stop");
    table.packets++;
}

/* Sends a nibble using the `pcf8574` or `adafruit` pin map. */
static void send_nibble(unsigned rs, unsigned value, int wait_us) {
    for (unsigned step = 0; step < 3; step++) {
        unsigned e = step == 1;
        if (table.is_mcp)
            write_transfer(0x20, (const unsigned[]){0x09, 0x80 | value << 3 | e << 2 | rs << 1}, 2);
        else
            write_transfer(0x27, (const unsigned[]){value << 4 | 0x08 | e << 2 | rs}, 1);
    }
    table.now_us += wait_us;
}

static void send_byte(unsigned rs, unsigned value, int wait_us) {
    send_nibble(rs, value >> 4, 0);
    send_nibble(rs, value & 0xF, wait_us);
}

static const char *write_table(table_format how, bool is_mcp, int clear_us) {
    static const char *const headings[] = {
        [LOGIC_1] = "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n",
        [LOGIC_1_NO_PACKETS] =
            "sep=,\r\nMy bench, day 2\r\nTime [s],Packet ID,Address,Data,Read/Write,ACK/NAK\r\n",
        [LOGIC_1_PHRASES] = "Time [s], Analyzer Name, Decoded Protocol Result\n",
        [LOGIC_2] = "name,type,start_time,duration,\"ack\",\"address\",\"read\",\"data\"\n",
        [DSVIEW] = "Id,Time[ns],1:I²C: Address/Data\n",
        [SIGROK_CLI] = "",
        [PULSEVIEW] = "7-9 I²C: Bits: 1\n"};
    const char *path = get_scratch_path("table");
    table.out = fopen(path, "w");
    ck_assert_ptr_nonnull(table.out);
    table.form = how;
    table.is_mcp = is_mcp;
    table.now_us = 60000;
    (void)fputs(headings[how.layout], table.out);
    write_transfer(NO_ADDRESS, nullptr, 0);
    write_transfer(is_mcp ? 0x20 : 0x27, (const unsigned[]){0x00, 0x00}, 1 + is_mcp);
    table.now_us += 50000;
    for (int i = 0; i < 4; i++)
        send_nibble(0, i < 3 ? 0x3 : 0x2, 5000);
    send_byte(0, 0x28, 100);
    send_byte(0, 0x0C, 100);
    write_transfer(CLOCK_ADDRESS, (const unsigned[]){0x00, 0x41}, 2);
    send_byte(0, 0x01, clear_us);
    for (const char *c = "Hello, world!"; *c; c++)
        send_byte(1, (unsigned char)*c, 100);
    ck_assert_int_eq(fclose(table.out), 0);
    return path;
}

static const trace_options at_1_mhz = {.sample_hz = 1000000};

static void assert_greeting(table_format how, bool is_mcp) {
    ASSERT_READ(check_path(write_table(how, is_mcp, 3000),
                           how.layout >= SIGROK_CLI ? at_1_mhz : (trace_options){0}));
    ck_assert_str_eq(get_top_row(), "Hello, world!");
    ck_assert_uint_eq(get_error_count(), 0);
    ck_assert(!outcome.session->truncated);
    lcd_backpack_state backpack = lcd_backpack_get_state(outcome.session);
    ck_assert_str_eq(backpack.name, is_mcp ? "adafruit" : "pcf8574");
    ck_assert_int_eq(backpack.address, is_mcp ? 0x20 : 0x27);
}

START_TEST(test_each_format_gives_pcf8574_screen) {
    assert_greeting(table_formats[_i], false);
}

START_TEST(test_each_format_separates_mcp23008_transfers) {
    assert_greeting(table_formats[_i], true);
}

START_TEST(test_each_format_preserves_times) {
    ASSERT_READ(check_path(write_table(table_formats[_i], false, 0), at_1_mhz));
    const lcd_rule_result *busy = &lcd_session_get_results(outcome.session)->rules[LCD_RULE_BUSY];
    ck_assert_uint_gt(busy->count, 0);
    /* Three transfers separate consecutive falling edges of E. */
    ck_assert_int_eq(busy->first.measured, 3 * (2 * BYTE_US + 20) * LCD_US);
}

START_TEST(test_truncated_table_shows_no_wrong_character) {
    static char text[40000];
    FILE *in = fopen(write_table(table_formats[_i], false, 3000), "r");
    ck_assert_ptr_nonnull(in);
    size_t size = fread(text, 1, sizeof text, in);
    ck_assert(fclose(in) == 0 && size < sizeof text);
    for (size_t cut = size - 90; cut < size; cut += 3) {
        ASSERT_READ(check_path(write_scratch_file("cut", text, cut), at_1_mhz));
        ck_assert(!strcmp(get_top_row(), "Hello, world") ||
                  !strcmp(get_top_row(), "Hello, world!"));
        ck_assert_uint_eq(get_error_count(), 0);
    }
}

#define BYTES "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n0.1,0,0x27,0x08,Write,ACK\n"

static const trace_example corrupt_files[] = {
    {BYTES "0.05,1,0x27,0x08,Write,ACK\n", "trace:3: time runs backwards"},
    {BYTES "soon,1,0x27,0x08,Write,ACK\n", "'soon' is not a time"},
    {BYTES "0.2,1,0x27,0x108,Write,ACK\n", "'0x108' is not a byte"},
    {BYTES "0.2,1,0x27,0x08 0x0C,Write,ACK\n", "more than one byte"},
    {BYTES "0.2,1,0x27,0x08,Write,perhaps\n", "'perhaps' is not"},
    {BYTES "0.2,1,0x27\n", "3 values for 6 columns"},
    {"name,type,start_time,address,data\nI2C,address,0,0x27,\nI2C,date,1,,0x08\n", "'date' is not"},
    {"Packet ID,Address,Data,Read/Write\n0,0x27,0x08,Write\n", "lacks a column"},
    {"Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n", "no transfer"},
    {"i2c-1: Start\ni2c-1: Address write: 27\n", "--protocol-decoder-samplenum"},
    {"10-10 i2c-1: Start\n", "add --sample-rate"},
};

START_TEST(test_corrupt_file_is_rejected_with_line_and_cause) {
    assert_rejected(&corrupt_files[_i]);
}

START_TEST(test_times_without_unit_require_timescale_option) {
    const char *path = write_table((table_format){DSVIEW, HEX, false}, false, 100);
    FILE *file = fopen(path, "r+");
    ck_assert_ptr_nonnull(file);
    (void)fputs("Id,Time    ", file);
    ck_assert_int_eq(fclose(file), 0);
    ck_assert(!check_path(path, (trace_options){0}));
    ASSERT_READ(check_path(path, (trace_options){.timescale = LCD_NS}));
    ck_assert_uint_gt(get_finding_count(LCD_RULE_BUSY), 0);
    ck_assert(!check_text("Time,Packet ID,Address,Data,Read/Write,ACK/NAK\n"
                          "50.0,0,0x27,0x38,Write,ACK\n50.2,1,0x27,0x3C,Write,ACK\n"
                          "50.4,2,0x27,0x38,Write,ACK\n"));
    ASSERT_CONTAINS(outcome.error.text, "--timescale");
}

/* A spreadsheet or an editor has changed each of these. */
static const char *const edited_tables[] = {
    "Time,Packet ID,Address,Data,Read/Write\n2 ms,0,0x27,0x08,Write\n1999 us,1,0x27,0x08,Write\n",
    "name,type,Start Time,address,data\nI2C,address,0.002,0x27,\nI2C,data,0.001,,0x08\n",
    "20-20 i2c-1: Address write: 27 \n21-21 i2c-1: ACK \n10-10 i2c-1: Stop \n",
};

START_TEST(test_edited_table_is_parsed_up_to_reversed_time) {
    ck_assert(!check_path(write_scratch_text("trace", edited_tables[_i]), at_1_mhz));
    ASSERT_CONTAINS(outcome.error.text, "trace:3: time runs backwards");
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_edited_table_is_parsed_up_to_reversed_time, edited_tables);
    tcase_add_test(tests, test_times_without_unit_require_timescale_option);
    ADD_FOR_EACH(tests, test_each_format_gives_pcf8574_screen, table_formats);
    ADD_FOR_EACH(tests, test_each_format_separates_mcp23008_transfers, table_formats);
    ADD_FOR_EACH(tests, test_each_format_preserves_times, table_formats);
    ADD_FOR_EACH(tests, test_truncated_table_shows_no_wrong_character, table_formats);
    ADD_FOR_EACH(tests, test_corrupt_file_is_rejected_with_line_and_cause, corrupt_files);
}
