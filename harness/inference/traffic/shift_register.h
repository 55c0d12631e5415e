/* Recognizes the host's side of a shift register among the channels of a recording. */
#ifndef LCDSIM_TRAFFIC_SHIFT_REGISTER_H
#define LCDSIM_TRAFFIC_SHIFT_REGISTER_H

#include "inference/traffic/edges.h"

typedef struct {
    unsigned data; /* channel numbers */
    unsigned clock;
    unsigned latch;
    size_t word_bits; /* clock pulses for each pulse of the latch */
} shift_register;

/* Searches the channels of `record` that are not in the mask `excluded` for a shift register's
 * inputs. Stores them in `result`, and returns whether there are any. */
bool find_shift_register(const edge_record *record, uint64_t excluded, shift_register *result);

#endif
