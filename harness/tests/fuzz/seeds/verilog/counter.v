`define STEP 2'd1
module counter #(parameter WIDTH = 2) (input clk, reset, inout pad, output reg [WIDTH-1:0] count);
    reg [1:0] memory [0:3];
    assign pad = count[0] ? memory[count] == 2'b1x : 1'bz;
    always @(posedge clk or posedge reset)
        if (reset) count <= 0;
        else case (count)
            2'd3: count <= memory[0] >> pad;
            default: count <= count + `STEP;
        endcase
    always @(negedge clk) memory[count] <= ~count;
endmodule
