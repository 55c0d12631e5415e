// `differs` goes high if a mutant and the original, with equal inputs from power-up, differ in a
// valid output. DB is compared only while driven, and rsp_data only with rsp_valid.
//
// With FREE_TIMER, both read one unconstrained value instead of their timers, which must stay
// equal. This over-approximates the real traces and avoids unrolling the power-on delay.
module miter (
    input  wire       clk, rst, resync, cmd_valid, cmd_rs, cmd_read,
    input  wire [7:0] cmd_data, lcd_db_i,
    input  wire [31:0] free_timer,
    output wire       differs
);
  wire [54:0] observed[0:1];
  assign differs = observed[0] != observed[1];

  genvar side;
  for (side = 0; side < 2; side = side + 1) begin : sides
    wire cmd_ready, rsp_valid, error, lcd_e, lcd_rs, lcd_rw, lcd_db_oe;
    wire [7:0] rsp_data, lcd_db_o;
    wire [31:0] timer;
    wire [31:0] timer_input = `FREE_TIMER ? free_timer : timer;
    if (side == 0) original core (.timer(timer), .timer_i(timer_input), .*);
    else mutant core (.timer(timer), .timer_i(timer_input), .*);
    assign observed[side] = {cmd_ready, rsp_valid, error, lcd_e, lcd_rs, lcd_rw, lcd_db_oe,
                         rsp_data & {8{rsp_valid}}, lcd_db_o & {8{lcd_db_oe}},
                         `FREE_TIMER ? timer : 32'd0};
  end
endmodule
