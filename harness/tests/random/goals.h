/* Functional coverage: the situations that a random test must reach. */
#ifndef LCDSIM_GOALS_H
#define LCDSIM_GOALS_H

#include "base/problem.h"
#include "messages/describe.h"

enum { MAX_GOALS = 128 };

typedef struct {
    lcd_short_text names[MAX_GOALS];
    uint64_t hits[MAX_GOALS];
    size_t count;
} goals;

/* Adds `hits` to the goal with the formatted `name`, creating it if it is new. */
LCD_PRINTF(3, 4) void count_hits(goals *g, uint64_t hits, const char *name, ...);

/* Returns the name of the first goal with no hits, or nullptr. */
const char *find_coverage_hole(const goals *g);

/* Writes the hit counts to $BUILD/random/NAME.coverage, and fails the test if a goal has none. */
void assert_full_coverage(const goals *g, const char *name);

/* Returns the path $BUILD/random/FILE, after creating its directory. */
lcd_message make_random_test_path(const char *file);

#endif
