// Yosys techmap that copies each register's initial value to a separate wire, because `flatten`
// removes the attribute from wires that the lemmas reference.
module \$dff #(
    parameter WIDTH = 1,
    parameter CLK_POLARITY = 1'b1,
    parameter [WIDTH-1:0] _TECHMAP_WIREINIT_Q_ = {WIDTH{1'bx}}
) (
    input              CLK,
    input  [WIDTH-1:0] D,
    output [WIDTH-1:0] Q
);
  (* init = _TECHMAP_WIREINIT_Q_ *) wire [WIDTH-1:0] state;
  \$dff #(.WIDTH(WIDTH), .CLK_POLARITY(CLK_POLARITY)) copy (.CLK(CLK), .D(D), .Q(state));
  assign Q = state;
endmodule
