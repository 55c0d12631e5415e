module clock_wizard (input in, output out, output locked);
  wire feedback, raw, unused;
  PLLE2_BASE #(
      .BANDWIDTH("OPTIMIZED"), .CLKFBOUT_MULT(200), .CLKIN1_PERIOD(250.0), .CLKOUT0_DIVIDE(80)
  ) pll (
      .PWRDWN(1'b0), .CLKIN1(in), .CLKFBIN(feedback), .CLKFBOUT(feedback), .CLKOUT0(raw),
      .CLKOUT1(unused), .LOCKED(locked), .RST(1'b0)
  );
  BUFG buffer (.I(raw), .O(out));
endmodule
