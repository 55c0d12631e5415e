// Exposes lcd_ctrl as a 32-bit AXI4-Lite subordinate. See docs/frontends.md.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_axil #(
    // Documented in lcd_ctrl
    parameter CLK_HZ    = 12000000,
    parameter BUS_WIDTH = 4,
    parameter IC        = "ANY",
    parameter POLL_BUSY = 0,
    parameter OSC_KHZ   = -1,
    parameter MARGIN_NS = 20,
    parameter LINES     = 2
) (
    input  wire        aclk,
    input  wire        aresetn,
    // Write channels
    input  wire        s_axi_awvalid,
    output wire        s_axi_awready,
    input  wire [ 4:0] s_axi_awaddr,
    input  wire        s_axi_wvalid,
    output wire        s_axi_wready,
    input  wire [31:0] s_axi_wdata,
    input  wire [ 3:0] s_axi_wstrb,
    output reg         s_axi_bvalid,
    input  wire        s_axi_bready,
    output wire [ 1:0] s_axi_bresp,
    // Read channels
    input  wire        s_axi_arvalid,
    output wire        s_axi_arready,
    input  wire [ 4:0] s_axi_araddr,
    output reg         s_axi_rvalid,
    input  wire        s_axi_rready,
    output reg  [31:0] s_axi_rdata,
    output wire [ 1:0] s_axi_rresp,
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
  localparam [1:0] OKAY = 2'b00;

  // The manager holds the address and data until the handshake, so a write is performed first and
  // acknowledged in the next clock. That needs no buffer and no combinational input-to-output path.
  reg         write_done;
  wire        wr_valid = s_axi_awvalid && s_axi_wvalid && !write_done && !s_axi_bvalid;
  wire        wr_ready;
  wire [31:0] rd_data;
  wire        unused_offsets = &{s_axi_awaddr[1:0], s_axi_araddr[1:0]};
  initial {write_done, s_axi_bvalid, s_axi_rvalid, s_axi_rdata} = 0;

  assign s_axi_awready = write_done;
  assign s_axi_wready  = write_done;
  assign s_axi_bresp   = OKAY;
  assign s_axi_arready = !s_axi_rvalid;
  assign s_axi_rresp   = OKAY;

  always @(posedge aclk) begin
    write_done   <= wr_valid && wr_ready;
    s_axi_bvalid <= write_done || (s_axi_bvalid && !s_axi_bready);
    s_axi_rvalid <= s_axi_rvalid ? !s_axi_rready : s_axi_arvalid;
    if (!s_axi_rvalid) s_axi_rdata <= rd_data;
    if (!aresetn) {write_done, s_axi_bvalid, s_axi_rvalid} <= 0;
  end

  lcd_regs #(
      .CLK_HZ(CLK_HZ), .BUS_WIDTH(BUS_WIDTH), .IC(IC), .POLL_BUSY(POLL_BUSY),
      .OSC_KHZ(OSC_KHZ), .MARGIN_NS(MARGIN_NS),
      .LINES(LINES)
  ) regs (
      .clk(aclk), .rst(!aresetn),
      .wr_valid(wr_valid), .wr_ready(wr_ready),
      .wr_addr(s_axi_awaddr[4:2]), .wr_strobes(s_axi_wstrb), .wr_data(s_axi_wdata),
      .rd_addr(s_axi_araddr[4:2]), .rd_data(rd_data), .irq(irq),
      .lcd_e(lcd_e), .lcd_rs(lcd_rs), .lcd_rw(lcd_rw),
      .lcd_db_o(lcd_db_o), .lcd_db_oe(lcd_db_oe), .lcd_db_i(lcd_db_i)
  );

endmodule

`default_nettype wire
