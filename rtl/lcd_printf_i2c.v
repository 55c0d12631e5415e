// lcd_printf on a PCF8574 backpack. See docs/frontends.md.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_printf_i2c #(
    // Documented in lcd_i2c
    parameter CLK_HZ = 12000000, SCL_HZ = 100000, ADDRESS = 'h27, IC = "ANY", OSC_KHZ = -1,
    // Documented in lcd_printf
    parameter COLUMNS = 16, ROWS = 2, SPLIT = COLUMNS == 16 && ROWS == 1, HEAL_MS = 1000,
    parameter FORMAT = "%u", ARGS = 1, ARG_BITS = 32, GLYPHS = 512'd0
) (
    // Documented in lcd_printf
    input  wire clk, rst,
    /* verilator lint_off WIDTH */
    input  wire [(ARGS > 0 ? ARGS * ARG_BITS : 1)-1:0] args,
    /* verilator lint_on WIDTH */
    // Documented in lcd_i2c
    input  wire backlight, scl_i, sda_i,
    output wire scl_oe, sda_oe, error
);
  /* verilator lint_on TIMESCALEMOD */
  wire cmd_valid, cmd_ready, cmd_rs, cmd_resync;
  wire [7:0] cmd_data;

  lcd_formatter #(
      .CLK_HZ(CLK_HZ), .COLUMNS(COLUMNS), .ROWS(ROWS), .SPLIT(SPLIT), .HEAL_MS(HEAL_MS),
      .FORMAT(FORMAT), .ARGS(ARGS), .ARG_BITS(ARG_BITS), .GLYPHS(GLYPHS)
  ) formatter (
      .clk(clk), .rst(rst), .args(args), .page(8'd0), .cursor_field(8'd0), .cursor_mode(2'd0),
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
