// Converter for lcd_formatter: samples a value and outputs its field's characters from left to
// right.
//
// The value rotates through a ring register, one bit per clock, past a one-nibble window. For
// decimal, each rotation divides the binary part by ten and appends the remainder, until the ring
// holds only BCD digits. The last rotation outputs each digit as it passes the window.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_digits #(
    parameter BITS          = 16,
    parameter NIBBLES       = 5,  // holds every digit and a sign; at least 2
    parameter POSITION_BITS = 5   // holds NIBBLES, or 4 * NIBBLES for binary fields
) (
    input  wire                     clk,
    input  wire                     rst,
    input  wire [         BITS-1:0] value,
    // Field format, stable from `start` until `done`
    input  wire                     start,
    input  wire                     is_decimal,
    input  wire                     is_binary,
    input  wire                     is_character,
    input  wire                     is_string,
    input  wire                     is_lower_case,
    input  wire                     is_signed,
    input  wire                     pads_with_zeros,
    input  wire                     trims,  // omits leading spaces
    input  wire                     may_overflow,
    input  wire [POSITION_BITS-1:0] width,  // excludes the decimal point
    input  wire [POSITION_BITS-1:0] decimals,
    // Output stream
    output wire                     valid,
    input  wire                     ready,
    output reg  [              7:0] character,
    output wire                     done
);
  /* verilator lint_on TIMESCALEMOD */
  localparam TOP = 4 * NIBBLES - 1, TOP_NIBBLE = NIBBLES - 1;

  reg                     sampled;
  reg [            TOP:0] ring;
  reg [              1:0] shifts;  // bit shifts since the window held a complete digit
  reg [POSITION_BITS-1:0] position;  // position of that digit; the rightmost is 0
  reg [POSITION_BITS-1:0] rotations;
  reg                     negative;
  reg                     digit_seen;  // a significant digit has passed the window
  reg                     overflows;
  reg                     at_point;
  initial {sampled, ring, shifts, position, rotations} = 0;
  initial {negative, digit_seen, overflows, at_point} = 0;

  /* verilator lint_off WIDTH */
  /* verilator lint_off VARHIDDEN */
  localparam NARROW_BITS = POSITION_BITS;
  `include "lcd_arithmetic.vh"
  wire [POSITION_BITS-1:0] next_position = add_narrow(position, -1);
  wire [POSITION_BITS-1:0] next_rotation = add_narrow(rotations, 1);
  wire in_field = is_less(position, width);
  wire in_binary_part = is_less(rotations, position);
  wire at_first_cell = add_narrow(position, 1) == width;
  /* verilator lint_on VARHIDDEN */
  /* verilator lint_on WIDTH */

  wire [3:0] window = ring[TOP-:4];
  wire [3:0] digit = is_binary ? {3'b000, window[3]} : window;
  wire last_rotation = !is_decimal || rotations == TOP_NIBBLE[POSITION_BITS-1:0];
  wire at_digit = sampled && last_rotation && shifts == 0 && !at_point;

  // Character at the current position

  wire significant = digit_seen || digit != 0 || position == decimals;
  wire before_first_digit = !significant && (ring[TOP-4-:4] != 0 || next_position == decimals);
  wire has_sign = negative && (pads_with_zeros ? at_first_cell : before_first_digit);
  wire blank = !significant && !has_sign && !pads_with_zeros;

  localparam [8*16-1:0] NUMERALS = "FEDCBA9876543210";

  always @* begin
    if (overflows) character = "#";
    else if (at_point) character = ".";
    else if (is_character) character = ring[7:0];
    else if (is_string) character = ring[TOP-:8] == 0 ? " " : ring[TOP-:8];
    else if (has_sign) character = "-";
    else if (blank) character = " ";
    else character = NUMERALS[{digit, 3'b000}+:8] | {2'b00, is_lower_case, 5'b00000};
  end

  // A byte of a string is at the top of the ring at each odd position.
  wire is_omitted = is_string ? !position[0] : blank && trims;
  assign valid = at_point || (at_digit && in_field && !is_omitted);
  wire advance = ready || !valid;
  assign done = at_digit && advance && position == 0;

  // Ring register

  // Long division: the window holds the partial remainder and shifts in one bit. A remainder of 5
  // or more would become 10 or more, so 5 is subtracted first. Lookup tables avoid a carry chain.
  localparam [15:0] FIVE_OR_MORE = 16'b1111_1111_1110_0000;
  localparam [63:0] MINUS_FIVE = 64'h4343_4343_2100_0000;
  wire subtracts = is_decimal && in_binary_part && FIVE_OR_MORE[window];
  wire position_ends = is_binary || &shifts;
  wire is_negative = is_signed && value[BITS-1];

  // Negation inverts every bit above the lowest set bit.
  reg [BITS-1:0] magnitude;
  always @* begin : negate
    integer i;
    reg inverts;
    inverts = 1'b0;
    for (i = 0; i < BITS; i = i + 1) begin
      magnitude[i] = value[i] ^ inverts;
      inverts = inverts || (is_negative && value[i]);
    end
  end

  always @(posedge clk) begin
    sampled <= start && !done && !rst;
    if (advance) at_point <= 1'b0;
    if (advance && !at_point) begin
      ring <= {ring[TOP-1:0], ring[TOP] || subtracts};
      if (subtracts) ring[TOP-:3] <= MINUS_FIVE[{window, 2'b00}+:3];
      shifts <= is_binary ? 2'b00 : shifts ^ {shifts[0], 1'b1};
      if (position_ends) position <= next_position;
      if (position_ends && position == 0)
        {position, rotations} <= {TOP_NIBBLE[POSITION_BITS-1:0], next_rotation};
      if (position_ends && last_rotation && position == decimals && decimals != 0) at_point <= 1'b1;
      if (at_digit && significant) digit_seen <= 1'b1;
      if (at_digit && !in_field && (significant || (negative && before_first_digit)))
        overflows <= may_overflow;
    end
    if (!sampled) begin
      ring <= {{TOP + 1 - BITS{1'b0}}, magnitude};
      position <= is_character ? 0 : is_binary ? TOP[POSITION_BITS-1:0] :
          TOP_NIBBLE[POSITION_BITS-1:0];
      negative <= is_negative;
      {shifts, rotations, digit_seen, overflows, at_point} <= 0;
    end
  end

endmodule

`default_nettype wire
