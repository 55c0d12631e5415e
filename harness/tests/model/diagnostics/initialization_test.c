/* Tests how stuck-line is inferred from the first writes of a run. */
#include "diagnostics/heuristics.h"
#include "tests/model/strobes.h"

#include <stdio.h>

static lcd_initialization_fault find_fault(const char *strobes, uint16_t constant_lines,
                                           lcd_start start) {
    d = driver_create(8);
    lcd_line_state lines = {.first_strobe_count = send_strobes(strobes)};
    waveform_free(&d.w);
    for (unsigned i = 0; i < lines.first_strobe_count; i++)
        lines.first_strobes[i] = sent[i].pins;
    return lcd_find_initialization_fault(&lines, constant_lines, start == LCD_START_COLD);
}

/* Returns whether DB7 is reported when it is stuck high in these three instructions. */
static bool is_initialization(unsigned first, unsigned second, unsigned third) {
    char strobes[32];
    (void)snprintf(strobes, sizeof strobes, "%X %X %X", first | 0x80, second | 0x80, third | 0x80);
    return find_fault(strobes, 0x80, LCD_START_COLD).pins == 0x80;
}

START_TEST(test_initialization_needs_function_set_display_on_and_clear_or_entry_mode) {
    for (unsigned byte = 0; byte < 0x80; byte++) {
        bool is_function_set = (byte & ~0x0CU) == 0x30;
        bool is_display_on = (byte & ~0x03U) == 0x0C;
        bool is_clear_or_entry = byte == 0x01 || byte == 0x06;
        ck_assert_int_eq(is_initialization(byte, 0x0C, 0x01), is_function_set);
        ck_assert_int_eq(is_initialization(0x38, byte, 0x01), is_display_on);
        ck_assert_int_eq(is_initialization(0x38, 0x0C, byte), is_clear_or_entry);

        /* Home and Display Off may occur between the required instructions. */
        char strobes[32];
        (void)snprintf(strobes, sizeof strobes, "38 %X 0C", byte);
        ck_assert_int_eq(find_fault(strobes, 0, LCD_START_COLD).turns_display_on,
                         is_function_set || is_display_on || is_clear_or_entry || byte == 0x02 ||
                             byte == 0x08);
    }
}

#define FIVE_RESETS "30 30 30 30 30 "

static const struct {
    const char *strobes;
    bool works;
} fault_free[] = {
    {"38 08 01", false},
    {"38 w0C", false},
    /* On the 4-bit bus, up to ten nibbles of 0x3 or 0x0 may come before the 0x2. */
    {"20 00 C0", true},
    {"2F 0F CF", true},
    {"20 00", false},
    {"00 20 00 C0", true},
    {"10 20 00 C0", false},
    {"30 00 C0", false},
    {FIVE_RESETS FIVE_RESETS "20 00 C0", true},
    {FIVE_RESETS FIVE_RESETS "30 20 00 C0", false},
    /* A 0x2 with no following instruction does not improve the match. */
    {"0C 20", true},
};

START_TEST(test_initialization_works_if_it_reaches_display_on) {
    lcd_initialization_fault fault = find_fault(fault_free[_i].strobes, 0, LCD_START_COLD);
    ck_assert_int_eq(fault.turns_display_on, fault_free[_i].works);
    ck_assert_uint_eq(fault.pins, 0);
}

static const struct {
    const char *strobes;
    uint16_t constant_lines;
    uint16_t cold; /* the expected stuck lines */
    uint16_t in_mid_stream;
} faults[] = {
    /* The result is the smallest set of lines that completes or lengthens the match. */
    {"38 0C 01", 0xC0, 0, 0},
    {"B8 8C 81", 0xC0, 0x80, 0x80},
    {"B8 8C 81", 0x40, 0, 0},
    {"38 08 01", 0xC4, 0x04, 0x04},
    {"38 0C 01 04", 0xC2, 0x02, 0x02},
    {"w38 w0C w01", LCD_RS | 0xC0, LCD_RS, LCD_RS},
    /* Three instructions are required, even if two could match all the required parts. */
    {"38 0C 00", 0x01, 0x01, 0x01},
    {"38 0C", 0x01, 0, 0},
    {"3A 0E 0E", 0x0A, 0x0A, 0x0A},
    {"3A 0E", 0x0A, 0, 0},
    /* Several lines may be stuck. In mid-stream, Function Set must come first. */
    {"F8 CC C1", 0xC0, 0xC0, 0xC0},
    {"wF8 wCC wC1", LCD_RS | 0xC0, LCD_RS | 0xC0, LCD_RS | 0xC0},
    {"wF8 wDC wD1", LCD_RS | 0xD0, LCD_RS | 0xD0, LCD_RS | 0xD0},
    {"81 B8 8C", 0x80, 0x80, 0},
    /* One stuck line of the 4-bit bus implicates its other constant lines. */
    {"A0 A0 80 80 C0 80 E0", 0x9F, 0x90, 0x90},
    {"20 20 80 00 C0 00 60", 0x1F, 0, 0},
    /* One stuck line of DB3-DB0 implicates all four, if all are constant. */
    {"30 00 00", 0x0F, 0x0F, 0x0F},
    {"30 00 02", 0x0D, 0x0C, 0x0C},
    {"B8 8C 81", 0x8F, 0x80, 0x80},
};

START_TEST(test_smallest_set_of_constant_lines_is_reported) {
    ck_assert_uint_eq(
        find_fault(faults[_i].strobes, faults[_i].constant_lines, LCD_START_COLD).pins,
        faults[_i].cold);
    ck_assert_uint_eq(
        find_fault(faults[_i].strobes, faults[_i].constant_lines, LCD_START_8BIT).pins,
        faults[_i].in_mid_stream);
}

static const struct {
    const char *strobes;
    unsigned pins;
    unsigned high;
    unsigned sign;
} runs[] = {
    /* A working initialization is only reported once the line is constant for four distinct
     * characters. */
    {"38 0C 04 w6D w68 w64 w61", 0x02, 0, LCD_STUCK_IN_START_UP},
    {"38 0C 04 w6D w68 w64 w64", 0, 0, 0},
    /* An initialization that fails or contains 0x00 needs only some text. A stuck RS needs no
     * text. */
    {"38 08 01 02 w48", 0x04, 0, LCD_STUCK_IN_START_UP},
    {"38 08 01 02", 0, 0, 0},
    /* A correct host may write before Display On. */
    {"38 08 01 w48 w69", 0, 0, 0},
    {"38 0C 00 w48", 0x01, 0, LCD_STUCK_IN_START_UP},
    {"38 0C 00", 0, 0, 0},
    {"B8 8C 81 wC8", 0x80, 0x80, LCD_STUCK_IN_START_UP},
    {"w38 w0C w01", LCD_RS, LCD_RS, LCD_STUCK_IN_START_UP},
    /* A line that changes later is not constant. */
    {"38 08 01 w4C", 0, 0, 0},
    /* Only RS changes in eight strobes. These 0xFF bytes are not polls. */
    {"88 88 w88 w88 w88 w88 w88 w88", LCD_DB, 0x88, LCD_STUCK_IN_TEXT},
    {"88 88 w88 w88 w88 w88 w88", 0, 0, 0},
    {"88 88 88 88 88 88 88 88", 0, 0, 0},
    {"88 88 w88 w88 w88 w88 w88 w89", 0, 0, 0},
    {"wFF FF FF FF FF FF FF FF", LCD_DB, LCD_DB, LCD_STUCK_IN_TEXT},
};

START_TEST(test_corrupted_initialization_needs_following_text) {
    /* The times of a capture are negative before its trigger. */
    for (lcd_ps origin = -LCD_S; origin <= 0; origin += LCD_S) {
        create_host_in_state(LCD_START_COLD);
        d.w.samples[0].time = config.source.power_on = origin;
        d.now += origin;
        send_strobes(runs[_i].strobes);
        run_waveform();
        assert_stuck(runs[_i].pins, runs[_i].high, runs[_i].sign);
        if (runs[_i].pins != 0)
            ck_assert_int_eq(RESULT(STUCK_LINE).first.time, sent[0].fall);
    }
}

START_TEST(test_mid_stream_initialization_must_begin_with_function_set) {
    create_host_in_state(_i ? LCD_START_8BIT : LCD_START_COLD);
    send_strobes("01 38 08 01 02 w48 w69");
    run_waveform();
    assert_stuck(_i ? 0 : 0x04, 0, LCD_STUCK_IN_START_UP);
}

/* Cases: a chip in 4-bit mode, and a source that has only DB7-DB4. */
START_TEST(test_only_4bit_bus_lines_are_reported) {
    create_host_in_state(_i ? LCD_START_8BIT : LCD_START_4BIT);
    config.source.wired &= (uint16_t)~(_i ? LCD_DB_LOW : 0);
    send_strobes("8F 8F w8F w8F w8F w8F w8F w8F");
    run_waveform();
    assert_stuck(LCD_DB_HIGH, 0x80, LCD_STUCK_IN_TEXT);
}

static const struct {
    const char *strobes;
    lcd_start start;
    uint16_t constant_lines;
    bool is_plausible;
} sequences[] = {
    /* A second Entry Mode repeats the first, as Home does directly after an early Clear. */
    {"38 0C 06", LCD_START_COLD, 0, true},
    {"38 0C 06 06", LCD_START_COLD, 0, false},
    {"38 0C 01 02", LCD_START_COLD, 0, false},
    {"38 0C 06 01 02", LCD_START_COLD, 0, true},
    /* Hosts clear the two unused bits of Cursor or Display Shift. */
    {"38 1C 11", LCD_START_COLD, 0x10, false},
    /* The 0x2 nibble of a Home does not begin a new sequence, after the instruction 0x00. */
    {"20 20 80 00 C0 00 00 00 20 00 60", LCD_START_8BIT, 0x10, false},
};

START_TEST(test_initialization_is_accepted_only_with_standard_instructions) {
    lcd_initialization_fault fault =
        find_fault(sequences[_i].strobes, sequences[_i].constant_lines, sequences[_i].start);
    ck_assert_uint_eq(fault.pins, sequences[_i].constant_lines);
    ck_assert_int_eq(fault.is_plausible, sequences[_i].is_plausible);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests,
                   test_initialization_needs_function_set_display_on_and_clear_or_entry_mode);
    ADD_FOR_EACH(tests, test_initialization_works_if_it_reaches_display_on, fault_free);
    ADD_FOR_EACH(tests, test_smallest_set_of_constant_lines_is_reported, faults);
    ADD_FOR_EACH(tests, test_corrupted_initialization_needs_following_text, runs);
    tcase_add_loop_test(tests, test_mid_stream_initialization_must_begin_with_function_set, 0, 2);
    tcase_add_loop_test(tests, test_only_4bit_bus_lines_are_reported, 0, 2);
    ADD_FOR_EACH(tests, test_initialization_is_accepted_only_with_standard_instructions, sequences);
}
