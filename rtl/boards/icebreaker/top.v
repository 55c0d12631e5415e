// Top level of the demo for the iCEBreaker.
`default_nettype none

module top (
    input  wire       clk,
    input  wire       button_n,
    input  wire       uart_rx,
    output wire       led_green_n,
    output wire       led_red_n,
    output wire       lcd_e,
    output wire       lcd_rs,
    output wire [7:4] lcd_db
);

  wire alive, garbled;
  assign led_green_n = !alive;
  assign led_red_n   = !garbled;

  lcd_demo #(.CLK_HZ(12000000)) demo (
      .clk(clk), .button(!button_n), .uart_rx(uart_rx), .alive(alive), .garbled(garbled),
      .lcd_e(lcd_e), .lcd_rs(lcd_rs), .lcd_db(lcd_db)
  );

endmodule

`default_nettype wire
