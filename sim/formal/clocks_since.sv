// Counts the clocks since `trigger`. The count starts and saturates at its maximum, which exceeds
// every limit. Two zero high bits prevent overflow in sums.
`default_nettype none

module clocks_since (
    input  wire        clk,
    input  wire        trigger,
    output wire [31:0] last,     // clocks since the last trigger before this clock
    output wire [31:0] now       // the same, or 0 if `trigger` is high in this clock
);

  reg [29:0] count;
  initial count = 30'h3fffffff;
  always @(posedge clk) count <= &now[29:0] ? now[29:0] : now[29:0] + 30'd1;

  assign last = {2'b00, count};
  assign now  = trigger ? 0 : last;

endmodule

`default_nettype wire
