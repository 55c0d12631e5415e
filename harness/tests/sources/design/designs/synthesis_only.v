// Has a part-select that only synthesis tools accept, and an asynchronous reset that is asserted
// from power-up while the clock is stopped.
module synthesis_only #(
    parameter LETTER = 63
) (
    input        clk,
    output       lcd_e,
    output       lcd_rs,
    output [7:0] lcd_db
);
  reg [3:0] boot = 0;
  always @(posedge clk) if (!boot[3]) boot <= boot + 1;
  wire slow = clk & boot[3] & ready;
  reg ready = 0;
  always @(negedge clk) ready <= boot[3];

  reg [15:0] left;
  always @(posedge slow or negedge boot[3])
    if (!boot[3]) left <= 16'd45000;
    else if (left != 0) left <= left - 1;

  wire [31:0] bytes = {8'h00, 8'h38, 8'h0C, LETTER[7:0]};
  wire [1:0] i = left[9:8];
  assign lcd_db = bytes[i*8+7:i*8];
  assign lcd_rs = i == 0;
  assign lcd_e  = left < 768 && left[7:0] == 100;
endmodule
