module unclosed_range(input clk, rst, input [7:0] n, output [7:0] y);
  reg signed [3:0] a = -1; reg [7module unclosed_range(input clk, rst, input [7:0] n, output [7:0] y);
  reg signed [3:0] a = -1; reg [7:0] r = a;
  always @(posedge clk) r7:0] y);
  reg signed [3:0] a = -1; reg [7:0] r = a;
  always @(posedge clk) r  <= r;
  assign y = r;
endmodul:0] r = a;
  always @(posedge clk) r7:0] y);
  reg signed [3:0] a = -1; reg [7:0] r = a;
  always @(posedge clk) r  <= r;
  assign y = r;
endmodule
