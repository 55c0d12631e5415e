#include "tests/support/rng.h"

#include "base/escape.h"
#include "base/units.h"

#include <stdlib.h>

rng rng_create(uint64_t seed) {
    return (rng){seed, seed};
}

rng rng_create_for_round(unsigned round) {
    const char *chosen = getenv("SEED");
    int64_t first = 1;
    lcd_problem error;
    if (chosen && *chosen && !lcd_parse_integer(chosen, 0, UINT32_MAX, &first, &error)) {
        lcd_print_error("SEED", &error);
        exit(EXIT_FAILURE);
    }
    return rng_create((uint64_t)first + round);
}

/* SplitMix64, by Steele, Lea and Flood. */
uint64_t rng_next_bits(rng *source) {
    uint64_t bits = source->state += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return bits ^ bits >> 31;
}

unsigned rng_next_below(rng *source, unsigned limit) {
    return (unsigned)(rng_next_bits(source) % limit);
}

bool rng_next_chance(rng *source, unsigned chances) {
    return rng_next_below(source, chances) == 0;
}
