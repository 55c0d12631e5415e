// The logic of lcd_term, with a command port. See docs/frontends.md.
//
// It edits lcd_text's buffer and never waits for the LCD, so the worst case, a scroll, takes one
// clock per cell.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_term_core #(
    // Documented in lcd_term
    parameter CLK_HZ = 12000000,
    parameter COLUMNS = 16, ROWS = 2, SPLIT = COLUMNS == 16 && ROWS == 1, HEAL_MS = 1000,
    parameter GLYPHS = 512'd0, CR_IS_NEWLINE = 0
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
    // Command port, for lcd_ctrl or lcd_i2c
    output wire       cmd_valid,
    input  wire       cmd_ready,
    output wire       cmd_rs,
    output wire [7:0] cmd_data,
    output wire       cmd_resync
);
  /* verilator lint_on TIMESCALEMOD */
  // An overridden parameter takes the width of its value.
  /* verilator lint_off WIDTH */
  localparam [6:0] COLUMN_COUNT = COLUMNS, LAST_ROW = COLUMNS * (ROWS - 1),
      LAST_CELL = COLUMNS * ROWS - 1;
  localparam CR_RETURNS = CR_IS_NEWLINE == 0, CR_ENDS_LINE = CR_IS_NEWLINE == 1;
  /* verilator lint_on WIDTH */

  generate
    if (!CR_RETURNS && !CR_ENDS_LINE) begin : bad_cr_is_newline
      CR_IS_NEWLINE_must_be_0_or_1 stop ();
    end
  endgenerate

  localparam [7:0] BS = 8'h08, TAB = 8'h09, LF = 8'h0a, FF = 8'h0c, CR = 8'h0d, DEL = 8'h7f;

  reg  [7:0] code;
  reg        pending;  // `code` has not been processed yet
  reg        after_cr;
  reg  [6:0] row_start;
  // Equals COLUMN_COUNT after a row's last character. Wrapping is deferred to the next character,
  // so a full screen does not scroll.
  reg  [6:0] column;
  reg        rewriting;  // a scroll or clear is rewriting each cell
  reg        clearing;
  reg  [6:0] rewrite_index;
  initial {code, pending, after_cr, row_start, column, rewriting, clearing, rewrite_index} = 0;

  assign in_ready = !pending && !rst;

  wire process_code = pending && !rewriting;
  wire is_glyph = code[7:3] == 0;
  wire is_printable = (code[7:5] != 0 && code != DEL) || is_glyph || code == TAB;
  wire wrap_line = is_printable && column == COLUMN_COUNT;
  wire erase_cell = (code == BS || code == DEL) && column != 0;
  wire is_newline = CR_ENDS_LINE ? code == CR || (code == LF && !after_cr) : code == LF;
  wire [6:0] previous_column = column - 7'd1;

  always @(posedge clk) begin
    if (in_valid && in_ready) {pending, code} <= {1'b1, in_data};
    if (rewriting) rewrite_index <= rewrite_index + 7'd1;
    if (rewrite_index == LAST_CELL && rewriting) {rewriting, clearing, rewrite_index} <= 0;
    if (process_code) begin
      pending  <= wrap_line;
      after_cr <= code == CR;
      if (is_printable) column <= column + 7'd1;
      if (erase_cell) column <= previous_column;
      if (wrap_line || is_newline || code == CR) column <= 0;
      if (wrap_line || is_newline) begin
        if (row_start == LAST_ROW) rewriting <= 1'b1;
        else row_start <= row_start + COLUMN_COUNT;
      end
    end
    if (rst || (process_code && code == FF)) begin
      {pending, after_cr, row_start, column, rewrite_index} <= 0;
      {rewriting, clearing} <= 2'b11;
    end
  end

  // Writes are delayed by one clock to match the read latency of the cell in the next row.

  reg        wr_en;
  reg  [6:0] wr_cell;
  reg        wr_from_next_row;
  reg        wr_space;
  wire [7:0] next_row_data;
  wire       text_busy;
  initial {wr_en, wr_cell, wr_from_next_row, wr_space} = 0;

  always @(posedge clk) begin
    wr_en <= rewriting || (process_code && ((is_printable && !wrap_line) || erase_cell));
    wr_cell <= rewriting ? rewrite_index : row_start + (erase_cell ? previous_column : column);
    wr_from_next_row <= rewriting && !clearing && LAST_ROW != 0 && rewrite_index <= LAST_ROW - 7'd1;
    wr_space <= rewriting || erase_cell || code == TAB;
  end

  assign busy = pending || rewriting || wr_en || text_busy;

  lcd_text_core #(
      .CLK_HZ(CLK_HZ), .COLUMNS(COLUMNS), .ROWS(ROWS), .SPLIT(SPLIT), .HEAL_MS(HEAL_MS),
      .GLYPHS(GLYPHS)
  ) text (
      .clk(clk), .rst(rst), .resync(resync),
      .wr_en(wr_en), .wr_addr({1'b0, wr_cell}),
      .wr_data(wr_from_next_row ? next_row_data : wr_space ? " " : code),
      .rd_addr({1'b0, rewrite_index + COLUMN_COUNT}), .rd_data(next_row_data),
      .busy(text_busy),
      .cmd_valid(cmd_valid), .cmd_ready(cmd_ready), .cmd_rs(cmd_rs), .cmd_data(cmd_data),
      .cmd_resync(cmd_resync)
  );

endmodule

`default_nettype wire
