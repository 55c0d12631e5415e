// A three-stage processor whose program writes a row again and again, with delay loops that compute
// a checksum in memory, so that no clock can be skipped.
module soft_cpu (
    input  wire       clk,
    output reg        lcd_e,
    output reg        lcd_rs,
    output reg  [7:0] lcd_db
);
  localparam [3:0] SET = 0, ADD = 1, XOR = 2, SHIFT = 3, LOAD = 4, STORE = 5, OUT = 6, BRANCH = 7;
  localparam [3:0] CALL = 8, RETURN = 9, ADD_CONSTANT = 10;
  localparam [1:0] FETCH = 0, DECODE = 1, EXECUTE = 2;

  // An instruction is {operation, destination, source, constant}.
  reg [31:0] rom[0:63], ram[0:255], registers[0:7];
  initial begin
    rom[0] = {SET, 3'd1, 3'd0, 22'd150000};
    rom[1] = {CALL, 6'd0, 22'd22};
    rom[2] = {SET, 3'd2, 3'd0, 22'h038};
    rom[3] = {CALL, 6'd0, 22'd16};
    rom[4] = {SET, 3'd2, 3'd0, 22'h00C};
    rom[5] = {CALL, 6'd0, 22'd16};
    rom[6] = {SET, 3'd2, 3'd0, 22'h080};
    rom[7] = {CALL, 6'd0, 22'd16};
    rom[8] = {SET, 3'd2, 3'd0, 14'd1, "H"};
    rom[9] = {CALL, 6'd0, 22'd16};
    rom[10] = {SET, 3'd2, 3'd0, 14'd1, "i"};
    rom[11] = {CALL, 6'd0, 22'd16};
    rom[12] = {BRANCH, 3'd0, 3'd2, 22'd6};
    // Writes register 2, and waits.
    rom[16] = {OUT, 3'd0, 3'd2, 22'h000};
    rom[17] = {OUT, 3'd0, 3'd2, 22'h200};
    rom[18] = {SET, 3'd1, 3'd0, 22'd200};
    rom[19] = {OUT, 3'd0, 3'd2, 22'h200};
    rom[20] = {OUT, 3'd0, 3'd2, 22'h200};
    rom[21] = {OUT, 3'd0, 3'd2, 22'h000};
    // Loops as often as register 1 says.
    rom[22] = {LOAD, 3'd3, 3'd1, 22'd0};
    rom[23] = {ADD, 3'd4, 3'd3, 22'd7};
    rom[24] = {XOR, 3'd4, 3'd1, 22'd0};
    rom[25] = {STORE, 3'd4, 3'd1, 22'd1};
    rom[26] = {ADD_CONSTANT, 3'd1, 3'd1, -22'd1};
    rom[27] = {BRANCH, 3'd0, 3'd1, 22'd22};
    rom[28] = {RETURN, 28'd0};
  end

  reg [1:0] stage = FETCH;
  reg [5:0] pc = 0, return_pc = 0;
  reg [31:0] instruction, a, b;
  wire [ 2:0] destination = instruction[27:25];
  wire [31:0] constant = {{10{instruction[21]}}, instruction[21:0]};
  wire [31:0] sum = b + constant;

  always @(posedge clk)
    case (stage)
      FETCH: {stage, pc, instruction} <= {DECODE, pc + 6'd1, rom[pc]};
      DECODE: {stage, a, b} <= {EXECUTE, registers[destination], registers[instruction[24:22]]};
      default: begin
        stage <= FETCH;
        case (instruction[31:28])
          SET: registers[destination] <= constant;
          ADD: registers[destination] <= a + sum;
          XOR: registers[destination] <= a ^ b;
          SHIFT: registers[destination] <= a << b[4:0];
          ADD_CONSTANT: registers[destination] <= sum;
          LOAD: registers[destination] <= ram[sum[7:0]];
          STORE: ram[sum[7:0]] <= a;
          OUT: {lcd_e, lcd_rs, lcd_db} <= sum[9:0];
          BRANCH: if (b != 0) pc <= constant[5:0];
          CALL: {return_pc, pc} <= {pc, constant[5:0]};
          RETURN: pc <= return_pc;
          default: ;
        endcase
      end
    endcase
endmodule
