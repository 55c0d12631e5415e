// Arithmetic on narrow values, written as gates. The + and < operators infer carry chains, which
// take extra cells and cannot be simplified when an operand has only a few possible values. The
// including module defines NARROW_BITS.

function [NARROW_BITS-1:0] add_narrow(input [NARROW_BITS-1:0] a, b);
  integer i;
  reg carry;
  begin
    carry = 1'b0;
    for (i = 0; i < NARROW_BITS; i = i + 1) begin
      add_narrow[i] = a[i] ^ b[i] ^ carry;
      carry = (a[i] & b[i]) | (carry & (a[i] | b[i]));
    end
  end
endfunction

function is_less(input [NARROW_BITS-1:0] a, b);
  integer i;
  begin
    is_less = 1'b0;
    for (i = 0; i < NARROW_BITS; i = i + 1) if (a[i] != b[i]) is_less = b[i];
  end
endfunction
