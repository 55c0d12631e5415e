// The logic of lcd_printf and lcd_panel, with a command port. See docs/frontends.md.
//
// FORMAT is compiled to a ROM of steps, which a sequencer runs in a loop. There is no screen
// buffer. The steps of the pages come first, followed by the control steps.
//
// The LCD draws its cursor at the address counter, which every write moves. A panel therefore hides
// the cursor while it paints, then positions it and pauses until an input changes.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_formatter #(
    // Documented in lcd_printf
    parameter CLK_HZ = 12000000,
    parameter COLUMNS = 16, ROWS = 2, SPLIT = COLUMNS == 16 && ROWS == 1, HEAL_MS = 1000,
    parameter FORMAT = "%u", ARGS = 1, ARG_BITS = 32, GLYPHS = 512'd0,
    // 1 enables pages and the cursor; 0 ignores their ports
    parameter PANEL = 0,
    // Minimum period of repaints for changing values while the cursor is visible
    parameter CURSOR_HOLD_MS = 80
) (
    input  wire       clk,
    input  wire       rst,
    // Documented in lcd_panel
    /* verilator lint_off WIDTH */
    input  wire [(ARGS > 0 ? ARGS * ARG_BITS : 1)-1:0] args,
    /* verilator lint_on WIDTH */
    input  wire [7:0] page,
    input  wire [7:0] cursor_field,
    input  wire [1:0] cursor_mode,
    // Command port, for lcd_ctrl or lcd_i2c
    output wire       cmd_valid,
    input  wire       cmd_ready,
    output wire       cmd_rs,
    output reg  [7:0] cmd_data,
    output wire       cmd_resync
);
  /* verilator lint_on TIMESCALEMOD */
  // An overridden parameter takes the width of its value and may be a real such as 50e6. VARHIDDEN
  // is disabled because the included functions' variables may share names with top-level ports.
  /* verilator lint_off WIDTH */
  /* verilator lint_off REALCVT */
  /* verilator lint_off VARHIDDEN */
  localparam [63:0] HZ = CLK_HZ, REFRESH_MS = HEAL_MS, IS_SPLIT = SPLIT, HOLD_MS = CURSOR_HOLD_MS;
  localparam [511:0] USER_GLYPHS = GLYPHS;
  localparam IS_PANEL = PANEL != 0;
  localparam ROWS_VALID = ROWS == 1 || ROWS == 2 || ROWS == 4;
  localparam COLUMNS_VALID = COLUMNS >= 1 && COLUMNS <= 80 && COLUMNS * ROWS <= 80;
  localparam ARG_BITS_VALID = ARG_BITS >= 1 && ARG_BITS <= 64;
  localparam SIZES_VALID = ROWS_VALID && COLUMNS_VALID && ARG_BITS_VALID;
  localparam integer COLUMN_COUNT = SIZES_VALID ? COLUMNS : 2, ROW_COUNT = SIZES_VALID ? ROWS : 1;
  localparam integer VALUE_BITS = SIZES_VALID ? ARG_BITS : 1;
  `include "lcd_format.vh"
  localparam ARGS_VALID = ARGS == FIELD_COUNT;
  localparam [max(FIELD_COUNT, 1)*VALUE_BITS-1:0] NO_VALUES = 0;
  wire [max(FIELD_COUNT, 1)*VALUE_BITS-1:0] values = NO_VALUES | args;

  // Custom characters 3 to 7 have 1 to 5 dot columns lit if FORMAT has a bar.
  localparam HAS_BAR = ALL_FLAGS[IS_BAR], HAS_CHOICE = ALL_FLAGS[IS_CHOICE];
  localparam [511:0] BAR_GLYPHS =
      {{8{8'h1f}}, {8{8'h1e}}, {8{8'h1c}}, {8{8'h18}}, {8{8'h10}}, 192'd0};
  localparam [511:0] ALL_GLYPHS = USER_GLYPHS | (HAS_BAR ? BAR_GLYPHS : 512'd0);
  localparam HAS_GLYPHS = ALL_GLYPHS != 0 || HAS_CUSTOM_CODE;

  // Control steps. BRANCH_STEP enters the refresh if one is pending, and otherwise skips it.
  //
  //   lcd_printf: the page, whose last step is BRANCH_STEP; the refresh
  //   lcd_panel:  the pages; show the cursor; pause, which is BRANCH_STEP; the refresh; hide the
  //               cursor; address the first row
  //   refresh:    Display On; Entry Mode; Set CGRAM Address and GLYPH_STEP if HAS_GLYPHS; Home
  localparam [7:0] HOME = 8'h02, INCREMENT = 8'h06, DISPLAY_ON = 8'h0c, SET_CGRAM = 8'h40;
  localparam SHOW_STEP = PAGE_STEP_COUNT, BRANCH_STEP = PAGE_STEP_COUNT + (IS_PANEL ? 1 : -1);
  localparam GLYPH_STEP = BRANCH_STEP + 4, HOME_STEP = BRANCH_STEP + (HAS_GLYPHS ? 5 : 3);
  localparam HIDE_STEP = HOME_STEP + 1, LAST_STEP = HOME_STEP + (IS_PANEL ? 2 : 0);
  localparam RESET_STEP = HAS_GLYPHS ? GLYPH_STEP - 1 : IS_PANEL ? HIDE_STEP : 0;

  function [STEP_BITS-1:0] get_step(input integer step);
    if (step < PAGE_STEP_COUNT) get_step = PAGE_STEPS[STEP_BITS*step+:STEP_BITS];
    else if (step == BRANCH_STEP + 2) get_step = {INSTRUCTION, INCREMENT};
    else if (step == HOME_STEP) get_step = {INSTRUCTION, HOME};
    else if (step == LAST_STEP) get_step = {INSTRUCTION, SET_LINE_1};
    else if (step == GLYPH_STEP - 1 && HAS_GLYPHS) get_step = {INSTRUCTION, SET_CGRAM};
    else if (step == GLYPH_STEP && HAS_GLYPHS) get_step = {CHARACTER, 8'h00};
    else get_step = {INSTRUCTION, DISPLAY_ON};
  endfunction

  localparam INDEX_BITS = $clog2(LAST_STEP + 1);
  // Ten bits hold a column, a field index, a DDRAM address or an operand.
  localparam NARROW_BITS = max(INDEX_BITS, 10);
  `include "lcd_arithmetic.vh"

  // Returns bit `bit_index` of every step, as a ROM that `index` addresses directly.
  function [(1<<INDEX_BITS)-1:0] get_rom_plane(input integer bit_index);
    integer step;
    begin
      get_rom_plane = 0;
      for (step = 0; step <= LAST_STEP; step = step + 1)
        get_rom_plane[step] = get_step(step) >> bit_index;
    end
  endfunction

  // Returns the value that an operand field samples: the low bits of `value`, below a flag that is
  // set if it exceeds the words of a choice or the range of the low bits.
  localparam OPERAND_BITS = max($clog2(MAX_OPERAND + 1), 3);
  localparam WORD_BITS = max($clog2(MAX_WORD + 1), 1);
  localparam [OPERAND_BITS:0] NO_OPERAND = 0;
  function [OPERAND_BITS:0] get_operand(input [63:0] value, input [FIELD_BITS-1:0] entry);
    reg [(1<<WORD_BITS)-1:0] has_word;
    begin
      // A lookup table needs no carry chain, unlike a comparison.
      has_word = ~({1 << WORD_BITS{1'b1}} << entry[WIDTH+:12]);
      get_operand = value;
      get_operand[OPERAND_BITS] = entry[IS_BAR] ? value >> OPERAND_BITS != 0 :
          value >> WORD_BITS != 0 || !has_word[value[WORD_BITS-1:0]];
    end
  endfunction
  /* verilator lint_on VARHIDDEN */
  /* verilator lint_on REALCVT */
  /* verilator lint_on WIDTH */

  // Only the first error is reported, because it may cause the others.
  generate
    if (!ROWS_VALID) begin : bad_rows
      ROWS_must_be_1_2_or_4 stop ();
    end else if (!COLUMNS_VALID) begin : bad_columns
      COLUMNS_times_ROWS_must_be_1_to_80 stop ();
    end else if (!ARG_BITS_VALID) begin : bad_arg_bits
      ARG_BITS_must_be_1_to_64 stop ();
    end else if (IS_SPLIT > 1 || (IS_SPLIT == 1 && (ROW_COUNT != 1 || COLUMN_COUNT[0])))
    begin : bad_split
      SPLIT_must_be_0_or_1_and_needs_one_row_of_even_length stop ();
    end else if (REFRESH_MS > 3600000) begin : bad_heal_ms
      HEAL_MS_must_be_0_to_3600000 stop ();
    end else if (FORMAT_ERROR == BAD_SYNTAX) begin : bad_format
      FORMAT_must_have_only_text_newlines_and_fields_of_u_d_X_x_b_or_c_or_s_or_B_with_a_width
          stop ();
    end else if (FORMAT_ERROR == BAD_CHOICE) begin : bad_choice
      FORMAT_must_have_1_to_256_words_and_a_closing_brace_in_each_choice stop ();
    end else if (FORMAT_ERROR == HAS_FORM_FEED) begin : paged_format
      FORMAT_must_have_no_form_feed_except_in_lcd_panel stop ();
    end else if (FORMAT_ERROR == TOO_WIDE) begin : wide_format
      FORMAT_must_fit_in_COLUMNS_with_each_field_at_its_widest stop ();
    end else if (FORMAT_ERROR == TOO_HIGH) begin : high_format
      FORMAT_must_fit_in_ROWS stop ();
    end else if (PAGE_COUNT > 257 || FIELD_COUNT > 256) begin : long_format
      FORMAT_must_not_exceed_256_pages_or_256_fields stop ();
    end else if (HAS_BAR && USER_GLYPHS[511:192] != 0) begin : bad_glyphs
      GLYPHS_must_not_define_3_to_7_when_FORMAT_has_a_bar stop ();
    end else if (!ARGS_VALID) begin : bad_args
      ARGS_must_be_the_number_of_fields_in_FORMAT stop ();
    end
  endgenerate

  localparam COLUMN_BITS = max($clog2(COLUMN_COUNT + 1), HAS_GLYPHS ? 6 : 1);
  localparam FIELD_INDEX_BITS = max($clog2(FIELD_COUNT), 1);
  localparam POSITION_BITS = $clog2((ALL_FLAGS[IS_BINARY] ? 4 * NIBBLES : NIBBLES) + 1);
  localparam HALF_ROW = COLUMN_COUNT / 2;
  // The refresh interval is rounded up, by less than 1%, to a count with few set bits.
  localparam [63:0] EXACT_CLOCKS = HZ * REFRESH_MS / 1000;
  localparam [63:0] GRANULARITY = 64'd1 << $clog2(EXACT_CLOCKS / 256 + 1);
  localparam [63:0] REFRESH_CLOCKS = (EXACT_CLOCKS + GRANULARITY - 1) / GRANULARITY * GRANULARITY;
  // The cursor's hold time ends when this bit of the same timer toggles.
  localparam HOLD_BIT = IS_PANEL ? $clog2(HZ * HOLD_MS / 1000) : 0;
  localparam TIMER_BITS = max($clog2(REFRESH_CLOCKS + 2), HOLD_BIT + 1);

  reg [      INDEX_BITS-1:0] index;  // current step
  reg [FIELD_INDEX_BITS-1:0] field_index;  // current or next field
  reg [     COLUMN_BITS-1:0] column;  // data bytes sent since the last instruction
  reg                        in_second_half;  // the second half of a split row has been addressed
  reg [      TIMER_BITS-1:0] timer;
  initial index = RESET_STEP[INDEX_BITS-1:0];
  initial {field_index, column, in_second_half, timer} = 0;

  // Table lookups

  wire [1:0] kind;
  wire [7:0] code;
  wire [STEP_BITS-1:0] current_step;
  assign {kind, code} = current_step;

  genvar plane;
  generate
    for (plane = 0; plane < STEP_BITS; plane = plane + 1) begin : rom
      localparam [(1<<INDEX_BITS)-1:0] BITS = get_rom_plane(plane);
      assign current_step[plane] = BITS[index];
    end
  endgenerate

  wire in_digit_field = kind[1] && (kind[0] || !(HAS_BAR || HAS_CHOICE));
  wire in_operand_field = kind[1] && !in_digit_field;
  wire at_show = IS_PANEL && index == SHOW_STEP[INDEX_BITS-1:0];
  wire at_branch = index == BRANCH_STEP[INDEX_BITS-1:0];
  wire at_pause = IS_PANEL && at_branch;
  wire at_glyphs = HAS_GLYPHS && index == GLYPH_STEP[INDEX_BITS-1:0];
  wire at_home = index == HOME_STEP[INDEX_BITS-1:0];
  wire at_last_step = index == LAST_STEP[INDEX_BITS-1:0];

  reg [FIELD_BITS-1:0] field;
  reg [VALUE_BITS-1:0] value;
  reg [OPERAND_BITS:0] next_operand;

  always @* begin : select_field
    integer n;
    {field, value, next_operand} = {FIELDS[FIELD_BITS-1:0], values[VALUE_BITS-1:0], NO_OPERAND};
    for (n = 0; n < FIELD_COUNT; n = n + 1)
      if (field_index == n[FIELD_INDEX_BITS-1:0]) begin
        /* verilator lint_off WIDTH */
        if (FIELDS[FIELD_BITS*n+IS_BAR] || FIELDS[FIELD_BITS*n+IS_CHOICE])
          next_operand =
              get_operand(values[VALUE_BITS*n+:VALUE_BITS], FIELDS[FIELD_BITS*n+:FIELD_BITS]);
        /* verilator lint_on WIDTH */
        else if (n > 0)
          {field, value} = {FIELDS[FIELD_BITS*n+:FIELD_BITS], values[VALUE_BITS*n+:VALUE_BITS]};
      end
  end

  reg at_page_end;
  reg [INDEX_BITS-1:0] first_step;  // of `page`
  reg [FIELD_INDEX_BITS-1:0] first_field;

  always @* begin : select_page
    integer n;
    at_page_end = 1'b0;
    first_step  = PAGES[PAGE_BITS*(PAGE_COUNT-1)+:INDEX_BITS];
    first_field = 0;
    for (n = 0; n < PAGE_COUNT && IS_PANEL; n = n + 1) begin
      if (index == PAGES[PAGE_BITS*(n+1)+:INDEX_BITS] - 1'b1) at_page_end = 1'b1;
      if (page == n[7:0] && n < PAGE_COUNT - 1)
        {first_field, first_step} =
            {PAGES[PAGE_BITS*n+16+:FIELD_INDEX_BITS], PAGES[PAGE_BITS*n+:INDEX_BITS]};
    end
  end

  // Two kinds of command are inserted between steps: the address of a split row's second half, and
  // the spaces that pad a short row.

  wire inserts_address =
      IS_SPLIT[0] && column == HALF_ROW[COLUMN_BITS-1:0] && !in_second_half && !at_glyphs;
  wire inserts_space = (IS_PANEL ? !at_last_step : ALL_FLAGS[TRIMS]) && kind == INSTRUCTION &&
      code[7] && column != COLUMN_COUNT[COLUMN_BITS-1:0];
  wire step_ready = cmd_ready && !inserts_address && !inserts_space;

  // Numbers, characters and strings

  wire digit_valid, digits_done;
  wire [7:0] digit;
  wire unused = &{values, field};

  lcd_digits #(
      .BITS(VALUE_BITS), .NIBBLES(NIBBLES), .POSITION_BITS(POSITION_BITS)
  ) digits (
      .clk(clk), .rst(rst), .value(value), .start(in_digit_field),
      .is_decimal(field[IS_DECIMAL]), .is_binary(field[IS_BINARY]),
      .is_character(field[IS_CHARACTER]), .is_string(field[IS_STRING]),
      .is_lower_case(field[IS_LOWER_CASE]),
      .is_signed(field[IS_SIGNED]), .pads_with_zeros(field[PADS_WITH_ZEROS]),
      .trims(field[TRIMS]), .may_overflow(field[MAY_OVERFLOW]),
      .width(field[WIDTH+:POSITION_BITS]), .decimals(field[DECIMALS+:POSITION_BITS]),
      .valid(digit_valid), .ready(step_ready), .character(digit), .done(digits_done)
  );

  // Choices and bars. The operand is sampled once per field, and a bar subtracts 5 per cell.

  reg [OPERAND_BITS:0] operand;
  reg                  operand_sampled;
  initial {operand, operand_sampled} = 0;

  localparam [7:0] FIVE_OR_MORE = 8'b1110_0000;
  localparam [8*5-1:0] PARTIAL_CELLS = {8'd6, 8'd5, 8'd4, 8'd3, " "};
  wire cell_is_full = operand[OPERAND_BITS:3] != 0 || FIVE_OR_MORE[operand[2:0]];
  /* verilator lint_off WIDTH */
  wire [OPERAND_BITS:0] remaining_dots = add_narrow(operand, -5);
  /* verilator lint_on WIDTH */
  wire operand_cell_sent = in_operand_field && operand_sampled && step_ready;
  wire operand_done = operand_cell_sent && code[IS_LAST_CELL];
  wire in_bar = HAS_BAR && (code[IS_BAR_CELL] || !HAS_CHOICE);

  always @(posedge clk) begin
    operand_sampled <= in_operand_field && !operand_done && !rst;
    if (operand_cell_sent && in_bar) operand <= remaining_dots;
    if (!operand_sampled) operand <= next_operand;
    if (operand_cell_sent && in_bar && !cell_is_full) operand <= NO_OPERAND;
  end

  reg [7:0] operand_code;

  always @* begin : select_operand_code
    integer n;
    operand_code = " ";
    for (n = 0; n < CHOICE_COUNT; n = n + 1)
      if (index == CHOICES[CHOICE_BITS*n+16+:INDEX_BITS] &&
          operand[WORD_BITS-1:0] == CHOICES[CHOICE_BITS*n+8+:WORD_BITS])
        operand_code = CHOICES[CHOICE_BITS*n+:8];
    if (operand[OPERAND_BITS]) operand_code = "#";
    if (in_bar) operand_code = cell_is_full ? 8'd7 : PARTIAL_CELLS[{operand[2:0], 3'b000}+:8];
  end

  // Sequencer

  // An up-counter first has all the set bits of a value when it equals that value.
  wire refresh_pending = REFRESH_MS != 0 && &(timer | ~REFRESH_CLOCKS[TIMER_BITS-1:0]);
  wire repaint_pending;
  wire [COLUMN_BITS+5:0] glyph_row = {6'd0, column};
  wire unused_row_bits = &glyph_row[COLUMN_BITS+5:6];

  wire command_sent = cmd_valid && cmd_ready;
  wire field_done = digits_done || operand_done;
  wire step_done = in_digit_field ? digits_done : in_operand_field ? operand_cell_sent :
      step_ready && (!at_glyphs || &glyph_row[5:0]) &&
      (!at_pause || repaint_pending || refresh_pending);
  wire skips_refresh = at_branch && !refresh_pending;
  assign cmd_resync = step_ready && at_branch && refresh_pending;

  /* verilator lint_off WIDTH */
  wire [INDEX_BITS-1:0] next_index = add_narrow(index, 1);
  wire [FIELD_INDEX_BITS-1:0] next_field_index = add_narrow(field_index, 1);
  wire [COLUMN_BITS-1:0] next_column = add_narrow(column, 1);
  /* verilator lint_on WIDTH */

  always @(posedge clk) begin
    if (step_done) begin
      if (at_last_step || (skips_refresh && !IS_PANEL)) index <= first_step;
      else if (skips_refresh) index <= HIDE_STEP[INDEX_BITS-1:0];
      else if (at_page_end) index <= SHOW_STEP[INDEX_BITS-1:0];
      else index <= next_index;
    end
    if (field_done) field_index <= next_field_index;
    // On a single page, a field count that is a power of two wraps by itself.
    if (IS_PANEL ? at_last_step : at_branch && FIELD_COUNT != 1 << FIELD_INDEX_BITS)
      field_index <= first_field;
    if (command_sent) begin
      if (inserts_address) in_second_half <= 1'b1;
      else if (cmd_rs) column <= next_column;
      else {column, in_second_half} <= 0;
    end
    if (rst) {field_index, column, in_second_half} <= 0;
    if (rst) index <= RESET_STEP[INDEX_BITS-1:0];

    if (!refresh_pending) timer <= timer + 1'b1;
    if (at_home) timer <= 0;
  end

  // Cursor. The inputs are captured at the start of each page, and any later difference from them
  // requests a repaint.

  reg [7:0] shown_page, shown_field;
  reg [1:0] shown_mode;
  reg [max(FIELD_COUNT, 1)*VALUE_BITS-1:0] shown_values;
  reg values_changed;
  reg [6:0] cursor_address;  // follows the last written cell until cursor_found
  reg last_was_data;
  reg cursor_found;
  reg hold_phase, hold_done;
  initial {shown_page, shown_field, shown_mode, shown_values, values_changed} = 0;
  initial {cursor_address, last_was_data, cursor_found, hold_phase, hold_done} = 0;

  reg values_differ;
  always @* begin : compare_values
    integer n;
    values_differ = 1'b0;
    for (n = 0; n < FIELD_COUNT && IS_PANEL; n = n + 1)
      if (shown_page == FIELDS[FIELD_BITS*n+PAGE+:8] &&
          shown_values[VALUE_BITS*n+:VALUE_BITS] != values[VALUE_BITS*n+:VALUE_BITS])
        values_differ = 1'b1;
  end

  wire [1:0] visible_mode = cursor_found ? shown_mode : 2'b00;
  assign repaint_pending = visible_mode == 0 || (values_changed && hold_done) ||
      {page, cursor_field, cursor_mode} != {shown_page, shown_field, shown_mode};

  always @(posedge clk) begin
    if (command_sent) last_was_data <= cmd_rs;
    /* verilator lint_off WIDTH */
    if (command_sent && !cursor_found)
      cursor_address <= cmd_rs ? add_narrow(cursor_address, last_was_data) : cmd_data[6:0];
    if (field_done && field_index == shown_field) cursor_found <= 1'b1;
    /* verilator lint_on WIDTH */
    if (values_differ) values_changed <= 1'b1;
    if (hold_phase != timer[HOLD_BIT]) hold_done <= 1'b1;
    if (at_show) {hold_phase, hold_done} <= {timer[HOLD_BIT], 1'b0};
    if (at_last_step) begin
      {shown_page, shown_field, shown_mode} <= {page, cursor_field, cursor_mode};
      {shown_values, values_changed, cursor_found} <= {values, 2'b00};
    end
  end

  // Command port

  assign cmd_valid = in_digit_field ? digit_valid : in_operand_field ? operand_sampled : !at_pause;
  assign cmd_rs = !inserts_address && (inserts_space || kind[0] || in_operand_field);

  // The ROM has zeros in the bits that a control step fills in, so ORs replace multiplexers.
  always @* begin
    cmd_data = code;
    if (at_page_end) cmd_data[6:0] = code[6:0] | cursor_address;
    if (at_show) cmd_data[1:0] = code[1:0] | visible_mode;
    if (at_glyphs)
      cmd_data[4:0] = code[4:0] | ALL_GLYPHS[{glyph_row[5:3], ~glyph_row[2:0], 3'b000}+:5];
    if (in_operand_field) cmd_data = operand_code;
    if (in_digit_field) cmd_data = digit;
    if (inserts_space) cmd_data = " ";
    if (inserts_address) cmd_data = SET_LINE_2;
  end

endmodule

`default_nettype wire
