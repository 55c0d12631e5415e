#include "sources/trace/number.h"

#include "base/problem.h"
#include "chip/pins.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static bool equals_token(const char *text, size_t length, const char *token) {
    return strlen(token) == length && strncasecmp(text, token, length) == 0;
}

bool parse_time_unit(const char *name, size_t length, int *exponent) {
    /* Micro is accepted as U+00B5, Greek mu, its upper case, and the Windows byte 0xB5. */
    static const struct {
        const char *name;
        int exponent;
    } prefixes[] = {{"", 12},     {"m", 9},     {"u", 6},    {"µ", 6},    {"μ", 6},
                    {"Μ", 6},     {"\xB5", 6},  {"n", 3},    {"p", 0},    {"f", -3},
                    {"milli", 9}, {"micro", 6}, {"nano", 3}, {"pico", 0}, {"femto", -3}};
    static const char *const seconds[] = {"s", "sec", "secs", "second", "seconds"};
    for (size_t i = 0; i < LCD_COUNT_OF(prefixes); i++) {
        size_t skip = strlen(prefixes[i].name);
        if (skip >= length || strncasecmp(name, prefixes[i].name, skip) != 0)
            continue;
        for (size_t j = 0; j < LCD_COUNT_OF(seconds); j++) {
            if (equals_token(name + skip, length - skip, seconds[j])) {
                *exponent = prefixes[i].exponent;
                return true;
            }
        }
    }
    return false;
}

static int parse_fixed_digits(const char *text, int count) {
    int value = 0;
    for (int i = 0; i < count; i++)
        value = value * 10 + (text[i] - '0');
    return value;
}

/* The time zone is ignored, as it is constant within a capture. */
bool parse_iso_date(const char *text, lcd_int128 *ps) {
    static const char pattern[] = "0000-00-00T00:00:00";
    for (size_t i = 0; pattern[i]; i++)
        if (pattern[i] == '0' ? !isdigit((unsigned char)text[i])
                              : text[i] != pattern[i] && text[i] != ' ')
            return false;
    lcd_decimal seconds;
    int64_t seconds_ps = 0;
    if (!parse_trace_number(text + 17, &seconds) ||
        !lcd_decimal_scale(seconds, 12, 61 * LCD_S, &seconds_ps))
        return false;
    /* Years start in March, so that the leap day comes last. */
    int month = (parse_fixed_digits(text + 5, 2) + 9) % 12;
    int64_t year = parse_fixed_digits(text, 4) - month / 10;
    int64_t day = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 +
                  parse_fixed_digits(text + 8, 2);
    int64_t minute =
        (day * 24 + parse_fixed_digits(text + 11, 2)) * 60 + parse_fixed_digits(text + 14, 2);
    *ps = (lcd_int128)minute * 60 * LCD_S + seconds_ps;
    return true;
}

static bool parse_rate_unit(const char *text, int *exponent) {
    static const char prefixes[] = "kmg";
    static const char *const units[] = {"hz", "s/s", "sa/s", "sps"};
    const char *prefix = *text ? strchr(prefixes, tolower((unsigned char)*text)) : nullptr;
    const char *unit = text + (prefix != nullptr);
    bool found = prefix && !isalpha((unsigned char)*unit);
    for (size_t i = 0; i < LCD_COUNT_OF(units); i++)
        found |= strncasecmp(unit, units[i], strlen(units[i])) == 0;
    if (found)
        *exponent = prefix ? 3 * (int)(prefix - prefixes + 1) : 0;
    return found;
}

bool parse_sample_rate(const char *text, int64_t *hz) {
    int exponent = 0;
    text += strspn(text, " \t");
    if ((*text == '[' || *text == '(') && parse_rate_unit(text + 1, &exponent))
        text += strcspn(text, "])");
    lcd_decimal number;
    text = parse_trace_number(text + strspn(text, "]) \t:=,;\""), &number);
    if (!text)
        return false;
    bool has_digit_group =
        (*text == ',' || *text == '.' || *text == ' ') && isdigit((unsigned char)text[1]);
    text += strspn(text, " \t,;");
    if (has_digit_group || (isalpha((unsigned char)*text) && !parse_rate_unit(text, &exponent)))
        return false;
    int64_t value = 0;
    if (!lcd_decimal_scale(number, exponent, LCD_S, &value) || value < 1)
        return false;
    *hz = value;
    return true;
}

unsigned parse_radix_name(const char *token) {
    static const struct {
        const char *name;
        unsigned radix;
    } radixes[] = {{"hex", 16},     {"hexadecimal", 16},   {"dec", 10},
                   {"decimal", 10}, {"unsigned", 10},      {"signed", 10},
                   {"oct", 8},      {"octal", 8},          {"bin", 2},
                   {"binary", 2},   {"ascii", RADIX_ASCII}};
    for (size_t i = 0; i < LCD_COUNT_OF(radixes); i++)
        if (strncasecmp(token, radixes[i].name, strlen(radixes[i].name)) == 0 &&
            !isalnum((unsigned char)token[strlen(radixes[i].name)]))
            return radixes[i].radix;
    return NO_RADIX;
}
