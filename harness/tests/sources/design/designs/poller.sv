// An 8-bit host that polls BF on an inout bus, and changes its pins on the falling clock edge. It
// reads its first character back and prints it. FAULT is an input, to be tied.
`include "greeting.svh"

module poller #(
    parameter int CYCLES_PER_PHASE = 2
) (
    input  logic         clk,
    input  logic         arst,
    input  logic [  1:0] fault,
    input  logic [199:0] wide,
    input  logic [  3:0] table_in[2],
    input  real          gain,
    input  logic         \odd.name ,
    input  logic         delete,
    inout  wire          sda,
    output logic [ 99:0] debug,
    output logic         LCD_EN,
    output logic         LCD_RS,
    output logic         LCD_RW,
    inout  wire  [  7:0] LCD_DATA
);
  localparam KEEPS_DRIVING = 1, DRIVES_TOO_SOON = 2;
  localparam logic [31:0] TEXT = `GREETING;
  typedef enum logic [2:0] {WAIT, SETUP, HIGH, HOLD, DONE} state_t;

  state_t state;
  int count, index;
  logic polling, busy;
  logic [9:0] command;
  always_comb
    case (index)
      0: command = 10'h038;
      1: command = 10'h001;
      2: command = 10'h00C;
      7: command = 10'h080;
      8: command = 10'h300;
      default: command = {2'b10, TEXT[8*(6-index)+:8]};
    endcase

  assign {LCD_RS, LCD_RW} = polling ? 2'b01 : command[9:8];
  assign LCD_EN = state == HIGH;
  wire drives = !LCD_RW || fault == KEEPS_DRIVING || (fault == DRIVES_TOO_SOON && state == HOLD);
  assign LCD_DATA = drives ? (LCD_RW ? 8'h00 : command[7:0]) : 'z;
  assign debug = wide[99:0];
  pullup (LCD_DATA[7]);

  always_ff @(negedge clk, posedge arst)
    if (arst) begin
      {state, index, polling} <= 0;
      count <= 41000;
    end else if (count > 0) count <= count - 1;
    else begin
      count <= CYCLES_PER_PHASE - 1;
      case (state)
        WAIT: state <= SETUP;
        SETUP: state <= HIGH;
        HIGH: begin
          state <= HOLD;
          busy  <= LCD_DATA[7];
          if (LCD_RW && LCD_RS) $display("read back: %c", LCD_DATA);
        end
        HOLD: begin
          state   <= index == 8 && !polling ? DONE : WAIT;
          polling <= !polling || busy;
          if (!polling) {index, count} <= {index + 32'd1, 32'd80};
        end
        default: ;
      endcase
    end
endmodule
