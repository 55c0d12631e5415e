// Test unit for lcd_i2c, alone or with a front end. `db` holds the SCL and SDA levels and `pins`
// the lines pulled low, at their lcd_pins bit positions. Without a front end, RS is bit 8 of
// `data`.
module i2c_unit #(
    parameter string FRONT = "",
    parameter int CLK_HZ = 1000000, SCL_HZ = 100000, ADDRESS = 'h27, ROWS = 2, SPLIT = 0
) (`UNIT_PORTS);

  localparam int COLUMNS = 16, HEAL_MS = FRONT == "printf" ? 100 : FRONT == "panel" ? 140 : 0;
  wire rst = in.rst[0], backlight = in.backlight[0], scl_i = in.db[13], sda_i = in.db[14];
  wire scl_oe, sda_oe, error, ready, busy;

`define BUS .CLK_HZ(CLK_HZ), .SCL_HZ(SCL_HZ), .ADDRESS(ADDRESS)
`define SCREEN `BUS, .COLUMNS(COLUMNS), .ROWS(ROWS), .SPLIT(SPLIT), .HEAL_MS(HEAL_MS)

  if (FRONT == "text") begin : text
    wire [7:0] unused_data;
    assign ready = 1'b1;
    lcd_text_i2c #(`SCREEN, .TEXT("The")) dut (
        .resync(in.resync[0]), .wr_en(in.write_valid[0]), .wr_addr(in.write_address[7:0]),
        .wr_data(in.data[7:0]), .rd_addr(8'd0), .rd_data(unused_data), .*);
  end else if (FRONT == "term") begin : term
    lcd_term_i2c #(`SCREEN) dut (
        .resync(in.resync[0]), .in_valid(in.write_valid[0]), .in_ready(ready),
        .in_data(in.data[7:0]), .*);
  end else if (FRONT == "printf") begin : printf
    assign {ready, busy} = 0;
    lcd_printf_i2c #(`SCREEN, .FORMAT("The answer: %d"), .ARG_BITS(8)) dut (
        .args(in.args[0][7:0]), .*);
  end else if (FRONT == "panel") begin : panel
    assign {ready, busy} = 0;
    lcd_panel_i2c #(`SCREEN, .FORMAT("%4B\014The %{answer}: %d"), .ARGS(3), .ARG_BITS(8)) dut (
        .args({in.args[0][7:0], 16'd0}), .page(8'd1), .cursor_field(8'd2), .cursor_mode(2'd1), .*);
  end else begin : alone
    assign busy = !ready;
    lcd_i2c #(`BUS, .LINES(ROWS)) dut (
        .resync(in.resync[0]), .cmd_valid(in.write_valid[0]), .cmd_ready(ready),
        .cmd_rs(in.data[8]), .cmd_data(in.data[7:0]), .*);
  end

  assign parameters = '{
      clk_hz: 32'(CLK_HZ), scl_hz: 32'(SCL_HZ), address: 32'(ADDRESS), columns: 32'(COLUMNS),
      rows: 32'(ROWS), split: 32'(SPLIT), heal_ms: 32'(HEAL_MS), default: 0};
  assign out = '{
      pins: 32'({sda_oe, scl_oe, 13'd0}), busy: 32'(busy), error: 32'(error),
      write_ready: 32'(ready), default: 0};

endmodule
