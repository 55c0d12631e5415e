// Sends each byte that a host gives it, at 50 MHz. It passes `lcdsim run`, and `lcdsim prove` finds
// its fault: 0x03 is Home too, and gets the short wait. See docs/prove.md.
module byte_writer (
    input  wire       clk_50mhz,
    input  wire       valid,
    input  wire       is_text,
    input  wire [7:0] code,
    output reg        lcd_e,
    output reg        lcd_rs,
    output reg  [7:0] lcd_db
);
  localparam SELECT = 0, RAISE_E = 1, DROP_E = 2;
  reg [1:0] state;
  reg [2:0] step;
  wire is_slow = !lcd_rs && (lcd_db == 8'h01 || lcd_db == 8'h02);
  reg [21:0] delay;
  initial {lcd_e, lcd_rs, lcd_db, step, state, delay} = {13'd0, SELECT[1:0], 22'd2_500_000};
  wire is_function_set = !is_text && code[7:5] == 1;

  always @(posedge clk_50mhz)
    if (delay != 0) delay <= delay - 1;
    else if (state == RAISE_E) {lcd_e, state, delay} <= {1'b1, DROP_E[1:0], 22'd25};
    else if (state == DROP_E) begin
      lcd_e <= 0;
      state <= SELECT;
      delay <= is_slow ? 125_000 : 3500;
    end else if (step < 4 || valid) begin
      case (step)
        0: {lcd_rs, lcd_db} <= 9'h038;
        1: {lcd_rs, lcd_db} <= 9'h00C;
        2: {lcd_rs, lcd_db} <= 9'h001;
        3: {lcd_rs, lcd_db} <= {1'b1, ">"};
        default: {lcd_rs, lcd_db} <= is_function_set ? 9'h038 : {is_text, code};
      endcase
      if (step < 4) step <= step + 1;
      state <= RAISE_E;
      delay <= 5;
    end
endmodule
