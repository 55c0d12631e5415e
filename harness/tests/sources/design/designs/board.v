// Verilog-1995 in the style of a lab exercise: SystemVerilog keywords as names, no timescale, lint
// warnings, two clocks, a key as reset, and a 4-bit LCD on part of one wide inout port. It polls
// once, and then writes the switch value as a character.
module board (CLOCKS, KEY, SW, GPIO, LEDR);
  input [1:0] CLOCKS;
  input [3:0] KEY;
  input [7:0] SW;
  inout [0:11] GPIO;
  output [3:0] LEDR;

  reg [7:0] byte;
  reg [3:0] bit;
  reg [15:0] int;
  reg logic;
  wire [47:0] script = {32'h3332_280C, 8'h00, byte};
  wire do = int >= 400 && int < 400 + 12 * 50;
  wire [7:0] final = do ? (int - 400) / 50 : 12;
  wire reading = final == 8 || final == 9;

  always @(posedge CLOCKS[1]) byte <= SW;
  always @(posedge CLOCKS[0])
    if (!KEY[0]) int <= 0;
    else if (int < 2000) int <= int + 1;
  always @(posedge CLOCKS[0]) logic <= do && int % 50 == 10;
  always @(posedge CLOCKS[1]) if (logic && final == 9) bit <= {GPIO[7], GPIO[6], GPIO[5], GPIO[4]};

  assign GPIO[0] = logic;
  assign GPIO[1] = final == 10 || final == 11;
  assign GPIO[2] = reading;
  wire [3:0] out = script >> 4 * (11 - final);
  assign GPIO[4:7] = reading ? 4'bz : {out[0], out[1], out[2], out[3]};
  assign LEDR = bit;
endmodule
