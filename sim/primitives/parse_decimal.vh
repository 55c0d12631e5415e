// Returns the number in `text`, such as "50.0 MHz" or "-2500", multiplied by `unit`.
function automatic signed [63:0] parse_decimal(input [191:0] text, input [63:0] unit);
  integer i;
  reg [63:0] scale;
  reg is_fraction, is_negative;
  begin
    parse_decimal = 0;
    is_fraction = 0;
    is_negative = 0;
    scale = unit;
    for (i = 184; i >= 0; i = i - 8)
      if (text[i+:8] == "-") is_negative = 1;
      else if (text[i+:8] == ".") is_fraction = 1;
      else if (text[i+4+:4] == 3 && (scale > 1 || !is_fraction)) begin
        parse_decimal = 10 * parse_decimal + {60'd0, text[i+:4]};
        if (is_fraction) scale = scale / 10;
      end
    parse_decimal = (is_negative ? -parse_decimal : parse_decimal) * scale;
  end
endfunction
