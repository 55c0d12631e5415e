// Streams characters through lcd_ctrl into the drop-in module, to benchmark Icarus against `make
// sim`.
`timescale 1ns / 1ns
`default_nettype none

module stream #(
    parameter CHARACTERS = 1
);
  reg clk = 1'b0;
  always #42 clk = !clk;

  wire ready, e, rs, rw, oe;
  wire [7:0] db_o;
  wire [3:0] db = oe ? db_o[7:4] : 4'bz;

  lcd_ctrl #(.CLK_HZ(12000000)) controller (
      .clk(clk), .rst(1'b0), .resync(1'b0),
      .cmd_valid(1'b1), .cmd_ready(ready), .cmd_rs(1'b1), .cmd_read(1'b0), .cmd_data("x"),
      .rsp_valid(), .rsp_data(), .error(),
      .lcd_e(e), .lcd_rs(rs), .lcd_rw(rw), .lcd_db_o(db_o), .lcd_db_oe(oe), .lcd_db_i({db, 4'hf})
  );
  lcdsim_lcm #(.SIZE("20x4"), .BUS_WIDTH(4)) lcd (.e(e), .rs(rs), .rw(rw), .db(db));

  initial begin
    repeat (CHARACTERS + 1) @(posedge ready);
    lcd.finish;
  end
endmodule

`default_nettype wire
