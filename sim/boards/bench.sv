// Connects a board's top level to the LCD model. print_connections.sh generates wiring.svh.
`default_nettype none
`include "ports.svh"

module bench (
    input  wire [31:0]       clocks,
    input  var bench_inputs  in,
    output var bench_outputs out[1],
    output var bench_parameters   parameters[1]
);

  wire clk = clocks[0];
  wire uart_rx = in.rx[0];
  wire button = in.rst[0];
  wire button_n = !button;
  wire lcd_on, lcd_e, lcd_rs, lcd_rw;
  wire [7:0] lcd_db;
  wire unused_inputs = &{clocks, in, button_n};

  `include "wiring.svh"

  assign parameters[0] = '{clk_hz: 32'(CLK_HZ), bus_width: 32'(BUS_WIDTH), default: 0};
  assign out[0]   = '{pins: 32'({1'b1, lcd_e && lcd_on, lcd_rw, lcd_rs, lcd_db}), default: 0};

endmodule
