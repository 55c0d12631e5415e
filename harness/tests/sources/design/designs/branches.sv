// Drives a one-clock pulse on E from the generate branch that WAY selects, and RS via an interface.
interface select_if;
  logic rs;
  modport host(output rs);
endinterface

module selector (input clk, select_if.host bus);
  always_ff @(posedge clk) bus.rs <= 1'b0;
endmodule

module early (input [3:0] count, output e);
  assign e = count == 4;
endmodule

module late #(parameter FAST = 0) (input [3:0] count, output e);
  if (FAST == 0) assign e = count == 5;
  else if (FAST == 1) begin : one
    early inner (count, e);
  end else assign e = count == 6;  // built
endmodule

module branches #(parameter WAY = 3) (input clk, output lcd_e, lcd_rs, output [7:0] lcd_db);
  logic [3:0] count = 0;
  always_ff @(posedge clk) if (count < 15) count <= count + 1;
  select_if bus ();
  selector select (clk, bus);
  assign {lcd_rs, lcd_db} = {bus.rs, 8'h38};

  generate
    case (WAY)
      0, 1: assign lcd_e = count == 3;
      default: early other (count, lcd_e);
      2, 3: late #(WAY) chosen (count, lcd_e);
    endcase
  endgenerate
endmodule
