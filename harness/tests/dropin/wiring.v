// The drop-in module wired to a write-only host: separate data lines, pins left
// open, and no timescale but the one in UNIT. US is the number of units in a microsecond.
`ifdef UNIT
`timescale `UNIT / `UNIT
`else
`define US 1000
`endif

module wiring;
  reg e = 0, rs = 0;
  reg [3:0] nibble = 0;
  wire d7 = nibble[3], d6 = nibble[2], d5 = nibble[1], d4 = nibble[0];
  wire [7:0] bus;
  assign bus[7:4] = nibble;

  lcdsim_lcm #(.BUS_WIDTH(4), .POWER_ON_NS(-40e6)) four (.e(e), .rs(rs), .rw(), .db({d7, d6, d5, d4}));
  lcdsim_lcm #(.WAIVE("power-on, no-resync"), .STRICT(1), .FOSC_KHZ(190)) eight (
      .e(e), .rs(rs), .rw(), .db(bus));

  task write_nibble(input select, input [3:0] value);
    begin
      {rs, nibble} = {select, value};
      #(1 * `US) e = 1;
      #(1 * `US) e = 0;
      #(64'd60 * `US);
    end
  endtask

  initial begin
    write_nibble(0, 4'h2);
    write_nibble(0, 4'h2);
    write_nibble(0, 4'h8);
    write_nibble(0, 4'h0);
    write_nibble(0, 4'hC);
    write_nibble(1, 4'h5);
    write_nibble(1, 4'h7);
    $display("four=[%0s] %0d eight=[%0s] %0d %0d", four.row(0), four.count("error"), eight.row(0),
             eight.count("error"), eight.count("power-on"));
    eight.finish;
  end
endmodule
