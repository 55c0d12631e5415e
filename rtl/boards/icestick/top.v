// Top level of the demo for the iCEstick, which has no button.
`default_nettype none

module top (
    input  wire       clk,
    input  wire       uart_rx,
    output wire       led_green,
    output wire       led_red,
    output wire       lcd_e,
    output wire       lcd_rs,
    output wire [7:4] lcd_db
);

  lcd_demo #(.CLK_HZ(12000000)) demo (
      .clk(clk), .button(1'b0), .uart_rx(uart_rx), .alive(led_green), .garbled(led_red),
      .lcd_e(lcd_e), .lcd_rs(lcd_rs), .lcd_db(lcd_db)
  );

endmodule

`default_nettype wire
