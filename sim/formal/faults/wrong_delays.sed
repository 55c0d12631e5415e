# Power-on uses the delay of a character, and a character uses the delay of a reset step.
# parameters: CLK_HZ=12000000 MARGIN_NS=20 OSC_KHZ=350
# breaks: power_on throughput
s/has_elapsed(timer, SHORT_DELAY)/has_elapsed(timer, RESET_STEP_DELAY)/
s/has_elapsed(timer, POWER_ON_DELAY)/has_elapsed(timer, SHORT_DELAY)/
