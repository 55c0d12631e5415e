// Top level of the lcd_ctrl proofs: the core with unconstrained inputs, its properties, and the
// lemmas that make them inductive. There are no assumptions. See docs/formal.md.
`default_nettype none

module formal_top #(
    parameter CLK_HZ    = 12000000,
    parameter BUS_WIDTH = 4,
    parameter IC        = "ANY",
    parameter POLL_BUSY = 0,
    parameter LINES     = 2,
    parameter OSC_KHZ   = -1,
    parameter MARGIN_NS = 20
) (
    input  wire       clk,
    input  wire       free_rst,
    input  wire       resync,
    input  wire       cmd_valid,
    input  wire       cmd_rs,
    input  wire       cmd_read,
    input  wire [7:0] cmd_data,
    input  wire [7:0] lcd_db_i,
    output wire       lcd_e
);

  // The base case with unknown register values initializes this to 0, which forces one clock of
  // reset.
  reg checking;
  initial checking = 1'b1;
  always @(posedge clk) checking <= 1'b1;
  wire rst = free_rst || !checking;

  wire cmd_ready, rsp_valid, error, core_e, lcd_rs, lcd_rw, lcd_db_oe;
  wire [7:0] rsp_data, lcd_db_o;
  assign lcd_e = core_e && checking;

  lcd_ctrl #(
      .CLK_HZ(CLK_HZ), .BUS_WIDTH(BUS_WIDTH), .IC(IC), .POLL_BUSY(POLL_BUSY), .LINES(LINES),
      .OSC_KHZ(OSC_KHZ), .MARGIN_NS(MARGIN_NS)
  ) core (.lcd_e(core_e), .*);

  bus_properties #(
      .CLK_HZ(CLK_HZ), .BUS_WIDTH(BUS_WIDTH), .IC(IC), .MARGIN_NS(MARGIN_NS)
  ) bus (.*);

  transfer_properties #(
      .CLK_HZ(CLK_HZ), .BUS_WIDTH(BUS_WIDTH), .IC(IC), .POLL_BUSY(POLL_BUSY), .LINES(LINES),
      .OSC_KHZ(OSC_KHZ), .MARGIN_NS(MARGIN_NS)
  ) monitor (.*);

`ifdef LEMMAS
  `include "lemmas.vh"
`endif

endmodule

`default_nettype wire
