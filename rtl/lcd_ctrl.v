// Controller for character LCD modules (ST7066U and compatible ICs). See docs/controller.md.
//
// Each transfer has a setup, an E-high and a hold phase (twice per byte on the 4-bit bus), followed
// by an execution delay. A single timer measures all phases and delays.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_ctrl #(
    parameter CLK_HZ    = 12000000,  // 1 MHz to 400 MHz
    parameter BUS_WIDTH = 4,         // 4 or 8; the 4-bit bus is bits 7:4 of lcd_db_*
    parameter IC        = "ANY",     // the IC to meet the timing of; "ANY" for all
    parameter POLL_BUSY = 0,         // 0 uses fixed delays, 1 polls the busy flag
    parameter LINES     = 2,         // the N bit of Function Set: 1 or 2
    parameter OSC_KHZ   = -1,        // minimum oscillator frequency; -1 for the IC's fosc-min
    parameter MARGIN_NS = 20         // maximum skew between any two pins
) (
    input  wire       clk,
    input  wire       rst,
    input  wire       resync,
    // Command port
    input  wire       cmd_valid,
    output wire       cmd_ready,
    input  wire       cmd_rs,
    input  wire       cmd_read,
    input  wire [7:0] cmd_data,
    // Response port
    output reg        rsp_valid,
    output wire [7:0] rsp_data,
    output reg        error,
    // LCD bus
    output reg        lcd_e,
    output reg        lcd_rs,
    output reg        lcd_rw,
    output wire [7:0] lcd_db_o,
    output wire       lcd_db_oe,
    input  wire [7:0] lcd_db_i
);
  /* verilator lint_on TIMESCALEMOD */
  // IC is extended to a fixed width for string comparisons. VARHIDDEN is disabled because Verilator
  // reports the included functions' arguments as shadowing top-level ports of the same name.
  /* verilator lint_off WIDTH */
  localparam [8*64-1:0] IC_NAME = IC;
  /* verilator lint_on WIDTH */
  /* verilator lint_off VARHIDDEN */
  `include "lcd_timing.vh"
  `include "lcd_waits.vh"
  /* verilator lint_on VARHIDDEN */

  generate
    if (HZ < 1000000 || HZ > 400000000) begin : bad_clk_hz
      CLK_HZ_must_be_1000000_to_400000000 stop ();
    end
    if (!IS_4BIT && !IS_8BIT) begin : bad_bus_width
      BUS_WIDTH_must_be_4_or_8 stop ();
    end
    if (!IC_KNOWN) begin : bad_ic
      IC_must_be_ANY_or_a_name_in_lcd_timing_vh stop ();
    end
    if (!TIMED && !POLLED) begin : bad_poll_busy
      POLL_BUSY_must_be_0_or_1 stop ();
    end
    if (!ONE_LINE && !TWO_LINES) begin : bad_lines
      LINES_must_be_1_or_2 stop ();
    end
    if (MIN_OSC_KHZ < 10 || MIN_OSC_KHZ > 10000) begin : bad_osc_khz
      OSC_KHZ_must_be_10_to_10000 stop ();
    end
    if (SKEW_NS > 5000) begin : bad_margin_ns
      MARGIN_NS_must_be_0_to_5000 stop ();
    end
  endgenerate

  localparam [7:0] FUNCTION_SET = {3'b001, IS_8BIT, TWO_LINES, 3'b000};

  // Initialization steps, named for the instruction that each sends. `step` holds the next one.
  localparam [3:0] RESET_STEP_1 = 0, RESET_STEP_2 = 1, RESET_STEP_3 = 2, SELECT_4_BITS = 3;
  localparam [3:0] SET_FUNCTION = 4, DISPLAY_ON = 5, CLEAR = 6, SET_ENTRY_MODE = 7, RUNNING = 8;

  reg [TIMER_BITS-1:0] timer;
  reg                  expired;  // the current phase or delay has elapsed
  reg                  in_strobe;  // in the setup or E-high phase
  reg                  in_delay;
  reg                  second_nibble_pending;
  reg [           7:0] data;  // the byte being written or read
  reg                  is_long_instruction;  // the last command was Clear or Home
  reg [           3:0] step;
  reg                  resync_pending;
  reg                  resyncing;  // a resync has started since the last reset
  reg                  poll_pending;  // no poll has read BF = 0 since the last command
  reg                  read_requested;  // the transfer is a read from the command port
  reg                  busy_flag;  // BF as sampled by the last poll
  reg                  busy_seen;  // a poll has read BF = 1 since the last command

  // All registers initialize to 0, the only value that some FPGAs support; that state begins the
  // power-on delay. Initializers in the declarations would raise a lint warning that
  // older Verilator versions cannot disable.
  initial {timer, expired, in_strobe, in_delay, second_nibble_pending} = 0;
  initial {data, is_long_instruction, step, resync_pending, resyncing} = 0;
  initial {poll_pending, read_requested, busy_flag, busy_seen, rsp_valid} = 0;
  initial {error, lcd_e, lcd_rs, lcd_rw} = 0;

  // Phase state machine

  wire in_setup = in_strobe && !lcd_e;
  wire in_hold = !in_strobe && !in_delay;
  wire running = step[3];
  wire in_reset_steps = step[3:2] == 0;  // the next step is a single strobe

  wire delay_done = in_delay && expired;
  wire start_poll = delay_done && poll_pending;
  wire start_resync = delay_done && !poll_pending && running && resync_pending;
  assign cmd_ready = delay_done && !poll_pending && running && !resync_pending;
  wire start_step = delay_done && !poll_pending && !running;
  wire start_command = start_step || (cmd_ready && cmd_valid);
  wire start = start_command || start_poll;
  wire strobe_ends = lcd_e && expired;

  // With this state encoding each next-state bit is one 4-input function and needs no decoder.
  always @(posedge clk) begin
    if (expired) begin
      in_strobe <= start || in_setup || (second_nibble_pending && !in_strobe);
      lcd_e <= in_setup;
      in_delay <= !start && !in_strobe && !second_nibble_pending;
      second_nibble_pending <=
          IS_4BIT && ((start && !in_reset_steps) || (second_nibble_pending && in_strobe));
    end
    // Reset enters the end of the last hold phase, so the timer needs no separate reset.
    if (rst) {in_strobe, lcd_e, in_delay, second_nibble_pending} <= 0;
  end

  // Initialization and resync sequence

  // A single nibble is sent as the low half of a byte. On the 8-bit bus the reset steps preserve
  // the N bit, so that a resync does not switch to one-line mode.
  reg [7:0] step_data;
  always @* begin
    case ({1'b0, step[2:0]})
      SELECT_4_BITS:  step_data = 8'h02;
      SET_FUNCTION:   step_data = FUNCTION_SET;
      DISPLAY_ON:     step_data = 8'h0c;
      CLEAR:          step_data = 8'h01;
      SET_ENTRY_MODE: step_data = 8'h06;
      default:        step_data = IS_4BIT ? 8'h03 : FUNCTION_SET;
    endcase
  end

  always @(posedge clk) begin
    if (start_step) begin
      // XORs implement the increment, because an adder would infer a carry chain and extra cells.
      step <= step ^ {&step[2:0], &step[1:0], step[0], 1'b1};
      if (IS_8BIT && step == RESET_STEP_3) step <= SET_FUNCTION;
      if (resyncing && step == SET_FUNCTION) step <= RUNNING;
    end
    if (start_resync) {step, resync_pending, resyncing} <= {RESET_STEP_1, 1'b0, 1'b1};
    if (resync) resync_pending <= 1'b1;
    if (rst) {step, resync_pending, resyncing} <= {RESET_STEP_1, 1'b0, 1'b0};
  end

  // LCD bus. Reset does not change RS, R/W or DB, because the LCD may still be driving DB after an
  // interrupted read.

  wire [7:0] command = running ? cmd_data : step_data;
  wire user_read = POLLED ? read_requested : lcd_rw;
  wire polling = lcd_rw && !user_read;

  always @(posedge clk) begin
    if (start) begin
      lcd_rs    <= !poll_pending && running && cmd_rs;
      lcd_rw    <= poll_pending || (running && cmd_read);
      data[3:0] <= command[3:0];
    end
    // The same shift moves a write's low nibble to the pins and a read's first nibble to data[7:4].
    if (start || (IS_4BIT && in_strobe && !second_nibble_pending))
      data[7:4] <= in_strobe ? data[3:0] : command[7:4];
    if (strobe_ends && user_read && IS_4BIT) data[3:0] <= lcd_db_i[7:4];
    if (strobe_ends && user_read && IS_8BIT) data <= lcd_db_i;
    if ((second_nibble_pending || IS_8BIT) && !polling)
      is_long_instruction <= !lcd_rs && !lcd_rw && data[7:2] == 0;
    rsp_valid <= !rst && strobe_ends && user_read && !second_nibble_pending;
  end

  // On the 4-bit bus DB3-DB0 carry the N bit, in case they are connected during the reset steps.
  assign lcd_db_o  = IS_4BIT ? {data[7:4], FUNCTION_SET[3:0]} : data;
  assign lcd_db_oe = !lcd_rw;
  assign rsp_data  = data;

  // Busy-flag polling. The delay after a busy poll overflows the timer's low bits. Its high bits
  // are preserved between polls and therefore count them.

  wire counting_polls = polling && poll_pending;
  wire poll_ends = in_hold && expired && counting_polls && !second_nibble_pending;
  wire timed_out = has_elapsed(timer, (LAST_POLL << POLL_DELAY_BITS) + TIMER_LATENCY);
  wire is_status_command = running && cmd_read && !cmd_rs;

  always @(posedge clk) begin
    if (start) read_requested <= !poll_pending && running && cmd_read;
    if (lcd_e && (second_nibble_pending || IS_8BIT)) busy_flag <= lcd_db_i[7];
    if (start_command)
      {poll_pending, busy_seen} <= {!error && !in_reset_steps && !is_status_command, 1'b0};
    if (poll_ends) begin
      if (busy_flag) busy_seen <= 1'b1;
      if (busy_flag && timed_out) error <= 1'b1;
      if (!busy_flag || timed_out) poll_pending <= 1'b0;
    end
    if (rst || TIMED) {poll_pending, error} <= 0;
  end

  // If BF was never read high, DB7 may be stuck low, so the fixed execution delay also applies.
  wire busy_flag_unconfirmed = !busy_seen && (is_long_instruction || HOLDOFF_DELAY < SHORT_DELAY);

  // Phase and delay timer

  wire read_setup = in_setup && user_read && (second_nibble_pending || IS_8BIT);
  wire status_read = lcd_rw && !lcd_rs;

  reg terminal_count;
  always @* begin
    if (!in_delay)
      terminal_count = read_setup ? has_elapsed(timer, READ_SETUP) : has_elapsed(timer, PHASE);
    // With misaligned nibbles the LCD may have decoded the last command as Clear.
    else if (step == RESET_STEP_1 && resyncing) terminal_count = has_elapsed(timer, LONG_DELAY);
    else if (step == RESET_STEP_1) terminal_count = has_elapsed(timer, POWER_ON_DELAY);
    else if (in_reset_steps && step[1] == RESET_STEP_2[1])
      terminal_count = has_elapsed(timer, FIRST_RESET_DELAY);
    else if (in_reset_steps || step == SET_FUNCTION)
      terminal_count = has_elapsed(timer, RESET_STEP_DELAY);
    else if (status_read && !(polling && busy_flag_unconfirmed))
      terminal_count = has_elapsed(timer, STATUS_DELAY);
    else if (poll_pending) terminal_count = has_elapsed(timer, HOLDOFF_DELAY);
    else if (is_long_instruction) terminal_count = has_elapsed(timer, LONG_DELAY);
    else terminal_count = has_elapsed(timer, SHORT_DELAY);
  end

  always @(posedge clk) begin
    // Adds 1, or 2 when `expired` clears the sum anyway; a plain + 1 needs an extra carry cell.
    timer <= timer - ~{{TIMER_BITS - 1{1'b0}}, expired};
    if (expired) timer[POLL_DELAY_BITS-1:0] <= 0;
    if (expired && !counting_polls) timer <= 0;
    // While the core is idle, `expired` stays high and holds the timer at 0.
    expired <= expired ? in_delay && !start && !start_resync : terminal_count;
    if (rst) expired <= 1'b1;
  end

endmodule

`default_nettype wire
