// Models of Intel's (Altera's) arithmetic and register functions.
// A parameter or port that a model does not declare has no effect on a pin or a clock, unless
// harness/sources/design/verilog/primitives.c restricts its value.
`timescale 1ns / 1ps
// verilator lint_off DECLFILENAME
// verilator lint_off MULTITOP

// Delays `data` by DEPTH enabled clocks.
module lcdsim_pipeline #(
    parameter WIDTH = 1, DEPTH = 0
) (
    input  wire clock, enable, clear,
    input  wire [WIDTH-1:0] data,
    output wire [WIDTH-1:0] q
);
  if (DEPTH == 0) begin : direct
    assign q = data;
    wire unused = &{clock, enable, clear};
  end else begin : delayed
    reg [WIDTH*DEPTH-1:0] stages = 0;
    always @(posedge clock, posedge clear)
      if (clear) stages <= 0;
      else if (enable) stages <= (WIDTH * DEPTH)'({stages, data});
    assign q = stages[WIDTH*DEPTH-1-:WIDTH];
  end
endmodule

module lpm_add_sub #(
    parameter lpm_width = 1, lpm_pipeline = 0,
    parameter [127:0] lpm_direction = "UNUSED",
    parameter [127:0] lpm_representation = "SIGNED"
) (
    input  wire [lpm_width-1:0] dataa, datab,
    input  wire cin, add_sub, clock, aclr, clken,
    output wire [lpm_width-1:0] result,
    output wire cout, overflow,
    input  wire has_cin  // without cin, a sum has no carry and a difference no borrow
);
  wire is_sum = lpm_direction == "ADD" || lpm_direction != "SUB" && add_sub;
  wire [lpm_width-1:0] addend = is_sum ? datab : ~datab;
  wire [lpm_width:0] total = {1'b0, dataa} + {1'b0, addend} + {{lpm_width{1'b0}}, has_cin ? cin : !is_sum};
  wire is_overflow = lpm_representation == "UNSIGNED" ? total[lpm_width] == is_sum :
      dataa[lpm_width-1] == addend[lpm_width-1] && total[lpm_width-1] != dataa[lpm_width-1];
  lcdsim_pipeline #(lpm_width + 2, lpm_pipeline) pipeline (clock, clken, aclr, {is_overflow, total}, {overflow, cout, result});
endmodule

module lpm_compare #(
    parameter lpm_width = 1, lpm_pipeline = 0,
    parameter [127:0] lpm_representation = "UNSIGNED"
) (
    input  wire [lpm_width-1:0] dataa, datab,
    input  wire clock, aclr, clken,
    output wire alb, aeb, agb, aleb, aneb, ageb
);
  wire is_less = lpm_representation == "SIGNED" ? $signed(dataa) < $signed(datab) : dataa < datab;
  wire [2:0] order = {is_less, dataa == datab, !is_less && dataa != datab};
  lcdsim_pipeline #(6, lpm_pipeline) pipeline (clock, clken, aclr, {order, ~order}, {alb, aeb, agb, ageb, aneb, aleb});
endmodule

module lpm_mult #(
    parameter lpm_widtha = 1, lpm_widthb = 1, lpm_widthp = 1, lpm_pipeline = 0,
    parameter [127:0] lpm_representation = "UNSIGNED"
) (
    input  wire [lpm_widtha-1:0] dataa,
    input  wire [lpm_widthb-1:0] datab,
    input  wire clock, aclr, clken,
    output wire [lpm_widthp-1:0] result,
    input  wire sum, sclr
);
  wire unused = &{sum, sclr};
  // A narrow result has the most significant bits.
  localparam WIDTH = lpm_widthp > lpm_widtha + lpm_widthb ? lpm_widthp : lpm_widtha + lpm_widthb;
  localparam IS_SIGNED = lpm_representation == "SIGNED";
  wire [WIDTH-1:0] product = {{WIDTH - lpm_widtha{IS_SIGNED && dataa[lpm_widtha-1]}}, dataa} *
                             {{WIDTH - lpm_widthb{IS_SIGNED && datab[lpm_widthb-1]}}, datab};
  lcdsim_pipeline #(lpm_widthp, lpm_pipeline) pipeline (
      clock, clken, aclr, lpm_widthp'(product >> (WIDTH - lpm_widthp)), result);
endmodule

module lpm_divide #(
    parameter lpm_widthn = 1, lpm_widthd = 1, lpm_pipeline = 0
) (
    input  wire [lpm_widthn-1:0] numer,
    input  wire [lpm_widthd-1:0] denom,
    input  wire clock, aclr, clken,
    output wire [lpm_widthn-1:0] quotient,
    output wire [lpm_widthd-1:0] remain
);
  localparam WIDTH = lpm_widthn + lpm_widthd;
  lcdsim_pipeline #(WIDTH, lpm_pipeline) pipeline (
      clock, clken, aclr, {lpm_widthn'(WIDTH'(numer) / WIDTH'(denom)), lpm_widthd'(WIDTH'(numer) % WIDTH'(denom))},
      {quotient, remain});
endmodule

module lpm_mux #(
    parameter lpm_width = 1, lpm_size = 2, lpm_widths = 1, lpm_pipeline = 0
) (
    input  wire [lpm_size*lpm_width-1:0] data,
    input  wire [lpm_widths-1:0] sel,
    input  wire clock, aclr, clken,
    output wire [lpm_width-1:0] result
);
  lcdsim_pipeline #(lpm_width, lpm_pipeline) pipeline (clock, clken, aclr, data[sel*lpm_width+:lpm_width], result);
endmodule

module lpm_decode #(
    parameter lpm_width = 1, lpm_decodes = 2, lpm_pipeline = 0
) (
    input  wire [lpm_width-1:0] data,
    input  wire enable, clock, aclr, clken,
    output wire [lpm_decodes-1:0] eq
);
  lcdsim_pipeline #(lpm_decodes, lpm_pipeline) pipeline (clock, clken, aclr, lpm_decodes'(enable) << data, eq);
endmodule

module lpm_constant #(
    parameter lpm_width = 1, lpm_cvalue = 0
) (
    output wire [lpm_width-1:0] result
);
  assign result = lpm_width'(lpm_cvalue);
endmodule

module lpm_ff #(
    parameter lpm_width = 1
) (
    input  wire [lpm_width-1:0] data,
    input  wire clock, enable, aclr, aset, sclr, sset,
    output reg  [lpm_width-1:0] q = 0,
    input  wire aload, sload
);
  wire unused = &{aload, sload};
  wire is_loading = aclr || aset;
  always @(posedge clock, posedge is_loading)
    if (is_loading) q <= {lpm_width{!aclr}};
    else if (enable) q <= sclr || sset ? {lpm_width{!sclr}} : data;
endmodule

module lpm_bustri #(
    parameter lpm_width = 1
) (
    input  wire [lpm_width-1:0] data,
    input  wire                 enabledt, enabletr,
    inout  wire [lpm_width-1:0] tridata,
    output wire [lpm_width-1:0] result
);
  assign tridata = enabledt ? data : {lpm_width{1'bz}};
  assign result  = enabletr ? tridata : {lpm_width{1'bz}};
endmodule

module lpm_clshift #(
    parameter lpm_width = 1, lpm_widthdist = 1, lpm_shifttype = "LOGICAL"
) (
    input  wire [    lpm_width-1:0] data,
    input  wire [lpm_widthdist-1:0] distance,
    input  wire                     direction,  // 1 shifts right
    output wire [    lpm_width-1:0] result
);
  localparam IS_ROTATION = 80'(lpm_shifttype) == "ROTATE";
  wire [lpm_width-1:0] sign = {lpm_width{80'(lpm_shifttype) == "ARITHMETIC" && data[lpm_width-1]}};
  wire [lpm_width-1:0] wrapped = IS_ROTATION ? data : 0;
  assign result = direction ? data >> distance | (wrapped | sign) << lpm_width - 32'(distance)
                            : data << distance | wrapped >> lpm_width - 32'(distance);
endmodule
