// Screen buffer that keeps an LCD up to date: lcd_text_core on the parallel bus.
// See docs/frontends.md.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_text #(
    // Documented in lcd_ctrl
    parameter CLK_HZ    = 12000000,
    parameter BUS_WIDTH = 4,
    parameter IC        = "ANY",
    parameter POLL_BUSY = 0,
    parameter OSC_KHZ   = -1,
    parameter MARGIN_NS = 20,
    // Screen geometry and contents
    parameter COLUMNS   = 16,
    parameter ROWS      = 2,                           // 1, 2 or 4, and at most 80 cells in all
    parameter SPLIT     = COLUMNS == 16 && ROWS == 1,  // one row, wired as two lines
    parameter GLYPHS    = 512'd0,                      // initial custom characters
    parameter HEAL_MS   = 1000,                        // refresh interval; 0 disables it
    parameter TEXT      = ""                           // initial text; \n ends a row
) (
    input  wire       clk,
    input  wire       rst,      // reinitializes the LCD; the buffer is preserved
    input  wire       resync,   // a pulse requests a refresh
    // Buffer ports: a cell is at row * COLUMNS + column, a glyph row at 128 + 8 * code + row
    input  wire       wr_en,
    input  wire [7:0] wr_addr,
    input  wire [7:0] wr_data,
    input  wire [7:0] rd_addr,
    output wire [7:0] rd_data,  // one clock after rd_addr
    // Status
    output wire       busy,     // low once every write has been sent to the LCD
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

  lcd_text_core #(
      .CLK_HZ(CLK_HZ), .COLUMNS(COLUMNS), .ROWS(ROWS), .SPLIT(SPLIT), .HEAL_MS(HEAL_MS),
      .GLYPHS(GLYPHS), .TEXT(TEXT)
  ) core (
      .clk(clk), .rst(rst), .resync(resync), .busy(busy),
      .wr_en(wr_en), .wr_addr(wr_addr), .wr_data(wr_data), .rd_addr(rd_addr), .rd_data(rd_data),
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
