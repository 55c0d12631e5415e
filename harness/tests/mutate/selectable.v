// Replaces lcd_ctrl with a netlist that contains every mutant; the environment variable MUTANT
// selects one. The parameters are already elaborated into the netlist.
module lcd_ctrl #(
    parameter CLK_HZ = 0, BUS_WIDTH = 0, IC = "", POLL_BUSY = 0, LINES = 0, OSC_KHZ = 0, MARGIN_NS = 0
) (
    input  wire       clk, rst, resync, cmd_valid, cmd_rs, cmd_read,
    input  wire [7:0] cmd_data, lcd_db_i,
    output wire       cmd_ready, rsp_valid, error, lcd_e, lcd_rs, lcd_rw, lcd_db_oe,
    output wire [7:0] rsp_data, lcd_db_o
);
  reg [7:0] mutant = $c8("std::atoi(std::getenv(\"MUTANT\"))");
  mutants netlist (.*);
endmodule
