#include "sources/trace/csv/values.h"

#include <ctype.h>
#include <strings.h>

static uint64_t get_width_mask(uint32_t width) {
    return UINT64_MAX >> (CSV_MAX_WIDTH - width);
}

/* Parses a decimal value; a negative one is stored in two's complement. */
static bool parse_decimal_value(const char *text, uint32_t width, trace_levels *bits) {
    lcd_decimal number;
    lcd_int128 value = 0;
    const char *rest = parse_trace_number(text, &number);
    uint64_t max_value = *text == '-' ? get_width_mask(width) / 2 + 1 : get_width_mask(width);
    if (!rest || *rest || (strpbrk(text, "eE") && !strpbrk(text, ".,+")) ||
        !lcd_decimal_is_integer(number) || !lcd_decimal_scale_wide(number, 0, max_value, &value))
        return false;
    bits->level = (uint64_t)value & get_width_mask(width);
    return true;
}

static bool parse_single_bit(const char *text, trace_levels *bits) {
    if (strcasecmp(text, "true") == 0 || strcasecmp(text, "false") == 0)
        return set_level(bits, 0, tolower((unsigned char)*text) == 't' ? '1' : '0');
    if (!text[0] || !text[1])
        return *text != '-' && set_level(bits, 0, *text);
    /* Accept 1.000 from a spreadsheet, and 1.0e+00 from NumPy. */
    return (text[1] == '.' || text[1] == ',' || (text[1] | 0x20) == 'e') && *text != '-' &&
           parse_decimal_value(text, 1, bits);
}

static bool parse_digits(const char *text, unsigned radix, uint32_t width, trace_levels *bits) {
    unsigned shift = (unsigned)__builtin_ctz(radix);
    for (const char *c = text; *c; c++) {
        int character = tolower((unsigned char)*c);
        unsigned digit = (unsigned)(isdigit(character) ? character - '0' : character - 'a' + 10);
        bool is_unknown = character == 'x' || character == 'z';
        if (!isalnum(character) || (digit >= radix && !is_unknown) || bits->level >> (64 - shift))
            return false;
        bits->level = bits->level << shift | (is_unknown ? 0 : digit);
        bits->x = (bits->x << shift | (character == 'x' ? radix - 1 : 0)) & get_width_mask(width);
        bits->z = (bits->z << shift | (character == 'z' ? radix - 1 : 0)) & get_width_mask(width);
    }
    return *text && bits->level <= get_width_mask(width);
}

/* Returns the radix that the value implies, or else `radix`, and advances `*text` past any
 * prefix. */
static unsigned parse_radix_prefix(const char **text, unsigned radix, uint32_t width) {
    const char *value = *text;
    size_t length = strlen(value);
    /* In a hexadecimal bus, 0b1 and 0X are digits, not prefixes. */
    if (length > 2 &&
        (csv_has_prefix(value, "0x") || (radix != 16 && csv_has_prefix(value, "0b")))) {
        *text += 2;
        return (value[1] | 0x20) == 'x' ? 16 : 2;
    }
    const char *mark = value + strspn(value, "0123456789");
    if (*mark == '\'' || (mark == value && *mark == 'h')) {
        mark += *mark == '\'';
        *text = mark + (*mark != '\0');
        return *mark == 'h' ? 16 : *mark == 'd' ? 10 : *mark == 'b' ? 2 : RADIX_ASCII;
    }
    if (*mark == '.' || *mark == ',' || *value == '-')
        return 10;
    if (radix != NO_RADIX)
        return radix;
    if (length == width && width > 2 && strspn(value, "01xXzZ") == length)
        return 2;
    return length == 1 && isdigit((unsigned char)*value) ? 10 : NO_RADIX;
}

static bool has_only_characters(const char *text, const char *characters) {
    return *text && !text[strspn(text, characters)];
}

bool csv_needs_no_radix(const char *text, uint32_t width) {
    return has_only_characters(text, "xXzZ") ||
           parse_radix_prefix(&text, NO_RADIX, width) != NO_RADIX;
}

bool csv_parse_value(const char *text, unsigned radix, uint32_t width, trace_levels *bits) {
    *bits = (trace_levels){0};
    if (width == 1)
        return parse_single_bit(text, bits);
    if (has_only_characters(text, "xX") || has_only_characters(text, "zZ")) {
        *((*text | 0x20) == 'x' ? &bits->x : &bits->z) = get_width_mask(width);
        return true;
    }
    radix = parse_radix_prefix(&text, radix, width);
    return radix == 10 ? parse_decimal_value(text, width, bits)
                       : radix > RADIX_ASCII && parse_digits(text, radix, width, bits);
}

bool csv_matches_radix(const char *text, unsigned radix, uint32_t width) {
    size_t full_length = 0;
    for (uint64_t max_value = get_width_mask(width); max_value > 0; max_value /= radix)
        full_length++;
    /* Leading zeros only pad to the full width, and octal is always padded. */
    size_t length = strlen(text);
    bool is_padded = radix == 8 || (length > 1 && *text == '0');
    const char *digits = text;
    trace_levels bits;
    return csv_parse_value(text, radix, width, &bits) &&
           ((parse_radix_prefix(&digits, radix, width) != radix || digits != text ||
             strpbrk(text, ".,-")) ||
            (is_padded ? length == full_length : length <= full_length));
}

const char *get_radix_name(unsigned radix) {
    return radix == 16 ? "hex" : radix == 10 ? "decimal" : radix == 8 ? "octal" : "binary";
}
