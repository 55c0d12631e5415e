// Models of Xilinx's LUTs, flip-flops and memories, which PicoBlaze and schematics instantiate.
// Gowin has the same LUTs. As in xilinx.v, one model covers the primitives that lack some ports.
`timescale 1ns / 1ps
// verilator lint_off DECLFILENAME
// verilator lint_off MULTITOP
// verilator lint_off WIDTHCONCAT

// F is Gowin's name for O.
module LUT6 #(parameter [63:0] INIT = 0) (output wire O, F, LO, input wire I0, I1, I2, I3, I4, I5);
  assign {O, F, LO} = {3{INIT[{I5, I4, I3, I2, I1, I0}]}};
endmodule

module INV (output wire O, input wire I);
  assign O = !I;
endmodule

module MUXCY (output wire O, input wire CI, DI, S);
  assign O = S ? CI : DI;
endmodule

module XORCY (output wire O, input wire CI, LI);
  assign O = CI ^ LI;
endmodule

module MUXF5 (output wire O, input wire I0, I1, S);
  assign O = S ? I1 : I0;
endmodule

module FDRSE #(parameter [0:0] INIT = 0) (output reg Q, input wire C, CE, D, R, S);
  initial Q = INIT;
  always @(posedge C) Q <= !R && (S || (CE ? D : Q));
endmodule

module FDSE #(parameter [0:0] INIT = 1) (output reg Q, input wire C, CE, D, S);
  initial Q = INIT;
  always @(posedge C) Q <= S || (CE ? D : Q);
endmodule

module FDCE #(parameter [0:0] INIT = 0) (output reg Q, input wire C, CE, CLR, D);
  initial Q = INIT;
  always @(posedge C or posedge CLR) if (CLR) Q <= 0; else if (CE) Q <= D;
endmodule

module FDPE #(parameter [0:0] INIT = 1) (output reg Q, input wire C, CE, D, PRE);
  initial Q = INIT;
  always @(posedge C or posedge PRE) if (PRE) Q <= 1; else if (CE) Q <= D;
endmodule

// The counters of ISE's schematic library. CLR is asynchronous, and R is synchronous.
module lcdsim_binary_counter #(parameter WIDTH = 1) (output reg [WIDTH-1:0] Q, output wire CEO, TC, input wire C, CE, CLR, R);
  initial Q = 0;
  always @(posedge C or posedge CLR) if (CLR) Q <= 0; else if (R) Q <= 0; else if (CE) Q <= Q + 1'b1;
  assign TC  = &Q;
  assign CEO = TC && CE;
endmodule

module CB2CE (output wire Q0, Q1, output wire CEO, TC, input wire C, CE, CLR, R);
  lcdsim_binary_counter #(2) counter ({Q1, Q0}, CEO, TC, C, CE, CLR, R);
endmodule

module CB4CE (output wire Q0, Q1, Q2, Q3, output wire CEO, TC, input wire C, CE, CLR, R);
  lcdsim_binary_counter #(4) counter ({Q3, Q2, Q1, Q0}, CEO, TC, C, CE, CLR, R);
endmodule

module CB8CE (output wire [7:0] Q, output wire CEO, TC, input wire C, CE, CLR, R);
  lcdsim_binary_counter #(8) counter (Q, CEO, TC, C, CE, CLR, R);
endmodule

module CB16CE (output wire [15:0] Q, output wire CEO, TC, input wire C, CE, CLR, R);
  lcdsim_binary_counter #(16) counter (Q, CEO, TC, C, CE, CLR, R);
endmodule

module SRLC16E #(parameter [15:0] INIT = 0) (output wire Q, Q15, input wire A0, A1, A2, A3, CE, CLK, D);
  reg [15:0] stages = INIT;
  always @(posedge CLK) if (CE) stages <= {stages[14:0], D};
  assign {Q, Q15} = {stages[{A3, A2, A1, A0}], stages[15]};
endmodule

// O is the name of SPO in a single-port RAM.
module RAM64X1D #(parameter [63:0] INIT = 0) (
    output wire DPO, SPO, O,
    input  wire A0, A1, A2, A3, A4, A5, D, DPRA0, DPRA1, DPRA2, DPRA3, DPRA4, DPRA5, WCLK, WE
);
  reg [63:0] bits = INIT;
  wire [5:0] address = {A5, A4, A3, A2, A1, A0};
  always @(posedge WCLK) if (WE) bits <= bits & ~(64'd1 << address) | {63'd0, D} << address;
  assign {SPO, O} = {2{bits[address]}};
  assign DPO = bits[{DPRA5, DPRA4, DPRA3, DPRA2, DPRA1, DPRA0}];
endmodule

// A single-port block RAM of 2048 bytes with parity, in words of BYTES bytes. The ports are outside the
// macros, because the VHDL front end reads them with no preprocessor.
`define LCDSIM_BLOCK_RAM_PARAMETERS(BYTES) \
    parameter [9*BYTES-1:0] INIT = 0, SRVAL = 0, \
    parameter [87:0] WRITE_MODE = "WRITE_FIRST", \
    parameter [255:0] \
      INIT_00 = 0, INIT_01 = 0, INIT_02 = 0, INIT_03 = 0, INIT_04 = 0, INIT_05 = 0, INIT_06 = 0, \
      INIT_07 = 0, INIT_08 = 0, INIT_09 = 0, INIT_0A = 0, INIT_0B = 0, INIT_0C = 0, INIT_0D = 0, \
      INIT_0E = 0, INIT_0F = 0, INIT_10 = 0, INIT_11 = 0, INIT_12 = 0, INIT_13 = 0, INIT_14 = 0, \
      INIT_15 = 0, INIT_16 = 0, INIT_17 = 0, INIT_18 = 0, INIT_19 = 0, INIT_1A = 0, INIT_1B = 0, \
      INIT_1C = 0, INIT_1D = 0, INIT_1E = 0, INIT_1F = 0, INIT_20 = 0, INIT_21 = 0, INIT_22 = 0, \
      INIT_23 = 0, INIT_24 = 0, INIT_25 = 0, INIT_26 = 0, INIT_27 = 0, INIT_28 = 0, INIT_29 = 0, \
      INIT_2A = 0, INIT_2B = 0, INIT_2C = 0, INIT_2D = 0, INIT_2E = 0, INIT_2F = 0, INIT_30 = 0, \
      INIT_31 = 0, INIT_32 = 0, INIT_33 = 0, INIT_34 = 0, INIT_35 = 0, INIT_36 = 0, INIT_37 = 0, \
      INIT_38 = 0, INIT_39 = 0, INIT_3A = 0, INIT_3B = 0, INIT_3C = 0, INIT_3D = 0, INIT_3E = 0, \
      INIT_3F = 0, INITP_00 = 0, INITP_01 = 0, INITP_02 = 0, INITP_03 = 0, INITP_04 = 0, \
      INITP_05 = 0, INITP_06 = 0, INITP_07 = 0
`define LCDSIM_BLOCK_RAM(BYTES) \
  localparam [16383:0] DATA = { \
      INIT_3F, INIT_3E, INIT_3D, INIT_3C, INIT_3B, INIT_3A, INIT_39, INIT_38, INIT_37, INIT_36, \
      INIT_35, INIT_34, INIT_33, INIT_32, INIT_31, INIT_30, INIT_2F, INIT_2E, INIT_2D, INIT_2C, \
      INIT_2B, INIT_2A, INIT_29, INIT_28, INIT_27, INIT_26, INIT_25, INIT_24, INIT_23, INIT_22, \
      INIT_21, INIT_20, INIT_1F, INIT_1E, INIT_1D, INIT_1C, INIT_1B, INIT_1A, INIT_19, INIT_18, \
      INIT_17, INIT_16, INIT_15, INIT_14, INIT_13, INIT_12, INIT_11, INIT_10, INIT_0F, INIT_0E, \
      INIT_0D, INIT_0C, INIT_0B, INIT_0A, INIT_09, INIT_08, INIT_07, INIT_06, INIT_05, INIT_04, \
      INIT_03, INIT_02, INIT_01, INIT_00}; \
  localparam [2047:0] PARITY = { \
      INITP_07, INITP_06, INITP_05, INITP_04, INITP_03, INITP_02, INITP_01, INITP_00}; \
  reg [9*BYTES-1:0] words[0:2048/BYTES-1], word = INIT; \
  integer i; \
  initial for (i = 0; i < 2048 / BYTES; i = i + 1) \
    words[i] = {PARITY[BYTES*i+:BYTES], DATA[8*BYTES*i+:8*BYTES]}; \
  always @(posedge CLK) if (EN) begin \
    if (WE) words[ADDR] <= {DIP, DI}; \
    if (SSR) word <= SRVAL; \
    else if (!WE || WRITE_MODE == "READ_FIRST") word <= words[ADDR]; \
    else if (WRITE_MODE == "WRITE_FIRST") word <= {DIP, DI}; \
  end \
  assign {DOP, DO} = word;

module RAMB16_S9 #(`LCDSIM_BLOCK_RAM_PARAMETERS(1)) (
    output wire [7:0] DO, output wire [0:0] DOP, input wire [10:0] ADDR,
    input wire CLK, input wire [7:0] DI, input wire [0:0] DIP, input wire EN, SSR, WE
);
  `LCDSIM_BLOCK_RAM(1)
endmodule

module RAMB16_S18 #(`LCDSIM_BLOCK_RAM_PARAMETERS(2)) (
    output wire [15:0] DO, output wire [1:0] DOP, input wire [9:0] ADDR,
    input wire CLK, input wire [15:0] DI, input wire [1:0] DIP, input wire EN, SSR, WE
);
  `LCDSIM_BLOCK_RAM(2)
endmodule
