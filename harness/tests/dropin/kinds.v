// The other kinds of module: one with an I²C backpack and the Cyrillic ROM, and a 40x4. +case=NAME
// selects the scenario.
`timescale 1ns / 1ns

module kinds;
  reg scl_low = 0, sda_low = 0, pushes = 0;
  wire scl = scl_low ? 1'b0 : 1'bz;
  wire sda = sda_low ? 1'b0 : pushes ? 1'b1 : 1'bz;
  lcdsim_backpack #(.ADDRESS('h3F), .ROM("cyrillic"), .BOOT("50ms"), .EXPECT(" Да\nx")) lcd (
      .scl(scl), .sda(sda));

  reg [1:0] e = 0;
  reg rs = 0;
  reg [7:0] out = 0;
  wire [7:0] db = out;
  lcdsim_lcm #(.SIZE("40x4"), .ENABLES(2), .BOOT("50ms"), .HOST_VOLTS(3.3)) big (
      .e(e), .rs(rs), .rw(1'b0), .db(db));

  reg [6:0] address = 7'h3F;
  reg [8:0] sampled;
  integer i;

  // Clocks nine bits, and stores the sampled byte and acknowledge in `sampled`.
  task exchange_bits(input [8:0] bits);
    for (i = 8; i >= 0; i = i - 1) begin
      #2500 sda_low = !bits[i];
      #2500 scl_low = 0;
      #5000 sampled[i] = sda;
      scl_low = 1;
    end
  endtask

  task transfer_byte(input reads, input [7:0] value);
    reg [7:0] answer;
    begin
      #5000 sda_low = 1;
      #5000 scl_low = 1;
      exchange_bits({address, reads, 1'b1});
      if (sampled[0] === 1'b0) exchange_bits({value, 1'b1});
      answer = sampled[8:1];
      #2500 sda_low = 1;
      #2500 scl_low = 0;
      #5000 sda_low = 0;
      if (reads) $display("read=%h", answer);
    end
  endtask

  task write_nibble(input [3:0] control, input [3:0] value);
    begin
      transfer_byte(0, {value, control});
      transfer_byte(0, {value, control | 4'h4});
      if (control[1]) transfer_byte(1, 8'hFF);
      transfer_byte(0, {value, control});
    end
  endtask

  task write_i2c_byte(input [3:0] control, input [7:0] value);
    begin
      write_nibble(control, value[7:4]);
      write_nibble(control, value[3:0]);
    end
  endtask

  task write_parallel_byte(input [1:0] enables, input select, input [7:0] value);
    begin
      {rs, out} = {select, value};
      #1000 e = enables;
      #1000 e = 0;
      #100000;
    end
  endtask

  reg [8*16-1:0] name;
  initial begin
    if (!$value$plusargs("case=%s", name)) name = "i2c";
    if (name == "40x4" || name == "glitch") begin
      write_parallel_byte(3, 0, 8'h38);
      write_parallel_byte(3, 0, 8'h0C);
      write_parallel_byte(1, 1, "1");
      write_parallel_byte(2, 1, "3");
      if (name == "glitch") begin
        e = 1;
        #0 e = 0;
        #100000;
      end
      $display("rows=%c%c input-level=%0d e-glitch=%0d", big.code(0, 0), big.code(2, 0),
               big.count("input-level") > 0, big.count("e-glitch"));
    end
    // This runs in every case, because an instance with EXPECT must pass.
    if (name == "wrong-address") address = 7'h27;
    pushes = name == "push-pull";
    repeat (3) begin
      write_nibble(8, 3);
      #4200000;
    end
    write_nibble(8, 2);
    write_i2c_byte(8, 8'h28);
    write_i2c_byte(8, 8'h0C);
    write_i2c_byte(9, " ");
    write_i2c_byte(9, 8'hE0);
    write_i2c_byte(9, "a");
    write_i2c_byte(8, 8'hC0);
    if (name != "unexpected") write_i2c_byte(9, "x");
    write_i2c_byte(10, 8'hFF);
    $display("row=[%0s] code=%h errors=%0d", lcd.row(0), lcd.code(0, 1), lcd.count("error"));
    if (name == "40x4" || name == "glitch") big.finish;
    else lcd.finish;
  end
endmodule
