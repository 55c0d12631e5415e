# The setup, E-high and hold phases last two clocks, regardless of the IC tables.
# breaks: e_cycle e_width e_low addr_setup data_setup data_hold read_delay
s/ PHASE =/ PHASE = 2 + 0 * /
