// Models of Intel's (Altera's) memories and counter. lcdsim converts a .mif file for $readmemh.
// A parameter or port that a model does not declare has no effect on a pin or a clock, unless
// harness/sources/design/verilog/primitives.c restricts its value.
`timescale 1ns / 1ps
// verilator lint_off DECLFILENAME
// verilator lint_off MULTITOP

// An output register that `is_registered` enables.
module lcdsim_output_register #(
    parameter WIDTH = 1,
    parameter IS_REGISTERED = 1
) (
    input  wire clock, enable, clear,
    input  wire [WIDTH-1:0] data,
    output wire [WIDTH-1:0] q
);
  reg [WIDTH-1:0] stored = 0;
  always @(posedge clock, posedge clear)
    if (clear) stored <= 0;
    else if (enable) stored <= data;
  assign q = IS_REGISTERED ? stored : data;
endmodule

module altsyncram #(
    parameter [127:0] operation_mode = "BIDIR_DUAL_PORT",
    parameter init_file = "UNUSED",
    parameter width_a = 1, widthad_a = 1, width_byteena_a = 1,
    parameter width_b = 1, widthad_b = 1, width_byteena_b = 1,
    parameter [127:0] address_reg_b = "CLOCK1",
    parameter [127:0] outdata_reg_a = "UNREGISTERED",
    parameter [127:0] outdata_reg_b = "UNREGISTERED",
    parameter [127:0] outdata_aclr_a = "NONE",
    parameter [127:0] outdata_aclr_b = "NONE",
    parameter [127:0] clock_enable_input_a = "NORMAL",
    parameter [127:0] clock_enable_output_a = "NORMAL",
    parameter [127:0] clock_enable_input_b = "NORMAL",
    parameter [127:0] clock_enable_output_b = "NORMAL",
    parameter [191:0] read_during_write_mode_port_a = "NEW_DATA_NO_NBE_READ",
    parameter [191:0] read_during_write_mode_port_b = "NEW_DATA_NO_NBE_READ"
) (
    input  wire clock0, clock1, clocken0, clocken1, aclr0, aclr1,
    input  wire wren_a, rden_a, wren_b, rden_b,
    input  wire [widthad_a-1:0] address_a,
    input  wire [widthad_b-1:0] address_b,
    input  wire [width_a-1:0] data_a,
    input  wire [width_b-1:0] data_b,
    input  wire [width_byteena_a-1:0] byteena_a,
    input  wire [width_byteena_b-1:0] byteena_b,
    output wire [width_a-1:0] q_a,
    output wire [width_b-1:0] q_b,
    // verilator lint_off UNUSEDSIGNAL
    input  wire addressstall_a, addressstall_b
);
  localparam WRITES_B = operation_mode == "BIDIR_DUAL_PORT";
  localparam HAS_PORT_B = WRITES_B || operation_mode == "DUAL_PORT";
  wire [1:0] clocks = {clock1, clock0}, enables = {clocken1, clocken0};
  // verilator lint_on UNUSEDSIGNAL

  // verilator lint_off MULTIDRIVEN
  reg [width_a-1:0] words[0:2**widthad_a-1];
  // verilator lint_on MULTIDRIVEN
  if (|(init_file ^ $bits(init_file)'("UNUSED"))) begin : initialized
    initial $readmemh(init_file, words);
  end

  genvar i;
  wire [width_a-1:0] old_a = words[address_a], new_a;
  for (i = 0; i < width_a; i = i + 1) begin : bits_a
    assign new_a[i] = byteena_a[i*width_byteena_a/width_a] ? data_a[i] : old_a[i];
  end
  wire writes_a = operation_mode != "ROM" && wren_a;
  reg [width_a-1:0] read_a = 0;
  always @(posedge clock0)
    if (clocken0 || clock_enable_input_a == "BYPASS") begin
      if (writes_a) words[address_a] <= new_a;
      if (rden_a) read_a <= writes_a && read_during_write_mode_port_a != "OLD_DATA" ? new_a : old_a;
    end
  lcdsim_output_register #(width_a, outdata_reg_a != "UNREGISTERED") output_a (
      clocks[outdata_reg_a == "CLOCK1"],
      enables[outdata_reg_a == "CLOCK1"] || clock_enable_output_a == "BYPASS",
      outdata_aclr_a == "CLEAR0" && aclr0 || outdata_aclr_a == "CLEAR1" && aclr1, read_a, q_a);

  if (!HAS_PORT_B) begin : single_port
    assign q_b = 0;
    wire unused = &{aclr1, wren_b, rden_b, address_b, data_b, byteena_b, address_reg_b, outdata_reg_b,
                    outdata_aclr_b, clock_enable_input_b, clock_enable_output_b, read_during_write_mode_port_b};
  end else if (width_b != width_a) begin : mixed_widths
    altsyncram_width_b_must_equal_width_a stop ();
  end else begin : dual_port
    wire [width_b-1:0] old_b = words[address_b], new_b;
    for (i = 0; i < width_b; i = i + 1) begin : bits_b
      assign new_b[i] = byteena_b[i*width_byteena_b/width_b] ? data_b[i] : old_b[i];
    end
    wire writes_b = WRITES_B && wren_b;
    wire clock_b = clocks[address_reg_b == "CLOCK1"];
    reg [width_b-1:0] read_b = 0;
    always @(posedge clock_b)
      if (enables[address_reg_b == "CLOCK1"] || clock_enable_input_b == "BYPASS") begin
        if (writes_b) words[address_b] <= new_b;
        if (rden_b) read_b <= writes_b && read_during_write_mode_port_b != "OLD_DATA" ? new_b : old_b;
      end
    lcdsim_output_register #(width_b, outdata_reg_b != "UNREGISTERED") output_b (
        clocks[outdata_reg_b == "CLOCK1"],
        enables[outdata_reg_b == "CLOCK1"] || clock_enable_output_b == "BYPASS",
        outdata_aclr_b == "CLEAR0" && aclr0 || outdata_aclr_b == "CLEAR1" && aclr1, read_b, q_b);
  end
endmodule

module lpm_ram_dq #(
    parameter lpm_width = 1, lpm_widthad = 1,
    parameter [127:0] lpm_address_control = "REGISTERED",
    parameter [127:0] lpm_outdata = "REGISTERED",
    parameter lpm_file = "UNUSED"
) (
    output wire [lpm_width-1:0] q,
    input  wire [lpm_width-1:0] data,
    input  wire [lpm_widthad-1:0] address,
    input  wire inclock, outclock, we
);
  reg [lpm_width-1:0] words[0:2**lpm_widthad-1];
  if (|(lpm_file ^ $bits(lpm_file)'("UNUSED"))) begin : initialized
    initial $readmemh(lpm_file, words);
  end
  always @(posedge inclock) if (we) words[address] <= data;
  wire [lpm_widthad-1:0] read_address;
  lcdsim_output_register #(lpm_widthad, lpm_address_control == "REGISTERED") address_register (
      inclock, 1'b1, 1'b0, address, read_address);
  lcdsim_output_register #(lpm_width, lpm_outdata == "REGISTERED") data_register (
      outclock, 1'b1, 1'b0, words[read_address], q);
endmodule

module lpm_rom #(
    parameter lpm_width = 1, lpm_widthad = 1,
    parameter [127:0] lpm_address_control = "REGISTERED",
    parameter [127:0] lpm_outdata = "REGISTERED",
    parameter lpm_file = "UNUSED"
) (
    output wire [lpm_width-1:0] q,
    input  wire [lpm_widthad-1:0] address,
    input  wire inclock, outclock, memenab
);
  wire [lpm_width-1:0] word;
  lpm_ram_dq #(lpm_width, lpm_widthad, lpm_address_control, lpm_outdata, lpm_file) memory (
      word, {lpm_width{1'b0}}, address, inclock, outclock, 1'b0);
  assign q = memenab ? word : {lpm_width{1'bz}};
endmodule

module lpm_counter #(
    parameter lpm_width = 1, lpm_modulus = 0,
    parameter [127:0] lpm_direction = "UNUSED",
    parameter [191:0] lpm_port_updown = "PORT_CONNECTIVITY",
    parameter lpm_avalue = "UNUSED", lpm_svalue = "UNUSED", lpm_pvalue = "UNUSED"
) (
    input  wire clock, clk_en, cnt_en, updown, aclr, aset, aload, sclr, sset, sload,
    input  wire [lpm_width-1:0] data,
    input  wire cin,
    output wire [lpm_width-1:0] q,
    output wire cout,
    output wire [15:0] eq
);
  `include "parse_decimal.vh"

  // Returns a value that is given as "UNUSED", as a string of digits, or as a 32-bit integer.
  function automatic [lpm_width-1:0] parse_value(input [191:0] text, input integer bit_count, input default_bit);
    parse_value = text == "UNUSED" ? {lpm_width{default_bit}} :
                  bit_count == 32 && text[31:28] != 3 ? lpm_width'(text) : lpm_width'(parse_decimal(text, 1));
  endfunction

  localparam [lpm_width-1:0] ASYNC_VALUE = parse_value(192'(lpm_avalue), $bits(lpm_avalue), 1);
  localparam [lpm_width-1:0] SYNC_VALUE = parse_value(192'(lpm_svalue), $bits(lpm_svalue), 1);
  localparam [lpm_width-1:0] INITIAL_VALUE = parse_value(192'(lpm_pvalue), $bits(lpm_pvalue), 0);
  localparam [lpm_width-1:0] MAX_COUNT = lpm_modulus == 0 ? {lpm_width{1'b1}} : lpm_width'(lpm_modulus - 1);

  wire is_up = lpm_direction == "UP" || lpm_direction != "DOWN" && (updown || lpm_port_updown == "PORT_UNUSED");
  wire is_loading = aclr || aset || aload;
  wire [lpm_width-1:0] loaded = aclr ? 0 : aset ? ASYNC_VALUE : data;
  reg [lpm_width-1:0] count = INITIAL_VALUE;
  wire is_last = count == (is_up ? MAX_COUNT : 0);
  always @(posedge clock, posedge is_loading)
    if (is_loading) count <= loaded;
    else if (clk_en)
      if (sclr) count <= 0;
      else if (sset) count <= SYNC_VALUE;
      else if (sload) count <= data;
      else if (cnt_en && cin) count <= is_up ? (is_last ? 0 : count + 1'b1) : (is_last ? MAX_COUNT : count - 1'b1);
  assign q = is_loading ? loaded : count;
  assign cout = cin && is_last;
  assign eq = 16'd1 << q;
endmodule

module scfifo #(
    parameter lpm_width = 1, lpm_widthu = 1, lpm_numwords = 2, lpm_showahead = "OFF",
    parameter almost_full_value = 0, almost_empty_value = 0
) (
    input  wire [ lpm_width-1:0] data,
    input  wire                  clock, wrreq, rdreq, aclr, sclr,
    output wire [ lpm_width-1:0] q,
    output wire [lpm_widthu-1:0] usedw,
    output wire                  full, empty, almost_full, almost_empty
);
  reg [lpm_width-1:0] words[0:(1<<lpm_widthu)-1];
  reg [lpm_width-1:0] last_read = 0;
  reg [lpm_widthu:0] write_index = 0, read_index = 0;
  wire [lpm_widthu:0] difference = write_index - read_index;
  wire signed [31:0] count = 32'(difference);
  wire [lpm_width-1:0] oldest = words[read_index[lpm_widthu-1:0]];
  wire is_writing = wrreq && !full, is_reading = rdreq && !empty;
  assign {full, empty} = {count == lpm_numwords, count == 0};
  assign {almost_full, almost_empty} = {count >= almost_full_value, count < almost_empty_value};
  assign usedw = difference[lpm_widthu-1:0];
  assign q = 24'(lpm_showahead) == "ON" ? oldest : last_read;
  always @(posedge clock) if (is_writing) words[write_index[lpm_widthu-1:0]] <= data;
  always @(posedge clock, posedge aclr)
    if (aclr) {write_index, read_index, last_read} <= 0;
    else if (sclr) {write_index, read_index, last_read} <= 0;
    else begin
      if (is_writing) write_index <= write_index + 1;
      if (is_reading) {read_index, last_read} <= {read_index + 1'b1, oldest};
    end
endmodule
