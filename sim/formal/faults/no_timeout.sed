# Polling has no timeout.
# parameters: POLL_BUSY=1
# breaks: timeout_not_late
s/wire timed_out = .*/wire timed_out = 1'b0;/
