// Displays labels and live values from a format string: lcd_formatter on the parallel bus.
// See docs/frontends.md.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_printf #(
    // Documented in lcd_ctrl
    parameter CLK_HZ    = 12000000,
    parameter BUS_WIDTH = 4,
    parameter IC        = "ANY",
    parameter POLL_BUSY = 0,
    parameter OSC_KHZ   = -1,
    parameter MARGIN_NS = 20,
    // Documented in lcd_text
    parameter COLUMNS   = 16,
    parameter ROWS      = 2,
    parameter SPLIT     = COLUMNS == 16 && ROWS == 1,
    parameter HEAL_MS   = 1000,
    // Screen contents
    parameter FORMAT    = "%u",  // such as "Count: %5u\nHex: %04X"
    parameter ARGS      = 1,     // number of fields in FORMAT
    parameter ARG_BITS  = 32,    // width of each value: 1 to 64
    parameter GLYPHS    = 512'd0 // custom characters, as in lcd_text
) (
    input  wire       clk,
    input  wire       rst,
    // Field values, first field in the low bits. With no fields it is one unused bit.
    /* verilator lint_off WIDTH */
    input  wire [(ARGS > 0 ? ARGS * ARG_BITS : 1)-1:0] args,
    /* verilator lint_on WIDTH */
    // LCD bus
    output wire       lcd_e,
    output wire       lcd_rs,
    output wire       lcd_rw,
    output wire [7:0] lcd_db_o,
    output wire       lcd_db_oe,
    input  wire [7:0] lcd_db_i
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

  wire unused_rsp_valid, unused_error;
  wire [7:0] unused_rsp_data;

  lcd_ctrl #(
      .CLK_HZ(CLK_HZ), .BUS_WIDTH(BUS_WIDTH), .IC(IC), .POLL_BUSY(POLL_BUSY),
      .OSC_KHZ(OSC_KHZ), .MARGIN_NS(MARGIN_NS), .LINES(ROWS == 1 && SPLIT == 0 ? 1 : 2)
  ) ctrl (
      .clk(clk), .rst(rst), .resync(cmd_resync),
      .cmd_valid(cmd_valid), .cmd_ready(cmd_ready),
      .cmd_rs(cmd_rs), .cmd_read(1'b0), .cmd_data(cmd_data),
      .rsp_valid(unused_rsp_valid), .rsp_data(unused_rsp_data), .error(unused_error),
      .lcd_e(lcd_e), .lcd_rs(lcd_rs), .lcd_rw(lcd_rw),
      .lcd_db_o(lcd_db_o), .lcd_db_oe(lcd_db_oe), .lcd_db_i(lcd_db_i)
  );

endmodule

`default_nettype wire
