// lcd_term on a PCF8574 backpack. See docs/frontends.md.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_term_i2c #(
    // Documented in lcd_i2c
    parameter CLK_HZ = 12000000, SCL_HZ = 100000, ADDRESS = 'h27, IC = "ANY", OSC_KHZ = -1,
    // Documented in lcd_term
    parameter COLUMNS = 16, ROWS = 2, SPLIT = COLUMNS == 16 && ROWS == 1, HEAL_MS = 1000,
    parameter GLYPHS = 512'd0, CR_IS_NEWLINE = 0
) (
    // Documented in lcd_term
    input  wire clk, rst, resync, in_valid,
    input  wire [7:0] in_data,
    output wire in_ready, busy,
    // Documented in lcd_i2c
    input  wire backlight, scl_i, sda_i,
    output wire scl_oe, sda_oe, error
);
  /* verilator lint_on TIMESCALEMOD */
  wire cmd_valid, cmd_ready, cmd_rs, cmd_resync;
  wire [7:0] cmd_data;

  lcd_term_core #(
      .CLK_HZ(CLK_HZ), .COLUMNS(COLUMNS), .ROWS(ROWS), .SPLIT(SPLIT), .HEAL_MS(HEAL_MS),
      .GLYPHS(GLYPHS), .CR_IS_NEWLINE(CR_IS_NEWLINE)
  ) core (
      // A backpack that did not acknowledge may have lost power, so `error` requests a refresh.
      .clk(clk), .rst(rst), .resync(resync || error), .busy(busy),
      .in_valid(in_valid), .in_ready(in_ready), .in_data(in_data),
      .cmd_valid(cmd_valid), .cmd_ready(cmd_ready), .cmd_rs(cmd_rs), .cmd_data(cmd_data),
      .cmd_resync(cmd_resync)
  );

  lcd_i2c #(
      .CLK_HZ(CLK_HZ), .SCL_HZ(SCL_HZ), .ADDRESS(ADDRESS), .IC(IC), .OSC_KHZ(OSC_KHZ),
      .LINES(ROWS == 1 && SPLIT == 0 ? 1 : 2)
  ) backpack (
      .clk(clk), .rst(rst), .resync(cmd_resync), .backlight(backlight),
      .cmd_valid(cmd_valid), .cmd_ready(cmd_ready), .cmd_rs(cmd_rs), .cmd_data(cmd_data),
      .scl_i(scl_i), .scl_oe(scl_oe), .sda_i(sda_i), .sda_oe(sda_oe), .error(error)
  );

endmodule

`default_nettype wire
