// A clock that lcdsim generates for a primitive model, at a fixed frequency or as a ratio to a
// measured reference. It is exact, and much faster than # delays.
`timescale 1ns / 1ps

module lcdsim_clock #(
    parameter real HZ      = 0,
    parameter real RATIO   = 0,
    parameter real DEGREES = 0   // output phase relative to the reference
) (
    input  wire reference,
    input  wire run,
    output wire clock,
    output wire locked
);
  `ifdef LCDSIM_NETLIST
  // netlist/runner.c does what the other branch does. The real numbers are in millionths.
  (* keep, lcdsim_port = "input" *) wire lcdsim_generator, lcdsim_generator_locked;
  (* keep, lcdsim_port = "output" *) wire lcdsim_generator_reference, lcdsim_generator_run;
  (* keep, lcdsim_port = "output" *)
  wire [63:0] lcdsim_generator_hz, lcdsim_generator_ratio, lcdsim_generator_degrees;
  assign lcdsim_generator_reference = reference;
  assign lcdsim_generator_run = run;
  assign lcdsim_generator_hz = HZ * 1e6;
  assign lcdsim_generator_ratio = RATIO * 1e6;
  assign lcdsim_generator_degrees = DEGREES * 1e6;
  assign clock = lcdsim_generator && run;
  assign locked = lcdsim_generator_locked;
`else
  localparam [4:0] NO_CLOCK = 31;

  wire [31:0] clocks = 0;  // lcdsim replaces this driver with its clock vector
  reg  [ 4:0] index;
  reg  [ 5:0] cycles;
  reg  [63:0] last_rise;
  reg         started;
  string      path;

  function automatic [4:0] create_clock(input real rate, input [63:0] period);
    create_clock = 5'($c32("lcdsim_host->make_clock(", path, ".c_str(), ", rate, ", ", period, ", ", DEGREES, ")"));
  endfunction

  initial begin
    {cycles, last_rise, started} = 0;
    path  = $sformatf("%m");
    index = NO_CLOCK;
    if (HZ > 0) index = create_clock(HZ, 0);
  end

  // The first rising edge may be spurious, so the period is measured from the second to the third.
  always @(posedge reference)
    if (!run) cycles <= 0;
    else if (!locked) begin
      if (cycles == 2 && !started && RATIO > 0) begin
        index   <= create_clock(RATIO, $c64("lcdsim_marks.now") - last_rise);
        started <= 1;
      end
      last_rise <= $c64("lcdsim_marks.now");
      cycles    <= cycles + 1;
    end

  assign clock  = clocks[index] && run;
  assign locked = cycles[5];
`endif
endmodule
