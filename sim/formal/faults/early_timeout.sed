# The timeout is one Clear time instead of two.
# parameters: POLL_BUSY=1 BUS_WIDTH=8
# breaks: timeout_not_early
s/subtract_saturating(2 \* LONG_CLOCKS, HOLDOFF_DELAY)/subtract_saturating(LONG_CLOCKS, HOLDOFF_DELAY)/
