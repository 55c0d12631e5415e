/* Tests the exports of FPGA logic analysers, and tables with an unspecified radix. */
#include "tests/support/trace_checks.h"

#include <stdio.h>

enum { WAIT_ROWS = 60 };

typedef struct {
    const char *head;
    const char *row;
    const char *text;
    const char *expected_message; /* A substring of the assumptions or of the error. */
} export;

static FILE *open_export(const char *head) {
    FILE *out = fopen(get_scratch_path("export"), "w");
    ck_assert_ptr_nonnull(out);
    (void)fputs(head, out);
    return out;
}

static bool check_export(FILE *out, trace_options options) {
    ck_assert_int_eq(fclose(out), 0);
    return check_path(get_scratch_path("export"), options);
}

/* In the format, N is the row's number and E the enable. The byte is H, D, S, O or B, by its radix,
 * and its bits are i to p. */
static void write_row(FILE *out, const char *format, int number, bool e, unsigned byte) {
    for (const char *c = format; *c; c++) {
        int bits = *c == 'B' ? 8 : 0;
        while (bits-- > 0)
            (void)fputc('0' + (int)(byte >> bits & 1), out);
        if (*c >= 'i' && *c <= 'p')
            (void)fputc('0' + (int)(byte >> (*c - 'i') & 1), out);
        else if (*c == 'N' || *c == 'E')
            (void)fprintf(out, "%d", *c == 'N' ? number : e);
        else if (*c == 'H' || *c == 'D' || *c == 'O')
            (void)fprintf(out, *c == 'H' ? "%02x" : *c == 'D' ? "%u" : "%03o", byte);
        else if (*c == 'S')
            (void)fprintf(out, "%d", (int8_t)byte);
        else if (*c != 'B')
            (void)fputc(*c, out);
    }
}

static FILE *write_export(const export *form, int rows) {
    FILE *out = open_export(form->head);
    int number = 0;
    for (const char *c = form->text; *c; c++)
        for (int row = 0; row < rows; row++)
            write_row(out, form->row, number++, row == 1, (unsigned char)*c);
    return out;
}

#define ILA "Sample in Buffer,Sample in Window,TRIGGER,"
#define ILA_PINS ILA "lcd_e,lcd_rs,lcd_db[7:0]\n"
#define RADIXES(bus) "Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX," bus "\n"
#define SIGNALTAP_BITS                                                                             \
    "lcd:u|db[7], lcd:u|db[6], lcd:u|db[5], lcd:u|db[4], lcd:u|db[3], lcd:u|db[2], lcd:u|db[1], "  \
    "lcd:u|db[0], "
#define OWN_CLOCK "the design's own clock"

static const export readable[] = {
    {ILA_PINS RADIXES("HEX"), "N,N,0,E,1,H\n", "TEST 123", OWN_CLOCK},
    {ILA_PINS RADIXES("HEX"), "N,N,0,E,1,H\r\n", "oJ", OWN_CLOCK},
    {"SAMPLE IN BUFFER,sample in window,trigger,lcd_e,lcd_rs,lcd_db[7:0]\n" RADIXES("HEX"),
     "N,N,0,E,1,H\n", "oJ", OWN_CLOCK},
    {ILA_PINS RADIXES("UNSIGNED"), "N,N,0,E,1,D\n", "HE", OWN_CLOCK},
    {ILA_PINS RADIXES("SIGNED"), "N,N,0,E,1,S\n", "H\xB1", OWN_CLOCK},
    {ILA_PINS RADIXES("BINARY"), "N,N,0,E,1,B\n", "HE", OWN_CLOCK},
    {ILA_PINS RADIXES("OCTAL"), "N,N,0,E,1,O\n", "HE", OWN_CLOCK},
    {ILA "i/u_0/lcd_e,i/u_0/lcd_rs,i/u_0/lcd_db[7:0],i/state[2:0],c[7:0],n[99:0]\n"
         "Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX,HEX,HEX,ASCII,HEX\n",
     "N,N,0,E,1,H,\"W\",\"\"\",f\n", "Hi", OWN_CLOCK},
    {"lcd_db[7:0],lcd_rs,lcd_e,Sample in Buffer\nHEX,HEX,HEX,Radix - UNSIGNED\n", "H,1,E,N\n", "HE",
     OWN_CLOCK},
    {"time unit: us,E,RS,DB[7..0]\n", "N,E,1,0xH\n", "HE", "only numbers the rows"},
    {"time unit: s,E,RS,DB[7..0]\n", "N s,E,1,0xH\n", "HE", "only numbers the rows"},
    {ILA_PINS, "N,N,0,E,1,H\n", "TEST 12:", "read as hex"},
    {ILA_PINS "Radix: UNSIGNED,UNSIGNED,UNSIGNED,HEX,E,HEX\n", "N,N,0,E,1,H\n", "HE", OWN_CLOCK},
    {ILA_PINS "UNSIGNED;UNSIGNED;UNSIGNED;HEX;HEX;HEX\n", "N,N,0,E,1,H\n", "zoo", "read as hex"},
    {ILA_PINS, "N,N,0,E,1,H\n", "zoo", "read as hex"},
    {ILA_PINS, "N,N,0,E,1,D\n", "HE too", "read as decimal"},
    {ILA_PINS, "N,N,0,E,1,B\n", "HE", OWN_CLOCK},
    {"Groups:\nlcd:u|db[7..0] =, " SIGNALTAP_BITS " hex\n\nData:\n"
     "time unit: ns, lcd:u|e, lcd:u|rs, lcd:u|db[7..0], " SIGNALTAP_BITS
     "\n-1, X, X, XX, X, X, X, X, X, X, X, X, \n",
     "N, E, 1, H, p, o, n, m, l, k, j, i, \n", "Hi", "only numbers the rows"},
    {"Groups:\nDB[7..0] =, g[7], g[6], g[5], g[4], g[3], g[2], g[1], g[0],  hex\n\nData:\n"
     "time unit: ps, E, RS, DB[7..0], \n",
     "N000, E, 1, H, \n", "HE", "only numbers the rows"},
    {"Time [s],E,RS,DB[7:0] [dec]\n", "N,E,1,D\n", "HE", "only numbers the rows"},
    {"cycle,E,RS,DB\n", "N,E,1,D\n", "HE too", "taken to count samples"},
    {"Sample,E,RS,DB\n", "N,E,1,D\n", "eH", "read as decimal"},
    {"Sample,E,RS,DB\n", "N,E,1,H\n", "HELLO", "read as hex"},
    {"Sample,E,RS,DB\n-,-,-,hex\n", "N,E,1,H\n", "HE", ""},
    {"#Digilent WaveForms\nSample,E,RS,DB\n", "N,E,1,D\n", "HE", ""},
    {"Sample,E,RS,DB[7:0]\n", "N,E,1,8'hH\n", "HE", ""},
};

static const trace_options at_1_mhz = {.sample_hz = 1000000};

START_TEST(test_each_export_gives_expected_text_and_times) {
    const export *form = &readable[_i];
    ASSERT_READ(check_export(write_export(form, WAIT_ROWS), at_1_mhz));
    lcd_screen screen = lcd_session_get_screen(outcome.session);
    ck_assert_mem_eq(screen.codes[0], form->text, strlen(form->text));
    ck_assert_uint_eq(get_error_count(), 0);
    ck_assert_int_eq(lcd_session_get_results(outcome.session)->rules[LCD_RULE_E_CYCLE].tightest,
                     WAIT_ROWS * LCD_US);
    ASSERT_CONTAINS(get_assumptions(), form->expected_message);
}

START_TEST(test_export_without_sample_rate_is_rejected) {
    ck_assert(!check_export(write_export(&readable[_i], WAIT_ROWS), (trace_options){0}));
    ASSERT_CONTAINS(outcome.error.text, "--sample-rate");
}

START_TEST(test_short_wait_fails_in_each_export) {
    ASSERT_READ(check_export(write_export(&readable[_i], 10), at_1_mhz));
    ck_assert_uint_gt(get_finding_count(LCD_RULE_BUSY), 0);
}

static const export unreadable[] = {
    {ILA_PINS, "N,N,0,E,1,H\n", "TEST 123", "such as 54, may be hex or decimal"},
    {ILA_PINS, "N,N,0,E,1,D\n", "HELLO", "may be hex or decimal"},
    {ILA_PINS, "N,N,0,E,1,O\n", "HE", "may be decimal or octal"},
    {ILA_PINS RADIXES("ASCII"), "N,N,0,E,1,\"a\"\n", "a", "set its radix to hex"},
    {ILA_PINS RADIXES("UNSIGNED"), "N,N,0,E,1,H\n", "Hello", "export:123: '6c' in the column"},
    {ILA_PINS RADIXES("BINARY"), "N,N,0,E,1,H\n", "Hi", "in binary, the radix that the header"},
    {ILA_PINS RADIXES("HXE"), "N,N,0,E,1,H\n", "HE", "the radix row does not have"},
    {ILA_PINS RADIXES("HEX,UNSIGNED"), "N,N,0,E,1,D\n", "HE", "the radix row does not have"},
    {ILA_PINS "Radix - UNSIGNED\n", "N,N,0,E,1,H\n", "HE", "the radix row does not have"},
};

START_TEST(test_ambiguous_radix_is_rejected) {
    ck_assert(!check_export(write_export(&unreadable[_i], WAIT_ROWS), at_1_mhz));
    ASSERT_CONTAINS(outcome.error.text, unreadable[_i].expected_message);
}

START_TEST(test_radix_option_resolves_ambiguity) {
    ASSERT_READ(check_export(write_export(&unreadable[0], WAIT_ROWS),
                             (trace_options){.sample_hz = 1000000, .radix = 16}));
    ck_assert_str_eq(get_top_row(), "TEST 123");
}

START_TEST(test_last_value_of_long_table_determines_radix) {
    static const export form = {ILA_PINS, "N,N,0,E,1,H\n", "TEST 123?", ""};
    ASSERT_READ(check_export(write_export(&form, 3000), at_1_mhz));
    ck_assert_str_eq(get_top_row(), form.text);
}

START_TEST(test_window_with_one_byte_leaves_busy_undecided) {
    static const export form = {ILA_PINS RADIXES("HEX"), "N,N,0,E,1,H\n", "H", ""};
    ASSERT_READ(check_export(write_export(&form, WAIT_ROWS), at_1_mhz));
    ck_assert_ptr_nonnull(
        lcd_results_get_undecided_reason(lcd_session_get_results(outcome.session), LCD_RULE_BUSY));
    ck_assert_uint_eq(get_finding_count(LCD_RULE_UNDERSAMPLED), 0);
    ASSERT_CONTAINS(get_assumptions(), "cannot decide the wait after a byte");
}

START_TEST(test_only_strobe_of_window_is_checked) {
    static const export form = {ILA_PINS RADIXES("HEX"), "N,N,0,E,1,H\n", "H", ""};
    ASSERT_READ(
        check_export(write_export(&form, WAIT_ROWS), (trace_options){.sample_hz = 50000000}));
    ck_assert_uint_eq(get_finding_count(LCD_RULE_E_WIDTH), 1);
    ck_assert_uint_eq(get_finding_count(LCD_RULE_STARTUP_STROBE), 0);
}

START_TEST(test_window_without_strobe_suggests_trigger) {
    ASSERT_READ(check_export(open_export(ILA_PINS "0,0,1,0,0,00\n1,1,0,0,0,00\n"), at_1_mhz));
    ck_assert_int_eq(lcd_session_get_verdict(outcome.session, &error), LCD_NO_VERDICT);
    ASSERT_CONTAINS(error.text, "trigger it on a rise of E");
}

#define VCD_PINS "$var reg 1 e lcd_e $end $var reg 1 r lcd_rs $end $var reg 8 d lcd_db [7:0] $end\n"
#define ILA_VCD                                                                                    \
    "$timescale 1ps $end " VCD_PINS "$var reg 1 t _TRIGGER $end $var reg 1 w _WINDOW $end "        \
    "$enddefinitions $end\n#0\n0w\n0e\n1r\nb1001000 d\n#1\n1e\n#2\n0e\n"
#define SIGNALTAP_VCD(a, b, c, d, e, f)                                                            \
    "$version QUARTUS_VCD_EXPORT 1.0 $end $timescale 1 ps $end " VCD_PINS                          \
    "$enddefinitions $end\n#0\n$dumpvars\nXe\nXr\nbX d\n$end\n#" a                                 \
    "\n$comment Sample -1 (Start) $end\n0e\n1r\nb1001000 d\n#" b                                   \
    "\n$comment Sample 0 (Trigger) $end\n1e\n#" c "\n0e\n#" d "\nb1101001 d\n#" e "\n1e\n#" f      \
    "\n0e\n"

/* The second character follows the first after three samples, in the same window or in the next. */
static const struct {
    const char *text;
    bool has_break;
} pairs[] = {
    {ILA_PINS "0,0,0,0,1,48\n1,1,1,1,1,48\n2,2,0,0,1,48\n3,0,0,0,1,69\n4,1,1,1,1,69\n5,2,0,0,1,"
              "69\n6,3,0,0,1,6a\n",
     true},
    {"time unit: ns, E, RS, DB[7..0]\n0,0,1,0x48\n1,1,1,0x48\n2,0,1,0x48\n3,X,X,XX\n4,0,1,0x69\n"
     "5,1,1,0x69\n6,0,1,0x69\n",
     true},
    {ILA_VCD "#3\n1w\nb1101001 d\n#4\n1e\n#5\n0e\n", true},
    {ILA_VCD "#3\nb1101001 d\n#4\n1e\n#5\n0e\n", false},
    {SIGNALTAP_VCD("500", "1500", "2500", "3500", "4500", "5500"), false},
};

START_TEST(test_no_interval_is_measured_across_windows) {
    ck_assert(!check_text(pairs[_i].text));
    ASSERT_CONTAINS(outcome.error.text, "the frequency of the analyser's clock");
    ASSERT_READ(check_export(open_export(pairs[_i].text), at_1_mhz));
    ck_assert_str_eq(get_top_row(), "Hi");
    ck_assert_uint_eq(get_finding_count(LCD_RULE_BUSY), !pairs[_i].has_break);
    ck_assert_int_eq(lcd_session_get_results(outcome.session)->rules[LCD_RULE_E_WIDTH].tightest,
                     LCD_US);
    ck_assert_int_eq(strstr(get_assumptions(), "stopped storing") != nullptr, pairs[_i].has_break);
}

START_TEST(test_signaltap_with_configured_clock_needs_no_rate) {
    ASSERT_READ(check_text(SIGNALTAP_VCD("10000", "30000", "50000", "70000", "90000", "110000")));
    ck_assert_int_eq(lcd_session_get_results(outcome.session)->rules[LCD_RULE_E_WIDTH].tightest,
                     20 * LCD_NS);
    ck_assert_uint_gt(get_finding_count(LCD_RULE_E_WIDTH), 0);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_each_export_gives_expected_text_and_times, readable);
    ADD_FOR_EACH(tests, test_export_without_sample_rate_is_rejected, readable);
    ADD_FOR_EACH(tests, test_short_wait_fails_in_each_export, readable);
    ADD_FOR_EACH(tests, test_ambiguous_radix_is_rejected, unreadable);
    tcase_add_test(tests, test_radix_option_resolves_ambiguity);
    tcase_add_test(tests, test_last_value_of_long_table_determines_radix);
    tcase_add_test(tests, test_window_with_one_byte_leaves_busy_undecided);
    tcase_add_test(tests, test_only_strobe_of_window_is_checked);
    tcase_add_test(tests, test_window_without_strobe_suggests_trigger);
    ADD_FOR_EACH(tests, test_no_interval_is_measured_across_windows, pairs);
    tcase_add_test(tests, test_signaltap_with_configured_clock_needs_no_rate);
}
