# cmd_ready is high during initialization and before a resync, when no command can be sent.
# breaks: none_lost resync_obeyed
s/assign cmd_ready = .*/assign cmd_ready = delay_done;/
