module writer (
    input            clk,  // 10 MHz
    input            reset,
    input      [1:0] fault,
    output reg       e,
    output reg [8:0] word
);
  localparam WAITING = 0, RAISING = 1, HIGH = 2, DONE = 3;
  reg [8:0] script[0:5];
  initial $readmemh("script.hex", script);

  reg [1:0] state;
  reg [2:0] index;
  reg [19:0] count;
  always @(posedge clk)
    if (reset) begin
      state <= WAITING;
      index <= 0;
      count <= 410000;
    end else begin
      count <= count - 1;
      e <= 0;  // FALL
      case (state)
        WAITING:
        if (count == 0) begin
          word  <= script[index];
          state <= RAISING;
        end
        RAISING: begin
          e <= 1;
          count <= 4;
          state <= HIGH;
        end
        HIGH:
        if (count == 0 || fault == 1 && word[8]) begin
          if (fault == 2 && index == 0) word <= 0;  // FIRST
          if (fault == 2 && index > 3) word[7:0] <= 0;  // LATER
          count <= 22000;
          index <= index + 1;
          state <= index == 5 ? DONE : WAITING;
        end else e <= 1;
        default: ;
      endcase
    end
endmodule
