// Implements lcd_ctrl's command port (writes only) for a PCF8574 backpack. See docs/frontends.md.
//
// A command takes five expander bytes: one sets RS, and two per nibble raise and lower E. Expander
// writes are idempotent, so an unacknowledged byte is retransmitted.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_i2c #(
    parameter CLK_HZ  = 12000000,  // 1 MHz to 400 MHz
    parameter SCL_HZ  = 100000,    // maximum rate, 1 to 400 kHz; a PCF8574 is rated for 100
    parameter ADDRESS = 'h27,      // 7-bit address; a PCF8574A is usually at 'h3f
    // Documented in lcd_ctrl
    parameter IC      = "ANY",
    parameter LINES   = 2,
    parameter OSC_KHZ = -1
) (
    input  wire       clk,
    input  wire       rst,
    input  wire       resync,
    // Command port
    input  wire       cmd_valid,
    output wire       cmd_ready,
    input  wire       cmd_rs,
    input  wire [7:0] cmd_data,
    input  wire       backlight,
    output reg        error,  // the backpack does not acknowledge
    // I2C bus; an output enable of 1 pulls the line low
    input  wire       scl_i,
    output wire       scl_oe,
    input  wire       sda_i,
    output wire       sda_oe
);
  /* verilator lint_on TIMESCALEMOD */
  // The delays are those of a timed lcd_ctrl whose MARGIN_NS is the expander's output delay.
  /* verilator lint_off WIDTH */
  /* verilator lint_off REALCVT */
  /* verilator lint_off VARHIDDEN */
  /* verilator lint_off UNUSEDPARAM */
  localparam BUS_WIDTH = 4, POLL_BUSY = 0, MARGIN_NS = 4000;
  localparam [8*64-1:0] IC_NAME = IC;
  localparam [63:0] BIT_RATE_HZ = SCL_HZ, TARGET_ADDRESS = ADDRESS;
  `include "lcd_timing.vh"
  `include "lcd_waits.vh"
  /* verilator lint_on UNUSEDPARAM */
  /* verilator lint_on VARHIDDEN */
  /* verilator lint_on REALCVT */
  /* verilator lint_on WIDTH */

  localparam RATES_VALID = HZ >= 1000000 && BIT_RATE_HZ >= 1000 && BIT_RATE_HZ <= 400000;

  generate
    if (HZ < 1000000 || HZ > 400000000) begin : bad_clk_hz
      CLK_HZ_must_be_1000000_to_400000000 stop ();
    end else if (!RATES_VALID) begin : bad_scl_hz
      SCL_HZ_must_be_1000_to_400000 stop ();
    end else if (PHASE * BIT_RATE_HZ > 9 * HZ) begin : slow_ic
      SCL_HZ_must_be_lower_for_a_byte_to_outlast_this_ICs_strobe stop ();
    end
    // This also rejects 8-bit addresses that include the R/W bit, such as 'h4e.
    if (TARGET_ADDRESS >> 3 != 'h20 >> 3 && TARGET_ADDRESS >> 3 != 'h38 >> 3) begin : bad_address
      ADDRESS_must_be_hex_20_to_27_or_38_to_3F stop ();
    end
    if (!IC_KNOWN) begin : bad_ic
      IC_must_be_ANY_or_a_name_in_lcd_timing_vh stop ();
    end
    if (!ONE_LINE && !TWO_LINES) begin : bad_lines
      LINES_must_be_1_or_2 stop ();
    end
    if (MIN_OSC_KHZ < 10 || MIN_OSC_KHZ > 10000) begin : bad_osc_khz
      OSC_KHZ_must_be_10_to_10000 stop ();
    end
  endgenerate

  // lcd_ctrl's initialization sequence, first step in the low byte. A single nibble is the low half
  // of its byte.
  localparam [63:0] INIT_SEQUENCE = {24'h06_01_0c, 4'h2, TWO_LINES, 3'b000, 32'h02_03_03_03};
  localparam [3:0] RESET_STEP_1 = 0, RESET_STEP_2 = 1, SET_FUNCTION = 4, RUNNING = 8;
  // Expander bytes per operation. The last byte of a command is also sent alone, to drive E low or
  // to update the backlight.
  localparam [2:0] COMMAND_BYTES = 5, NIBBLE_BYTES = 3, NO_STROBE_BYTES = 1;

  reg [TIMER_BITS-1:0] timer;
  reg                  sending;
  reg                  delay_done;
  reg                  power_on_done;  // the power-on delay has elapsed since the first ACK
  reg [           2:0] bytes_left;
  reg                  rs;
  reg [           7:0] data;  // data[7:4] drives DB7-DB4
  reg                  backlight_sent;
  reg                  is_long_instruction;  // the last command was Clear or Home
  reg [           3:0] step;  // the next initialization step
  reg                  resync_pending;
  reg                  resyncing;
  initial {timer, delay_done, power_on_done, rs, data, backlight_sent} = 0;
  initial {is_long_instruction, step, resync_pending, resyncing, error} = 0;
  initial {sending, bytes_left} = {1'b1, NO_STROBE_BYTES};

  wire sent, nacked;

  lcd_i2c_writer #(
      .CLK_HZ(HZ), .SCL_HZ(RATES_VALID ? BIT_RATE_HZ : 64'd1000), .ADDRESS(TARGET_ADDRESS[6:0])
  ) writer (
      .clk(clk), .rst(rst), .valid(sending), .sent(sent), .nacked(nacked),
      // DB7-DB4, backlight, E, R/W, RS.
      .data({data[7:4], backlight_sent, !bytes_left[0], 1'b0, rs}),
      .scl_i(scl_i), .scl_oe(scl_oe), .sda_i(sda_i), .sda_oe(sda_oe)
  );

  // Command sequencer

  wire running = step[3];
  wire idle = delay_done && bytes_left == 0;
  assign cmd_ready = idle && running && !resync_pending;
  wire start_resync = idle && running && resync_pending;
  wire start_command = (idle && !running) || (cmd_ready && cmd_valid);
  wire start_backlight_update = cmd_ready && !cmd_valid && backlight_sent != backlight;
  wire [7:0] command = running ? cmd_data : INIT_SEQUENCE[{step[2:0], 3'b000}+:8];

  always @(posedge clk) begin
    if (sent) begin
      bytes_left <= bytes_left - 3'd1;
      if (bytes_left == NIBBLE_BYTES) data[7:4] <= data[3:0];
      // The first ACK restarts the power-on delay, because the backpack may have just been
      // connected.
      if (bytes_left == NO_STROBE_BYTES || !power_on_done) sending <= 1'b0;
    end
    if (delay_done && !idle) sending <= 1'b1;
    if (start_backlight_update)
      {bytes_left, backlight_sent, is_long_instruction} <= {NO_STROBE_BYTES, backlight, 1'b0};
    if (start_command) begin
      bytes_left <= step < SET_FUNCTION ? NIBBLE_BYTES : COMMAND_BYTES;
      {rs, data, backlight_sent} <= {running && cmd_rs, command, backlight};
      is_long_instruction <= !(running && cmd_rs) && command[7:2] == 0;
      if (!running) step <= resyncing && step == SET_FUNCTION ? RUNNING : step + 4'd1;
    end
    if (start_resync) {step, resync_pending, resyncing} <= {RESET_STEP_1, 1'b0, 1'b1};
    if (resync) resync_pending <= 1'b1;
    // Reset does not change RS or DB, so they meet their hold time when the first byte lowers E.
    if (rst)
      {sending, bytes_left, step, resync_pending, resyncing} <=
          {1'b1, NO_STROBE_BYTES, RESET_STEP_1, 2'b00};
  end

  // The timer measures each execution delay, and the timeout of a byte on a bus that is held low.

  reg terminal_count;
  always @* begin
    if (sending || !power_on_done) terminal_count = has_elapsed(timer, POWER_ON_DELAY);
    // With misaligned nibbles the LCD may have decoded the last command as Clear.
    else if (step == RESET_STEP_1) terminal_count = has_elapsed(timer, LONG_DELAY);
    else if (step == RESET_STEP_2) terminal_count = has_elapsed(timer, FIRST_RESET_DELAY);
    else if (step <= SET_FUNCTION) terminal_count = has_elapsed(timer, RESET_STEP_DELAY);
    else if (is_long_instruction) terminal_count = has_elapsed(timer, LONG_DELAY);
    else terminal_count = has_elapsed(timer, SHORT_DELAY);
  end

  always @(posedge clk) begin
    timer <= rst || delay_done || sent ? {TIMER_BITS{1'b0}} : timer + 1'b1;
    if (terminal_count && !sending && !delay_done) {delay_done, power_on_done} <= 2'b11;
    if (delay_done && (!idle || start_resync)) delay_done <= 1'b0;
    if (nacked || (terminal_count && sending)) {error, power_on_done} <= 2'b10;
    if (sent) error <= 1'b0;
    if (rst) {delay_done, power_on_done, error} <= 0;
  end

endmodule

`default_nettype wire
