// Models of the cells in a routed ECP5 netlist; Yosys models only unpacked cells. An unsupported
// parameter value fails elaboration. ecp5.jq ties off the unconnected inputs.

module TRELLIS_IO (B, I, O, T, IOLDO, IOLTO);
  parameter DIR = "INPUT", DATAMUX_MDDR = "", DATAMUX_ODDR = "";
  inout B;
  input I, T, IOLDO, IOLTO;
  output O;
  if (DIR == "INPUT") assign O = B;
  else assign B = I;
endmodule

module DCCA (input CE, CLKI, output CLKO);
  assign CLKO = CLKI;
endmodule

module TRELLIS_FF (input CLK, LSR, CE, DI, M, output reg Q);
  parameter SD = "0", GSR = "", CEMUX = "1", CLKMUX = "CLK", LSRMUX = "LSR", REGSET = "RESET";
  parameter SRMODE = "LSR_OVER_CE";
  if (CLKMUX != "CLK" || SRMODE != "LSR_OVER_CE") unsupported_parameter error ();
  initial Q = REGSET == "SET";
  always @(posedge CLK)
    if (LSR != (LSRMUX == "INV")) Q <= REGSET == "SET";
    else if (CEMUX == "1" || CE != (CEMUX == "INV")) Q <= SD == "1" ? DI : M;
endmodule

module TRELLIS_COMB (
    input A, B, C, D, M, FCI, F1, FXA, FXB, DI0, DI1, WD, WAD0, WAD1, WAD2, WAD3, WRE, WCK,
    output F, FCO, OFX
);
  parameter MODE = "LOGIC", CCU2_INJECT1 = "NO", WREMUX = "WRE", WCKMUX = "WCK", IS_WIDER = 0;
  parameter [15:0] INITVAL = 0;
  if (WREMUX != "WRE" || WCKMUX != "WCK") unsupported_parameter error ();
  wire is_injecting = CCU2_INJECT1 == "YES";
  wire lut = INITVAL[{D, C, B, A}];
  if (MODE == "DPRAM") begin
    reg [15:0] bits = INITVAL;
    always @(posedge WCK) if (WRE) bits[{WAD3, WAD2, WAD1, WAD0}] <= WD;
    assign F = bits[{D, C, B, A}];
  end else begin
    assign F = lut ^ (MODE == "CCU2" && !is_injecting && FCI);
  end
  assign FCO = lut ? FCI : !is_injecting && INITVAL[{2'b00, B, A}];
  assign OFX = IS_WIDER ? (M ? FXB : FXA) : (M ? F1 : F);
endmodule

module TRELLIS_RAMW (
    input A0, B0, C0, D0, A1, B1, C1, D1,
    output WADO0, WADO1, WADO2, WADO3, WDO0, WDO1, WDO2, WDO3
);
  assign {WADO3, WADO2, WADO1, WADO0} = {D0, C0, B0, A0};
  assign {WDO3, WDO2, WDO1, WDO0} = {B1, D1, A1, C1};
endmodule
