// The logic of lcd_text, with a command port. See docs/frontends.md.
//
// One RAM holds the requested contents, and a shadow RAM the contents last sent. Each scan sends
// the differences. The user writes only the first and the scan only the second, so there is no
// race.
//
// A heal is invisible. On the 4-bit bus, a two-line module is in one-line mode for under 250 us,
// and the reverse for a few ms; the liquid crystal takes 30 ms or more to respond.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_text_core #(
    // Documented in lcd_text
    parameter CLK_HZ = 12000000,
    parameter COLUMNS = 16, ROWS = 2, SPLIT = COLUMNS == 16 && ROWS == 1, HEAL_MS = 1000,
    parameter GLYPHS = 512'd0, TEXT = ""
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
    // Command port, for lcd_ctrl or lcd_i2c
    output wire       cmd_valid,
    input  wire       cmd_ready,
    output wire       cmd_rs,
    output wire [7:0] cmd_data,
    output wire       cmd_resync
);
  /* verilator lint_on TIMESCALEMOD */
  // An overridden parameter takes the width of its value and may be a real such as 50e6.
  /* verilator lint_off WIDTH */
  /* verilator lint_off REALCVT */
  localparam [63:0] HZ = CLK_HZ, COLUMN_COUNT = COLUMNS, ROW_COUNT = ROWS, IS_SPLIT = SPLIT,
      REFRESH_MS = HEAL_MS;
  localparam [511:0] INITIAL_GLYPHS = GLYPHS;

  // Returns the 128 cells that `characters` fills, cell 0 lowest, with an overflow flag above them.
  // A Verilog string has its last character in the low byte and is zero-extended.
  localparam MAX_TEXT_LENGTH = 84;
  /* verilator lint_off VARHIDDEN */
  function [8*128:0] lay_out_text(input [8*MAX_TEXT_LENGTH-1:0] characters);
    integer position, row, column;
    begin
      lay_out_text = {characters != TEXT, {128{" "}}};
      row = 0;
      column = 0;
      for (position = MAX_TEXT_LENGTH - 1; position >= 0; position = position - 1)
        if (characters[8*position+:8] == "\n") begin
          row = row + 1;
          column = 0;
        end else if (characters >> 8 * position != 0) begin
          if (row >= ROW_COUNT || column >= COLUMN_COUNT) lay_out_text[8*128] = 1'b1;
          else lay_out_text[8*((row*COLUMN_COUNT+column)%128)+:8] = characters[8*position+:8];
          column = column + 1;
        end
    end
  endfunction
  /* verilator lint_on VARHIDDEN */
  localparam [8*MAX_TEXT_LENGTH-1:0] TEXT_BYTES = TEXT;
  localparam [8*128:0] INITIAL_CELLS = lay_out_text(TEXT_BYTES);
  /* verilator lint_on REALCVT */
  /* verilator lint_on WIDTH */

  generate
    if (ROW_COUNT != 1 && ROW_COUNT != 2 && ROW_COUNT != 4) begin : bad_rows
      ROWS_must_be_1_2_or_4 stop ();
    end
    if (COLUMN_COUNT < 1 || COLUMN_COUNT > 80 || COLUMN_COUNT * ROW_COUNT > 80) begin : bad_columns
      COLUMNS_times_ROWS_must_be_1_to_80 stop ();
    end
    if (IS_SPLIT > 1 || (IS_SPLIT == 1 && (ROW_COUNT != 1 || COLUMN_COUNT[0]))) begin : bad_split
      SPLIT_must_be_0_or_1_and_needs_one_row_of_even_length stop ();
    end
    if (REFRESH_MS > 3600000) begin : bad_heal_ms
      HEAL_MS_must_be_0_to_3600000 stop ();
    end
    if (INITIAL_CELLS[8*128]) begin : bad_text
      TEXT_must_fit_in_COLUMNS_and_ROWS stop ();
    end
  endgenerate

  localparam [7:0] HOME = 8'h02, INCREMENT = 8'h06, DISPLAY_ON = 8'h0c;
  localparam [7:0] SET_CGRAM = 8'h40, SET_LINE_1 = 8'h80, SET_LINE_2 = 8'hc0;
  localparam [7:0] SPACE = " ";

  localparam [7:0] FIRST_GLYPH_ROW = 128, LAST_GLYPH_ROW = 191;
  localparam [7:0] CELLS = COLUMN_COUNT[7:0] * ROW_COUNT[7:0];
  // A segment is a range of cells with consecutive DDRAM addresses.
  localparam [7:0] SEGMENT_LENGTH = COLUMN_COUNT[7:0] >> IS_SPLIT[0];
  localparam LINES = SEGMENT_LENGTH == CELLS ? 1 : 2;

  // States that send a command have bit 3 set.
  localparam [3:0] IDLE = 0, FETCH = 1, COMPARE = 2, ADVANCE = 3, RESYNC = 4;
  localparam [3:0] SEND_ADDRESS = 8, SEND_BYTE = 9;
  localparam [3:0] SEND_DISPLAY_ON = 12, SEND_INCREMENT = 13, SEND_HOME = 14;

  reg  [3:0] state;
  reg  [7:0] index;  // buffer address being scanned
  reg  [7:0] set_address;  // the Set Address instruction for `index`
  reg        address_matches;  // the LCD's address counter matches `index`
  reg        first_scan_done;  // a scan has completed since the initial Clear
  reg        buffer_dirty;  // the buffer was written after this scan started
  reg        refresh_pending;
  reg        refreshing;
  initial {state, index, set_address, address_matches} = 0;
  initial {first_scan_done, buffer_dirty, refresh_pending, refreshing} = 0;

  // Buffer and shadow RAM

  wire [7:0] buffer_data;
  reg  [7:0] shadow_ram[0:255];
  reg  [7:0] shadow_data;

  lcd_text_ram #(
      .GLYPHS(INITIAL_GLYPHS), .CELLS(INITIAL_CELLS[8*128-1:0])
  ) buffer (
      .clk(clk), .wr_en(wr_en), .wr_addr(wr_addr), .wr_data(wr_data),
      .rd_addr(rd_addr), .rd_data(rd_data),
      .scan_en(state == FETCH), .scan_addr(index), .scan_data(buffer_data)
  );

  always @(posedge clk) begin
    if (state == ADVANCE) shadow_ram[index] <= buffer_data;
    else shadow_data <= shadow_ram[index];
  end

  // A 5-bit glyph row never equals a space, so the first scan sends every glyph row.
  wire cell_stale = refreshing || buffer_data != (first_scan_done ? shadow_data : SPACE);

  // Scan state machine. Glyph rows are sent before the cells that may display them.

  wire scan_pending = buffer_dirty || refresh_pending || !first_scan_done;
  wire start_scan = state == IDLE && scan_pending && cmd_ready;
  // An up-counter first has all the set bits of a value when it equals that value.
  wire at_last_cell = !index[7] && &(index | ~(CELLS - 8'd1));
  wire at_last_glyph_row = &(index | ~LAST_GLYPH_ROW);

  always @(posedge clk) begin
    case (state)
      IDLE:            if (start_scan) state <= refresh_pending ? RESYNC : FETCH;
      RESYNC:          state <= SEND_DISPLAY_ON;
      SEND_DISPLAY_ON: if (cmd_ready) state <= SEND_INCREMENT;
      SEND_INCREMENT:  if (cmd_ready) state <= SEND_HOME;
      // Home cancels a display shift without erasing the text, unlike Clear.
      SEND_HOME:       if (cmd_ready) state <= FETCH;
      FETCH:           state <= COMPARE;
      COMPARE:         state <= !cell_stale ? ADVANCE : address_matches ? SEND_BYTE : SEND_ADDRESS;
      SEND_ADDRESS:    if (cmd_ready) state <= SEND_BYTE;
      SEND_BYTE:       if (cmd_ready) state <= ADVANCE;
      default:         state <= at_last_cell ? IDLE : FETCH;
    endcase
    if (rst) state <= IDLE;
  end

  always @(posedge clk) begin
    if (state == COMPARE) address_matches <= cell_stale;
    if (state == ADVANCE) begin
      index       <= index + 8'd1;
      set_address <= set_address + 8'd1;
      if (at_last_glyph_row) {index, set_address, address_matches} <= {8'd0, SET_LINE_1, 1'b0};
      if (LINES == 2 && index == SEGMENT_LENGTH - 8'd1)
        {set_address, address_matches} <= {SET_LINE_2, 1'b0};
      // Rows 3 and 4 continue DDRAM lines 1 and 2.
      if (ROW_COUNT == 4 && index == 8'd2 * SEGMENT_LENGTH - 8'd1)
        {set_address, address_matches} <= {SET_LINE_1 + SEGMENT_LENGTH, 1'b0};
      if (ROW_COUNT == 4 && index == 8'd3 * SEGMENT_LENGTH - 8'd1)
        {set_address, address_matches} <= {SET_LINE_2 + SEGMENT_LENGTH, 1'b0};
    end
    if (state == IDLE) {index, set_address, address_matches} <= {FIRST_GLYPH_ROW, SET_CGRAM, 1'b0};
  end

  // The refresh interval starts when a refresh ends, so no HEAL_MS value can starve writes.

  localparam [63:0] REFRESH_CLOCKS = HZ * REFRESH_MS / 1000;
  localparam REFRESH_BITS = $clog2(REFRESH_CLOCKS + 2);

  reg [REFRESH_BITS-1:0] refresh_timer;
  initial refresh_timer = 0;
  wire refresh_timer_expired =
      REFRESH_MS != 0 && &(refresh_timer | ~REFRESH_CLOCKS[REFRESH_BITS-1:0]);

  always @(posedge clk) begin
    refresh_timer <= refreshing || refresh_pending || !first_scan_done ? {REFRESH_BITS{1'b0}} :
        refresh_timer + 1'b1;
    if (start_scan) {buffer_dirty, refresh_pending, refreshing} <= {2'b00, refresh_pending};
    if (state == ADVANCE && at_last_cell) {first_scan_done, refreshing} <= 2'b10;
    if (wr_en) buffer_dirty <= 1'b1;
    if (resync || (refresh_timer_expired && !refresh_pending)) refresh_pending <= 1'b1;
    if (rst) {first_scan_done, buffer_dirty, refresh_pending, refreshing} <= 0;
  end

  assign busy = state != IDLE || scan_pending || !cmd_ready;

  // Command output

  reg [7:0] command;
  always @* begin
    case (state)
      SEND_DISPLAY_ON: command = DISPLAY_ON;
      SEND_INCREMENT:  command = INCREMENT;
      SEND_HOME:       command = HOME;
      SEND_ADDRESS:    command = set_address;
      default:         command = buffer_data;
    endcase
  end

  assign {cmd_valid, cmd_rs, cmd_data} = {state[3], state == SEND_BYTE, command};
  assign cmd_resync = state == RESYNC;

endmodule

`default_nettype wire
