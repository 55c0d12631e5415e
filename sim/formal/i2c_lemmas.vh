// Invariants that relate lcd_i2c_writer's registers to i2c_top's timers, as lemmas.vh does for
// lcd_ctrl. Only Yosys reads this file.

`include "lcd_i2c_waits.vh"

(* hierconn *) wire [TIMER_BITS-1:0] \core.writer.timer ;
(* hierconn *) wire [2:0] \core.writer.state , \core.writer.sda_samples ;
(* hierconn *) wire [1:0] \core.writer.scl_samples ;

wire [31:0] phase_time = \core.writer.timer ;
wire [2:0] state = \core.writer.state , sda_samples = \core.writer.sda_samples ;
wire [1:0] scl_samples = \core.writer.scl_samples ;
wire bus_is_free = state == 0, in_setup = state == 5;
wire [31:0] into_low = phase_time + (in_setup ? HALF_LOW : 0);
localparam [31:0] MIN_HIGH_TIME = HIGH_TIME < FREE_TIME ? HIGH_TIME : FREE_TIME;

always @*
  if (checking) begin
    lemma_states : assert (
        scl_oe == state[2] && !(&state[1:0]) && state < 6 && !(bus_is_free && sda_oe));
    lemma_timer : assert (phase_time < (scl_oe ? HALF_LOW : bus_is_free ? FREE_TIME : HIGH_TIME));
    lemma_timers : assert (since_sda_change >= phase_time && since_bus_low != 0);
    lemma_sampled : assert (scl_samples[0] == previous_scl);
    if (scl_oe)
      lemma_low : assert (since_pull >= into_low && since_rise >= MIN_HIGH_TIME + into_low &&
                          (into_low == 0 || !previous_scl));
    // A reset may directly follow an SCL pull-down, which then propagates through the synchronizer.
    if (!scl_oe)
      lemma_high : assert (scl_samples == 2'b11 ? since_rise > phase_time :
                           scl_samples == 2'b10 ? bus_is_free && phase_time == 0 : phase_time <=
                               bus_is_free);
    if (previous_scl && sda_samples[0]) lemma_released : assert (!pulled_sda && since_bus_low >= 2);
    if (&{scl_samples, sda_samples[1:0]}) lemma_idle : assert (since_bus_low >= 3);
    if (bus_is_free && &{scl_samples, sda_samples[2:1]})
      lemma_free : assert (sda_samples[0] ? since_bus_low >= phase_time + 3 : phase_time == 0);
  end
