# Polling stops after one status read, regardless of BF.
# parameters: POLL_BUSY=1
# breaks: obeys_flag
s/busy_flag <= lcd_db_i.7./busy_flag <= 1'b0/
