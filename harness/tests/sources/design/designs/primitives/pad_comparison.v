// Drives lcdsim's SB_IO and Yosys's, renamed yosys_SB_IO, with the same random inputs, for every
// PIN_TYPE and NEG_TRIGGER. Yosys's registers start at x, so only known values are compared.
`timescale 1ns / 1ps
module pad_comparison;
  reg clock = 0;
  reg [5:0] inputs = 0;
  integer comparison_count = 0, mismatch_count = 0;

  for (genvar i = 0; i < 128; i = i + 1) begin : pads
    wire pin, expected_pin;
    wire [1:0] sample, expected_sample;
    assign (weak0, weak1) pin = inputs[5];
    assign (weak0, weak1) expected_pin = inputs[5];
    SB_IO #(.PIN_TYPE(i % 64), .NEG_TRIGGER(i / 64)) actual (
        pin, inputs[0], inputs[1], clock, clock, inputs[2], inputs[3], inputs[4], sample[0], sample[1],);
    yosys_SB_IO #(.PIN_TYPE(i % 64), .NEG_TRIGGER(i / 64)) expected (
        expected_pin, inputs[0], inputs[1], clock, clock, inputs[2], inputs[3], inputs[4], expected_sample[0],
        expected_sample[1]);
    always @(inputs)
      #1
      if (^{expected_pin, expected_sample} !== 1'bx) begin
        comparison_count = comparison_count + 1;
        mismatch_count = mismatch_count + ({pin, sample} !== {expected_pin, expected_sample});
      end
  end

  initial begin
    repeat (400) begin
      #5 inputs[5:1] = $random;
      #5 inputs[0] = $random;
      #5 clock = !clock;
    end
    $display("%0d mismatches in %0s comparisons", mismatch_count, comparison_count > 40000 ? "enough" : "too few");
  end
endmodule
