/* Tests the thresholds of bus-width from both sides. */
#include "tests/model/strobes.h"

#include <stdio.h>

/* Display On and Clear, in nibbles. */
#define SETUP "00 C0 00 10 "
/* "HIJ", in nibbles. */
#define LETTERS "w40 w80 w40 w90 w40 wA0"
/* "abc" from a host that puts each byte on a port, and then the same shifted by four. */
#define SHIFTED "w61 w10 w62 w20 w63 w30 "

typedef struct {
    const char *strobes;
    bool is_named;
} traffic;

/* The finding counts the data strobes, and has the time of the first. */
static void assert_bus_width(traffic t, unsigned chip_bus) {
    create_host_in_state(chip_bus == 8 ? LCD_START_8BIT : LCD_START_4BIT);
    unsigned data = 0;
    lcd_ps first = 0;
    for (unsigned i = send_strobes(t.strobes); i-- > 0;) {
        data += (sent[i].pins & LCD_RS) != 0;
        first = sent[i].pins & LCD_RS ? sent[i].fall : first;
    }
    run_waveform();
    ck_assert_msg(RESULT(BUS_WIDTH).count == (t.is_named ? data : 0), "%s", t.strobes);
    if (t.is_named) {
        ck_assert_int_eq(RESULT(BUS_WIDTH).first.time, first);
        ck_assert_int_eq(RESULT(BUS_WIDTH).first.detail, chip_bus);
    }
}

static const traffic nibbles[] = {
    /* Two different setup instructions in one run, and a complete character. */
    {SETUP "w30 w30", true},
    {"0F CF 0F 1F w3F w3F", true},
    {SETUP "w30", false},
    {"00 C0 00 C0 w30 w30", false},
    {"80 C0 80 10 w30 w30", false},
    {"C0 00 10 w30 w30", false},
    {"w30 w00 C0 00 10", false},
    {"00 C0 w30 w30 00 10", false},
    {"00 C0 w30 w30 00 C0", false},
    {SETUP "w30 w30 00 10", true},
    /* Data strobes must come in pairs, unless the source ends first. Instruction strobes need
     * not. */
    {SETUP "w30 w30 w30", true},
    {SETUP "w30 w30 w30 80", false},
    {SETUP "w30 80 w30 w30 80", false},
    {"80 " SETUP "w30 w30 80", true},
    /* Each first nibble could begin an ASCII character, and three distinct second nibbles could
     * not. */
    {LETTERS, true},
    {"w20 w00 w70 w10 w70 wF0", true},
    {"w40 w80 w40 w90 w40 w90", false},
    {"w40 w80 w40 w90 w40 w70", false},
    {LETTERS " w00 w30", false},
    {LETTERS " w10 w30", false},
    {LETTERS " w80 w30", false},
    /* Two pairs follow the first, each with a gap under a quarter of the preceding pause. */
    {"w30-w30 w30-w30 w30-w30", true},
    {"80 w30-w30 w30-w30", false},
    {"w30-w30 w30-w30 w30 +24999 w30", true},
    {"w30-w30 w30-w30 w30 +25000 w30", false},
    {"w30-w30 w30 w30 w30-w30 w30-w30", false},
    /* After an instruction that changed DB3-DB0, only the text counts, and its timing only with
     * four distinct nibbles. */
    {"0C " SETUP "w30 w30", false},
    {"0C " LETTERS, true},
    {"0C w30-w10 w30-w20 w30-w40", true},
    {"0C w30-w10 w30-w20 w30-w30", false},
    {"0C w30 w10 w30 w20 w30 w40", false},
    /* If DB3-DB0 change in the text, every low nibble must repeat on DB7-DB4, with four distinct
     * values. */
    {"w41 w80 w40 w90 w40 wA0", false},
    {SHIFTED "w64 w40", true},
    {SHIFTED "w61 w10", false},
    {SHIFTED "w64 w41", false},
    {SHIFTED "w64 w40 w65 w51", true},
    {"w6F w60 " SHIFTED "w64 w40", false},
    /* The host selects the 4-bit bus only after the text. */
    {LETTERS " 20 20-80", true},
};

START_TEST(test_nibbles_in_8bit_mode_need_setup_text_or_paired_timing) {
    assert_bus_width(nibbles[_i], 8);
}

/* Seven bytes of text. */
#define WELCOME "w57 w65 w6C w63 w6F w6D w65"

static const traffic bytes[] = {
    /* There must be corruption: the chip executes 0x00, RS changes within a byte, or the display is
     * off. */
    {"0C 01 w48 w69", true},
    {"0C w48 w69 w21", true},
    {"0C 80 w48 w69", true},
    {"0C C0 w48 w69", false},
    /* A 4-bit host may leave DB3-DB0 constant, or drive the next nibble on them. */
    {"01 01 w41 w61", false},
    {"0C 01 w46 w60", false},
    /* With no setup instruction in bytes, eight characters are required. */
    {"00 00 8C 81 w48 w69", false},
    {"00 00 " WELCOME, false},
    {"00 00 " WELCOME " w21", true},
    /* Eight characters may include one non-ASCII high nibble; fewer may include none. */
    {"0C 01 w48 wDF", false},
    {"0C 01 wDF w48", false},
    {"0C 01 w57 w65 w6C w63 w6F w6D wDF", false},
    {"0C 01 " WELCOME " wDF", true},
    {"0C 01 " WELCOME " wDF w01", false},
    {"0C 01 w48 w69 30 00 38", true},
};

START_TEST(test_bytes_in_4bit_mode_need_text_and_corruption) {
    assert_bus_width(bytes[_i], 4);
}

START_TEST(test_setup_is_clear_entry_mode_or_display_on) {
    bool is_set_up = _i == 0x1 || _i == 0x6 || _i == 0xC || _i == 0xE || _i == 0xF;
    char strobes[32];
    (void)snprintf(strobes, sizeof strobes, "00 %X0 00 %X0 w30 w30", _i == 0xC ? 1U : 0xCU,
                   (unsigned)_i);
    assert_bus_width((traffic){strobes, is_set_up}, 8);
    (void)snprintf(strobes, sizeof strobes, "00 0%X w48 w69", (unsigned)_i);
    assert_bus_width((traffic){strobes, is_set_up}, 4);
}

/* If the runs were joined across the gap, their odd length would hide the nibbles. */
START_TEST(test_traffic_before_gap_is_checked_separately) {
    create_host_in_state(LCD_START_8BIT);
    run_with_gap(LETTERS " w40", LCD_START_8BIT, "80 w48 w69");
    ck_assert_uint_eq(RESULT(BUS_WIDTH).count, 7);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_nibbles_in_8bit_mode_need_setup_text_or_paired_timing, nibbles);
    ADD_FOR_EACH(tests, test_bytes_in_4bit_mode_need_text_and_corruption, bytes);
    tcase_add_loop_test(tests, test_setup_is_clear_entry_mode_or_display_on, 0, 16);
    tcase_add_test(tests, test_traffic_before_gap_is_checked_separately);
}
