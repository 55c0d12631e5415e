// Terminal that displays a byte stream on an LCD: lcd_term_core on the parallel bus.
// See docs/frontends.md.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_term #(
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
    parameter GLYPHS    = 512'd0,
    parameter HEAL_MS   = 1000,
    // 1 treats CR, and CR LF, as one newline; for keyboards whose Enter key sends only CR
    parameter CR_IS_NEWLINE = 0
) (
    input  wire       clk,
    input  wire       rst,
    input  wire       resync,
    // Input stream
    input  wire       in_valid,
    output wire       in_ready,
    input  wire [7:0] in_data,
    // Status
    output wire       busy,
    output wire       error,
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

  lcd_term_core #(
      .CLK_HZ(CLK_HZ), .COLUMNS(COLUMNS), .ROWS(ROWS), .SPLIT(SPLIT), .HEAL_MS(HEAL_MS),
      .GLYPHS(GLYPHS), .CR_IS_NEWLINE(CR_IS_NEWLINE)
  ) core (
      .clk(clk), .rst(rst), .resync(resync), .busy(busy),
      .in_valid(in_valid), .in_ready(in_ready), .in_data(in_data),
      .cmd_valid(cmd_valid), .cmd_ready(cmd_ready), .cmd_rs(cmd_rs), .cmd_data(cmd_data),
      .cmd_resync(cmd_resync)
  );

  wire unused_rsp_valid;
  wire [7:0] unused_rsp_data;

  lcd_ctrl #(
      .CLK_HZ(CLK_HZ), .BUS_WIDTH(BUS_WIDTH), .IC(IC), .POLL_BUSY(POLL_BUSY),
      .OSC_KHZ(OSC_KHZ), .MARGIN_NS(MARGIN_NS), .LINES(ROWS == 1 && SPLIT == 0 ? 1 : 2)
  ) ctrl (
      .clk(clk), .rst(rst), .resync(cmd_resync),
      .cmd_valid(cmd_valid), .cmd_ready(cmd_ready),
      .cmd_rs(cmd_rs), .cmd_read(1'b0), .cmd_data(cmd_data),
      .rsp_valid(unused_rsp_valid), .rsp_data(unused_rsp_data), .error(error),
      .lcd_e(lcd_e), .lcd_rs(lcd_rs), .lcd_rw(lcd_rw),
      .lcd_db_o(lcd_db_o), .lcd_db_oe(lcd_db_oe), .lcd_db_i(lcd_db_i)
  );

endmodule

`default_nettype wire
