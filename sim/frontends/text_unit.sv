// Test unit for lcd_text. Glyphs 0 and 7 have initial patterns, to test the bit order of GLYPHS.
module text_unit #(
    parameter int COLUMNS = 16, ROWS = 2, SPLIT = 0, BUS_WIDTH = 4, POLL_BUSY = 0, HEAL_MS = 0,
    parameter TEXT = ""
) (`UNIT_PORTS);

  localparam int CLK_HZ = 1000000;
  wire [11:0] pins;
  wire [ 7:0] data;
  wire busy, error;

  lcd_text #(
      .CLK_HZ(CLK_HZ), .BUS_WIDTH(BUS_WIDTH), .POLL_BUSY(POLL_BUSY),
      .COLUMNS(COLUMNS), .ROWS(ROWS), .SPLIT(SPLIT), .HEAL_MS(HEAL_MS), .TEXT(TEXT),
      .GLYPHS({64'h1112131415161718, 384'd0, 64'h0102030405060708})
  ) dut (
      .clk, .rst(in.rst[0]), .resync(in.resync[0]), .busy, .error,
      .wr_en(in.write_valid[0]), .wr_addr(in.write_address[7:0]), .wr_data(in.data[7:0]),
      .rd_addr(in.read_address[7:0]), .rd_data(data), `LCD_PINS
  );

  assign parameters = '{
      clk_hz: 32'(CLK_HZ), bus_width: 32'(BUS_WIDTH), poll_busy: 32'(POLL_BUSY),
      columns: 32'(COLUMNS), rows: 32'(ROWS), split: 32'(SPLIT), heal_ms: 32'(HEAL_MS),
      text: 2048'(TEXT), default: 0};
  assign out = '{
      pins: 32'(pins), busy: 32'(busy), error: 32'(error), data: 32'(data),
      default: 0};

endmodule
