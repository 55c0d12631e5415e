// A prescaler makes a tick every microsecond, on which the same row is written again and again.
module prescaler (
    input  wire       clk,
    output reg        lcd_e,
    output reg        lcd_rs,
    output reg  [7:0] lcd_db
);
  localparam [8*7-1:0] SCRIPT = {32'h38_0C_01_80, "Hi!"};
  reg [ 5:0] cycles = 0;
  reg [15:0] microseconds = 45000;
  reg [ 2:0] index = 0;

  always @(posedge clk) begin
    cycles <= cycles == 49 ? 0 : cycles + 1;
    if (cycles == 49) begin
      microseconds <= microseconds - 1;
      lcd_e <= microseconds == 2;
      if (microseconds == 3) {lcd_rs, lcd_db} <= {index > 3, SCRIPT[8*(6-index)+:8]};
      if (microseconds == 0) begin
        microseconds <= index == 2 ? 2500 : 60;
        index <= index == 6 ? 3 : index + 1;
      end
    end
  end
endmodule
