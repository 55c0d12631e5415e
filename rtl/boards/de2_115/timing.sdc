create_clock -name clk -period 20.000 [get_ports {clk}]
derive_clock_uncertainty

# Limits the skew between the LCD's pins to the controller's default MARGIN_NS.
set_max_delay 20 -to [get_ports {lcd_*}]
set_min_delay 0 -to [get_ports {lcd_*}]
