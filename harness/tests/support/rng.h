/* A seeded random number generator that gives the same sequence on every machine. */
#ifndef LCDSIM_RNG_H
#define LCDSIM_RNG_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t seed;
    uint64_t state;
} rng;

/* Returns a generator whose seed is `round` plus the environment variable SEED, which defaults to
 * 1. */
rng rng_create_for_round(unsigned round);

/* Returns a generator with the given `seed`. */
rng rng_create(uint64_t seed);

/* Returns 64 random bits. */
uint64_t rng_next_bits(rng *source);
/* Returns a random integer from 0 to `limit` - 1. */
unsigned rng_next_below(rng *source, unsigned limit);
/* Returns true with probability 1/`chances`. */
bool rng_next_chance(rng *source, unsigned chances);

#endif
