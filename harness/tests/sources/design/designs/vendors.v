// Counts the edges of each primitive model's output during 100 cycles of the 12 MHz reference,
// after lock. Writes one character to each IC of a 40x4 module.
module vendors (
    input            clk_12mhz,
    input            button,
    output           lcd_e,
    output           lcd_e2,
    output           lcd_rs,
    output     [7:0] lcd_db
);
  wire clk = clk_12mhz;
  wire [9:0] made;
  wire [5:0] intel;
  wire pressed, from_outside;
  SB_HFOSC #(.CLKHF_DIV("0b01")) hf (.CLKHFPU(1'b1), .CLKHFEN(1'b1), .CLKHF(made[0]));
  SB_PLL40_CORE #(.DIVF(63), .DIVQ(4), .FILTER_RANGE(1)) ice (
      .REFERENCECLK(clk), .RESETB(1'b1), .BYPASS(1'b0), .PLLOUTCORE(made[1]));
  EHXPLLL #(.CLKI_DIV(2), .CLKFB_DIV(5), .CLKOP_DIV(20), .CLKOS_DIV(100)) ecp5 (
      .CLKI(clk), .CLKFB(), .CLKOS(made[2]));
  OSCH #(.NOM_FREQ("13.30")) machxo (.STDBY(1'b0), .OSC(made[3]), .SEDSTDBY());
  DCM #(.CLKFX_MULTIPLY(3), .CLKFX_DIVIDE(4)) dcm (.CLKIN(clk), .RST(1'b0), .CLKFX(made[4]));
  altpll cyclone (.inclk({1'b0, clk}), .clk(intel), .scanclk(1'b0));
  defparam cyclone.lpm_type = "altpll", cyclone.clk1_multiply_by = 3, cyclone.clk1_divide_by = 2,
           cyclone.port_fbin = "PORT_UNUSED";
  assign made[5] = intel[1];
  altera_pll #(.reference_clock_frequency("12.0 MHz"), .output_clock_frequency0("3.000000 MHz"))
      arria (.refclk(clk), .rst(1'b0), .outclk(made[6]));
  rPLL #(.FCLKIN("12"), .IDIV_SEL(2), .FBDIV_SEL(6)) gowin (.CLKIN(clk), .CLKOUT(made[7]));
  OSC #(.FREQ_DIV(14), .DEVICE("GW1N-4")) osc (.OSCOUT(made[8]));
  assign made[9] = from_outside;
  secret_pll #(.SECRET(1)) secret (.in(clk), .out(from_outside), .locked(ready));
  SB_IO #(.PIN_TYPE(6'b000001), .PULLUP(1)) pad (.PACKAGE_PIN(button), .D_IN_0(pressed));

  reg [14:0] t = 0;
  always @(posedge clk) if (ready && pressed && !(&t)) t <= t + 1;
  wire [9:0] odd;
  for (genvar i = 0; i < 10; i = i + 1) begin : count
    reg [9:0] edges = 0;
    always @(posedge made[i]) if (t >= 100 && t < 200) edges <= edges + 1;
    always @(posedge clk) if (t == 300) $display("clock %0d: %0d", i, edges);
    assign odd[i] = edges == 0;
  end

  wire [3:0] step = t[14:11];
  wire strobe = odd == 0 && t[10:4] == 1;
  assign lcd_e = strobe && step >= 1 && step <= 3;
  assign lcd_e2 = strobe && step >= 1 && step <= 4 && step != 3;
  assign {lcd_rs, lcd_db} = step == 1 ? 9'h038 : step == 2 ? 9'h00C : step == 3 ? {1'b1, "U"} : {1'b1, "L"};
endmodule
