// Tests lcd_ctrl against the model in a four-state simulator. Each input is x whenever the core
// must ignore it, and no valid output may be x or z.
`timescale 1ns / 1ps
`default_nettype none

module fourstate #(
    parameter CLK_HZ    = 1000000,
    parameter BUS_WIDTH = 4,
    parameter POLL_BUSY = 0,
    parameter RESET     = 1  // 0 relies on the initial values
);
  reg clk = 1'b0;
  reg rst = RESET != 0;
  reg resync = 1'b0;
  reg valid = 1'b0;
  reg [9:0] command = 10'bx;  // RS, R/W and the byte
  wire ready, rsp_valid, error, e, rs, rw, oe;
  wire [7:0] rsp_data;
  /* verilator lint_off UNUSEDSIGNAL */
  wire [7:0] db_o;  // bits 3:0 are unused on the 4-bit bus
  /* verilator lint_on UNUSEDSIGNAL */
  wire [BUS_WIDTH-1:0] db = oe ? db_o[7-:BUS_WIDTH] : {BUS_WIDTH{1'bz}};
  wire [BUS_WIDTH+3:0] padded_db = {db, 4'bxxxx};

  lcd_ctrl #(
      .CLK_HZ   (CLK_HZ),
      .BUS_WIDTH(BUS_WIDTH),
      .POLL_BUSY(POLL_BUSY)
  ) core (
      .clk(clk), .rst(rst), .resync(resync),
      .cmd_valid(valid), .cmd_ready(ready),
      .cmd_rs(command[9]), .cmd_read(command[8]), .cmd_data(command[7:0]),
      .rsp_valid(rsp_valid), .rsp_data(rsp_data), .error(error),
      .lcd_e(e), .lcd_rs(rs), .lcd_rw(rw),
      .lcd_db_o(db_o), .lcd_db_oe(oe), .lcd_db_i(padded_db[BUS_WIDTH+3-:8])
  );

  lcdsim_lcm #(.BUS_WIDTH(BUS_WIDTH), .FOSC_KHZ(190), .STRICT(1)) lcd (.e(e), .rs(rs), .rw(rw), .db(db));

  initial forever #(5.0e8 / CLK_HZ) clk = !clk;

  always @(posedge clk) begin
    if (!rst && ^{ready, rsp_valid, error, e, e & rs, e & rw, e & oe} === 1'bx)
      $fatal(1, "an output is x or z");
    if (error === 1'b1) $fatal(1, "error is high");
    if ($time > 200e6) $fatal(1, "timeout: the test did not finish within 200 ms");
  end

  task send_command(input [9:0] transfer);
    begin
      {valid, command} = {1'b1, transfer};
      @(posedge clk);
      while (!ready) @(posedge clk);
      @(negedge clk);
      {valid, command} = {1'b0, 10'bx};
    end
  endtask

  task expect_read(input from_ram, input [7:0] expected);
    begin
      send_command({from_ram, 1'b1, 8'bx});
      while (!rsp_valid) @(negedge clk);
      if (rsp_data !== expected) $fatal(1, "rsp_data is %b, expected %b", rsp_data, expected);
    end
  endtask

  initial begin
    @(posedge clk);
    @(negedge clk) rst = 1'b0;
    while (!ready) @(negedge clk);
    send_command({2'b10, "O"});
    expect_read(1'b0, 8'h01);
    resync = 1'b1;
    @(negedge clk) resync = 1'b0;
    send_command({2'b10, "K"});
    send_command({2'b00, 8'h02});
    expect_read(1'b1, "O");
    expect_read(1'b1, "K");
    send_command({2'b10, "!"});
    while (!ready) @(negedge clk);
    if ({lcd.code(0, 0), lcd.code(0, 1), lcd.code(0, 2)} !== "OK!") $fatal(1, "row 1 is not OK!");
    lcd.finish;
  end
endmodule

`default_nettype wire
