# The first reset step uses the delay of the second.
# breaks: reset_step_delays
s/has_elapsed(timer, FIRST_RESET_DELAY)/has_elapsed(timer, RESET_STEP_DELAY)/
