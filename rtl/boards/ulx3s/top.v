// Top level of the demo for the ULX3S 45F.
`default_nettype none

module top (
    input  wire       clk,
    input  wire       button,
    input  wire       uart_rx,
    output wire       lcd_e,
    output wire       lcd_rs,
    output wire [7:4] lcd_db
);

  wire [1:0] unused_leds;

  lcd_demo #(.CLK_HZ(25000000)) demo (
      .clk(clk), .button(button), .uart_rx(uart_rx),
      .alive(unused_leds[0]), .garbled(unused_leds[1]),
      .lcd_e(lcd_e), .lcd_rs(lcd_rs), .lcd_db(lcd_db)
  );

endmodule

`default_nettype wire
