create_clock -name clk -period 37.037 [get_ports {clk}]
