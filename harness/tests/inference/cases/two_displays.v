// Two displays on one bus, beside a clock output and a counter. The second starts after the first,
// and only if SECOND is 1. With BURST, lcd_e_lower pulses while the bus is idle.
module two_displays #(
    parameter SECOND = 1,
    parameter BURST  = 0
) (
    input clk,
    output lcd_e,
    output lcd_rs,
    output [7:0] lcd_db,
    output aux,
    output lcd_e_lower,
    output clk_out,
    output [7:0] led
);
  reg [16:0] cycle = 0;
  reg [8:0] word;
  wire [5:0] step = cycle[16:11];
  wire strobe = cycle[10:0] == 64;
  always @(posedge clk) if (step != 48) cycle <= cycle + 1'b1;
  always @*
    case (step[2:0])
      0: word = 9'h038;
      1: word = 9'h00c;
      2: word = 9'h001;
      3: word = 9'h006;
      4: word = step[3] ? 9'h14f : 9'h154;
      5: word = step[3] ? 9'h16e : 9'h177;
      6: word = step[3] ? 9'h165 : 9'h16f;
      default: word = 9'h121;
    endcase
  assign {lcd_rs, lcd_db} = word;
  assign lcd_e = strobe && step[5:3] == 3;
  assign aux = SECOND != 0 && strobe && step[5:3] == 4;
  assign lcd_e_lower = BURST != 0 && step == 1 && cycle[0];
  assign clk_out = clk;
  assign led = cycle[9:2];
endmodule
