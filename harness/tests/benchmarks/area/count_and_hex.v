// lcd_printf configuration for the area benchmark: one decimal and one hexadecimal 16-bit field.
`default_nettype none

module count_and_hex #(
    parameter CLK_HZ = 100000000
) (
    input  wire        clk,
    input  wire        rst,
    input  wire [31:0] args,
    output wire        lcd_e,
    output wire        lcd_rs,
    output wire        lcd_rw,
    output wire [ 7:0] lcd_db_o,
    output wire        lcd_db_oe,
    input  wire [ 7:0] lcd_db_i
);

  lcd_printf #(
      .CLK_HZ(CLK_HZ), .FORMAT("Count: %5u\nHex: 0x%04X"), .ARGS(2), .ARG_BITS(16)
  ) lcd (
      .clk(clk), .rst(rst), .args(args),
      .lcd_e(lcd_e), .lcd_rs(lcd_rs), .lcd_rw(lcd_rw),
      .lcd_db_o(lcd_db_o), .lcd_db_oe(lcd_db_oe), .lcd_db_i(lcd_db_i)
  );

endmodule

`default_nettype wire
