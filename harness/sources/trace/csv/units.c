#include "sources/trace/csv/units.h"

#include "base/memory.h"
#include "sources/trace/csv/lines.h"
#include "sources/trace/number.h"

#include <ctype.h>
#include <stdlib.h>

enum { MAX_FACTOR = 1000000000, MAX_POWER = 99 };

lcd_decimal csv_make_unit(lcd_int128 size, int exponent) {
    for (; size % 10 == 0 || size > MAX_FACTOR; size /= 10)
        exponent++;
    return (lcd_decimal){size, exponent};
}

/* Parses a factor such as "100", "1e-6", "10^-6" or "10**(-6)". Returns the rest of `text`, or
 * nullptr. */
static const char *parse_factor(const char *text, lcd_decimal *factor) {
    const char *rest = parse_trace_number(text, factor);
    size_t operator_length = !rest ? 0 : *rest == '^' ? 1 : strncmp(rest, "**", 2) == 0 ? 2 : 0;
    if (operator_length == 0 || rest != text + 2 || strncmp(text, "10", 2) != 0)
        return rest;
    lcd_decimal power;
    int64_t exponent = 0;
    rest += operator_length + strspn(rest + operator_length, "({");
    rest = parse_trace_number(rest, &power);
    if (!rest || !lcd_decimal_scale(power, 0, MAX_POWER, &exponent))
        return nullptr;
    *factor = (lcd_decimal){1, (int)exponent};
    return rest + strspn(rest, ")}");
}

/* Parses all of `text` as a unit: "us", "in ms" or "x 10^-6 s". */
static bool parse_unit(const char *text, lcd_decimal *unit) {
    static const char *const prefixes[] = {"in ", "x", "*", "×"};
    for (size_t i = 0; i < LCD_COUNT_OF(prefixes); i++)
        text += csv_has_prefix(text, prefixes[i]) ? strlen(prefixes[i]) : 0;
    text += strspn(text, " ");
    lcd_decimal factor = {1, 0};
    int exponent = 0;
    if (isdigit((unsigned char)*text))
        text = parse_factor(text, &factor);
    text = text ? text + strspn(text, " *") : "";
    if (factor.digits < 1 || !parse_time_unit(text, strlen(text), &exponent))
        return false;
    *unit = csv_make_unit(factor.digits, factor.exponent + exponent);
    return true;
}

/* Parses the longest delimited suffix of `heading` that is a unit. */
static bool parse_unit_suffix(const char *heading, bool is_first, lcd_decimal *unit) {
    static const char *const time_labels[] = {"timestamp", "time", "elapsed"};
    bool is_time = is_first || (heading[0] == 't' && !isalnum((unsigned char)heading[1]));
    for (size_t i = 0; i < LCD_COUNT_OF(time_labels); i++) {
        const char *rest = csv_find_after(heading, time_labels[i]);
        if (rest && parse_unit(rest, unit))
            return true;
        is_time |= rest != nullptr;
    }
    if ((is_first || strlen(heading) > 3) && parse_unit(heading, unit))
        return true;
    /* Stop at an exponent that was not parsed, as the unit after it would have the wrong scale. */
    for (const char *c = heading; is_time && *c && *c != '^' && !(*c & 0x80); c++)
        if (strchr(" _/-:.", *c) && parse_unit(c + 1, unit))
            return true;
    return false;
}

/* Parses a unit at the end of `text`, in brackets or not. It may modify `text`. */
static bool parse_final_unit(char *text, bool is_first, lcd_decimal *unit) {
    size_t length = strlen(text);
    const char *last = length > 0 ? &text[length - 1] : "";
    const char *bracket = *last == ']'   ? strrchr(text, '[')
                          : *last == ')' ? strchr(text, '(')
                                         : nullptr;
    if (bracket)
        text[length - 1] = '\0';
    return bracket ? parse_unit(bracket + 1, unit) : parse_unit_suffix(text, is_first, unit);
}

bool csv_parse_heading_unit(const char *heading, bool is_first, lcd_decimal *unit) {
    /* A time column may have a qualifier after its unit: "Time (ms) since trigger". */
    bool may_have_qualifier = is_first || csv_has_prefix(heading, "time");
    for (size_t length = strlen(heading); length > 0; length--) {
        if (heading[length] && !(may_have_qualifier && strchr(" _,", heading[length])))
            continue;
        LCD_AUTO_FREE char *text = lcd_format("%.*s", (int)length, heading);
        if (parse_final_unit(text, is_first, unit))
            return true;
    }
    return false;
}
