#include "inference/pins/tokens.h"

#include "base/problem.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_INDEX = 100000000 };

/* Whether `name` has, at `index`, the "out" of rsout, rwout, enout, eout or dbout. */
static bool is_joined_suffix(const char *name, size_t index) {
    if ((name[index] | 0x20) != 'o' || strncasecmp(name + index, "out", 3) != 0 ||
        isalpha((unsigned char)name[index + 3]))
        return false;
    static const char *const stems[] = {"rs", "rw", "en", "e", "db"};
    for (size_t i = 0; i < LCD_COUNT_OF(stems); i++) {
        size_t length = strlen(stems[i]);
        if (index >= length && strncasecmp(name + index - length, stems[i], length) == 0 &&
            (index == length || !isalpha((unsigned char)name[index - length - 1])))
            return true;
    }
    return false;
}

static bool is_token_start(const char *name, size_t index) {
    unsigned char before = (unsigned char)name[index - 1];
    unsigned char current = (unsigned char)name[index];
    return !isalnum(before) || !isdigit(before) != !isdigit(current) ||
           (islower(before) && isupper(current)) || is_joined_suffix(name, index);
}

/* "lcd" and "i2c" are always separate tokens. */
static bool is_acronym(const char *text) {
    int first = tolower((unsigned char)text[0]);
    return (first == 'l' || first == 'i') &&
           strncasecmp(text, first == 'l' ? "lcd" : "i2c", 3) == 0;
}

static bool is_in_acronym(const char *name, size_t index) {
    return is_acronym(name + index - 1) || (index >= 2 && is_acronym(name + index - 2));
}

void split_name(const char *name, size_t length, name_tokens *list) {
    char *out = list->characters;
    list->count = 0;
    for (size_t index = 0; index < length && length <= MAX_NAME_LENGTH; index++) {
        if (!isalnum((unsigned char)name[index]))
            continue;
        if (index == 0 || (is_token_start(name, index) && !is_in_acronym(name, index)) ||
            is_acronym(name + index) || (index >= 3 && is_acronym(name + index - 3))) {
            if (list->count == MAX_TOKENS) {
                list->count = 0;
                return;
            }
            out += list->count > 0;
            list->items[list->count++] = out;
        }
        *out++ = (char)tolower((unsigned char)name[index]);
        *out = '\0';
    }
}

size_t match_sequence(const name_tokens *list, size_t end, const char *sequences) {
    size_t best = 0;
    for (const char *sequence = sequences; *sequence; sequence += *sequence == ',') {
        size_t count = 1;
        size_t length = 0;
        for (; sequence[length] && sequence[length] != ','; length++)
            count += sequence[length] == ' ';
        if (count > best && count <= end) {
            const char *text = list->items[end - count];
            size_t same = 0;
            while (same < length && text[same] == (sequence[same] == ' ' ? '\0' : sequence[same]))
                same++;
            if (same == length && !text[same])
                best = count;
        }
        sequence += length;
    }
    return best;
}

bool is_listed_token(const name_tokens *list, size_t index, const char *tokens) {
    return match_sequence(list, index + 1, tokens) == 1;
}

bool is_number(const name_tokens *list, size_t index) {
    return index < list->count && isdigit((unsigned char)list->items[index][0]);
}

static bool parse_index(const char **text, int32_t *index) {
    char *end = nullptr;
    long value = strtol(*text, &end, 10);
    bool ok = end != *text && value > -MAX_INDEX && value < MAX_INDEX;
    *index = ok ? (int32_t)value : 0;
    *text = end + strspn(end, " ");
    return ok;
}

bool split_range(const char *name, size_t *length, bit_range *range) {
    const char *open = strrchr(name, '[');
    *length = strlen(name);
    if (!open)
        return false;
    const char *text = open + 1;
    if (!parse_index(&text, &range->left))
        return false;
    range->right = range->left;
    size_t separator_length = *text == ':' ? 1 : strncmp(text, "..", 2) == 0 ? 2 : 0;
    if (separator_length > 0) {
        text += separator_length;
        if (!parse_index(&text, &range->right))
            return false;
    }
    if (strcmp(text, "]") != 0)
        return false;
    while (open > name && open[-1] == ' ')
        open--;
    *length = (size_t)(open - name);
    return true;
}

uint32_t get_range_width(bit_range range) {
    return (uint32_t)abs(range.left - range.right) + 1;
}

int32_t get_range_low(bit_range range) {
    return range.left < range.right ? range.left : range.right;
}
