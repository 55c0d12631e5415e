// lcd_ctrl configuration for the area benchmark. Every port is a pin, except that cmd_read and
// resync are tied low unless READS or RESYNC is set.
`default_nettype none

module tied_ctrl #(
    parameter CLK_HZ    = 100000000,
    parameter BUS_WIDTH = 4,
    parameter POLL_BUSY = 0,
    parameter READS     = 0,
    parameter RESYNC    = 0
) (
    input  wire       clk,
    input  wire       rst,
    input  wire       resync,
    input  wire       cmd_valid,
    output wire       cmd_ready,
    input  wire       cmd_rs,
    input  wire       cmd_read,
    input  wire [7:0] cmd_data,
    output wire       rsp_valid,
    output wire [7:0] rsp_data,
    output wire       error,
    output wire       lcd_e,
    output wire       lcd_rs,
    output wire       lcd_rw,
    output wire [7:0] lcd_db_o,
    output wire       lcd_db_oe,
    input  wire [7:0] lcd_db_i
);

  lcd_ctrl #(
      .CLK_HZ(CLK_HZ), .BUS_WIDTH(BUS_WIDTH), .POLL_BUSY(POLL_BUSY)
  ) core (
      .clk(clk), .rst(rst), .resync(RESYNC != 0 && resync),
      .cmd_valid(cmd_valid), .cmd_ready(cmd_ready), .cmd_rs(cmd_rs),
      .cmd_read(READS != 0 && cmd_read), .cmd_data(cmd_data),
      .rsp_valid(rsp_valid), .rsp_data(rsp_data), .error(error),
      .lcd_e(lcd_e), .lcd_rs(lcd_rs), .lcd_rw(lcd_rw),
      .lcd_db_o(lcd_db_o), .lcd_db_oe(lcd_db_oe), .lcd_db_i(lcd_db_i)
  );

endmodule

`default_nettype wire
