// Top level of the lcd_i2c proofs: the UM10204 limits and the lemmas that make them inductive. The
// inputs are unconstrained. Other devices may stretch SCL indefinitely and change SDA whenever SCL
// is low. See docs/formal.md.
`default_nettype none

module i2c_top #(
    parameter CLK_HZ = 12000000,
    parameter SCL_HZ = 100000
) (
    input wire       clk,
    input wire       free_rst,
    input wire       resync,
    input wire       cmd_valid,
    input wire       cmd_rs,
    input wire [7:0] cmd_data,
    input wire       backlight,
    input wire       stretches,
    input wire       pulls_sda
);

  // The base case with unknown register values initializes this to 0, which forces one clock of
  // reset.
  reg checking;
  initial checking = 1'b1;
  always @(posedge clk) checking <= 1'b1;
  wire rst = free_rst || !checking;

  // Values in the previous clock. Power-up counts as a reset.
  reg was_reset, previous_scl, previous_scl_oe, previous_sda_oe, pulled_sda;
  initial {was_reset, previous_scl, previous_scl_oe, previous_sda_oe, pulled_sda} = 5'b10000;

  wire scl_oe, sda_oe, cmd_ready, error;
  wire pulling_sda = previous_scl ? pulled_sda : pulls_sda;
  wire scl = !scl_oe && (previous_scl || !stretches);
  wire sda = !sda_oe && !pulling_sda;
  always @(posedge clk)
    {was_reset, previous_scl, previous_scl_oe, previous_sda_oe, pulled_sda} <=
        {rst, scl, scl_oe, sda_oe, pulling_sda};

  lcd_i2c #(.CLK_HZ(CLK_HZ), .SCL_HZ(SCL_HZ)) core (.scl_i(scl), .sda_i(sda), .*);

  // Returns the minimum number of clocks that lasts `standard` or `fast` ns, according to the bus
  // mode. The fall time is at most 300 ns, and the rise time 1000 or 300 ns.
  /* verilator lint_off WIDTH */
  function [31:0] get_limit(input [63:0] standard, fast);
    get_limit = ((SCL_HZ <= 100000 ? standard : fast) * CLK_HZ + 999999999) / 1000000000;
  endfunction
  localparam [31:0] MIN_PERIOD = (CLK_HZ + SCL_HZ - 1) / SCL_HZ;
  /* verilator lint_on WIDTH */

  wire pulls_scl = scl_oe && !previous_scl_oe;
  wire releases_scl = !scl_oe && previous_scl_oe;
  wire changes_sda = sda_oe != previous_sda_oe;
  wire starts = changes_sda && sda_oe && !scl_oe;
  wire stops = changes_sda && !sda_oe && !scl_oe;

  wire [31:0] since_pull, since_sda_change, since_rise, since_bus_low;
  /* verilator lint_off PINCONNECTEMPTY */
  clocks_since pull (.clk, .trigger(pulls_scl), .now(since_pull), .last());
  clocks_since sda_change (.clk, .trigger(changes_sda && !was_reset), .now(since_sda_change),
      .last());
  clocks_since rise (.clk, .trigger(scl && !previous_scl), .now(), .last(since_rise));
  clocks_since bus_low (.clk, .trigger(!scl || !sda), .now(), .last(since_bus_low));
  /* verilator lint_on PINCONNECTEMPTY */

  // The clock in which rst releases both lines is exempt. A line may rise at the very end of a
  // clock, so that clock is not counted.
  always @* begin
    if (checking && !was_reset) begin
      if (releases_scl) scl_low : assert (since_pull >= get_limit(4700 + 300, 1300 + 300));
      if (pulls_scl) scl_high : assert (previous_scl && since_rise > get_limit(4000, 600));
      if (releases_scl) scl_period : assert (since_rise >= MIN_PERIOD);
      if (pulls_scl) start_hold : assert (since_sda_change >= get_limit(4000 + 300, 600 + 300));
      if (releases_scl) sda_setup : assert (since_sda_change >= get_limit(250 + 1000, 100 + 300));
      if (changes_sda && scl_oe) sda_hold : assert (since_pull >= get_limit(300, 300));
      if (stops) stop_setup : assert (previous_scl && since_rise > get_limit(4000, 600));
      // This limit also covers the setup time of a repeated START.
      if (starts) bus_free : assert (since_bus_low > get_limit(4700, 1300) + 1);

      command_is_accepted : cover (cmd_valid && cmd_ready);
      clock_is_stretched : cover (!scl_oe && !previous_scl_oe && !scl);
      start_follows_stop : cover (starts && since_pull < 3 * MIN_PERIOD);
      error_is_raised : cover (error);
    end
  end

`ifdef LEMMAS
  `include "i2c_lemmas.vh"
`endif

endmodule

`default_nettype wire
