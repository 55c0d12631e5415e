/* Tests the text of times, instructions, characters and findings. */
#include "base/line_reader.h"
#include "base/memory.h"
#include "messages/format.h"
#include "tables/tables.h"
#include "tests/conformance/instructions.h"
#include "tests/support/play.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <uchar.h>

/* Unlike the macro ck_assert_str_eq, a function call keeps a temporary `actual` alive. */
static void assert_text_equal(const char *actual, const char *expected) {
    ck_assert_str_eq(actual, expected);
}

static const struct {
    lcd_ps time;
    const char *text;
} times[] = {{0, "0 ns"},          {139999, "139.999 ns"},    {-1500, "-1.5 ns"},
             {1200000, "1200 ns"}, {10 * LCD_US, "10 µs"},    {36999999, "36.999 µs"},
             {LCD_MS, "1 ms"},     {50010005000, "50.01 ms"}, {10 * LCD_S, "10 s"}};

START_TEST(test_time_is_truncated_not_rounded) {
    assert_text_equal(lcd_describe_time(times[_i].time).text, times[_i].text);
}

static const struct {
    unsigned pins;
    const char *text;
} transactions[] = {
    {0x00, "No instruction (0x00)"},
    {0x01, "Clear"},
    {0x03, "Home"},
    {0x05, "Entry Mode decrement, shift"},
    {0x06, "Entry Mode increment"},
    {0x0A, "Display off, cursor"},
    {0x0D, "Display on, blink"},
    {0x14, "Shift cursor right"},
    {0x18, "Shift display left"},
    {0x2C, "Function Set 4-bit, 2 lines"},
    {0x34, "Function Set 8-bit, 1 line, tall"},
    {0x37, "Function Set 8-bit, 1 line, tall"},
    {0x7F, "Set CGRAM 0x3F"},
    {0xC0, "Set DDRAM 0x40"},
    {LCD_RW | 0x85, "Status busy 0x05"},
    {LCD_RW | 0x45, "Status ready 0x45"},
    {LCD_RS | ' ', "Write ' '"},
    {LCD_RS | '}', "Write '}'"},
    {LCD_RS | 0x1F, "Write 0x1F"},
    {LCD_RS | 0x5C, "Write 0x5C"},
    {LCD_RS | 0x7E, "Write 0x7E"},
    {LCD_RS | LCD_RW | 'H', "Read 'H'"},
};

START_TEST(test_transaction_text_names_instruction) {
    unsigned pins = transactions[_i].pins;
    lcd_transaction transaction = {.op = lcd_decode(pins & LCD_RS, pins & LCD_RW, (uint8_t)pins),
                                   .byte = (uint8_t)pins};
    assert_text_equal(lcd_describe_transaction(&transaction).text, transactions[_i].text);
}

START_TEST(test_transaction_text_marks_dropped_and_cgram_writes) {
    lcd_transaction write = {
        .op = LCD_OP_WRITE_DATA, .byte = 'H', .in_cgram = true, .dropped = true};
    assert_text_equal(lcd_describe_transaction(&write).text, "Write CGRAM 0x48 (dropped)");
    ck_assert_str_eq(lcd_op_get_name(LCD_OP_READ_STATUS), "Read Busy Flag");
}

static const struct {
    uint8_t code;
    char32_t a00;
    char32_t ascii;
} characters[] = {
    {0x00, U'⓪', U'⓪'},     {0x09, U'①', U'①'},     {0x0F, U'⑦', U'⑦'},   {0x10, ' ', 0xFFFD},
    {0x20, ' ', ' '},       {0x5C, U'¥', U'¢'},     {0x7A, 'z', 'z'},     {0x7B, '{', 0xFFFD},
    {0x7E, U'→', 0xFFFD},   {0x7F, U'←', 0xFFFD},   {0x80, ' ', 0xFFFD},  {0xA0, ' ', 0xFFFD},
    {0xA1, 0xFF61, 0xFFFD}, {0xDE, 0xFF9E, 0xFFFD}, {0xDF, U'°', 0xFFFD}, {0xE0, U'α', 0xFFFD},
    {0xE4, U'µ', 0xFFFD},   {0xF4, U'Ω', 0xFFFD},   {0xFD, U'÷', 0xFFFD}, {0xFF, U'█', 0xFFFD}};

START_TEST(test_rom_code_maps_to_unicode) {
    ck_assert_uint_eq(lcd_rom_to_unicode(LCD_ROM_A00, characters[_i].code), characters[_i].a00);
    ck_assert_uint_eq(lcd_rom_to_unicode(LCD_ROM_ASCII, characters[_i].code), characters[_i].ascii);
}

static const struct {
    char32_t unicode;
    int code;
} typed[] = {{' ', 0x20},  {'g', 'g'}, {0x03BC, 0xE4}, {0x2126, 0xF4}, {0xFF9F, 0xDF},
             {U'⑦', 0x07}, {'\\', -1}, {'~', -1},      {0xFFFD, -1}};

START_TEST(test_unicode_maps_to_rom_code) {
    uint8_t code = 0;
    ck_assert_int_eq(lcd_rom_find_code(LCD_ROM_A00, typed[_i].unicode, &code) ? code : -1,
                     typed[_i].code);
    ck_assert(!lcd_rom_find_code(LCD_ROM_ASCII, 0xFFFD, &code));
}

START_TEST(test_utf8_encoding_has_one_to_four_bytes) {
    char text[16] = "";
    size_t length = 0;
    for (const char32_t *c = U"\x7F\x80\u07FF\u0800\uFFFF\U00010000"; *c; c++)
        length += lcd_utf8_encode(*c, text + length);
    ck_assert_str_eq(text, "\x7F\xC2\x80\xDF\xBF\xE0\xA0\x80\xEF\xBF\xBF\xF0\x90\x80\x80");
}

static const struct {
    const char *vector;
    const char *line;
} findings[] = {
    {"timing data-hold 0\ntext \"H\"",
     ", 2 times: DB changed 0 ns after E fell, in Write 'H'; the ST7066U "
     "needs 10 ns. Hold DB"},
    {"bus 8\nedge 30 ns",
     "an edge of E took 30 ns, in Entry Mode increment; the ST7066U allows 25 ns."},
    {"bus 8\nset db=0x48 e=1\nwait 1 us\nset rs=1\nwait 1 us\nset e=0",
     "RS or R/W changed while E was high, 1000 ns after it rose, in Write 'H';"},
    {"command 0x01 then 1.5 ms\ncommand 0x02 then 1 ms\ncommand 0x06",
     "ms: the host waited 1 ms after Home; the ST7066U needs 1.52 ms at 270 "
     "kHz."},
    {"command 0x01 then 2 ms\ncommand 0x06",
     "needs 2.16 ms at 190 kHz, and this wait works only down to 206 kHz."},
    {"text \"H\" then 60 us\nread status",
     "BF was read 60 µs after Write 'H'; the ST7066U needs 80 µs."},
    {"set rs=x db=x\nwait 1 us\nset e=1\nwait 1 us\nset e=0",
     "an x or z was latched from RS, DB7, DB6, DB5, DB4."},
    {"set e=z", "an x or z appeared on E."},
    {"bus 8\nset db=x\nwait 1 us\nset e=1\nwait 1 us\nset e=0", "DB3, DB2, DB1, DB0."},
    {"ic NT3881D\nbus 8\nset rs=1 e=1\nwait 1 us\nset e=0", "RS or R/W changed 0 ns before E rose"},
    {"set rw=1\nwait 1 ms\nset e=1\nwait 1 us\nset e=0",
     "both drove DB7, DB6, DB5, DB4 on a read."},
    {"command 0xA8", "Set DDRAM 0x28 names an address that does not exist."},
    {"text \"H\"\nread data", "Read 'H' followed a write with no address set in between."},
    {"nibble 4\nnibble data 8", "RS or R/W differed between the nibbles of Write 'H'."},
    {"nibble 3 3 2", "without three 0x3 nibbles 4.1 ms and 100 µs apart"},
    {"size 16x4\ncommand 0xA0\ntext \"x\"",
     "went to address 0x20, which the glass does not show; row 2 starts at 0x40, row 3 starts at "
     "0x10, row 4 starts at 0x50."},
    {"size 16x1\ntext \"123456789\"",
     "Write '9' went to address 0x08, which the glass does not show; "
     "columns 9 to 16 start at 0x40."},
    {"command 0x48\ntext \"H\"",
     "the character 'H' went to CGRAM address 0x08 instead of the screen."},
    {"command 0x08\ntext \"H\"", "Write 'H' came while the display was off"},
    {"command 0x20 0xC0\ntext \"H\"", "Write 'H' was meant for line 2"},
};

START_TEST(test_finding_text_gives_measurement_and_limit) {
    lcd_session *session = play_text_on_pins(findings[_i].vector);
    char *report = format_report(session);
    ASSERT_CONTAINS(report, findings[_i].line);
    free(report);
    lcd_session_free(session);
}

START_TEST(test_limit_is_described_for_each_ic) {
    lcd_ic ic;
    ASSERT_OK(lcd_load_ic("NT3881D", &ic, &error));
    assert_text_equal(lcd_describe_limit(&ic, LCD_RULE_E_EDGE).text, "at most 25 ns");
    assert_text_equal(lcd_describe_limit(&ic, LCD_RULE_E_HELD).text, "none");
    assert_text_equal(lcd_describe_limit(&ic, LCD_RULE_ADDR_SETUP).text,
                      "at least 60 ns, or 100 ns on the 4-bit bus");
    assert_text_equal(lcd_describe_limit(&ic, LCD_RULE_BUSY).text,
                      "at least 40 µs, or 1.64 ms after Clear and Home, at 250 kHz");
    ASSERT_OK(lcd_load_ic("ST7066U", &ic, &error));
    assert_text_equal(lcd_describe_limit(&ic, LCD_RULE_ADDR_SETUP).text, "at least 0 ns");
    assert_text_equal(lcd_describe_limit(&ic, LCD_RULE_BUSY_MARGIN).text,
                      "at least 52.578 µs, or 2.16 ms after Clear and Home, at 190 kHz");
}

START_TEST(test_manual_lists_each_rule) {
    const lcd_rule_info *about = lcd_rule_get_info((lcd_rule)_i);
    lcd_rule found = LCD_RULE_COUNT;
    ck_assert(lcd_rule_find(about->name, &found) && found == (lcd_rule)_i);
    ck_assert(!lcd_rule_find("e-", &found));

    char *bytes = nullptr;
    size_t size = 0;
    ASSERT_OK(lcd_read_file("docs/rules.md", &bytes, &size, &error));
    bytes[size] = '\0';
    char *row = lcd_format("| `%s` | %s | %s | %s |", about->name,
                           lcd_severity_get_name(about->severity), about->fires_when, about->fix);
    ck_assert_msg(strstr(bytes, row), "docs/rules.md lacks this row:\n%s", row);
    free(row);
    free(bytes);
}

START_TEST(test_e_width_limit_mentions_read_only_if_different) {
    lcd_ic ic = {.e_width = 230 * LCD_NS, .fosc_hz = 270000, .fosc_min_hz = 190000};
    lcd_message limit = lcd_describe_limit(&ic, LCD_RULE_E_WIDTH);
    ck_assert_str_eq(limit.text, "at least 230 ns");
    ic.e_width_read = 450 * LCD_NS;
    limit = lcd_describe_limit(&ic, LCD_RULE_E_WIDTH);
    ck_assert_str_eq(limit.text, "at least 230 ns, or 450 ns on a read");
}

START_TEST(test_long_text_is_truncated_to_buffer) {
    char text[16] = "abc";
    lcd_append_format(text, 6, "%s", "defgh");
    ck_assert_str_eq(text, "abcde");
}

static bool has_same_text(const instruction_row *row, unsigned a, unsigned b) {
    lcd_op op = lcd_decode(row->rs, row->read, row->value);
    return strcmp(
               lcd_describe_transaction(&(lcd_transaction){.op = op, .byte = (uint8_t)a}).text,
               lcd_describe_transaction(&(lcd_transaction){.op = op, .byte = (uint8_t)b}).text) ==
           0;
}

START_TEST(test_instruction_text_depends_only_on_significant_bits) {
    instruction_table table;
    ASSERT_OK(load_instructions("vectors/instructions.table", &table, &error));
    for (const instruction_row *row = table.rows; row < table.rows + table.count; row++) {
        for (unsigned byte = 0; byte < 256; byte++) {
            for (int bit = 0; bit < 8 && (byte & row->fixed) == row->value; bit++) {
                char letter = row->code[7 - bit];
                bool ignored = letter == 'x' || (letter == 'F' && (byte & 0x08));
                if (!(row->fixed >> bit & 1) &&
                    has_same_text(row, byte, byte ^ 1U << bit) != ignored)
                    ck_abort_msg("%s 0x%02X: bit %d", row->name, byte, bit);
            }
        }
    }
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_time_is_truncated_not_rounded, times);
    ADD_FOR_EACH(tests, test_transaction_text_names_instruction, transactions);
    tcase_add_test(tests, test_transaction_text_marks_dropped_and_cgram_writes);
    ADD_FOR_EACH(tests, test_rom_code_maps_to_unicode, characters);
    ADD_FOR_EACH(tests, test_unicode_maps_to_rom_code, typed);
    tcase_add_test(tests, test_utf8_encoding_has_one_to_four_bytes);
    ADD_FOR_EACH(tests, test_finding_text_gives_measurement_and_limit, findings);
    tcase_add_test(tests, test_limit_is_described_for_each_ic);
    tcase_add_loop_test(tests, test_manual_lists_each_rule, 0, LCD_RULE_COUNT);
    tcase_add_test(tests, test_e_width_limit_mentions_read_only_if_different);
    tcase_add_test(tests, test_long_text_is_truncated_to_buffer);
    tcase_add_test(tests, test_instruction_text_depends_only_on_significant_bits);
}
