/* Splits a signal's name into tokens and a bit range. */
#ifndef LCDSIM_PINS_TOKENS_H
#define LCDSIM_PINS_TOKENS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_TOKENS = 24, MAX_NAME_LENGTH = 160 };

typedef struct {
    size_t count;
    const char *items[MAX_TOKENS];
    char characters[2 * MAX_NAME_LENGTH + 1];
} name_tokens;

/* Splits `length` bytes of `name` into lower-case tokens: "oLCDData4" gives o, lcd, data and 4. A
 * name that is too long gives none. */
void split_name(const char *name, size_t length, name_tokens *list);

/* Returns the token count of the longest of the comma-separated `sequences` that ends just before
 * token `end`, or 0. */
size_t match_sequence(const name_tokens *list, size_t end, const char *sequences);
/* Returns whether token `index` is in the comma-separated list `tokens`. */
bool is_listed_token(const name_tokens *list, size_t index, const char *tokens);
/* Returns whether token `index` exists and is a number. */
bool is_number(const name_tokens *list, size_t index);

typedef struct {
    int32_t left;
    int32_t right;
} bit_range;

/* Parses a final "[7:4]", "[7..4]" or "[3]" of `name` into `range`, and stores the length before it
 * in `length`. Returns whether there is one. */
bool split_range(const char *name, size_t *length, bit_range *range);
/* Returns the number of bits in `range`. */
uint32_t get_range_width(bit_range range);
/* Returns the lowest index of `range`. */
int32_t get_range_low(bit_range range);

#endif
