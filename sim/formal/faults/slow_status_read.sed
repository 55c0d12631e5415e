# E stays high in a status read for the length of a reset step's delay.
# breaks: e_held
s/if (!in_delay)$/if (lcd_e \&\& status_read) terminal_count = has_elapsed(timer, RESET_STEP_DELAY); else &/
