// Shows "Hello" on the 4-bit bus, once the three faults that docs/tutorial.md finds are fixed.
`default_nettype none
module greeter (
    input  wire       clk,  // 12 MHz
    output reg        lcd_e,
    output reg        lcd_rs,
    output reg  [7:4] lcd_db
);
  localparam [19:0] US = 12, MS = 12000;
  localparam [1:0] SET_UP = 0, RAISE_E = 1, DROP_E = 2, DONE = 3;
  localparam [4:0] LAST = 21, CLEAR_SENT = 9;
  // The reset by instruction, Function Set, Display Control, Clear and Entry Mode; then the text.
  localparam [87:0] NIBBLES = {16'h3332, 8'h28, 8'h08, 8'h01, 8'h06, "Hello"};

  reg [ 1:0] state = SET_UP;
  reg [ 4:0] step = 0;
  reg [19:0] delay = 50 * MS;
  initial lcd_e = 0;

  always @(posedge clk)
    if (delay != 0) delay <= delay - 1;
    else
      case (state)
        SET_UP: begin
          lcd_rs <= step >= 12;
          lcd_db <= NIBBLES[4*(LAST-step)+:4];
          delay  <= US;
          state  <= RAISE_E;
        end
        RAISE_E: begin
          lcd_e <= 1;
          delay <= 0;
          state <= DROP_E;
        end
        DROP_E: begin
          lcd_e <= 0;
          delay <= step == 0 ? 5 * MS : step == CLEAR_SENT ? 1 * MS : 200 * US;
          step  <= step + 1;
          state <= step == LAST ? DONE : SET_UP;
        end
        default: ;
      endcase
endmodule
`default_nettype wire
