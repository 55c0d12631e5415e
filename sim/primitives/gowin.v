// Models of Gowin's oscillators, PLLs and dividers. Its buffers have Xilinx's names.
// A parameter or port that a model does not declare has no effect on a pin or a clock, unless
// harness/sources/design/verilog/primitives.c restricts its value.
`timescale 1ns / 1ps
// verilator lint_off DECLFILENAME
// verilator lint_off MULTITOP
// verilator lint_off PINCONNECTEMPTY
// verilator lint_off PINNOCONNECT

module OSC #(
    parameter FREQ_DIV = 100,
    parameter DEVICE = "GW1N-4"
) (
    output wire OSCOUT
);
  // Devices of size 4, such as GW1N-4 and GW1NR-4B, have a 210 MHz oscillator.
  localparam [127:0] NAME = 128'(DEVICE);
  localparam IS_SLOWER = NAME[15:0] == "-4" || NAME[23:8] == "-4";
  lcdsim_clock #(.HZ((IS_SLOWER ? 210e6 : 250e6) / FREQ_DIV)) generator (1'b0, 1'b1, OSCOUT,);
endmodule

module OSCZ #(
    parameter FREQ_DIV = 100
) (
    output wire OSCOUT,
    input  wire OSCEN
);
  lcdsim_clock #(.HZ(250e6 / FREQ_DIV)) generator (1'b0, OSCEN, OSCOUT,);
endmodule

module rPLL #(
    parameter IDIV_SEL = 0, FBDIV_SEL = 0, DYN_SDIV_SEL = 2,
    parameter [31:0] PSDA_SEL = "0000"  // the phase of CLKOUTP, in sixteenths of a period
) (
    input  wire CLKIN, RESET, RESET_P,
    output wire CLKOUT, CLKOUTP, CLKOUTD, CLKOUTD3, LOCK,
    // verilator lint_off UNUSEDSIGNAL
    input  wire [3:0] PSDA
    // verilator lint_on UNUSEDSIGNAL
);
  localparam real RATIO = (FBDIV_SEL + 1.0) / (IDIV_SEL + 1.0);
  localparam real DEGREES = 22.5 * {PSDA_SEL[24], PSDA_SEL[16], PSDA_SEL[8], PSDA_SEL[0]};
  wire run = !RESET && !RESET_P;
  lcdsim_clock #(.RATIO(RATIO)) undivided (CLKIN, run, CLKOUT,);
  lcdsim_clock #(.RATIO(RATIO), .DEGREES(DEGREES)) shifted (CLKIN, run, CLKOUTP,);
  lcdsim_clock #(.RATIO(RATIO / DYN_SDIV_SEL)) divided (CLKIN, run, CLKOUTD,);
  lcdsim_clock #(.RATIO(RATIO / 3)) divided_by_3 (CLKIN, run, CLKOUTD3,);
  lcdsim_clock locking (CLKIN, run,, LOCK);
endmodule

module CLKDIV #(
    parameter [23:0] DIV_MODE = "2"
) (
    output wire CLKOUT,
    input  wire HCLKIN, RESETN
);
  localparam real DIVISOR = DIV_MODE == "3.5" ? 3.5 : 1.0 * DIV_MODE[3:0];
  lcdsim_clock #(.RATIO(1 / DIVISOR)) generator (HCLKIN, RESETN, CLKOUT,);
endmodule

module DQCE (output wire CLKOUT, input wire CLKIN, CE);
  BUFGCE gate (CLKOUT, CE, CLKIN);
endmodule

module TBUF (output wire O, input wire I, OEN);
  assign O = OEN ? 1'bz : I;
endmodule
