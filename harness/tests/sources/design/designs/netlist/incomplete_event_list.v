// The event list lacks "step", so any event-driven simulator leaves DB stale.
module incomplete_event_list #(parameter CLK_HZ = 1000000) (input clk, input unused, output lcd_e, output reg lcd_rs, output reg [7:0] lcd_db);
  reg [16:0] t = 0; wire [4:0] step = t[16:12];
  always @(posedge clk) if (step != 20) t <= t + 1'b1;
  assign lcd_e = step >= 13 && step < 18 && t[11:0] == 64;
  always @(unused) {lcd_rs, lcd_db} = step == 13 ? 9'h038 : step == 14 ? 9'h00c : step == 15 ? 9'h001 : step == 16 ? 9'h148 : 9'h169;
endmodule
