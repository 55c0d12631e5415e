// Simulates the demo with four-state logic on the drop-in module, and prints the screen after each
// step.
`timescale 1ns / 1ns
`default_nettype none

module demo_bench #(
    parameter SIZE = "16x2",
    parameter ROWS = 2
);

  localparam BIT_NS = 8681;

  reg clk = 1'b0, button = 1'b0, rx = 1'b1;
  wire alive, garbled, e, rs;
  wire [3:0] db;

  always #500 clk = !clk;

  lcd_demo #(.CLK_HZ(1000000)) demo (
      .clk(clk), .button(button), .uart_rx(rx), .alive(alive), .garbled(garbled),
      .lcd_e(e), .lcd_rs(rs), .lcd_db(db)
  );

  lcdsim_lcm #(.SIZE(SIZE), .BUS_WIDTH(4), .FOSC_KHZ(190), .STRICT(1)) lcd (
      .e(e), .rs(rs), .rw(1'b0), .db(db)
  );

  integer row;
  task print_screen_after(input integer ms);
    begin
      #(ms * 1000000) $write("|");
      for (row = 0; row < ROWS; row = row + 1) $write("%0s|", lcd.row(row));
      $display(" alive %b garbled %b", alive, garbled);
    end
  endtask

  // Sets the demo's counter to `count`, and runs until just after its next increment.
  task increment_counter_from(input [15:0] count);
    begin
      @(negedge clk) demo.count = count;
      demo.prescaler = 99990;
      print_screen_after(2);
    end
  endtask

  integer bit_index;
  task send_frame(input [9:0] frame);
    for (bit_index = 0; bit_index < 11; bit_index = bit_index + 1) #BIT_NS rx = bit_index > 9 || frame[bit_index];
  endtask

  initial begin
    print_screen_after(65);
    if ($test$plusargs("all")) begin
      increment_counter_from(16'h0004);
      increment_counter_from(16'h0009);
      increment_counter_from(16'h0199);
      increment_counter_from(16'h0909);
      increment_counter_from(16'h3999);
      increment_counter_from(16'h9999);
      send_frame({1'b1, "A", 1'b0});
      send_frame({1'b0, "B", 1'b0});
      increment_counter_from(16'h0000);
      button = 1'b1;
      #5000 button = 1'b0;
      print_screen_after(65);
    end
    lcd.finish;
  end

endmodule

`default_nettype wire
