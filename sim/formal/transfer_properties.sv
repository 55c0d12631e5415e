// Asserts the content and timing of transfers, using only the ports. Strobes are decoded as an LCD
// decodes them, and compared with the initialization sequence and the command port.
`default_nettype none

module transfer_properties #(
    parameter CLK_HZ    = 12000000,
    parameter BUS_WIDTH = 4,
    parameter IC        = "ANY",
    parameter POLL_BUSY = 0,
    parameter LINES     = 2,
    parameter OSC_KHZ   = -1,
    parameter MARGIN_NS = 20
) (
    input wire       clk,
    input wire       checking,
    input wire       rst,
    input wire       resync,
    input wire       cmd_valid,
    input wire       cmd_ready,
    input wire       cmd_rs,
    input wire       cmd_read,
    input wire [7:0] cmd_data,
    input wire       rsp_valid,
    input wire [7:0] rsp_data,
    input wire       error,
    input wire       lcd_e,
    input wire       lcd_rs,
    input wire       lcd_rw,
    input wire [7:0] lcd_db_o,
    input wire [7:0] lcd_db_i
);

  `include "limits.vh"

  /* verilator lint_off WIDTH */
  localparam [31:0] KHZ = OSC_KHZ == -1 ? FOSC_MIN_KHZ : OSC_KHZ;
  localparam SHORT = ceil_clocks(SHORT_NS_KHZ, KHZ);
  localparam LONG = ceil_clocks(LONG_NS_KHZ, KHZ);
  localparam ADDRESS_LAG = ceil_clocks(ADDRESS_LAG_NS_KHZ, KHZ);
  localparam READY_DELAY = ceil_clocks((POLL_BUSY == 1 ? 2 : 1) * READY_DELAY_NS_KHZ, KHZ);
  localparam TIMEOUT = ceil_clocks(2 * LONG_NS_KHZ, KHZ);
  localparam HOLDOFF = ceil_clocks(BF_HOLDOFF_NS, 1);
  localparam POWER_ON = ceil_clocks(POWER_ON_NS, 1);
  localparam RESET_FIRST = ceil_clocks(RESET_FIRST_NS, 1);
  localparam RESET_SECOND = ceil_clocks(RESET_SECOND_NS, 1);
  // The throughput and timeout bounds of docs/controller.md. MAX_CHARACTER_PERIOD is rounded down.
  localparam CHARACTER_NS_KHZ = SHORT_NS_KHZ + (BUS_WIDTH == 4 ? E_CYCLE_NS * KHZ : 0);
  localparam [31:0] MAX_CHARACTER_PERIOD = ceil_clocks(103 * CHARACTER_NS_KHZ + 1, 100 * KHZ) - 1;
  /* verilator lint_on WIDTH */
  localparam MAX_TIMEOUT = TIMEOUT + TIMEOUT / 16 + 8 * add_skew(E_CYCLE_NS, 3) + 16;
  localparam MAX_INACTIVITY = 2 * (POWER_ON + TIMEOUT);
  localparam GUARANTEES_THROUGHPUT =
      POLL_BUSY == 0 && CLK_HZ >= 12000000 && KHZ <= 350 && MARGIN_NS <= 50;

  localparam [7:0] FUNCTION_SET = 8'h20 + (BUS_WIDTH == 8 ? 8'h10 : 0) + (LINES == 2 ? 8'h08 : 0);
  localparam [3:0] FUNCTION_SET_STEP = 4, STARTED = 8;

  // The operation that the LCD last started.
  localparam [2:0] POWER_ON_RESET = 0, FIRST_RESET_STEP = 1, SECOND_RESET_STEP = 2,
      SHORT_INSTRUCTION = 3, LONG_INSTRUCTION = 4;

  function [31:0] get_execution_time(input [2:0] kind);
    case (kind)
      // An interrupted transfer may have been a Clear, and the first reset step may complete a
      // Home.
      POWER_ON_RESET:    get_execution_time = POWER_ON > LONG ? POWER_ON : LONG;
      FIRST_RESET_STEP:  get_execution_time = RESET_FIRST > LONG ? RESET_FIRST : LONG;
      SECOND_RESET_STEP: get_execution_time = RESET_SECOND > SHORT ? RESET_SECOND : SHORT;
      SHORT_INSTRUCTION:  get_execution_time = SHORT;
      default:     get_execution_time = LONG;
    endcase
  endfunction

  function matches_init_step(input [3:0] index, input [7:0] sent);
    case (index)
      0, 1, 2: matches_init_step = sent[7:4] == 4'h3;
      3: matches_init_step = sent[7:4] == 4'h2;
      4: matches_init_step = sent == FUNCTION_SET;
      5: matches_init_step = sent == 8'h0c;
      6: matches_init_step = sent == 8'h01;
      default: matches_init_step = sent == 8'h06;
    endcase
  endfunction

  // Port values at the previous clock edge. Power-up counts as a reset.
  reg previous_rst, previous_resync, previous_ready, previous_valid, previous_error;
  reg previous_e, rs, rw;
  reg [7:0] db;
  reg [9:0] previous_command;
  initial {previous_resync, previous_ready, previous_valid, previous_error, previous_e} = 0;
  initial {rs, rw, db, previous_command} = 0;
  initial previous_rst = 1'b1;
  always @(posedge clk) begin
    {previous_rst, previous_resync, previous_ready, previous_valid} <=
        {rst, resync, cmd_ready, cmd_valid};
    {previous_error, previous_e, rs, rw} <= {error, lcd_e, lcd_rs, lcd_rw};
    db <= lcd_rw ? lcd_db_i : lcd_db_o;
    previous_command <= {cmd_rs, cmd_read, cmd_data};
  end

  reg [3:0] step;  // number of initialization steps sent
  reg resyncing;  // the sequence ends after Function Set
  reg must_resync, may_resync;
  reg command_pending;  // a command was accepted and has not been sent
  reg [9:0] command;  // RS, R/W and the byte
  reg between_nibbles;  // the first nibble of a byte has been sent
  reg [5:0] first_nibble;  // RS, R/W and the nibble
  reg [2:0] operation;
  reg pollable, read_busy, read_ready;  // BF history of the current operation
  reg streaming;  // a character was written and the port has not been idle since
  reg [31:0] saved_state;
  initial saved_state = 0;
  always @(posedge clk)
    saved_state <= {step, resyncing, must_resync, may_resync, command_pending, command,
        between_nibbles, first_nibble, operation,
              pollable, read_busy, read_ready, streaming};

  reg operation_starts, flag_sampled;
  /* verilator lint_off UNUSEDSIGNAL */
  // read by the lemmas
  wire [31:0] since_operation, since_this_edge, since_this_flag,
      execution_time = get_execution_time(operation);
  /* verilator lint_on UNUSEDSIGNAL */
  wire [31:0] operation_time, inactive_time, since_edge, since_flag;
  /* verilator lint_off PINCONNECTEMPTY */
  clocks_since operation_timer (.clk, .trigger(operation_starts), .now(since_operation),
      .last(operation_time));
  clocks_since edge_timer (.clk, .trigger(lcd_e != previous_e), .now(since_this_edge),
      .last(since_edge));
  clocks_since flag_timer (.clk, .trigger(flag_sampled), .now(since_this_flag), .last(since_flag));
  clocks_since inactivity_timer (
      .clk, .trigger(lcd_e != previous_e || previous_ready || previous_rst), .now(inactive_time),
          .last());
  /* verilator lint_on PINCONNECTEMPTY */

  reg is_single_strobe, transfer_completes, operation_done, response_expected;
  reg [7:0] value;
  always @* begin
    {step, resyncing, must_resync, may_resync, command_pending, command, between_nibbles,
        first_nibble, operation,
     pollable, read_busy, read_ready, streaming} = saved_state;
    {operation_starts, flag_sampled, is_single_strobe, transfer_completes, response_expected} = 0;
    value = between_nibbles ? {first_nibble[3:0], db[7:4]} : db;
    // If BF was never read high, DB7 may be stuck low, so the execution time still applies.
    operation_done = operation_time >= get_execution_time(operation) || (read_busy && read_ready);

    if (previous_rst) begin
      {step, resyncing, must_resync, may_resync, command_pending, between_nibbles} = 0;
      {pollable, read_busy, read_ready, streaming} = 0;
      {operation, operation_starts} = {POWER_ON_RESET, 1'b1};
    end else begin
      if (previous_ready) may_resync = 1'b0;
      if (previous_resync) {must_resync, may_resync} = 2'b11;
      if (previous_resync || (previous_ready && !previous_valid)) streaming = 1'b0;
      if (previous_ready && previous_valid) {command_pending, command} = {1'b1, previous_command};

      if (lcd_e && !previous_e && !between_nibbles) begin
        if (operation == POWER_ON_RESET) power_on : assert (operation_done);
        if (operation == FIRST_RESET_STEP || operation == SECOND_RESET_STEP)
          reset_step_delays : assert (operation_done);
        if (lcd_rw && lcd_rs) busy_read : assert (operation_done);
        if (lcd_rw && !lcd_rs) bf_holdoff : assert (operation_time >= HOLDOFF);
        if (lcd_rw && !lcd_rs && command_pending)
          address_lag : assert (operation_time >= get_execution_time(operation) + ADDRESS_LAG ||
                                (operation_done && since_edge >= ADDRESS_LAG));
        if (pollable && (command_pending || !lcd_rw)) obeys_flag : assert (read_ready || error);
        if (lcd_rw && !command_pending)
          timeout_not_late : assert (operation_time <= MAX_TIMEOUT && !error);
      end

      if (previous_e && !lcd_e) begin
        if (rw && !rs) e_held : assert (since_edge <= SHORT);
        if (!rw && !between_nibbles) busy_write : assert (operation_done);
        if (!rw && !between_nibbles) ready_delay : assert (since_flag >= READY_DELAY);
        flag_sampled = rw && !rs && !between_nibbles;
        if (between_nibbles) nibbles_match : assert ({rs, rw} == first_nibble[5:4]);

        // A write without an accepted command must be the first step of a resync.
        if (step == STARTED && !command_pending && !rw) begin
          sent_once : assert (may_resync);
          {step, resyncing} = {4'd0, 1'b1};
        end
        if (step == 0) must_resync = 1'b0;
        is_single_strobe = step < FUNCTION_SET_STEP;
        transfer_completes = BUS_WIDTH == 8 || is_single_strobe || between_nibbles;
        if (!transfer_completes) first_nibble = {rs, rw, db[7:4]};
        between_nibbles = !transfer_completes;
      end

      if (transfer_completes) begin
        operation_starts = rs || !rw;
        if (command_pending) begin
          sent_unchanged : assert ({rs, rw} == command[9:8] && (rw || value == command[7:0]));
          if (streaming && !rw && GUARANTEES_THROUGHPUT)
            throughput : assert (operation_time <= MAX_CHARACTER_PERIOD);
          {command_pending, response_expected} = {1'b0, rw};

          character_follows_character : cover (streaming && rs && !rw);
          command_follows_clear : cover (operation == LONG_INSTRUCTION && !rw);
          command_follows_resync : cover (resyncing);
          if (POLL_BUSY == 1) command_follows_timeout : cover (error);
          if (POLL_BUSY == 1)
            flag_shortens_wait : cover (!rw && operation_time < get_execution_time(operation));
          status_is_read : cover (rw && !rs);
          data_is_read : cover (rw && rs);
        end else if (rw) begin
          polls_only_when_due : assert (!rs && pollable && !read_ready);
          {read_busy, read_ready} = {read_busy || value[7], !value[7]};
        end else begin
          start_up : assert (!rs && matches_init_step(step, value));
        end

        streaming = rs && !rw && !must_resync;
        if (operation_starts) begin
          operation = !rs && value != 0 && value < 4 ? LONG_INSTRUCTION : SHORT_INSTRUCTION;
          if (step == 0) operation = FIRST_RESET_STEP;
          if (step == 1) operation = SECOND_RESET_STEP;
          {pollable, read_busy, read_ready} =
              {POLL_BUSY == 1 && !is_single_strobe && !error, 2'b00};
          if (step == FUNCTION_SET_STEP && resyncing) step = STARTED;
          else if (step == 2 && BUS_WIDTH == 8) step = FUNCTION_SET_STEP;
          else if (step != STARTED) step = step + 1;
        end
      end

      if (error != previous_error)
        timeout_not_early : assert (error && read_busy && !read_ready && operation_time >= TIMEOUT);
    end

    if (checking) begin
      if (cmd_ready) none_lost : assert (step == STARTED && !command_pending && !between_nibbles);
      if (cmd_ready) resync_obeyed : assert (!must_resync);
      read_result : assert (
          rsp_valid == response_expected && (!response_expected || rsp_data == value));
      never_hangs : assert (inactive_time <= MAX_INACTIVITY);
    end
  end

endmodule

`default_nettype wire
