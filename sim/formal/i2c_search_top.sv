// Wraps i2c_top for random simulation. The inputs are weighted so that initialization completes:
// resets are rare and most bytes are acknowledged. The proofs do not use this module.
`default_nettype none

module i2c_search_top (
    input wire        clk,
    input wire [17:0] rst_random,
    input wire [ 5:0] nack_random,
    input wire        cmd_valid,
    input wire        cmd_rs,
    input wire [ 7:0] cmd_data,
    input wire        backlight,
    input wire        stretches
);

  i2c_top top (.free_rst(&rst_random), .resync(1'b0), .pulls_sda(!(&nack_random)), .*);

endmodule

`default_nettype wire
