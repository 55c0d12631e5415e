// Asserts the bus timing limits and DB ownership, using only the LCD pins.
`default_nettype none

module bus_properties #(
    parameter CLK_HZ    = 12000000,
    parameter BUS_WIDTH = 4,
    parameter IC        = "ANY",
    parameter MARGIN_NS = 20
) (
    input wire       clk,
    input wire       checking,
    input wire       rst,
    input wire       lcd_e,
    input wire       lcd_rs,
    input wire       lcd_rw,
    input wire [7:0] lcd_db_o,
    input wire       lcd_db_oe
);

  `include "limits.vh"

  localparam E_CYCLE = add_skew(E_CYCLE_NS, 1);
  localparam E_WIDTH = add_skew(E_WIDTH_NS, 1);
  localparam E_WIDTH_READ = add_skew(E_WIDTH_READ_NS, 1);
  localparam E_LOW = add_skew(E_LOW_NS, 1);
  localparam ADDR_SETUP = add_skew(ADDR_SETUP_NS, 1);
  localparam ADDR_SETUP_4BIT = add_skew(ADDR_SETUP_4BIT_NS, 1);
  localparam ADDR_HOLD = add_skew(ADDR_HOLD_NS, 1);
  localparam DATA_SETUP = add_skew(DATA_SETUP_NS, 1);
  localparam DATA_HOLD = add_skew(DATA_HOLD_NS, 1);
  localparam READ_DELAY = add_skew(READ_DELAY_NS, 2);
  localparam READ_HOLD = add_skew(READ_HOLD_NS, 1);
  localparam SKEW = add_skew(0, 1);

  wire [8:0] db_drive = lcd_db_oe ? {1'b1, lcd_db_o} : 9'd0;

  reg       was_reset;
  reg       previous_e;
  reg [1:0] previous_addr;
  reg [8:0] previous_db_drive;
  reg       strobe_was_read;
  initial {was_reset, previous_e, previous_addr, strobe_was_read} = 0;
  initial previous_db_drive = 9'h100;
  always @(posedge clk) begin
    {was_reset, previous_e, previous_addr, previous_db_drive} <=
        {rst, lcd_e, lcd_rs, lcd_rw, db_drive};
    if (lcd_e) strobe_was_read <= lcd_rw;
  end

  wire is_4bit_bus = BUS_WIDTH == 4;
  wire e_rises = lcd_e && !previous_e;
  wire e_falls = previous_e && !lcd_e;
  wire addr_changes = {lcd_rs, lcd_rw} != previous_addr;
  wire db_changes = db_drive != previous_db_drive;

  wire [31:0] since_rise, since_last_rise, since_fall, since_addr, since_db;
  /* verilator lint_off PINCONNECTEMPTY */
  clocks_since rise (.clk, .trigger(e_rises), .now(since_rise), .last(since_last_rise));
  clocks_since fall (.clk, .trigger(e_falls), .now(since_fall), .last());
  clocks_since addr (.clk, .trigger(addr_changes), .now(since_addr), .last());
  clocks_since db (.clk, .trigger(db_changes), .now(since_db), .last());
  /* verilator lint_on PINCONNECTEMPTY */

  // A strobe that rst truncates is exempt from e_width and read_delay only.
  wire write_completes = e_falls && !was_reset && !strobe_was_read;
  wire read_completes = e_falls && !was_reset && strobe_was_read;
  wire addr_changes_in_strobe = addr_changes && lcd_e && previous_e;
  wire latched_addr_changes = addr_changes && !lcd_e;
  // All eight lines and their enable are checked, whatever the bus width.
  wire latches_high_nibble = e_falls && !strobe_was_read;
  wire latches_low_nibble = latches_high_nibble;
  wire latched_data_changes = db_changes && !lcd_e && !strobe_was_read;
  wire [31:0] since_high_nibble = lcd_db_oe ? since_db : 0;
  wire [31:0] since_low_nibble = since_high_nibble;
  wire is_reading = lcd_e && lcd_rw;
  wire [31:0] since_read = !lcd_e && strobe_was_read ? since_fall : READ_HOLD;
  // Skew may keep DB driven for a while after the enable has fallen.
  wire drives_read_lines = lcd_db_oe || (e_rises && lcd_rw && since_db < SKEW);

  function logic_and(input a, b);
    logic_and = a && b;
  endfunction
  function logic_or(input a, b);
    logic_or = a || b;
  endfunction
  function logic_mux(input select, if_true, if_false);
    logic_mux = select ? if_true : if_false;
  endfunction
  function is_below(input [31:0] timer, limit);
    is_below = timer < limit;
  endfunction

  reg breaks_e_cycle, breaks_e_width, breaks_e_low, breaks_addr_setup, breaks_addr_hold;
  reg breaks_data_setup, breaks_data_hold, breaks_contention;
  always @* begin
    `include "bus_rules.vh"
  end

  always @* begin
    if (checking) begin
      e_cycle : assert (!breaks_e_cycle);
      e_width : assert (!breaks_e_width);
      e_low : assert (!breaks_e_low);
      addr_setup : assert (!breaks_addr_setup);
      addr_hold : assert (!breaks_addr_hold);
      data_setup : assert (!breaks_data_setup);
      data_hold : assert (!breaks_data_hold);
      contention : assert (!breaks_contention);
      if (read_completes) read_delay : assert (since_rise >= READ_DELAY);
      if (lcd_db_oe && strobe_was_read) turnaround : assert (since_fall >= E_CYCLE);

      write_follows_read : cover (e_rises && !lcd_rw && strobe_was_read);
      reset_truncates_read :
          cover (e_falls && was_reset && strobe_was_read && since_rise < E_WIDTH);
      reset_truncates_write :
          cover (e_falls && was_reset && !strobe_was_read && since_rise < E_WIDTH);
    end
  end

endmodule

`default_nettype wire
