// A bench with the drop-in module: lcd_ctrl polls the busy flag on a 4-bit bus and writes a line.
`timescale 1ns / 1ps

module bench;
  localparam LENGTH = 14;
  localparam [8*LENGTH-1:0] TEXT = "Hello, drop-in";

  reg clk = 0;
  initial forever #500 clk = !clk;

  wire e, rs, rw, db_oe, ready;
  wire [3:0] db_out;
  wire [13:0] unused;
  wire [3:0] db = db_oe ? db_out : 4'bz;

  integer sent;
  initial sent = 0;
  wire more = sent < LENGTH;
  always @(posedge clk) if (more && ready) sent <= sent + 1;

  lcd_ctrl #(.CLK_HZ(1000000), .POLL_BUSY(1)) ctrl (
      .clk(clk), .rst(1'b0), .resync(1'b0),
      .cmd_valid(more), .cmd_ready(ready), .cmd_rs(1'b1), .cmd_read(1'b0),
      .cmd_data(more ? TEXT[8*(LENGTH-sent)-1-:8] : 8'h00),
      .rsp_valid(unused[13]), .rsp_data(unused[12:5]), .error(unused[4]),
      .lcd_e(e), .lcd_rs(rs), .lcd_rw(rw),
      .lcd_db_o({db_out, unused[3:0]}), .lcd_db_oe(db_oe), .lcd_db_i({db, 4'hF}));

  lcdsim_lcm #(.MODULE("NPC1602WRP-FWA-I"), .BUS_WIDTH(4)) lcd (.e(e), .rs(rs), .rw(rw), .db(db));

  initial begin
    repeat (60000) @(posedge clk);
    if (lcd.row(0) != "Hello, drop-in  ") $fatal(1, "row 0 is '%0s'", lcd.row(0));
    if (lcd.count("warning") != 0) $fatal(1, "there were warnings");
    lcd.finish;
  end
endmodule
