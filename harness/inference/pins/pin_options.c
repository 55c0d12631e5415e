/* Resolves --pin values: a full path or its suffix, in any case, with an optional [bit] or
 * [range]. */
#include "base/array.h"
#include "base/string_builder.h"
#include "inference/pins/internal.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MATCHES = 1, MATCHES_CASE = 2, MATCHES_FULL_PATH = 4 };

static bool is_separator(char c) {
    return c == '.' || c == '/' || c == '|';
}

/* Compares `text` with the end of the signal's path, ignoring escaping backslashes. */
static int score_path_match(const char *text, size_t length, const candidate *signal) {
    int fit = MATCHES | MATCHES_CASE;
    size_t index = signal->bare_length;
    for (;; length--, index--) {
        while (length > 0 && text[length - 1] == '\\')
            length--;
        while (index > 0 && signal->path[index - 1] == '\\')
            index--;
        if (length == 0 || index == 0)
            break;
        char expected = text[length - 1];
        char found = signal->path[index - 1];
        if (tolower((unsigned char)expected) != tolower((unsigned char)found) &&
            !(is_separator(expected) && is_separator(found)))
            return 0;
        if (expected != found)
            fit &= ~MATCHES_CASE;
    }
    if (index == 0)
        return length == 0 || (length == 1 && text[0] == '/') ? fit | MATCHES_FULL_PATH : 0;
    return signal->path[index - 1] == '.' ? fit : 0;
}

static bool is_in_range(bit_range range, int32_t index) {
    return (index >= range.left) != (index > range.right) || index == range.left ||
           index == range.right;
}

/* Stores the bits that `text` selects in `range`. Returns false if it names the complete signal. */
static bool parse_selection(const char *text, const candidate *signal, bit_range *range) {
    size_t length = 0;
    return score_path_match(text, strlen(text), signal) == 0 && split_range(text, &length, range);
}

int score_name_match(const char *text, const candidate *signal) {
    int fit = score_path_match(text, strlen(text), signal);
    size_t length = 0;
    bit_range expected;
    if (fit > 0 || !split_range(text, &length, &expected))
        return fit;
    bool overlaps = is_in_range(signal->range, expected.left) ||
                    is_in_range(signal->range, expected.right) ||
                    is_in_range(expected, signal->range.left);
    return overlaps ? score_path_match(text, length, signal) : 0;
}

static bool is_same_name(const candidate *a, const candidate *b) {
    return a->bare_length == b->bare_length && memcmp(a->path, b->path, a->bare_length) == 0;
}

/* Returns the outermost match if every other is an alias, a port below it or more of its bits;
 * otherwise nullptr. */
static const candidate *select_match(const candidate_list *matches) {
    const candidate *best = &matches->items[0];
    for (size_t i = 1; i < matches->count; i++)
        if (matches->items[i].scope_length < best->scope_length)
            best = &matches->items[i];
    FOR_EACH (const candidate, other, *matches) {
        bool more_bits = is_same_name(best, other) && strcmp(best->path, other->path) != 0;
        if (other->id != best->id && !more_bits && !is_enclosing(best, other))
            return nullptr;
    }
    return best;
}

/* Stores the bits that `text` selects in `bits`, lowest index first, and returns their number, at
 * most 9. */
static unsigned collect_bits(const candidate_list *matches, const candidate *match,
                             const char *text, signal_bit bits[9]) {
    bit_range expected = {0};
    bool selects = parse_selection(text, match, &expected);
    int32_t low = selects ? get_range_low(expected) : INT32_MIN;
    int32_t high = selects ? expected.left + expected.right - low : INT32_MAX;
    unsigned count = 0;
    for (; count < 9; low = bits[count++].index + 1) {
        bits[count] = (signal_bit){nullptr, high};
        FOR_EACH (const candidate, part, *matches) {
            int32_t first = get_range_low(part->range);
            int32_t next = first > low ? first : low;
            if (is_same_name(match, part) && is_in_range(part->range, next) &&
                (bits[count].signal ? next < bits[count].index : next <= high))
                bits[count] = (signal_bit){part, next};
        }
        if (!bits[count].signal)
            break;
    }
    return selects && count < 9 && count != get_range_width(expected) ? 0 : count;
}

static bool is_reversed(const char *text, const candidate *match) {
    bit_range expected;
    return parse_selection(text, match, &expected) &&
           (expected.left < expected.right) != (match->range.left < match->range.right);
}

static bool reject_matches(const candidate_list *matches, lcd_role role, lcd_problem *error) {
    lcd_string_builder text = {};
    lcd_string_append(&text, "more than one signal has that name; write one of");
    for (size_t i = 0; i < matches->count && i < MAX_ALTERNATIVES; i++) {
        lcd_string_append(&text, "\n ");
        append_option(&text, role, matches->items[i].path);
    }
    append_identical_name_hint(&matches->items[0], &matches->items[1], &text);
    return set_error(error, &text);
}

static bool resolve_role(lcd_finder *finder, lcd_role role, lcd_problem *error) {
    const candidate_list *matches = &finder->matches[role];
    const char *text = finder->options[role];
    if (matches->count == 0) {
        lcd_string_builder message = {};
        lcd_string_append(&message, "there is no such signal; name one of those below");
        append_signals(finder, &message);
        return set_error(error, &message);
    }
    const candidate *match = select_match(matches);
    if (!match)
        return reject_matches(matches, role, error);
    if (match->direction == LCD_HOST_INPUT)
        return LCD_FAIL(error, "the signal is an input; name the port that drives the pin");

    signal_bit bits[9];
    unsigned count = collect_bits(matches, match, text, bits);
    if (role != LCD_ROLE_DB) {
        finder->named_pins[lcd_get_role_pin(role)] = bits[0];
        return count == 1 ||
               LCD_FAIL(error, "%s is not one bit; select one, as in '%.*s[%d]'", match->path,
                        (int)match->bare_length, match->path, (int)match->range.right);
    }
    if (count != 4 && count != 8)
        return LCD_FAIL(
            error,
            "the selection is not 4 or 8 bits of %s; select them, as in NAME[7:4], or name each "
            "line with --pin db4=NAME and so on",
            match->path);
    for (unsigned i = 0; i < count; i++)
        finder->named_pins[8 - count + i] = bits[is_reversed(text, match) ? count - 1 - i : i];
    return true;
}

bool resolve_pin_options(lcd_finder *finder, lcd_problem *error) {
    for (lcd_role role = 0; role < LCD_ROLE_COUNT; role++)
        if (finder->options[role] && !resolve_role(finder, role, error))
            return LCD_FAIL_IN(error, "--pin %s=%s: ", lcd_get_role_name(role),
                               finder->options[role]);

    const signal_bit *pins = finder->named_pins;
    uint16_t named = get_wired_pins(pins, LCD_PIN_COUNT);
    if ((named & (LCD_SCL | LCD_SDA)) && (named & ~(LCD_SCL | LCD_SDA)))
        return LCD_FAIL(error, "--pin names both an I²C bus and the module's own pins; name one "
                               "side of the backpack only");
    /* Data lines may be tied together, but nothing can share a wire with a clock. */
    unsigned clock = pins[PIN_SCL].signal ? PIN_SCL : PIN_E;
    for (unsigned pin = 0; pin < LCD_PIN_COUNT && pins[clock].signal; pin++)
        if (pin != clock && is_same_bit(pins[pin], pins[clock]))
            return LCD_FAIL(error, "--pin gives %s as both %s and %s; name a signal for each",
                            pins[pin].signal->path, lcd_get_role_name(lcd_get_pin_role(clock)),
                            lcd_get_role_name(lcd_get_pin_role(pin)));
    return true;
}
