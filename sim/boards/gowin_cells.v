// Models of the cells in a routed Gowin netlist; Yosys models only unpacked cells. An unsupported
// parameter value fails elaboration. gowin.jq adds the connections that placement implies.

module GND (output G);
  assign G = 1'b0;
endmodule

module VCC (output V);
  assign V = 1'b1;
endmodule

module MUX2 (input I0, I1, SEL, output OF);
  assign OF = SEL ? I1 : I0;
endmodule

module SLICE (
    input A, B, C, D, CLK, CE, LSR, CIN, WRITE, WRITE_DATA,
    input [3:0] WRITE_ADDRESS,
    output F, COUT,
    output reg Q
);
  parameter [15:0] INIT = 0;
  parameter FF_TYPE = "DFF", FF_USED = 0, ALU_MODE = "none";
  localparam HAS_SET = FF_TYPE == "DFFS" || FF_TYPE == "DFFSE";
  localparam HAS_RESET = FF_TYPE == "DFFR" || FF_TYPE == "DFFRE";

  if (FF_TYPE == "RAM") begin
    reg [15:0] bits = INIT;
    always @(posedge CLK) if (WRITE) bits[WRITE_ADDRESS] <= WRITE_DATA;
    assign F = bits[{D, C, B, A}];
  end else if (ALU_MODE == "none") begin
    assign F = INIT[{D, C, B, A}];
  end else if (ALU_MODE == "C2L" || ALU_MODE == "ONE2C") begin
    assign {COUT, F} = {ALU_MODE == "ONE2C", CIN};
  end else if (ALU_MODE == 2) begin
    assign {COUT, F} = {1'b0, A} + {1'b0, B == D} + {1'b0, CIN};
  end else unsupported_parameter error ();

  if (FF_USED && FF_TYPE != "RAM") begin
    if (!HAS_SET && !HAS_RESET && FF_TYPE != "DFF" && FF_TYPE != "DFFE") unsupported_parameter error ();
    initial Q = HAS_SET;
    always @(posedge CLK)
      if ((HAS_SET || HAS_RESET) && LSR) Q <= HAS_SET;
      else if (CE) Q <= F;
  end
endmodule
