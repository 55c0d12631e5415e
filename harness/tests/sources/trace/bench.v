// lcd_ctrl writing "Hi", with other signals round it, for dumps from real simulators.
`timescale 1ns / 1ps
module bench;
  reg clk = 0;
  reg en = 1;
  reg [7:0] data = "H";
  real level = 0.5;
  wire ready, lcd_e, lcd_rs, lcd_rw, lcd_db_oe;
  wire [7:0] lcd_db_o;
  wire [7:0] lcd_db = lcd_db_oe ? lcd_db_o : 8'hzz;

  lcd_ctrl #(.CLK_HZ(1000000)) dut (
      .clk(clk), .rst(1'b0), .resync(1'b0),
      .cmd_valid(en), .cmd_ready(ready), .cmd_rs(1'b1), .cmd_read(1'b0), .cmd_data(data),
      .rsp_valid(), .rsp_data(), .error(),
      .lcd_e(lcd_e), .lcd_rs(lcd_rs), .lcd_rw(lcd_rw),
      .lcd_db_o(lcd_db_o), .lcd_db_oe(lcd_db_oe), .lcd_db_i(lcd_db));

  always #500 clk = !clk;

  always @(posedge clk)
    if (en && ready) begin
      data <= "i";
      en <= data == "H";
    end

  initial begin
    $dumpfile("dump");
    $dumpvars;
    if ($test$plusargs("pause")) begin
      #1000000 $dumpoff;
      #30000000 $dumpon;
    end
    wait (!en);
    #200000 $finish;
  end
endmodule
