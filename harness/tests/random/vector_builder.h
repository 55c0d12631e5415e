/* Builds a vector in a random test. Everything that the test checks is an expectation in the
 * vector, so the vector alone reproduces a failure. */
#ifndef LCDSIM_RANDOM_VECTOR_BUILDER_H
#define LCDSIM_RANDOM_VECTOR_BUILDER_H

#include "session/session.h"
#include "sources/cosim/controller.h"
#include "tests/support/rng.h"

#include <stdio.h>

typedef struct {
    FILE *out;
    char *text;
    size_t size;
    const char *name;
    uint64_t seed;
} vector_builder;

/* Starts a vector for the test `name` with the seed of `source`. The builder's address must not
 * change until it is freed. */
void vector_builder_begin(vector_builder *builder, const char *name, const rng *source);
/* Appends formatted text to the vector. */
LCD_PRINTF(2, 3) void vector_builder_append(vector_builder *builder, const char *format, ...);
/* Frees the vector's text. */
void vector_builder_free(vector_builder *builder);

/* Appends expectations for the final state, screen and findings of `other`, and also its worst
 * intervals if `exactly` is set. */
void vector_builder_expect_outcome(vector_builder *builder, const lcd_session *other, bool exactly);

/* Runs the vector through `controller`, or directly on the pins if that is nullptr. Returns the
 * ended session. `output` may be nullptr. */
lcd_session *vector_builder_run(vector_builder *builder, const controller_parameters *controller,
                                lcd_output *output);

/* Saves the vector under $BUILD/random, and fails the test with `reason`, the seed and the replay
 * command. */
void vector_builder_fail(vector_builder *builder, const controller_parameters *controller,
                         const char *reason);

/* As vector_builder_run, but fails the test unless the verdict is pass, and frees the builder. */
lcd_session *vector_builder_assert_passes(vector_builder *builder,
                                          const controller_parameters *controller,
                                          lcd_output *output);

#endif
