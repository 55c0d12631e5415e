// Prints the words of rom.mif as Intel's memories read them, and the values of a modulo-5 counter.
module memories (input clk_1mhz, output lcd_e, lcd_rs, output [7:0] lcd_db);
  wire [3:0] address;
  wire [2:0] count;
  wire [11:0] rom_word, copied_word, ram_word;
  wire carry;
  lpm_counter #(.LPM_WIDTH(4)) addresses (.clock(clk_1mhz), .q(address));
  lpm_counter #(.lpm_width(3), .lpm_modulus(5), .lpm_direction("DOWN"), .lpm_svalue("3")) counter (
      .clock(clk_1mhz), .sset(address == 6), .q(count), .cout(carry));
  altsyncram rom (.clock0(clk_1mhz), .address_a(address), .q_a(rom_word), .eccstatus());
  defparam rom.operation_mode = "ROM", rom.width_a = 12, rom.widthad_a = 4, rom.init_file = "rom.mif";
  altsyncram #(.operation_mode("DUAL_PORT"), .width_a(12), .widthad_a(4), .width_b(12), .widthad_b(4),
               .address_reg_b("CLOCK0"), .outdata_reg_b("CLOCK0")) copy (
      .clock0(clk_1mhz), .wren_a(1'b1), .address_a(address), .data_a(rom_word), .address_b(address - 4'd1), .q_b(copied_word));
  lpm_ram_dq #(.lpm_width(12), .lpm_widthad(4), .lpm_file("rom.mif"), .lpm_outdata("UNREGISTERED")) ram (
      .inclock(clk_1mhz), .we(address == 2), .data(12'h777), .address(address), .q(ram_word));
  always @(negedge clk_1mhz) $display("%0d: %h %h %h %0d %b", address, rom_word, copied_word, ram_word, count, carry);
  assign {lcd_e, lcd_rs, lcd_db} = 0;
endmodule
