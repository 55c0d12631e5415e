// Screen buffer of lcd_text, with one write port and two write-first read ports: one for the user
// and one for the scan. Synthesis removes an unused port.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_text_ram #(
    parameter [511:0] GLYPHS = 0,  // 64 bits per code, code 0 lowest; top row in the high byte
    parameter [8*128-1:0] CELLS = {128{" "}}  // cell 0 in the low byte
) (
    input  wire       clk,
    input  wire       wr_en,
    input  wire [7:0] wr_addr,
    input  wire [7:0] wr_data,
    input  wire [7:0] rd_addr,
    output reg  [7:0] rd_data,
    input  wire       scan_en,
    input  wire [7:0] scan_addr,
    output reg  [7:0] scan_data
);
  /* verilator lint_on TIMESCALEMOD */
  reg [7:0] ram[0:255];

  integer i;
  initial begin
    for (i = 0; i < 128; i = i + 1) ram[i] = CELLS[8*i+:8];
    for (i = 0; i < 128; i = i + 1) ram[128+i] = {3'b000, GLYPHS[8*((i%64)^7)+:5]};
  end

  // Addresses from 128 hold glyph rows, which are masked to five bits.
  wire [7:0] value = {wr_addr[7] ? 3'b000 : wr_data[7:5], wr_data[4:0]};

  always @(posedge clk) begin
    if (wr_en) ram[wr_addr] <= value;
    rd_data <= wr_en && wr_addr == rd_addr ? value : ram[rd_addr];
    if (scan_en) scan_data <= wr_en && wr_addr == scan_addr ? value : ram[scan_addr];
  end

endmodule

`default_nettype wire
