# The command port is sampled regardless of cmd_valid.
# breaks: sent_once polls_only_when_due
s/(cmd_ready && cmd_valid)/cmd_ready/
