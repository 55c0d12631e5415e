// Exposes lcd_ctrl as a 32-bit Wishbone B4 slave, for classic and pipelined masters. See
// docs/frontends.md.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_wishbone #(
    // Documented in lcd_ctrl
    parameter CLK_HZ    = 12000000,
    parameter BUS_WIDTH = 4,
    parameter IC        = "ANY",
    parameter POLL_BUSY = 0,
    parameter OSC_KHZ   = -1,
    parameter MARGIN_NS = 20,
    parameter LINES     = 2
) (
    input  wire        clk,
    input  wire        rst,
    // Wishbone bus
    input  wire        wb_cyc_i,
    input  wire        wb_stb_i,
    input  wire        wb_we_i,
    input  wire [ 4:2] wb_adr_i,    // bits 4:2 of a byte address
    input  wire [ 3:0] wb_sel_i,
    input  wire [31:0] wb_dat_i,
    output reg  [31:0] wb_dat_o,
    output wire        wb_ack_o,
    output wire        wb_stall_o,  // unconnected for a classic master
    output wire        irq,
    // LCD bus
    output wire        lcd_e,
    output wire        lcd_rs,
    output wire        lcd_rw,
    output wire [ 7:0] lcd_db_o,
    output wire        lcd_db_oe,
    input  wire [ 7:0] lcd_db_i
);
  /* verilator lint_on TIMESCALEMOD */
  reg         ack_pending;
  wire        selected = wb_cyc_i && wb_stb_i;
  wire        request = selected && !ack_pending;
  wire        wr_ready;
  wire [31:0] rd_data;
  initial {ack_pending, wb_dat_o} = 0;

  always @(posedge clk) begin
    ack_pending <= !rst && request && (wr_ready || !wb_we_i);
    wb_dat_o    <= rd_data;
  end

  assign wb_ack_o   = selected && ack_pending;
  // STALL stays high until ACK, so a pipelined master holds its request as a classic master does.
  assign wb_stall_o = request;
  // The master may abort before ACK, so a write takes effect in the clock of its ACK.
  wire write_enable = wb_ack_o && wb_we_i;

  lcd_regs #(
      .CLK_HZ(CLK_HZ), .BUS_WIDTH(BUS_WIDTH), .IC(IC), .POLL_BUSY(POLL_BUSY),
      .OSC_KHZ(OSC_KHZ), .MARGIN_NS(MARGIN_NS),
      .LINES(LINES)
  ) regs (
      .clk(clk), .rst(rst),
      .wr_valid(write_enable), .wr_ready(wr_ready),
      .wr_addr(wb_adr_i), .wr_strobes(wb_sel_i), .wr_data(wb_dat_i),
      .rd_addr(wb_adr_i), .rd_data(rd_data), .irq(irq),
      .lcd_e(lcd_e), .lcd_rs(lcd_rs), .lcd_rw(lcd_rw),
      .lcd_db_o(lcd_db_o), .lcd_db_oe(lcd_db_oe), .lcd_db_i(lcd_db_i)
  );

endmodule

`default_nettype wire
