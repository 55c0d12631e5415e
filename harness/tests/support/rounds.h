/* The size of a test's sweep. The plain build checks the results of the whole sweep. The sanitized
 * build, which is five times as slow, runs a slice of it through the same code. */
#ifndef LCDSIM_ROUNDS_H
#define LCDSIM_ROUNDS_H

/* Returns whether THOROUGH=1 requests the long form of each test. */
bool is_thorough(void);
/* Returns N if one in N rounds of a sweep is run: 1, except in a quick sanitized run. */
unsigned get_slice_divisor(void);
/* Returns `thorough_count` if is_thorough(), and otherwise the slice of `quick_count`. */
unsigned get_round_count(unsigned quick_count, unsigned thorough_count);

#endif
