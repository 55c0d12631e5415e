// Top level of the demo for the DE2-115's own module, which has all eight data lines.
`default_nettype none

module top (
    input  wire       clk,
    input  wire       button_n,
    input  wire       uart_rx,
    output wire       lcd_on,
    output wire       lcd_rw,
    output wire       lcd_e,
    output wire       lcd_rs,
    output wire [7:0] lcd_db
);

  assign lcd_on = 1'b1;
  assign lcd_rw = 1'b0;

  wire [1:0] unused_leds;

  lcd_demo #(.CLK_HZ(50000000), .BUS_WIDTH(8)) demo (
      .clk(clk), .button(!button_n), .uart_rx(uart_rx),
      .alive(unused_leds[0]), .garbled(unused_leds[1]),
      .lcd_e(lcd_e), .lcd_rs(lcd_rs), .lcd_db(lcd_db)
  );

endmodule

`default_nettype wire
