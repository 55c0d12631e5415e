// Initialises the module, and then writes a count whenever `start` has been high.
module waiting (
    input clk_1mhz, input rst, input start,
    output reg lcd_e = 0, output reg lcd_rs = 0, output reg [7:0] lcd_db = 0);
  reg [11:0] timer = 0;
  reg [4:0] step = 0;
  reg [3:0] count = 0;
  reg triggered = 0;
  wire trigger = start;
  always @(posedge clk_1mhz) begin
    if (rst) timer <= 0;
    else timer <= timer + 1;
    if (trigger) triggered <= 1;
    if (&timer && (step != 17 || triggered)) step <= step == 31 ? 17 : step + 1;
    if (&timer && step == 31) {triggered, count} <= {1'b0, count + 4'd1};
    case (step)
      13: {lcd_rs, lcd_db} <= 9'h038;
      14: {lcd_rs, lcd_db} <= 9'h00C;
      15: {lcd_rs, lcd_db} <= 9'h001;
      16: {lcd_rs, lcd_db} <= 9'h006;
      18: {lcd_rs, lcd_db} <= 9'h080;
      default: {lcd_rs, lcd_db} <= {5'h13, count};
    endcase
    lcd_e <= step >= 13 && step != 17 && step < 20 && timer >= 10 && timer < 20;
  end
endmodule
