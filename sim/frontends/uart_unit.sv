// Test unit for lcd_uart_rx. Its output stream is r_valid, r_ready and data.
module uart_unit #(
    parameter int CLK_HZ = 1000000, BAUD = 115200
) (`UNIT_PORTS);

  wire [7:0] data;
  wire valid, overrun, frame_error;

  lcd_uart_rx #(.CLK_HZ(CLK_HZ), .BAUD(BAUD)) dut (
      .clk, .rst(in.rst[0]), .rx(in.rx[0]),
      .out_valid(valid), .out_ready(in.r_ready[0]), .out_data(data), .overrun, .frame_error
  );

  assign parameters = '{
      clk_hz: 32'(CLK_HZ), baud: 32'(BAUD), columns: 16, rows: 2,
      default: 0};
  assign out = '{
      r_valid: 32'(valid), data: 32'(data), overrun: 32'(overrun),
      frame_error: 32'(frame_error), default: 0};

endmodule
