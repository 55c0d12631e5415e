/* Tests which characters lost-text counts. session/outcome_test.c tests the verdicts. */
#include "tests/model/strobes.h"

/* Evenly spaced nibbles that follow an 'A' on the 4-bit bus. */
static const struct {
    const char *strobes;
    unsigned lost_count;
} slips[] = {
    {"w40 w80 w60 w90", 0},
    /* A stray instruction nibble precedes "Hi". */
    {"40 w40 w80 w60 w90", 2},
    /* The low nibble of an 'H' is missing, and only Set DDRAM Address follows. */
    {"w40 C0 00", 1},
};

START_TEST(test_each_misaligned_character_is_lost) {
    create_initialized_host(1);
    send_strobes("w40 w10");
    send_strobes(slips[_i].strobes);
    set_pins(d.now + LCD_S, 0);
    run_waveform();
    ck_assert_uint_eq(RESULT(LOST_TEXT).count, slips[_i].lost_count);
    if (slips[_i].lost_count > 0)
        ck_assert_int_eq(RESULT(LOST_TEXT).first.detail, LCD_RULE_NIBBLE_MISMATCH);
}

/* The host sends Cursor or Display Shift every 2 ms for 1.2 s. Only S/C=1 moves the text. */
START_TEST(test_fast_cursor_shifts_lose_no_text) {
    bool shifts_display = _i;
    create_initialized_host(0);
    driver_send_text(&d, "A long line of scrolling text");
    for (unsigned step = 0; step < 600; step++)
        driver_send_strobe(&d, shifts_display ? 0x18 : 0x10, 2 * LCD_MS);
    run_waveform();
    ck_assert_int_eq(RESULT(LOST_TEXT).count > 0, shifts_display);
}

START_TEST(test_flashed_text_reports_its_time_on_the_glass) {
    create_initialized_host(0);
    send_strobes("w41 +4000000 01");
    set_pins(d.now + LCD_S, 0);
    run_waveform();
    ck_assert_int_eq(RESULT(LOST_TEXT).first.detail, LCD_RULE_FLICKER);
    ck_assert_int_eq(RESULT(LOST_TEXT).first.measured, 4 * LCD_MS);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_each_misaligned_character_is_lost, slips);
    tcase_add_loop_test(tests, test_fast_cursor_shifts_lose_no_text, 0, 2);
    tcase_add_test(tests, test_flashed_text_reports_its_time_on_the_glass);
}
