# The power-on delay never expires.
# breaks: never_hangs
s/has_elapsed(timer, POWER_ON_DELAY)/1'b0/
