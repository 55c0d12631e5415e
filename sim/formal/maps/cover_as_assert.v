// Yosys techmap that converts a cover statement to a negated assertion, as ABC supports only
// assertions. A counterexample is then a trace that reaches the cover statement.
module \$cover (
    input A,
    input EN
);
  \$assert _TECHMAP_REPLACE_ (.A(!A), .EN(EN));
endmodule
