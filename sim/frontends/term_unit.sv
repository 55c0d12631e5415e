// Test unit for lcd_term. Its input is lcd_uart_rx if use_serial is set, else write_valid and data.
module term_unit #(
    parameter int COLUMNS = 16, ROWS = 2, SPLIT = 0, CLK_HZ = 1000000, ENTER_KEY = 0
) (`UNIT_PORTS);

  localparam int BAUD = 115200;
  wire [11:0] pins;
  wire [ 7:0] received;
  wire busy, error, valid, ready, overrun, frame_error;

  lcd_uart_rx #(.CLK_HZ(CLK_HZ), .BAUD(BAUD)) serial (
      .clk, .rst(in.rst[0]), .rx(in.rx[0]),
      .out_valid(valid), .out_ready(ready), .out_data(received), .overrun, .frame_error
  );

  lcd_term #(
      .CLK_HZ(CLK_HZ), .COLUMNS(COLUMNS), .ROWS(ROWS), .CR_IS_NEWLINE(ENTER_KEY)
  ) dut (
      .clk, .rst(in.rst[0]), .resync(in.resync[0]), .busy, .error,
      .in_valid(in.use_serial[0] ? valid : in.write_valid[0]), .in_ready(ready),
      .in_data(in.use_serial[0] ? received : in.data[7:0]), `LCD_PINS
  );

  // SPLIT describes the glass. lcd_term uses its default value, which must match.
  assign parameters = '{
      clk_hz: 32'(CLK_HZ), bus_width: 4, columns: 32'(COLUMNS), rows: 32'(ROWS),
      split: 32'(SPLIT), baud: 32'(BAUD), enter_key: 32'(ENTER_KEY), default: 0};
  assign out = '{
      pins: 32'(pins), busy: 32'(busy), error: 32'(error), write_ready: 32'(ready),
      overrun: 32'(overrun), frame_error: 32'(frame_error), default: 0};

endmodule
