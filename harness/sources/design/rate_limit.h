/* Derives from one run the highest frequency at which a design with one clock meets the timing
 * rules. Every interval of such a design is a whole number of clock edges, so it scales exactly. */
#ifndef LCDSIM_RUN_RATE_LIMIT_H
#define LCDSIM_RUN_RATE_LIMIT_H

#include "session/session.h"

/* The frequency at which a clock of unknown frequency is first simulated. */
constexpr int64_t TRIAL_CLOCK_HZ = 50'000'000;

/* Returns that frequency for `session`, which ran at `hz`. Returns 0 if a rule breaks at every
 * frequency, if the design reads the module, or if nothing was measured. */
int64_t find_max_clock_rate(const lcd_session *session, int64_t hz);

/* Returns a round frequency, up to TRIAL_CLOCK_HZ, at which the design of `trial` breaks only the
 * rules that a slower clock cannot reasonably cure. `trial` ran at TRIAL_CLOCK_HZ. */
int64_t choose_clock_rate(const lcd_session *trial);

#endif
