// Wraps lcd_ctrl and injects a fault at its ports, to test that `make sim` detects it. The test
// renames the real module to good_ctrl and defines FAULT in fault.vh.
`default_nettype none

module lcd_ctrl #(
    parameter CLK_HZ = 12000000, BUS_WIDTH = 4, IC = "ANY", POLL_BUSY = 0,
    parameter LINES = 2, OSC_KHZ = -1, MARGIN_NS = 20
) (
    input wire clk, rst, resync, cmd_valid, cmd_rs, cmd_read,
    input wire [7:0] cmd_data, lcd_db_i,
    output wire cmd_ready, rsp_valid, error, lcd_e, lcd_rs, lcd_rw, lcd_db_oe,
    output wire [7:0] rsp_data, lcd_db_o
);

  `include "fault.vh"

  wire e, ready, oe;
  wire [7:0] db, response;
  reg previous_e;
  initial previous_e = 1'b0;
  always @(posedge clk) previous_e <= e;
  always @(posedge clk) if (cmd_valid && cmd_data == "$") $finish;  // applies to every FAULT

  wire drop_command = FAULT == "lost-command" && cmd_data == "w";
  assign lcd_e = FAULT == "short-strobe" ? e && !previous_e : e;
  assign lcd_db_o = FAULT == "stuck-bit" ? db & 8'hbf : FAULT == "no-hold" && !e ? 8'h00 : db;
  assign lcd_db_oe = oe || FAULT == "always-driving";
  assign cmd_ready = ready && FAULT != "hang";
  assign rsp_data = FAULT == "wrong-response" ? ~response : response;

  good_ctrl #(
      .CLK_HZ(CLK_HZ), .BUS_WIDTH(BUS_WIDTH), .IC(IC), .POLL_BUSY(POLL_BUSY),
      .LINES(LINES), .OSC_KHZ(OSC_KHZ), .MARGIN_NS(MARGIN_NS)
  ) good (
      .clk(clk), .rst(rst), .resync(resync),
      .cmd_valid(cmd_valid && !drop_command), .cmd_ready(ready),
      .cmd_rs(cmd_rs), .cmd_read(cmd_read), .cmd_data(cmd_data),
      .rsp_valid(rsp_valid), .rsp_data(response), .error(error),
      .lcd_e(e), .lcd_rs(lcd_rs), .lcd_rw(lcd_rw),
      .lcd_db_o(db), .lcd_db_oe(oe), .lcd_db_i(lcd_db_i)
  );

endmodule

`default_nettype wire
