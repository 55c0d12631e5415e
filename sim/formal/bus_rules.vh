// The bus rules, each as the condition under which it is broken. This text is both Verilog and C:
// bus_properties.sv includes it for `make formal`, and monitor.c for `lcdsim prove`. Each of them
// defines the events, timers and limits in its own time base, and these four operations:
// logic_and, logic_or, logic_mux(select, if_true, if_false) and is_below(timer, limit).
// Of the events at one time, a fall of E comes first and a rise last.

breaks_e_cycle = logic_and(e_rises, is_below(since_last_rise, E_CYCLE));
breaks_e_low = logic_and(e_rises, is_below(since_fall, E_LOW));
breaks_e_width = logic_or(logic_and(write_completes, is_below(since_last_rise, E_WIDTH)),
                          logic_and(read_completes, is_below(since_last_rise, E_WIDTH_READ)));

breaks_addr_setup = logic_or(
    addr_changes_in_strobe,
    logic_and(e_rises, logic_mux(is_4bit_bus, is_below(since_addr, ADDR_SETUP_4BIT),
                                 is_below(since_addr, ADDR_SETUP))));
breaks_addr_hold = logic_and(latched_addr_changes, is_below(since_fall, ADDR_HOLD));

breaks_data_setup = logic_or(logic_and(latches_high_nibble, is_below(since_high_nibble, DATA_SETUP)),
                             logic_and(latches_low_nibble, is_below(since_low_nibble, DATA_SETUP)));
breaks_data_hold = logic_and(latched_data_changes, is_below(since_fall, DATA_HOLD));

breaks_contention = logic_and(drives_read_lines,
                              logic_or(is_reading, is_below(since_read, READ_HOLD)));
