/* Affine maps over GF(2), which advance a linear-feedback shift register by any number of periods
 * in logarithmic time. */
#ifndef LCDSIM_NETLIST_LINEAR_MAP_H
#define LCDSIM_NETLIST_LINEAR_MAP_H

#include "netlist/terms.h"

/* The parity of the input's bits `mask`, XOR `constant`. */
typedef struct {
    uint64_t mask;
    bool constant;
} linear_bit;

/* Bits of the output beyond its width are zeroed. */
typedef struct {
    linear_bit bits[NETLIST_WORD_BITS];
} linear_map;

/* Sets `map` to term `output` of `table` as a function of term `input`, and requires each other
 * term that it reads to be constant. Returns false if the function is not affine in each of its
 * operations, or is too long. Adds the cost, in units of netlist_evaluator.work, to `work`. */
[[nodiscard]] bool linear_map_extract(linear_map *map, term_table *table, term_id input,
                                      term_id output, uint64_t *work);

/* Returns `value` after `count` applications of `map`, and adds the cost to `work`. */
uint64_t linear_map_iterate(const linear_map *map, uint64_t value, uint64_t count, uint64_t *work);

#endif
