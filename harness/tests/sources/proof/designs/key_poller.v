// Writes a character while `key` is high, and polls the busy flag before each write.
module key_poller #(
    parameter WRITE_DELAY = 20,  // clocks from a poll that shows ready to the write
    parameter RELEASE_AT  = 0,   // the clock of a read on which DB is released
    parameter SAMPLE_AT   = 7    // the clock of a read on which the flag is sampled
) (
    input  wire       clk_10mhz,
    input  wire       key,
    output reg        lcd_e = 0,
    output reg        lcd_rs = 0,
    output reg        lcd_rw = 0,
    inout  wire [7:0] lcd_db
);
  localparam POWER_UP = 0, WRITE = 1, READ = 2, DELAY = 3;
  reg [ 1:0] state = POWER_UP;
  reg [18:0] count = 0;
  reg [ 7:0] data = 8'h38;
  reg drives = 1, busy = 1;
  assign lcd_db = drives ? data : 8'bz;

  always @(posedge clk_10mhz) begin
    count <= count + 1;
    if (state == WRITE || state == READ) begin
      if (count == 0) {lcd_rs, lcd_rw} <= state == READ ? 2'b01 : {data == "K", 1'b0};
      if (count == (state == READ ? RELEASE_AT : 1)) drives <= state == WRITE;
      if (count == 2) lcd_e <= 1;
      if (count == SAMPLE_AT) busy <= lcd_db[7];
      if (count == 8) lcd_e <= 0;
    end
    case (state)
      POWER_UP: if (count == 450_000) {state, count} <= {WRITE[1:0], 19'd0};
      WRITE: if (count == 14) {state, count} <= {READ[1:0], 19'd0};
      READ: if (count == 14) {state, count} <= {busy ? READ[1:0] : DELAY[1:0], 19'd0};
      DELAY:
      if (count == WRITE_DELAY) begin
        {state, count} <= {WRITE[1:0], 19'd0};
        data <= key ? "K" : 8'h0C;
      end
    endcase
  end
endmodule
