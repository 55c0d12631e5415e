/* Parses Verilog literals, which options also use: 12, 8'hFF, 'b1x and "text". */
#ifndef LCDSIM_RUN_LITERAL_H
#define LCDSIM_RUN_LITERAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint32_t size; /* the declared width, or 0 */
    uint32_t used; /* significant bits; UINT32_MAX if the value overflowed the words */
} literal;

/* Parses the `length` bytes of `text` into `count` `words`, little-endian, with x and z as 0. Sets
 * `info`, and returns whether the literal is valid. */
bool literal_parse(const char *text, size_t length, uint64_t *words, size_t count, literal *info);

#endif
