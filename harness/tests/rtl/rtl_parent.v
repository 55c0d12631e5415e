// Parent module for lcd_ctrl, with the parameter overrides in `SETTINGS. Two ports share names with
// arguments of the core's functions, which must not raise a warning.
`default_nettype none

module rtl_parent (
    input  wire        clk,
    input  wire [ 4:0] a,
    input  wire [15:0] count,
    output wire [22:0] out
);

  lcd_ctrl #(`SETTINGS) core (
      .clk(clk), .rst(a[0]), .resync(a[1]),
      .cmd_valid(a[2]), .cmd_ready(out[0]), .cmd_rs(a[3]), .cmd_read(a[4]), .cmd_data(count[7:0]),
      .rsp_valid(out[1]), .rsp_data(out[9:2]), .error(out[10]),
      .lcd_e(out[11]), .lcd_rs(out[12]), .lcd_rw(out[13]),
      .lcd_db_o(out[21:14]), .lcd_db_oe(out[22]), .lcd_db_i(count[15:8])
  );

endmodule

`default_nettype wire
