// Quartus's register and tri-state primitives, for HDL and for schematics. Each register starts at 0, and
// a clear overrides a preset.
`timescale 1ns / 1ps
// verilator lint_off DECLFILENAME
// verilator lint_off MULTITOP

module DFFE (
    input  wire d, clk, clrn, prn, ena,
    output reg  q = 0
);
  always @(posedge clk, negedge clrn, negedge prn)
    if (!clrn) q <= 0;
    else if (!prn) q <= 1;
    else if (ena) q <= d;
endmodule

module TFFE (
    input  wire t, clk, clrn, prn, ena,
    output wire q
);
  DFFE register (.d(q ^ t), .clk(clk), .clrn(clrn), .prn(prn), .ena(ena), .q(q));
endmodule

module JKFFE (
    input  wire j, k, clk, clrn, prn, ena,
    output wire q
);
  DFFE register (.d(q ? !k : j), .clk(clk), .clrn(clrn), .prn(prn), .ena(ena), .q(q));
endmodule

module SRFFE (
    input  wire s, r, clk, clrn, prn, ena,
    output wire q
);
  DFFE register (.d(q ? !r : s), .clk(clk), .clrn(clrn), .prn(prn), .ena(ena), .q(q));
endmodule

module LATCH (
    input  wire d, ena,
    output reg  q = 0
);
  always_latch if (ena) q = d;
endmodule

module TRI (
    input  wire in, oe,
    output wire out
);
  assign out = oe ? in : 1'bz;
endmodule
