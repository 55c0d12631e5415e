// Register file shared by lcd_wishbone and lcd_axil. lcd_regs.h and docs/frontends.md have the map.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_regs #(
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
    // Write port; a write is accepted on a clock edge with wr_valid and wr_ready both high
    input  wire        wr_valid,
    output wire        wr_ready,
    input  wire [ 4:2] wr_addr,
    input  wire [ 3:0] wr_strobes,
    input  wire [31:0] wr_data,
    // Read port; combinational, with no side effects
    input  wire [ 4:2] rd_addr,
    output reg  [31:0] rd_data,
    output reg         irq,
    // LCD bus
    output wire        lcd_e,
    output wire        lcd_rs,
    output wire        lcd_rw,
    output wire [ 7:0] lcd_db_o,
    output wire        lcd_db_oe,
    input  wire [ 7:0] lcd_db_i
);
  /* verilator lint_on TIMESCALEMOD */
  localparam [4:2] STATUS = 0, CONTROL = 1, INSTRUCTION = 2, DATA = 3, READ = 4, IRQ_ENABLE = 5;

  // An overridden parameter takes the width of its value.
  /* verilator lint_off WIDTH */
  localparam [0:0] IS_8BIT = BUS_WIDTH == 8, TWO_LINES = LINES == 2;
  /* verilator lint_on WIDTH */

  wire       cmd_ready;
  wire       rsp_valid;
  wire [7:0] rsp_data;
  wire       error;
  reg  [7:0] read_result;
  reg  [1:0] irq_enable;
  initial {irq, read_result, irq_enable} = 0;

  // All registers are in byte lane 0.
  wire unused_lanes = &{wr_strobes[3:1], wr_data[31:8]};
  wire write_enable = wr_valid && wr_strobes[0];

  wire is_command = wr_addr == INSTRUCTION || wr_addr == DATA || wr_addr == READ;
  wire is_resync = wr_addr == CONTROL && wr_data[0];
  wire is_restart = wr_addr == CONTROL && wr_data[1];

  // A restart waits for cmd_ready, as a command does, so that it cannot truncate a strobe.
  assign wr_ready = cmd_ready || !wr_strobes[0] || !(is_command || is_restart);

  always @(posedge clk) begin
    if (write_enable && wr_addr == IRQ_ENABLE) irq_enable <= wr_data[1:0];
    if (rsp_valid) read_result <= rsp_data;
    irq <= |(irq_enable & {error, cmd_ready});
    if (rst) {read_result, irq_enable, irq} <= 0;
  end

  always @* begin
    case (rd_addr)
      STATUS:     rd_data = {28'd0, TWO_LINES, IS_8BIT, error, cmd_ready};
      READ:       rd_data = {24'd0, read_result};
      IRQ_ENABLE: rd_data = {30'd0, irq_enable};
      default:    rd_data = 0;
    endcase
  end

  lcd_ctrl #(
      .CLK_HZ(CLK_HZ), .BUS_WIDTH(BUS_WIDTH), .IC(IC), .POLL_BUSY(POLL_BUSY),
      .OSC_KHZ(OSC_KHZ), .MARGIN_NS(MARGIN_NS),
      .LINES(LINES)
  ) ctrl (
      .clk(clk), .rst(rst || (write_enable && is_restart && cmd_ready)),
      .resync(write_enable && is_resync && !is_restart),
      .cmd_valid(write_enable && is_command), .cmd_ready(cmd_ready),
      .cmd_rs(wr_addr == READ ? wr_data[0] : wr_addr == DATA), .cmd_read(wr_addr == READ),
      .cmd_data(wr_data[7:0]),
      .rsp_valid(rsp_valid), .rsp_data(rsp_data), .error(error),
      .lcd_e(lcd_e), .lcd_rs(lcd_rs), .lcd_rw(lcd_rw),
      .lcd_db_o(lcd_db_o), .lcd_db_oe(lcd_db_oe), .lcd_db_i(lcd_db_i)
  );

endmodule

`default_nettype wire
