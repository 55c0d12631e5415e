`define PORTS input clk, input rst, input [3:0] n, output [7:0] y
`define TOP_PORTS input clk, input [3:0] n, output lcd_e, lcd_rs, output [7:0] lcd_db
`define SEQUENCE \
  reg [3:0] cycle = 0; \
  reg rst = 0; \
  always @(posedge clk) {cycle, rst} <= {cycle + 4'd1, cycle == 1}; \
  assign {lcd_e, lcd_rs, lcd_db} = {cycle[3], 9'd0};
`define CHECK(name, expected) \
  wire [7:0] name``_y; \
  name name``_instance(clk, rst, n, name``_y); \
  always @(posedge clk) if (cycle == 8) $display(`"result name %0d expected`", name``_y);
