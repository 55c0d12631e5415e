// Models of Intel's (Altera's) PLLs, clock buffers and pads.
// A parameter or port that a model does not declare has no effect on a pin or a clock, unless
// harness/sources/design/verilog/primitives.c restricts its value.
`timescale 1ns / 1ps
// verilator lint_off DECLFILENAME
// verilator lint_off MULTITOP
// verilator lint_off PINCONNECTEMPTY
// verilator lint_off PINNOCONNECT

module altpll #(
    parameter width_clock = 6,
    parameter inclk0_input_frequency = 20000,  // the period of inclk[0], in ps
    parameter clk0_multiply_by = 1, clk0_divide_by = 1, clk0_phase_shift = "0",
    parameter clk1_multiply_by = 1, clk1_divide_by = 1, clk1_phase_shift = "0",
    parameter clk2_multiply_by = 1, clk2_divide_by = 1, clk2_phase_shift = "0",
    parameter clk3_multiply_by = 1, clk3_divide_by = 1, clk3_phase_shift = "0",
    parameter clk4_multiply_by = 1, clk4_divide_by = 1, clk4_phase_shift = "0",
    parameter port_clk0 = "", port_clk1 = "", port_clk2 = "", port_clk3 = "", port_clk4 = ""
) (
    input  wire [            1:0] inclk,
    input  wire                   areset, pllena,
    output wire [width_clock-1:0] clk,
    output wire                   locked, fbout
);
  `include "parse_decimal.vh"

  // A phase shift is a number of ps, as text.
  localparam real DEGREES_PER_PS = 360.0 / inclk0_input_frequency;
  localparam real RATIO0 = 192'(port_clk0) == "PORT_UNUSED" ? 0.0 : 1.0 * clk0_multiply_by / clk0_divide_by;
  localparam real RATIO1 = 192'(port_clk1) == "PORT_UNUSED" ? 0.0 : 1.0 * clk1_multiply_by / clk1_divide_by;
  localparam real RATIO2 = 192'(port_clk2) == "PORT_UNUSED" ? 0.0 : 1.0 * clk2_multiply_by / clk2_divide_by;
  localparam real RATIO3 = 192'(port_clk3) == "PORT_UNUSED" ? 0.0 : 1.0 * clk3_multiply_by / clk3_divide_by;
  localparam real RATIO4 = 192'(port_clk4) == "PORT_UNUSED" ? 0.0 : 1.0 * clk4_multiply_by / clk4_divide_by;
  wire c0, c1, c2, c3, c4;
  wire unused = inclk[1];
  wire run = !areset && pllena;
  lcdsim_clock #(0, RATIO0, DEGREES_PER_PS * RATIO0 * parse_decimal(192'(clk0_phase_shift), 1)) generator0 (inclk[0], run, c0,);
  lcdsim_clock #(0, RATIO1, DEGREES_PER_PS * RATIO1 * parse_decimal(192'(clk1_phase_shift), 1)) generator1 (inclk[0], run, c1,);
  lcdsim_clock #(0, RATIO2, DEGREES_PER_PS * RATIO2 * parse_decimal(192'(clk2_phase_shift), 1)) generator2 (inclk[0], run, c2,);
  lcdsim_clock #(0, RATIO3, DEGREES_PER_PS * RATIO3 * parse_decimal(192'(clk3_phase_shift), 1)) generator3 (inclk[0], run, c3,);
  lcdsim_clock #(0, RATIO4, DEGREES_PER_PS * RATIO4 * parse_decimal(192'(clk4_phase_shift), 1)) generator4 (inclk[0], run, c4,);
  lcdsim_clock locking (inclk[0], run,, locked);
  assign fbout = inclk[0];
  assign clk = width_clock'({c4, c3, c2, c1, c0});
endmodule

module altera_pll #(
    parameter number_of_clocks = 1,
    parameter reference_clock_frequency = "50.0 MHz",
    parameter output_clock_frequency0 = "0 MHz", output_clock_frequency1 = "0 MHz",
    parameter output_clock_frequency2 = "0 MHz", output_clock_frequency3 = "0 MHz"
) (
    input  wire                        refclk,
    input  wire                        rst,
    output wire [number_of_clocks-1:0] outclk,
    output wire                        locked
);
  `include "parse_decimal.vh"

  localparam real REFERENCE = 1.0 * parse_decimal(192'(reference_clock_frequency), 1000000);
  wire c0, c1, c2, c3;
  lcdsim_clock #(.RATIO(parse_decimal(192'(output_clock_frequency0), 1000000) / REFERENCE)) generator0 (refclk, !rst, c0,);
  lcdsim_clock #(.RATIO(parse_decimal(192'(output_clock_frequency1), 1000000) / REFERENCE)) generator1 (refclk, !rst, c1,);
  lcdsim_clock #(.RATIO(parse_decimal(192'(output_clock_frequency2), 1000000) / REFERENCE)) generator2 (refclk, !rst, c2,);
  lcdsim_clock #(.RATIO(parse_decimal(192'(output_clock_frequency3), 1000000) / REFERENCE)) generator3 (refclk, !rst, c3,);
  lcdsim_clock locking (refclk, !rst,, locked);
  assign outclk = number_of_clocks'({c3, c2, c1, c0});
endmodule

module altclkctrl (input wire [3:0] inclk, input wire [1:0] clkselect, input wire ena, output wire outclk);
  BUFGCE gate (outclk, ena, inclk[clkselect]);
endmodule

// a_in and a_out are the names in VHDL.
module GLOBAL (input wire in, output wire out, input wire a_in, output wire a_out);
  assign {out, a_out} = {in, a_in};
endmodule

module ALT_INBUF (input wire i, output wire o);
  assign o = i;
endmodule

module ALT_OUTBUF (input wire i, output wire o);
  assign o = i;
endmodule

module ALT_OUTBUF_TRI (input wire i, oe, output wire o);
  assign o = oe ? i : 1'bz;
endmodule

module ALT_IOBUF (input wire i, oe, output wire o, inout wire io);
  assign io = oe ? i : 1'bz;
  assign o  = io;
endmodule
