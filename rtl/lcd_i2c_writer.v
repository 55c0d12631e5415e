// Single-master I2C transmitter for lcd_i2c. It writes bytes to ADDRESS and retransmits each until
// it is acknowledged. Back-to-back bytes share one transfer.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_i2c_writer #(
    parameter [63:0] CLK_HZ  = 12000000,
    parameter [63:0] SCL_HZ  = 100000,
    parameter [ 6:0] ADDRESS = 7'h27
) (
    input  wire       clk,
    input  wire       rst,
    // Input byte, held stable until `sent`
    input  wire       valid,
    input  wire [7:0] data,
    output wire       sent,
    output wire       nacked,  // the byte or the address was not acknowledged
    // I2C bus; an output enable of 1 pulls the line low
    input  wire       scl_i,
    output reg        scl_oe,
    input  wire       sda_i,
    output reg        sda_oe
);
  /* verilator lint_on TIMESCALEMOD */
  /* verilator lint_off VARHIDDEN */
  `include "lcd_i2c_waits.vh"
  /* verilator lint_on VARHIDDEN */

  // Each bit passes through HOLD, SETUP and HIGH. A STOP does too, and then releases SDA.
  localparam [2:0] FREE = 0, START = 1, HIGH = 2, HOLD = 4, SETUP = 5;

  reg [           2:0] state;
  reg [TIMER_BITS-1:0] timer;
  reg [           1:0] scl_samples;
  reg [           2:0] sda_samples;  // two synchronizer stages and one for edge detection
  reg [           3:0] bit_count;  // bits sent of the current byte; 8 is the ACK bit
  reg                  addressing;
  reg                  stopping;
  initial {state, timer, scl_samples, sda_samples, bit_count} = 0;
  initial {addressing, stopping, scl_oe, sda_oe} = 0;

  wire scl = scl_samples[1];
  wire sda = sda_samples[1];

  // While SCL is released the timer runs only if the line is high, which permits clock stretching.
  wire timer_stalled = (!scl_oe && !scl) || (state == FREE && sda != sda_samples[2]);
  wire [TIMER_BITS-1:0] terminal_count =
      scl_oe ? LAST_OF_HALF_LOW : state == FREE ? LAST_OF_FREE : LAST_OF_HIGH;
  wire expired = !timer_stalled && timer == terminal_count;

  wire [7:0] frame = addressing ? {ADDRESS, 1'b0} : data;
  wire sends_zero = !bit_count[3] && !frame[~bit_count[2:0]];
  wire sends_stop = stopping || (bit_count == 0 && !valid);
  wire ack_bit_done = state == HIGH && expired && !stopping && bit_count[3];
  assign sent    = ack_bit_done && !sda && !addressing;
  assign nacked = ack_bit_done && sda;

  always @(posedge clk) begin
    scl_samples <= {scl_samples[0], scl_i};
    sda_samples <= {sda_samples[1:0], sda_i};
    timer <= timer_stalled || expired ? {TIMER_BITS{1'b0}} : timer + 1'b1;

    if (expired)
      case (state)
        // A target that a reset interrupted mid-byte holds SDA low. Each STOP attempt clocks one
        // bit.
        FREE:
          if (!sda) {state, scl_oe, stopping} <= {HOLD, 2'b11};
          else if (valid) {state, sda_oe, stopping, addressing, bit_count} <= {START, 3'b101, 4'd0};
        START: {state, scl_oe} <= {HOLD, 1'b1};
        HOLD: {state, sda_oe, stopping} <= {SETUP, sends_stop || sends_zero, sends_stop};
        SETUP: {state, scl_oe} <= {HIGH, 1'b0};
        default:
          if (stopping) {state, sda_oe} <= {FREE, 1'b0};
          else {state, scl_oe, bit_count} <= {HOLD, 1'b1, bit_count + 4'd1};
      endcase
    if (ack_bit_done) {stopping, addressing, bit_count} <= {sda, 1'b0, 4'd0};
    if (rst) {state, timer, scl_oe, sda_oe} <= 0;
  end

endmodule

`default_nettype wire
