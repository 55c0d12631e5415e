// UART receiver for lcd_term: 8 data bits, no parity, 1 stop bit. See docs/frontends.md.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_uart_rx #(
    parameter CLK_HZ = 12000000,
    parameter BAUD   = 115200     // at most CLK_HZ / 8; it need not divide CLK_HZ
) (
    input  wire       clk,
    input  wire       rst,
    input  wire       rx,          // asynchronous input
    // Output stream
    output reg        out_valid,
    input  wire       out_ready,
    output reg  [7:0] out_data,
    // Sticky error flags, cleared by reset; each means that a byte was dropped
    output reg        overrun,     // the previous byte had not been accepted
    output reg        frame_error  // the stop bit was low
);
  /* verilator lint_on TIMESCALEMOD */
  // An overridden parameter takes the width of its value and may be a real such as 50e6.
  /* verilator lint_off WIDTH */
  /* verilator lint_off REALCVT */
  localparam [63:0] HZ = CLK_HZ, RATE = BAUD;
  /* verilator lint_on REALCVT */
  /* verilator lint_on WIDTH */

  localparam BAUD_VALID = RATE >= 1 && RATE <= HZ / 8;

  generate
    if (!BAUD_VALID) begin : bad_baud
      BAUD_must_be_1_to_an_eighth_of_CLK_HZ stop ();
    end
  endgenerate

  // The phase accumulator overflows once per bit. Seven fractional bits keep the rate error below
  // 0.4%.
  localparam PHASE_BITS = BAUD_VALID ? $clog2(HZ / RATE + 1) + 7 : 8;
  localparam [63:0] PHASE_STEP = BAUD_VALID ? ((RATE << PHASE_BITS) + HZ / 2) / HZ : 1;
  // The initial phase compensates for the two clocks of edge and overflow detection latency.
  localparam [63:0] HALF_BIT = (64'd1 << (PHASE_BITS - 1)) + 2 * PHASE_STEP;

  reg [   2:0] samples;  // two synchronizer stages and one for edge detection
  reg [PHASE_BITS:0] phase;
  reg          receiving;
  reg          in_start_bit;
  reg [   8:0] shift_register;  // the start bit's 0 reaches bit 0 when the stop bit is next
  initial {out_valid, out_data, overrun, frame_error} = 0;
  initial {samples, phase, receiving, in_start_bit, shift_register} = 0;

  wire level = samples[1];
  wire mid_bit = receiving && phase[PHASE_BITS];
  wire at_stop_bit = mid_bit && !shift_register[0];

  always @(posedge clk) begin
    samples <= {samples[1:0], rx};
    phase   <= {1'b0, phase[PHASE_BITS-1:0]} + PHASE_STEP[PHASE_BITS:0];
    if (mid_bit) {in_start_bit, shift_register} <= {1'b0, level, shift_register[8:1]};
    // A start bit that is high at its midpoint is rejected as a glitch.
    if (at_stop_bit || (mid_bit && in_start_bit && level)) receiving <= 1'b0;
    if (!receiving) begin
      receiving <= samples[2] && !level;
      {in_start_bit, shift_register} <= ~10'd0;
      phase <= HALF_BIT[PHASE_BITS:0];
    end

    if (out_ready) out_valid <= 1'b0;
    if (at_stop_bit) begin
      if (!level) frame_error <= 1'b1;
      else if (out_valid && !out_ready) overrun <= 1'b1;
      else {out_valid, out_data} <= {1'b1, shift_register[8:1]};
    end
    if (rst) {receiving, out_valid, overrun, frame_error} <= 0;
  end

endmodule

`default_nettype wire
