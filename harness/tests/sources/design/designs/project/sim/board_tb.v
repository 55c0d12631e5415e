// An outdated test bench, which does not compile.
`include "gone.vh"
module board_tb;
  board_top dut (.no_such_port(1));
endmodule
