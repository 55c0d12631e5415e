// A minimal controller: one counter, and one nibble for each step.
//
//     lcdsim run hello.v --top hello --clock clk=12MHz --reset rst_n=0
//
// Add -G NO_HOLD=1 to see the report of a common fault.
`timescale 1ns / 1ps

module hello #(
    parameter CLK_HZ  = 12000000,
    parameter NO_HOLD = 0          // 1 changes DB on the clock edge that drops E
) (
    input  wire       clk,
    input  wire       rst_n,
    output reg        lcd_e,
    output reg        lcd_rs,
    output reg  [7:4] lcd_d
);
  localparam TICKS_PER_US = (CLK_HZ + 999999) / 1000000;
  localparam SETUP = 12, STEPS = SETUP + 2 * 13;
  localparam [4*STEPS-1:0] SCRIPT = {48'h3332_28_0C_06_01, "Hello, world!"};

  reg  [ 7:0] step;
  reg  [31:0] ticks;
  reg         powered;
  // The long start-up delay also covers Clear. Characters use a much shorter one.
  wire [31:0] step_us = !powered ? 45000 : step < SETUP ? 4200 : 60;
  wire        sending = powered && step < STEPS;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      {step, ticks, powered} <= 0;
      {lcd_e, lcd_rs, lcd_d} <= 0;
    end else begin
      ticks <= ticks + 1;
      if (ticks == step_us * TICKS_PER_US) begin
        ticks   <= 0;
        powered <= 1;
        if (sending) step <= step + 1;
      end
      if (sending && ticks == 0) {lcd_rs, lcd_d} <= {step >= SETUP, SCRIPT[4*(STEPS-step)-1-:4]};
      lcd_e <= sending && ticks >= TICKS_PER_US && ticks < 2 * TICKS_PER_US;
      if (NO_HOLD != 0 && ticks == 2 * TICKS_PER_US) lcd_d <= 0;
    end
endmodule
