/* Tests the validation of a trace's time unit, timestamp precision and power-on time. */
#include "tests/support/trace_checks.h"

#include <stdio.h>

/* An 8-bit host that starts up, clears, and writes "Hi". Times are in microseconds. */
typedef struct {
    double pulse;
    double wait;
    double after_clear;
} host;

static const host compliant = {0.5, 60, 2500};
static const host short_clear_wait = {0.5, 60, 100};
static const host slow = {1000, 2000, 5000};

typedef struct {
    const char *heading;
    double unit; /* in microseconds */
    int digits;  /* Significant digits, or decimal places if negative. */
    double origin;
} time_format;

static FILE *out;
static time_format print;
static double now;

static void write_row(unsigned rs, unsigned e, unsigned byte, double duration) {
    (void)fprintf(out, print.digits < 0 ? "%.*Lf,%u,%u,0x%02X\n" : "%.*Lg,%u,%u,0x%02X\n",
                  print.digits < 0 ? -print.digits : print.digits,
                  (long double)print.origin + (long double)now / print.unit, rs, e, byte);
    now += duration;
}

static void send_byte(const host *timing, unsigned rs, unsigned byte, double wait) {
    write_row(rs, 0, byte, 0.4 * timing->pulse);
    write_row(rs, 1, byte, timing->pulse);
    write_row(rs, 0, byte, wait);
}

static void initialize_display(const host *timing) {
    write_row(0, 0, 0, 50000);
    send_byte(timing, 0, 0x30, 4200);
    send_byte(timing, 0, 0x30, 4200);
    send_byte(timing, 0, 0x30, 4200);
    send_byte(timing, 0, 0x38, timing->wait);
    send_byte(timing, 0, 0x0C, timing->wait);
    send_byte(timing, 0, 0x01, timing->after_clear);
}

static void open_table(time_format format) {
    out = fopen(get_scratch_path("table"), "w");
    ck_assert_ptr_nonnull(out);
    (void)fprintf(out, "%s,RS,E,DB[7:0]\n", format.heading);
    print = format;
    now = 0;
}

static bool send_text_and_check(const host *timing, const char *text, trace_options options) {
    for (; *text; text++)
        send_byte(timing, 1, (unsigned char)*text, timing->wait);
    ck_assert_int_eq(fclose(out), 0);
    return check_path(get_scratch_path("table"), options);
}

static bool check_host(const host *timing, time_format format, trace_options options) {
    open_table(format);
    initialize_display(timing);
    return send_text_and_check(timing, "Hi", options);
}

static const time_format stated[] = {
    {"elapsed_us", 1, -3, 0},
    {"ElapsedMicros", 1, -3, 0},
    {"us", 1, -3, 0},
    {"millis", 1000, -6, 0},
    {"timestamp_ns", 0.001, -1, 0},
    {"t in ms", 1000, -6, 0},
    {"Time [10^-6 s]", 1, -3, 0},
    {"Time (x 1e-6 s)", 1, -3, 0},
    {"Time [10**(-3) s]", 1000, -6, 0},
    {"time/100ns", 0.1, -1, 0},
    {"Time [20 ns]", 0.02, -1, 0},
    {"Time x 10^-9 s", 0.001, -1, 0},
    {"sim time (in usec)", 1, 12, 0},
    {"Time [s]", 1e6, -9, 1790000000},
    {"Time [ms]", 1000, -5, 1.79e12},
    {"Time", 1e6, -9, 0},
    {"Time (ms) since trigger", 1000, -6, 0},
    {"time_us_relative", 1, -3, 0},
    {"us since start", 1, -3, 0},
};

START_TEST(test_heading_determines_time_unit) {
    ASSERT_READ(check_host(&short_clear_wait, stated[_i], (trace_options){0}));
    const lcd_rule_result *busy = &lcd_session_get_results(outcome.session)->rules[LCD_RULE_BUSY];
    ck_assert_uint_gt(busy->count, 0);
    ck_assert_int_eq(busy->first.measured, 100700 * LCD_NS);
}

static const time_format unstated[] = {
    {"Time", 1, -3, 0},         {"Time", 1000, -6, 0},       {"t", 0.001, -1, 0},
    {"Time [ticks]", 1, -3, 0}, {"Time [10⁻⁶ s]", 1, -3, 0}, {"stamp", 1000, -6, 0},
};

START_TEST(test_implausible_times_require_timescale_option) {
    ck_assert(!check_host(&short_clear_wait, unstated[_i], (trace_options){0}));
    ASSERT_CONTAINS(outcome.error.text, "--timescale");
    ASSERT_READ(check_host(&short_clear_wait, unstated[_i],
                           (trace_options){.timescale = (int64_t)(unstated[_i].unit * LCD_US)}));
    ck_assert_uint_gt(get_finding_count(LCD_RULE_BUSY), 0);
}

START_TEST(test_implausible_stated_unit_is_rejected) {
    ck_assert(
        !check_host(&short_clear_wait, (time_format){"Time [s]", 0.1, -1, 0}, (trace_options){0}));
    ASSERT_CONTAINS(outcome.error.text, "correct the unit");
}

START_TEST(test_polling_without_rw_is_suggested_as_cause_of_busy) {
    open_table((time_format){"Time [us]", 1, -3, 0});
    initialize_display(&short_clear_wait);
    for (int poll = 0; poll < 100 * _i; poll++)
        send_byte(&short_clear_wait, 0, 0x80, 10);
    ASSERT_READ(send_text_and_check(&short_clear_wait, "Hi", (trace_options){0}));
    ck_assert_int_eq(strstr(get_assumptions(), "record R/W too") != nullptr, _i);
}

START_TEST(test_slow_host_with_times_in_seconds_is_accepted) {
    ASSERT_READ(check_host(&slow, (time_format){"Time", 1e6, -9, 0}, (trace_options){0}));
    ck_assert_str_eq(get_top_row(), "Hi");
}

static const time_format coarse[] = {
    {"Time [s]", 1e6, 6, 12}, {"Time [s]", 1e6, 7, 1},   {"Time [s]", 1e6, -6, 0},
    {"Time [s]", 1e6, -3, 0}, {"Time [ms]", 1000, 4, 0}, {"Time [s]", 1e6, 15, 1790000000},
};

START_TEST(test_timestamps_too_coarse_for_edges_are_rejected) {
    ck_assert(!check_host(&compliant, coarse[_i], (trace_options){0}));
    ASSERT_CONTAINS(outcome.error.text, "too coarse");
}

/* At 0.2 s, six digits lose the set-up time, but not the pulse. */
START_TEST(test_limited_significant_digits_raise_no_false_alarm) {
    static const host wide = {1.2, 60, 2500};
    open_table((time_format){"Time [s]", 1e6, 6, 0});
    initialize_display(&compliant);
    now = 200000.7;
    send_byte(&wide, 1, 'H', 60);
    write_row(1, 0, 'i', 0);
    ASSERT_READ(send_text_and_check(&wide, "i", (trace_options){0}));
    ck_assert_str_eq(get_top_row(), "Hi");
    ck_assert_int_eq(lcd_session_get_config(outcome.session)->source.sample_period, LCD_US);
    ASSERT_CONTAINS(get_assumptions(), "so few digits");
}

START_TEST(test_single_zero_width_pulse_is_a_glitch) {
    open_table((time_format){"Time [s]", 1e6, -9, 0});
    initialize_display(&compliant);
    now = 100000;
    write_row(0, 1, 0x01, 0);
    write_row(0, 0, 0x01, 100);
    ASSERT_READ(send_text_and_check(&compliant, "Hi", (trace_options){0}));
    ck_assert_str_eq(get_top_row(), "Hi");
    ck_assert_uint_eq(get_finding_count(LCD_RULE_E_GLITCH), 1);
}

#define HEAD                                                                                       \
    "$var wire 1 e e $end $var wire 1 r rs $end $var wire 8 d db $end $enddefinitions $end\n"      \
    "#0\n0e\n0r\nb1100 d\n"
#define STROBE "#50000\n1e\n#50001\n0e\n"

START_TEST(test_pulse_within_one_timestamp_reaches_model) {
    const char *path =
        write_scratch_text("dump", "$timescale 1 us $end " HEAD STROBE "#60000\n1e\n0e\n#60001\n");
    ASSERT_READ(check_path(path, (trace_options){.disable_fast_paths = _i}));
    ck_assert_uint_eq(get_finding_count(LCD_RULE_E_GLITCH), 1);
    ck_assert_uint_eq(lcd_session_get_results(outcome.session)->strobes, 1);
}

START_TEST(test_dump_with_only_zero_width_pulses_is_rejected) {
    ck_assert(!check_text("$timescale 1 ms $end " HEAD "#50\n1e\n0e\n#55\n1e\n0e\n#60\n"));
    ASSERT_CONTAINS(outcome.error.text, "a finer `timescale");
}

static const struct {
    const char *text;
    lcd_ps width;
} timescales[] = {
    {HEAD STROBE, 2 * LCD_US},
    {"$timescale 1 s $end " HEAD STROBE, 2 * LCD_US},
    {"$timescale 1 us $end " HEAD STROBE, LCD_US},
};

START_TEST(test_timescale_option_applies_only_without_file_timescale) {
    ASSERT_READ(check_path(write_scratch_text("dump", timescales[_i].text),
                           (trace_options){.timescale = 2 * LCD_US}));
    ck_assert_int_eq(lcd_session_get_results(outcome.session)->rules[LCD_RULE_E_WIDTH].tightest,
                     timescales[_i].width);
}

static bool check_power_cycle(lcd_ps power_on) {
    open_table((time_format){"Time [us]", 1, -3, 0});
    initialize_display(&short_clear_wait);
    send_byte(&short_clear_wait, 1, '?', 60);
    now = 600000;
    initialize_display(&compliant);
    trace_settings.power_on_given = trace_settings.power_on_known = true;
    trace_settings.power_on = power_on;
    bool ok = send_text_and_check(&compliant, "Again", (trace_options){0});
    trace_settings.power_on_given = false;
    return ok;
}

START_TEST(test_traffic_before_power_on_is_ignored) {
    ASSERT_READ(check_power_cycle(600 * LCD_MS));
    ck_assert_str_eq(get_top_row(), "Again");
    ck_assert_uint_eq(get_error_count(), 0);
    ASSERT_CONTAINS(get_assumptions(), "before power-on at 600 ms is left out: 7 pulses");
}

START_TEST(test_traffic_is_timed_from_power_on) {
    ASSERT_READ(check_power_cycle(645 * LCD_MS));
    const lcd_rule_result *early =
        &lcd_session_get_results(outcome.session)->rules[LCD_RULE_POWER_ON];
    ck_assert(early->count > 0 && early->first.measured < 10 * LCD_MS);
}

START_TEST(test_power_on_after_all_traffic_is_rejected) {
    ck_assert(!check_power_cycle(LCD_S));
    ASSERT_CONTAINS(outcome.error.text, "all the traffic comes before power-on");
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_heading_determines_time_unit, stated);
    ADD_FOR_EACH(tests, test_implausible_times_require_timescale_option, unstated);
    tcase_add_test(tests, test_implausible_stated_unit_is_rejected);
    tcase_add_loop_test(tests, test_polling_without_rw_is_suggested_as_cause_of_busy, 0, 2);
    tcase_add_test(tests, test_slow_host_with_times_in_seconds_is_accepted);
    ADD_FOR_EACH(tests, test_timestamps_too_coarse_for_edges_are_rejected, coarse);
    tcase_add_test(tests, test_limited_significant_digits_raise_no_false_alarm);
    tcase_add_test(tests, test_single_zero_width_pulse_is_a_glitch);
    tcase_add_loop_test(tests, test_pulse_within_one_timestamp_reaches_model, 0, 2);
    tcase_add_test(tests, test_dump_with_only_zero_width_pulses_is_rejected);
    ADD_FOR_EACH(tests, test_timescale_option_applies_only_without_file_timescale, timescales);
    tcase_add_test(tests, test_traffic_before_power_on_is_ignored);
    tcase_add_test(tests, test_traffic_is_timed_from_power_on);
    tcase_add_test(tests, test_power_on_after_all_traffic_is_rejected);
}
