// Each input selects one fault, so that a single build covers all of them.
module faults #(
    parameter CLK_HZ = 1000000
) (
    input        clk,
    input        unlock,
    input        ungate,
    input        start,
    input        glitch,
    input        hang,
    input        flood,
    output       lcd_e,
    output       lcd_rs,
    output [7:0] lcd_db
);
  reg half = 0;
  always @(posedge clk) if (ungate) half <= !half;
  wire held_n = unlock;

  reg [15:0] delay;
  reg strobe;
  always @(posedge half or negedge held_n)
    if (!held_n) {delay, strobe} <= 0;
    else if (start && delay != 16'hFFFF) begin
      delay  <= delay + 1;
      strobe <= delay == 25000;
    end

  // This flag clears itself, which gives a zero-width pulse.
  reg spike = 0;
  always @(posedge half or posedge spike)
    if (spike) spike <= 0;
    else spike <= glitch && delay == 26000;

  assign lcd_e = strobe || spike;
  assign {lcd_rs, lcd_db} = 9'h038;

  always @(posedge clk) begin
    while (hang) $display("round again");
    if (flood) $display("yet another clock");
  end
endmodule
