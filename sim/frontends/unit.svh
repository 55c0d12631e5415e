// Macros for the ports common to all units, and for the LCD pins in the bit order of lcd_pins.
`define UNIT_PORTS \
    input  wire              clk, \
    /* verilator lint_off UNUSEDSIGNAL */ \
    input  var bench_inputs  in, \
    /* verilator lint_on UNUSEDSIGNAL */ \
    output var bench_outputs out, \
    output var bench_parameters   parameters

`define LCD_PINS \
    .lcd_db_oe(pins[11]), .lcd_e(pins[10]), .lcd_rw(pins[9]), .lcd_rs(pins[8]), \
    .lcd_db_o(pins[7:0]), .lcd_db_i(in.db[7:0])
