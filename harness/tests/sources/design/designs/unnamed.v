// Instantiates the project's RTL. The port has the module's name, which identifies no pin.
module unnamed (
    input        CLOCK_12,
    input        nreset,
    output [6:0] unnamed
);
  lcd_printf #(.CLK_HZ(12000000), .FORMAT("The answer: %2u")) panel (
      .clk(CLOCK_12), .rst(!nreset), .args(32'd42),
      .lcd_e(unnamed[5]), .lcd_rs(unnamed[6]), .lcd_rw(unnamed[4]), .lcd_db_o(db));
  wire [7:0] db;
  assign unnamed[3:0] = db[7:4];
endmodule
