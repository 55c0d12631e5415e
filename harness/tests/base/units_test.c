#include "base/units.h"
#include "tests/support/suite.h"

static const struct {
    const char *text;
    lcd_ps time;
} times[] = {{"140ns", 140000},
             {"1.52 ms", 1520000000},
             {"37 µs", 37000000},
             {"37μs", 37000000},
             {"37US", 37000000},
             {"37\xB5s", 37000000},
             {"-2.5e-3s", -2500000000},
             {".5ns", 500},
             {"0", 0},
             {"1.0004ns", 1000},
             {"4000000 s", LCD_TIME_MAX},
             {"0.000000000000000000000001e24 ps", 1}};

START_TEST(test_time_is_parsed_exactly_in_every_notation) {
    lcd_ps time = 0;
    ASSERT_OK(lcd_parse_time(times[_i].text, &time, &error));
    ck_assert_int_eq(time, times[_i].time);
}

static const char *const bad_times[] = {"",       "ms",     "40",       "1,5ms", "1.2.3ms",
                                        "5 mins", "1e99 s", "4000001s", "--1ms", "1ms 2"};

START_TEST(test_invalid_time_is_rejected_and_quoted) {
    lcd_ps time = 0;
    ck_assert(!lcd_parse_time(bad_times[_i], &time, &error));
    ASSERT_CONTAINS(error.text, bad_times[_i]);
}

START_TEST(test_frequency_without_unit_uses_default_unit) {
    int64_t hz = 0;
    ASSERT_OK(lcd_parse_frequency("190", "kHz", &hz, &error));
    ck_assert_int_eq(hz, 190000);
    ASSERT_OK(lcd_parse_frequency("1.8432 mhz", "kHz", &hz, &error));
    ck_assert_int_eq(hz, 1843200);
    ck_assert(!lcd_parse_frequency("190", nullptr, &hz, &error));
    ck_assert(!lcd_parse_frequency("0Hz", nullptr, &hz, &error));
    ck_assert(!lcd_parse_frequency("-1Hz", nullptr, &hz, &error));
}

START_TEST(test_leading_zero_is_not_octal) {
    int64_t value = 0;
    ASSERT_OK(lcd_parse_integer("010", 0, 255, &value, &error));
    ck_assert_int_eq(value, 10);
    ASSERT_OK(lcd_parse_integer("0X0c", 0, 255, &value, &error));
    ck_assert_int_eq(value, 12);
    ASSERT_OK(lcd_parse_integer("0b101", 0, 255, &value, &error));
    ck_assert_int_eq(value, 5);
}

static const char *const bad_bytes[] = {"", "256", "-1", "0x", "0x-0", "0C", "1.5", " 1", "0b2"};

START_TEST(test_invalid_integer_is_rejected) {
    int64_t value = 0;
    ck_assert(!lcd_parse_integer(bad_bytes[_i], 0, 255, &value, &error));
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_time_is_parsed_exactly_in_every_notation, times);
    ADD_FOR_EACH(tests, test_invalid_time_is_rejected_and_quoted, bad_times);
    tcase_add_test(tests, test_frequency_without_unit_uses_default_unit);
    tcase_add_test(tests, test_leading_zero_is_not_octal);
    ADD_FOR_EACH(tests, test_invalid_integer_is_rejected, bad_bytes);
}
