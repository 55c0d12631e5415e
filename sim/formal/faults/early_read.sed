# A read uses the setup time of a write.
# breaks: busy_read bf_holdoff address_lag
s/has_elapsed(timer, READ_SETUP)/has_elapsed(timer, PHASE)/
