# A write occurs one clock before the previous instruction completes.
# parameters: BUS_WIDTH=8
# breaks: busy_write
s/has_elapsed(timer, SHORT_DELAY)/has_elapsed(timer, EXACT_SHORT_DELAY - 1)/
