#include "base/units.h"

#include "base/decimal.h"
#include "chip/spec.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *name;
    int exponent;
} unit;

/* Parses a number and returns the unit text after it, which may be empty, or nullptr if `text` does
 * not start with a number. */
static const char *parse_quantity(const char *text, lcd_decimal *number) {
    text = lcd_parse_decimal(text + strspn(text, " \t"), false, number);
    return text ? text + strspn(text, " \t") : nullptr;
}

static const unit *find_unit(const unit *units, const char *name) {
    for (; units->name; units++)
        if (strcasecmp(units->name, name) == 0)
            return units;
    return nullptr;
}

bool lcd_parse_time(const char *text, lcd_ps *time, lcd_problem *error) {
    /* Micro is accepted as U+00B5, Greek mu, its upper case, and the Windows byte 0xB5. */
    static const unit units[] = {{"ps", 0}, {"ns", 3},    {"us", 6}, {"µs", 6}, {"μs", 6},
                                 {"Μs", 6}, {"\xB5s", 6}, {"ms", 9}, {"s", 12}, {nullptr, 0}};
    lcd_decimal number;
    const char *name = parse_quantity(text, &number);
    const unit *found =
        name ? find_unit(units, number.digits == 0 && !*name ? "s" : name) : nullptr;
    if (!found)
        return LCD_FAIL(error,
                        "'%s' is not a time; write a number and one of ps, ns, us, ms or s, such "
                        "as 1.52ms",
                        text);
    if (!lcd_decimal_scale(number, found->exponent, LCD_TIME_MAX, time))
        return LCD_FAIL(error, "'%s' is too long; times go up to 46 days", text);
    return true;
}

bool lcd_parse_frequency(const char *text, const char *default_unit, int64_t *hz,
                         lcd_problem *error) {
    static const unit units[] = {{"Hz", 0}, {"kHz", 3}, {"MHz", 6}, {"GHz", 9},
                                 {"k", 3},  {"M", 6},   {"G", 9},   {nullptr, 0}};
    lcd_decimal number;
    const char *name = parse_quantity(text, &number);
    const unit *found =
        name ? find_unit(units, !*name && default_unit ? default_unit : name) : nullptr;
    if (!found)
        return LCD_FAIL(error,
                        "'%s' is not a frequency; write a number and one of Hz, kHz, MHz or GHz, "
                        "such as 1.8432MHz",
                        text);
    if (!lcd_decimal_scale(number, found->exponent, LCD_S, hz) || *hz < 1)
        return LCD_FAIL(error, "'%s' is out of range; give a frequency from 1 Hz to 1000 GHz",
                        text);
    return true;
}

bool lcd_parse_oscillator(const char *text, int64_t *hz, lcd_problem *error) {
    if (!lcd_parse_frequency(text, "kHz", hz, error))
        return false;
    /* The upper limit rejects a value given in Hz, such as 270000, with which every wait would
     * pass. */
    return (*hz >= 1000 && *hz <= LCD_MAX_FOSC_HZ) ||
           LCD_FAIL(error, "'%s' is not from 1 kHz to 100 MHz; a typical module runs at 270 kHz",
                    text);
}

bool lcd_parse_rule(const char *name, lcd_rule *rule, lcd_problem *error) {
    if (lcd_rule_find(name, rule))
        return true;
    lcd_problem_set(error, "no rule is called '%s'; the rules are", name);
    for (lcd_rule candidate = 0; candidate < LCD_RULE_COUNT; candidate++)
        lcd_problem_append(error, "%s %s", candidate > 0 ? "," : "",
                           lcd_rule_get_info(candidate)->name);
    return false;
}

bool lcd_parse_thousandths(const char *text, int64_t *thousandths, lcd_problem *error) {
    lcd_decimal number;
    const char *name = parse_quantity(text, &number);
    if (!name || *name)
        return LCD_FAIL(error, "'%s' is not a number; write one such as 2.95", text);
    if (!lcd_decimal_scale(number, 3, INT32_MAX, thousandths) || *thousandths < 0)
        return LCD_FAIL(error, "'%s' is out of range; give a number from 0 to 2000000", text);
    return true;
}

bool lcd_parse_integer(const char *text, int64_t min, int64_t max, int64_t *value,
                       lcd_problem *error) {
    int base = strncasecmp(text, "0x", 2) == 0 ? 16 : strncasecmp(text, "0b", 2) == 0 ? 2 : 10;
    const char *digits = base == 10 ? text : text + 2;
    char *end = nullptr;
    errno = 0;
    *value = strtoll(digits, &end, base);
    bool starts_with_digit = isxdigit((unsigned char)digits[base == 10 && *digits == '-']);
    if (!starts_with_digit || end == digits || *end || errno != 0 || *value < min || *value > max)
        return LCD_FAIL(error,
                        "'%s' is not a whole number from %" PRId64 " to %" PRId64
                        "; write one in decimal, or after 0x or 0b",
                        text, min, max);
    return true;
}

lcd_short_text lcd_format_short_text(const char *format, ...) {
    lcd_short_text text;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text.text, sizeof text.text, format, arguments);
    va_end(arguments);
    return text;
}

lcd_short_text lcd_describe_max_frequency(int64_t hz) {
    int64_t step = 1;
    while (hz / step >= 10'000)
        step *= 10;
    int64_t scale = hz >= 1'000'000 ? 1'000'000 : hz >= 1000 ? 1000 : 1;
    return lcd_format_short_text("%.12g %sHz", (double)(hz - hz % step) / (double)scale,
                                 scale == 1      ? ""
                                 : scale == 1000 ? "k"
                                                 : "M");
}
