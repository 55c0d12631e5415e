/* Generates a random stream of instructions and reads, with the oracle's expectations. */
#ifndef LCDSIM_STREAM_H
#define LCDSIM_STREAM_H

#include "tests/random/oracle.h"
#include "tests/random/vector_builder.h"

typedef struct {
    unsigned bus;
    bool two_lines;
    unsigned length;
    /* nullptr drives the pins directly. With a controller, the stream also has resets and
     * resyncs. */
    const controller_parameters *controller;
} stream_options;

/* Appends a random stream to `out`; a seed gives the same stream on either bus width. Returns the
 * oracle's final state. */
oracle vector_builder_add_stream(vector_builder *out, rng *d, stream_options options);

/* Returns a random IC that `controller` supports, or any IC if it is nullptr. */
lcd_ic pick_random_ic(rng *d, const controller_parameters *controller);

#endif
