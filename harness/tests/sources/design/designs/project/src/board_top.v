// A typical vendor project: a PLL in a generated wrapper, I/O buffers, a reset from a key and the
// PLL lock, a redeclared port, and text in a memory file. Tie `fault` to select a fault.
module board_top (
    input        sysclk,
    input  [1:0] KEY,
    input  [1:0] fault,
    output       lcd_e,
    output       lcd_rs,
    output [7:0] lcd_db
);
  wire clk, locked, strobe;
  clock_wizard wizard (.in(sysclk), .out(clk), .locked(locked));
  wire lcd_rs = word[8];
  wire [8:0] word;
  writer panel (.clk(clk), .reset(!KEY[1] || !locked), .fault(fault), .e(strobe), .word(word));
  OBUF pad (.I(strobe), .O(lcd_e));
  assign lcd_db = word[7:0];
endmodule
