// Waits on a divided clock: a counter makes 1 kHz, and a state machine runs on that.
module divided_clock (
    input  wire       clk,
    output reg        lcd_e,
    output reg        lcd_rs,
    output reg  [7:0] lcd_db
);
  localparam [8*6-1:0] SCRIPT = {24'h38_0C_01, "Hi!"};
  reg [14:0] divider = 0;
  reg        slow_clk = 0;
  reg [ 6:0] milliseconds = 0;
  reg [ 2:0] index = 0;

  always @(posedge clk)
    if (divider == 24999) {divider, slow_clk} <= {15'd0, !slow_clk};
    else divider <= divider + 1;

  always @(posedge slow_clk)
    if (index < 6) begin
      milliseconds <= milliseconds + 1;
      lcd_e <= milliseconds == 51;
      if (milliseconds == 50) {lcd_rs, lcd_db} <= {index > 2, SCRIPT[8*(5-index)+:8]};
      if (milliseconds == 55) {milliseconds, index} <= {7'd50, index + 3'd1};
    end
endmodule
