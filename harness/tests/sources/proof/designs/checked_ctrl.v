// lcd_ctrl with a caller that keeps its one requirement: a Function Set's DL matches BUS_WIDTH.
module checked_ctrl #(
    parameter CLK_HZ    = 12000000,
    parameter BUS_WIDTH = 4,
    parameter POLL_BUSY = 0
) (
    input  wire       clk,
    input  wire       rst,
    input  wire       resync,
    input  wire       cmd_valid,
    input  wire       cmd_rs,
    input  wire       cmd_read,
    input  wire [7:0] cmd_data,
    output wire       lcd_e,
    output wire       lcd_rs,
    output wire       lcd_rw,
    inout  wire [7:0] lcd_db
);
  wire is_function_set = !cmd_rs && cmd_data[7:5] == 1;
  wire [7:0] checked_data = {cmd_data[7:5], is_function_set ? BUS_WIDTH == 8 : cmd_data[4], cmd_data[3:0]};
  wire [7:0] db_out;
  wire [10:0] unused;
  wire db_enable;
  assign lcd_db = db_enable ? db_out : 8'bz;

  lcd_ctrl #(
      .CLK_HZ(CLK_HZ), .BUS_WIDTH(BUS_WIDTH), .POLL_BUSY(POLL_BUSY)
  ) core (
      .clk(clk), .rst(rst), .resync(resync), .cmd_valid(cmd_valid), .cmd_ready(unused[0]), .cmd_rs(cmd_rs),
      .cmd_read(cmd_read), .cmd_data(checked_data),
      .rsp_valid(unused[1]), .rsp_data(unused[9:2]), .error(unused[10]),
      .lcd_e(lcd_e), .lcd_rs(lcd_rs), .lcd_rw(lcd_rw), .lcd_db_o(db_out), .lcd_db_oe(db_enable),
      .lcd_db_i(lcd_db)
  );
endmodule
