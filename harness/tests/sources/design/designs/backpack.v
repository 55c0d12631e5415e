// A delay-based I2C master on open-drain lines. It writes a character through a PCF8574, checks
// each acknowledge, and reads the expander back.
`timescale 1us / 1ns
module backpack (
    input [6:0] address,
    inout       scl,
    inout       sda
);
  reg scl_low = 0, sda_low = 0, seen, acknowledged;
  reg [7:0] got;
  assign scl = scl_low ? 1'b0 : 1'bz;
  assign sda = sda_low ? 1'b0 : 1'bz;

  task send_bit(input level);
    begin
      #2 sda_low = !level;
      #4 scl_low = 0;
      #5 seen = sda;
      scl_low = 1;
    end
  endtask

  task transfer_byte(input reading, input [7:0] value);
    reg [17:0] bits;
    integer i;
    begin
      bits = {address, reading, 1'b1, value, 1'b1};
      #6 sda_low = 1;
      #5 scl_low = 1;
      for (i = 17; i >= 0; i = i - 1) begin
        send_bit(bits[i]);
        if (i == 9) acknowledged = !seen;
        if (i > 0) got = {got[6:0], seen};
      end
      #2 sda_low = 1;
      #4 scl_low = 0;
      #5 sda_low = 0;
    end
  endtask

  localparam [43:0] NIBBLES = 44'h3332_28_0C_4B_0;
  integer n;
  initial begin
    repeat (12) #4000;
    for (n = 0; n < 10; n = n + 1) begin
      transfer_byte(0, {NIBBLES[40-4*n+:4], 3'b100, n >= 8});
      transfer_byte(0, {NIBBLES[40-4*n+:4], 3'b110, n >= 8});
      transfer_byte(0, {NIBBLES[40-4*n+:4], 3'b100, n >= 8});
      repeat (2) #2500;
    end
    transfer_byte(1, 8'hFF);
    $display("acknowledged %b, read %h", acknowledged, got);
    $finish;
  end
endmodule
