/* Tests e-glitch and undersampled, and the location of stray nibbles from pauses. The ST7066U's
 * e-width is 140 ns. */
#include "tests/model/strobes.h"

#define NS LCD_NS
#define US LCD_US

enum { NONE = -1, MAX_PULSES = 4 };

/* A width of 0 terminates a list of pulses, so ZERO encodes a zero-width pulse. */
#define ZERO (-1)
typedef lcd_ps pulses[MAX_PULSES];

static lcd_ps ends[MAX_PULSES];

static void set_e(lcd_ps after, bool is_high) {
    lcd_ps time = lcd.now + (after == ZERO ? 0 : after);
    ck_assert(lcd_model_pins(&lcd, time, (lcd_pins){.level = is_high ? 0x80 | LCD_E : 0x80}));
    ck_assert(lcd_model_advance(&lcd, time));
}

/* Sends an extra strobe first if needed: a capture's first strobe is not measured, and a low pulse
 * needs a preceding fall. */
static void send_pulses(const pulses widths, bool is_high, bool is_capture, lcd_ps sample_period) {
    create_host_in_state(LCD_START_8BIT);
    waveform_free(&d.w);
    config.source.capture = is_capture;
    config.source.sample_period = sample_period;
    lcd_model_init(&lcd, &config);
    ck_assert(lcd_model_advance(&lcd, d.now));
    set_e(0, false);
    if (is_capture || !is_high)
        set_e(d.wait, true);
    if (is_capture && is_high)
        set_e(d.wait, false);
    for (int i = 0; i < MAX_PULSES && widths[i] != 0; i++) {
        set_e(d.wait, is_high);
        set_e(widths[i], !is_high);
        ends[i] = lcd.now;
    }
}

static void assert_names_pulse(const lcd_rule_result *result, const pulses widths, int index) {
    ck_assert_uint_eq(result->count, index != NONE);
    if (index == NONE)
        return;
    ck_assert_int_eq(result->first.time, ends[index]);
    ck_assert_int_eq(result->first.measured, widths[index] == ZERO ? 0 : widths[index]);
}

/* The finding's limit is the second shortest pulse, which is the first of each row. */
static const struct {
    pulses widths;
    bool is_high;
    int glitch;
} glitches[] = {
    /* A pulse below e-width, with three others that are four times as long. */
    {{400 * NS, 500 * NS, 100 * NS, 600 * NS}, true, 2},
    {{400 * NS - 1, 500 * NS, 100 * NS, 600 * NS}, true, NONE},
    {{400 * NS, 100 * NS, 500 * NS, 400 * NS - 1}, true, NONE},
    {{400 * NS, 500 * NS, 100 * NS}, true, NONE},
    {{560 * NS, 140 * NS - 1, US, US}, true, 1},
    {{US, ZERO, US, US}, true, 1},
    {{US, ZERO, ZERO, US}, true, NONE},
    /* A pulse below ten times e-width, with others that are ten times as long. */
    {{1400 * NS, 140 * NS, 2 * US, 2 * US}, true, 1},
    {{1400 * NS - 1, 140 * NS, 2 * US, 2 * US}, true, NONE},
    {{20 * US, 1400 * NS - 1, 20 * US, 20 * US}, true, 1},
    {{20 * US, 1400 * NS, 20 * US, 20 * US}, true, NONE},
    /* A low pulse must be below e-width, and the others ten times as long. */
    {{100 * NS, US, US, 10 * NS}, false, 3},
    {{100 * NS - 1, US, US, 10 * NS}, false, NONE},
    {{2 * US, 140 * NS - 1, 2 * US, 2 * US}, false, 1},
    {{2 * US, 140 * NS, 2 * US, 2 * US}, false, NONE},
};

START_TEST(test_glitch_is_single_short_outlier) {
    send_pulses(glitches[_i].widths, glitches[_i].is_high, false, 0);
    lcd_model_finish(&lcd, lcd.now);
    assert_names_pulse(&RESULT(E_GLITCH), glitches[_i].widths, glitches[_i].glitch);
    if (glitches[_i].glitch == NONE)
        return;
    ck_assert_int_eq(RESULT(E_GLITCH).first.limit, glitches[_i].widths[0]);
    ck_assert_int_eq(RESULT(E_GLITCH).first.detail,
                     glitches[_i].is_high ? LCD_GLITCH_HIGH : LCD_GLITCH_LOW);
}

static const struct {
    pulses widths;
    lcd_ps period;
    int undersampled;
    int glitch;
    bool may_miss_strobes;
} captures[] = {
    {{US}, US, 0, NONE, true},
    {{2 * US, US, US, US}, US, 1, NONE, true},
    {{1, 1}, 1, 0, NONE, true},
    /* Rounded timestamps may lengthen a sample by 50%. */
    {{2 * US, 1500 * NS + 1}, US, 1, NONE, true},
    {{2 * US, 1500 * NS + 2}, US, NONE, NONE, false},
    /* A source with exact times has no samples, and a zero-width pulse is not a sample. */
    {{1, 1}, 0, NONE, NONE, false},
    {{ZERO, ZERO}, US, NONE, NONE, false},
    /* A one-sample pulse among four-sample pulses is noise. */
    {{4 * US, US, 4 * US, 4 * US}, US, NONE, 1, false},
    {{4 * US - 1, US, 4 * US, 4 * US}, US, 1, NONE, true},
};

START_TEST(test_one_sample_pulse_reports_undersampled_unless_glitch) {
    send_pulses(captures[_i].widths, true, true, captures[_i].period);
    ck_assert_int_eq(lcd.diagnostics.pulses.may_miss_strobes, captures[_i].may_miss_strobes);
    lcd_model_finish(&lcd, lcd.now);
    assert_names_pulse(&RESULT(UNDERSAMPLED), captures[_i].widths, captures[_i].undersampled);
    assert_names_pulse(&RESULT(E_GLITCH), captures[_i].widths, captures[_i].glitch);
}

START_TEST(test_only_captures_report_undersampled) {
    send_pulses((pulses){US, US}, true, false, US);
    lcd_model_finish(&lcd, lcd.now);
    ck_assert_uint_eq(RESULT(UNDERSAMPLED).count, 0);
}

/* Correctly paired bytes. The stray nibble in the cases is 0x5. */
#define ONE "w40-w10 "
#define TWO ONE ONE
#define THREE ONE ONE ONE
#define FOUR TWO TWO

typedef struct {
    const char *strobes;
    int misalignment; /* the index of the strobe */
    bool is_located;  /* false if that strobe is only where the misalignment appears */
} misalignment_case;

static void assert_misalignment(misalignment_case s) {
    send_strobes(s.strobes);
    run_waveform();
    const lcd_misalignment *misalignment = &lcd.results.evidence.misalignment;
    ck_assert_msg(misalignment->found == (s.misalignment != NONE), "%s", s.strobes);
    ck_assert_msg(misalignment->located == s.is_located, "%s", s.strobes);
    if (s.misalignment == NONE)
        return;
    ck_assert_int_eq(misalignment->time, sent[s.misalignment].fall);
    ck_assert_uint_eq(misalignment->nibble, sent[s.misalignment].pins >> 4 & 0xF);
    ck_assert_int_eq(misalignment->read, (sent[s.misalignment].pins & LCD_RW) != 0);
    ck_assert_int_eq(misalignment->after_select,
                     s.misalignment > 0 && sent[s.misalignment - 1].pins == 0x20);
}

static const misalignment_case misalignments[] = {
    /* Evidence from pauses alone: one paired byte, and then four with the opposite pairing. */
    {FOUR FOUR, NONE, false},
    {ONE "w50 " FOUR, 2, true},
    {ONE "w50 " THREE, NONE, false},
    {"w50 " FOUR, NONE, false},
    {"80 00 w50 " FOUR, NONE, false},
    {ONE "80 00 w50 " FOUR, 4, true},
    /* For either pairing, one pause must be more than twice the other. */
    {ONE "+4001 w50 " FOUR, 2, true},
    {ONE "+4000 w50 " FOUR, NONE, false},
    {ONE "w50 " THREE "w40 +49999 w10", 2, true},
    {ONE "w50 " THREE "w40 +50000 w10", NONE, false},
    /* A paired byte resets the count. */
    {ONE "w50 " TWO "w60 " ONE "w50 " THREE, NONE, false},
    {ONE "w50 " TWO "w60 " ONE "w50 " FOUR, 10, true},
    /* A change of RS between bytes disproves the misalignment. */
    {ONE "w50 " FOUR "w60 80-00", NONE, false},
    {ONE "w50 " FOUR TWO "w60 80-00", NONE, false},
    {ONE "w50 w40-80 00 80 w40", 6, false},
    /* A change of RS within a byte proves the misalignment, and the first one is reported. */
    {ONE "w50 " ONE "80-00", 2, true},
    {ONE "w50 " FOUR "80-00 80 " TWO "80-00", 2, true},
    {ONE "50 w40 " ONE "w50 " FOUR "w60 80-00", 2, true},
    /* The mismatched byte's first nibble is the stray one if the previous byte was paired more
     * closely. */
    {ONE "50 +4001 w40", 2, true},
    {ONE "50 +4000 w40", 2, false},
    {"w40-w10-50 w40", 2, false},
    {ONE "s00 w40", 2, true},
    /* Pauses from before a period in 8-bit mode are discarded. */
    {ONE "30-00 20 50 w40", 5, false},
};

START_TEST(test_pauses_locate_unpaired_nibble) {
    create_host_in_state(LCD_START_4BIT);
    assert_misalignment(misalignments[_i]);
}

static const misalignment_case misalignments_after_select[] = {
    {"20 w50 " FOUR, 1, true},
    /* With uniform pauses, only a nibble before the 0x2 of Function Set can be located. */
    {"20 50 20 80 w40", 1, true},
    {"20 50 C0 80 w40", 3, false},
    {"20 20 21 80 w40", 3, false},
    {"20 20 80 50 21 80 w40", 5, false},
};

START_TEST(test_nibble_after_selection_needs_no_paired_byte) {
    create_host_in_state(LCD_START_COLD);
    assert_misalignment(misalignments_after_select[_i]);
}

static const misalignment_case missed[] = {
    {ONE "w50 " TWO, 2, true},
    {ONE "w50 " ONE, NONE, false},
    /* A second missed strobe may have restored the alignment. */
    {ONE "w50 " TWO "w60 80-00", 2, true},
};

START_TEST(test_two_bytes_show_misalignment_if_undersampled) {
    create_host_in_state(LCD_START_4BIT);
    config.source.capture = true;
    config.source.sample_period = d.width;
    assert_misalignment(missed[_i]);
}

START_TEST(test_pauses_before_gap_are_discarded) {
    create_host_in_state(LCD_START_4BIT);
    run_with_gap(TWO, LCD_START_4BIT, "50 w40");
    ck_assert(lcd.results.evidence.misalignment.found);
    ck_assert(!lcd.results.evidence.misalignment.located);
}

/* The nibble phase is kept across the gap, but the record of the first nibble is discarded. */
START_TEST(test_mismatch_across_gap_is_not_located) {
    create_host_in_state(LCD_START_4BIT);
    run_with_gap(ONE "50", LCD_START_COLD, "w40 w10 80");
    ck_assert_uint_eq(RESULT(NIBBLE_MISMATCH).count, 2);
    ck_assert_int_eq(lcd.results.evidence.misalignment.time, sent[1].fall);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_glitch_is_single_short_outlier, glitches);
    ADD_FOR_EACH(tests, test_one_sample_pulse_reports_undersampled_unless_glitch, captures);
    tcase_add_test(tests, test_only_captures_report_undersampled);
    ADD_FOR_EACH(tests, test_pauses_locate_unpaired_nibble, misalignments);
    ADD_FOR_EACH(tests, test_nibble_after_selection_needs_no_paired_byte,
                 misalignments_after_select);
    ADD_FOR_EACH(tests, test_two_bytes_show_misalignment_if_undersampled, missed);
    tcase_add_test(tests, test_pauses_before_gap_are_discarded);
    tcase_add_test(tests, test_mismatch_across_gap_is_not_located);
}
