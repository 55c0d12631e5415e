// A clockless host that uses delays under two timescales. ENDING selects the final system task.
`timescale 1us / 1ns
module sequence_of_writes (
    output reg e = 0,
    output reg rs = 0,
    output reg [7:0] db = 0
);
  parameter ENDING = "finish";
  parameter START_US = 50000;

  task write_byte(input select, input [7:0] value);
    begin
      #100 rs = select;
      #1 e = 1;
      db = value;
      #0.5 e = 0;
      db = 0;
    end
  endtask

  initial begin
    #START_US write_byte(0, 8'h38);
    write_byte(0, 8'h0C);
    write_byte(1, "D");
    #100 $display("done at %0.1f us", $realtime);
    if (ENDING == "finish") $finish;
    if (ENDING == "stop") $stop;
    if (ENDING == "fatal") $fatal(1, "on purpose");
  end
endmodule

`timescale 1ns / 1ps
module delays #(
    parameter ENDING = "finish",
    parameter START_US = 50000,
    parameter real DB_DELAY_NS = 12
) (
    output wire       lcd_e,
    output wire       lcd_rs,
    output reg  [7:0] lcd_db
);
  wire [7:0] db;
  sequence_of_writes #(ENDING, START_US) writes (lcd_e, lcd_rs, db);
  always @(db) lcd_db <= #DB_DELAY_NS db;
endmodule
