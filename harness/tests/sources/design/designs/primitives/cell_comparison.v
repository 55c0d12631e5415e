// Compares the models of Xilinx's logic cells with Yosys's, on random inputs.
`timescale 1ns / 1ps

`define CELLS(prefix, out) \
  prefix``LUT6 #(.INIT(64'h9E3779B97F4A7C15)) out``_lut ( \
      .O(out[0]), .I0(r[0]), .I1(r[1]), .I2(r[2]), .I3(r[3]), .I4(r[4]), .I5(r[5])); \
  prefix``MUXCY out``_carry (out[1], r[0], r[1], r[2]); \
  prefix``XORCY out``_sum (out[2], r[0], r[1]); \
  prefix``FDSE out``_set (.Q(out[3]), .C(clk), .CE(r[0]), .D(r[1]), .S(r[2])); \
  prefix``FDCE out``_clear (.Q(out[4]), .C(clk), .CE(r[0]), .D(r[1]), .CLR(r[2])); \
  prefix``FDPE out``_preset (.Q(out[5]), .C(clk), .CE(r[0]), .D(r[1]), .PRE(r[2])); \
  prefix``SRLC16E #(.INIT(16'h7C15)) out``_shift ( \
      .Q(out[6]), .Q15(out[7]), .A0(r[0]), .A1(r[1]), .A2(r[2]), .A3(r[3]), .CE(r[4]), .CLK(clk), \
      .D(r[5])); \
  prefix``RAM64X1D #(.INIT(64'h9E3779B97F4A7C15)) out``_ram ( \
      .DPO(out[8]), .SPO(out[9]), .A0(r[0]), .A1(r[1]), .A2(r[2]), .A3(r[3]), .A4(r[4]), .A5(r[5]), \
      .DPRA0(r[6]), .DPRA1(r[7]), .DPRA2(r[8]), .DPRA3(r[9]), .DPRA4(r[10]), .DPRA5(r[11]), \
      .D(r[12]), .WE(r[13]), .WCLK(clk));

module comparison;
  reg clk = 0;
  reg [13:0] r = 0;
  reg [9:0] seen_high = 0;
  wire [9:0] actual, expected;
  integer mismatch_count = 0;
  `CELLS(, actual)
  `CELLS(yosys_, expected)
  initial begin
    repeat (4000) begin
      #1 mismatch_count += actual !== expected;
      seen_high |= actual;
      clk = !clk;
      #1 r = $random;
    end
    $display("%0d mismatches; outputs seen high: %b", mismatch_count, seen_high);
  end
endmodule
