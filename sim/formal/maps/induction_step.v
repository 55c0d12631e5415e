// Yosys techmap that converts a two-clock bounded check to an induction step: each assertion is
// assumed in the first clock and asserted in the second.
module \$assert (
    input A,
    input EN
);
  wire first;
  \$initstate first_clock (.Y(first));
  \$assume hypothesis (.A(A), .EN(EN && first));
  \$assert _TECHMAP_REPLACE_ (.A(A), .EN(EN));
endmodule
