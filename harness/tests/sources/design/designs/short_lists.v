// Incomplete event lists, which synthesis ignores.
module short_lists (
    input            clk_100khz,
    output reg       lcd_e,
    output reg       lcd_rs,
    output reg [7:0] lcd_db
);
  reg [13:0] now = 0;
  wire started = now[12];
  always @(posedge clk_100khz) if (now != 14'h1400) now <= now + 1;

  // This block counts the events in its list, so the list must not be completed.
  reg [7:0] digit = "0";
  always @(now[9]) if (started && now[9]) digit = digit + 1;

  always @(started)
    case (now[9:8])
      0: {lcd_rs, lcd_db} = 9'h038;
      1: {lcd_rs, lcd_db} = 9'h00C;
      default: {lcd_rs, lcd_db} = {1'b1, digit};
    endcase
  always @(started) lcd_e <= started && now[7:0] == 100;
endmodule
