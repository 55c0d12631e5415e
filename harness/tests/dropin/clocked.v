// lcd_ctrl polling a drop-in module, with no delay anywhere, for Verilator without --timing.
// With +contention, the host never releases DB.
`timescale 1ns / 1ns

module clocked (
    input wire clk
);
  wire e, rs, rw, oe, ready, answered, error;
  wire [7:0] out, answer;
  wire [3:0] db = oe || contention ? out[7:4] : 4'bz;
  reg contention;
  initial contention = $test$plusargs("contention") != 0;

  // Writes "Ok", resets the address, and reads the first character.
  reg [2:0] sent = 0;
  wire [39:0] script = {2'b11, 8'h00, 2'b00, 8'h80, 2'b10, "k", 2'b10, "O"};
  wire [9:0] command = script[10*sent[1:0]+:10];

  lcd_ctrl #(.CLK_HZ(10000000), .POLL_BUSY(1)) ctrl (
      .clk(clk), .rst(1'b0), .resync(1'b0), .cmd_valid(!sent[2]), .cmd_ready(ready),
      .cmd_rs(command[9]), .cmd_read(command[8]), .cmd_data(command[7:0]), .rsp_valid(answered),
      .rsp_data(answer), .error(error), .lcd_e(e), .lcd_rs(rs), .lcd_rw(rw), .lcd_db_o(out),
      .lcd_db_oe(oe), .lcd_db_i({db, 4'hF}));
  lcdsim_lcm #(.MODULE("NPC2002WRP-BWA-I"), .BUS_WIDTH(4)) lcd (.e(e), .rs(rs), .rw(rw), .db(db));

  always @(posedge clk) begin
    if (ready && !sent[2]) sent <= sent + 1;
    if (answered) begin
      $display("answer=%c row=[%0s]", answer, lcd.row(0));
      lcd.finish;
    end
  end
endmodule
