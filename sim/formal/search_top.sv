// Wraps formal_top for random simulation. With uniform inputs a reset would always interrupt the
// power-on delay, so the inputs are weighted. The proofs do not use this module.
`default_nettype none

module search_top (
    input wire        clk,
    input wire [15:0] stuck_mode_random,
    input wire [16:0] reset_mode_random,
    input wire [ 6:0] rst_random,
    input wire [13:0] resync_random,
    input wire [ 2:0] clear_random,
    input wire        cmd_valid,
    input wire        cmd_rs,
    input wire        cmd_read,
    input wire [ 7:0] data,
    input wire [ 7:0] db
);

  // Two fault modes, each lasting about one initialization: DB7 stuck high, and resets during
  // strobes.
  reg db7_stuck, resets_enabled;
  initial {db7_stuck, resets_enabled} = 0;
  always @(posedge clk) begin
    if (&stuck_mode_random) db7_stuck <= !db7_stuck;
    if (&reset_mode_random) resets_enabled <= !resets_enabled;
  end

  wire       lcd_e;
  wire       free_rst = resets_enabled && lcd_e && &rst_random;
  wire       resync = &resync_random;
  wire [7:0] cmd_data = &clear_random ? data & 8'h03 : data;
  wire [7:0] lcd_db_i = db | {db7_stuck, 7'd0};

  formal_top top (.*);

endmodule

`default_nettype wire
