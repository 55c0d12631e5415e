#include "sources/design/literal.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Computes words = words * base + digit. Returns false on overflow. */
static bool push_digit(uint64_t *words, size_t count, unsigned base, unsigned digit) {
    uint64_t carry = digit;
    for (size_t i = 0; i < count; i++) {
        uint64_t low = (words[i] & UINT32_MAX) * base + carry;
        uint64_t high = (words[i] >> 32) * base + (low >> 32);
        words[i] = high << 32 | (low & UINT32_MAX);
        carry = high >> 32;
    }
    return carry == 0;
}

/* Advances `text` past any size and base prefix. Returns the radix, or 0 if it is invalid. */
static unsigned parse_base(const char **text, const char *end, literal *info) {
    static const char base_codes[] = "bodh";
    static const unsigned bases[] = {2, 8, 10, 16};
    const char *mark = memchr(*text, '\'', (size_t)(end - *text));
    if (!mark)
        return 10;
    char *after = nullptr;
    info->size = (uint32_t)strtoul(*text, &after, 10);
    if (after + strspn(after, " \t") != mark)
        return 0;
    mark += 1 + (mark + 1 < end && tolower((unsigned char)mark[1]) == 's');
    const char *character =
        mark < end ? strchr(base_codes, tolower((unsigned char)*mark)) : nullptr;
    *text = mark + 1;
    return character ? bases[character - base_codes] : 0;
}

static unsigned get_digit_value(int character) {
    if (strchr("xz?", character))
        return 0;
    return isdigit(character) ? (unsigned)character - '0' : (unsigned)character - 'a' + 10;
}

bool literal_parse(const char *text, size_t length, uint64_t *words, size_t count, literal *info) {
    const char *end = text + length;
    memset(words, 0, count * sizeof *words);
    *info = (literal){};
    bool fits = true;
    if (length >= 2 && text[0] == '"' && end[-1] == '"') {
        for (text++; text < end - 1; text++)
            fits &= push_digit(words, count, 256, (unsigned char)*text);
    } else {
        unsigned base = parse_base(&text, end, info);
        if (base == 0 || text >= end || (base == 10 && isalpha((unsigned char)*text)))
            return false;
        for (; text < end; text++) {
            if (*text == '_' || isspace((unsigned char)*text))
                continue;
            unsigned digit = get_digit_value(tolower((unsigned char)*text));
            if (digit >= base)
                return false;
            fits &= push_digit(words, count, base, digit);
        }
    }
    for (size_t i = 0; i < count; i++) {
        size_t bit_count = info->size > 64 * i ? info->size - 64 * i : 0;
        if (info->size > 0 && bit_count < 64)
            words[i] &= (UINT64_C(1) << bit_count) - 1;
        if (words[i] != 0)
            info->used = (uint32_t)(64 * i + 64) - (uint32_t)__builtin_clzll(words[i]);
    }
    if (!fits && (info->size == 0 || info->size > 64 * count))
        info->used = UINT32_MAX;
    return true;
}
