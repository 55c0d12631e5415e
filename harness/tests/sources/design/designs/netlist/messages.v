// Prints in each format, from a clocked block, a task, a generate loop and an initial block.
`timescale 100ns / 1ns

module messages #(
    parameter CLK_HZ = 1000000,
    parameter FAILS  = 0
) (
    input            clk,
    output reg       lcd_e,
    output           lcd_rs,
    output     [7:0] lcd_db
);
  reg        [15:0] count = 0;
  reg signed [ 7:0] offset = -5;
  reg        [79:0] text = "ten letter";
  assign {lcd_rs, lcd_db} = count[8] ? {1'b1, "M"} : count[7] ? 9'h00C : 9'h038;

  task report(input [7:0] value);
    $display("task %0d", value);
  endtask

  initial $display("start %0d", CLK_HZ);

  always @(posedge clk) begin
    count <= #0.01 count + 1;
    lcd_e <= count >= 16'hA000 && count < 16'hA180 && count[6:0] == 64;
    if (count == 300) begin
      $display("[%d] [%0d] [%5d] [%h] [%0h] [%b] [%o]", count, count, count, count, count, count[3:0], count[8:0]);
      $write("[%d] [%0d] [%s] [%c] 100%%\t", offset, offset, text, text[7:0]);
      $display("value", count, " at %0d", $time);
      end
    if (count == 301) report(count[7:0]);
    if (count == 16'hB000) begin
      if (FAILS) $error("failed");
      $finish;
    end
  end

  genvar i;
  for (i = 0; i < 2; i = i + 1) begin : lane
    always @(posedge clk) if (count == 400 + i) $display("lane %0d", i);
  end
endmodule
