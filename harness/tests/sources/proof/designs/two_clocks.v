// Writes a digit that a host loads on its own clock. PATH selects how the value reaches the pins.
module two_clocks #(
    parameter PATH = 0
) (
    input  wire       clk_50mhz,
    input  wire       clk_37mhz,
    input  wire       load,
    input  wire [2:0] value,
    output reg        lcd_e = 0,
    output wire       lcd_rs,
    output wire [7:0] lcd_db
);
  localparam SAMPLED = 0, DIRECT = 1, MEMORY = 2, LATCH = 3, ADDRESS = 4, COMMAND = 5, RESET = 6;

  reg [2:0] digit = 0, sampled = 0, latched = 0;
  reg [2:0] memory[0:1];
  initial {memory[0], memory[1]} = 0;
  always @(posedge clk_37mhz) begin
    if (load) digit <= value;
    if (load) memory[value[0]] <= value;
  end

  reg [21:0] count = 0;
  reg has_started = 0;
  always_latch if (count >= 20) latched = digit;
  wire [2:0] shown = PATH == DIRECT ? digit : PATH == MEMORY ? memory[sampled[0]] :
                     PATH == LATCH ? latched : sampled;
  assign lcd_rs = PATH == ADDRESS ? digit[0] : PATH != COMMAND;
  assign lcd_db = {PATH == COMMAND ? 5'b00000 : 5'b00110, shown} | {PATH == ADDRESS, 7'd0};

  always @(posedge clk_50mhz) begin
    if (count == 0) sampled <= digit;
    count <= count + 1;
    if (count == (has_started ? 3000 : 2_100_000)) {has_started, count} <= {1'b1, 22'd0};
  end

  wire stop = PATH == RESET && &digit;
  always @(posedge clk_50mhz or posedge stop)
    if (stop) lcd_e <= 0;
    else lcd_e <= has_started && count >= 10 && count < 40;
endmodule
