set_location_assignment PIN_Y2  -to {clk}
set_location_assignment PIN_M23 -to {button_n}
set_location_assignment PIN_G12 -to {uart_rx}
set_location_assignment PIN_L5  -to {lcd_on}
set_location_assignment PIN_L3  -to {lcd_db[0]}
set_location_assignment PIN_L1  -to {lcd_db[1]}
set_location_assignment PIN_L2  -to {lcd_db[2]}
set_location_assignment PIN_K7  -to {lcd_db[3]}
set_location_assignment PIN_K1  -to {lcd_db[4]}
set_location_assignment PIN_K2  -to {lcd_db[5]}
set_location_assignment PIN_M3  -to {lcd_db[6]}
set_location_assignment PIN_M5  -to {lcd_db[7]}
set_location_assignment PIN_M2  -to {lcd_rs}
set_location_assignment PIN_M1  -to {lcd_rw}
set_location_assignment PIN_L4  -to {lcd_e}

foreach port {clk uart_rx lcd_on lcd_db[*] lcd_rs lcd_rw lcd_e} {
    set_instance_assignment -name IO_STANDARD "3.3-V LVTTL" -to $port
}
set_instance_assignment -name IO_STANDARD "2.5 V" -to button_n
