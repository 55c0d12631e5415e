// Invariants that relate the core's registers to the properties' timers, so that the induction
// depth is 2 instead of millions. They use the core's own constants, but are proved rather than
// assumed: an incorrect lemma can fail a proof but cannot make one pass. Only Yosys reads this
// file.

localparam [8*64-1:0] IC_NAME = IC;
`include "lcd_timing.vh"
`include "lcd_waits.vh"

// Yosys has no hierarchical references; `flatten` connects each of these to the inner wire of that
// name.
(* hierconn *) wire [TIMER_BITS-1:0] \core.timer ;
(* hierconn *) wire [7:0] \core.data ;
(* hierconn *) wire [3:0] \core.step , \monitor.step ;
(* hierconn *) wire \core.expired , \core.in_strobe , \core.in_delay , \core.second_nibble_pending ,
    \core.is_long_instruction , \core.resync_pending , \core.resyncing , \core.poll_pending ,
    \core.read_requested , \core.busy_flag , \core.busy_seen , \bus.strobe_was_read ,
    \monitor.resyncing , \monitor.must_resync , \monitor.may_resync , \monitor.command_pending ,
    \monitor.between_nibbles ,
    \monitor.pollable , \monitor.read_busy , \monitor.read_ready , \monitor.streaming ;
(* hierconn *) wire [31:0] \bus.since_rise , \bus.since_fall , \bus.since_addr , \bus.since_db ,
    \monitor.since_operation , \monitor.execution_time , \monitor.inactive_time ,
    \monitor.since_this_edge , \monitor.since_this_flag ;
(* hierconn *) wire [9:0] \monitor.command ;
(* hierconn *) wire [5:0] \monitor.first_nibble ;
(* hierconn *) wire [2:0] \monitor.operation ;

localparam [31:0] PHASE32 = PHASE;  // narrowed for the 32-bit timers
localparam [7:0] FUNCTION_SET = {3'b001, !IS_4BIT, LINES == 2, 3'b000};

// Decoded core state. `step` is one ahead of the transfer in progress.
wire [3:0] step = core.step;
wire in_delay_phase = core.in_delay;
wire in_setup = core.in_strobe && !lcd_e;
wire in_hold = !core.in_strobe && !in_delay_phase;
wire in_power_on = step == 0 && !core.resyncing;
wire in_resync_delay = step == 0 && core.resyncing;
wire is_single_strobe = step >= 1 && step <= 4;
// E has not yet fallen for the last time
wire sending = core.in_strobe || core.second_nibble_pending;
wire second_nibble = IS_4BIT && !core.second_nibble_pending && !is_single_strobe && step != 0;
wire user_read = POLLED ? core.read_requested : lcd_rw;
wire polling = lcd_rw && !user_read && step != 0;
wire status_read = lcd_rw && !lcd_rs && step != 0;
wire counting_polls = polling && core.poll_pending;
// polls that read BF = 1
wire [31:0] poll_count = counting_polls ? (core.timer >> POLL_DELAY_BITS) + in_delay_phase : 0;
wire [31:0] elapsed =
    counting_polls || (polling && core.busy_seen) ? core.timer[POLL_DELAY_BITS-1:0] : core.timer;
wire idle = core.expired && in_delay_phase && core.timer == 0;

// Lengths of the current phase and delay, and the clocks elapsed in them.
wire flag_unconfirmed =
    !core.busy_seen && (core.is_long_instruction || HOLDOFF_DELAY < SHORT_DELAY);
wire [31:0] delay_length =
    in_power_on ? POWER_ON_DELAY :
    in_resync_delay ? LONG_DELAY :
    step == 1 ? FIRST_RESET_DELAY :
    is_single_strobe ? RESET_STEP_DELAY :
    status_read && !(polling && flag_unconfirmed) ? STATUS_DELAY :
    core.poll_pending ? HOLDOFF_DELAY :
    core.is_long_instruction ? LONG_DELAY : SHORT_DELAY;
wire [31:0] first_setup = user_read ? READ_SETUP : PHASE32;
wire [31:0] length =
    in_delay_phase ? delay_length : in_setup && !second_nibble ? first_setup : PHASE32;
wire [31:0] phase_time = idle ? length : elapsed;
wire [31:0] into_transfer = phase_time +
    (second_nibble ? first_setup + (in_setup ? 2 * PHASE32 : lcd_e ? 3 * PHASE32 : 4 * PHASE32) :
     in_setup ? 0 : lcd_e ? first_setup : first_setup + PHASE32);
wire [31:0] since_last_fall = in_delay_phase ? PHASE32 + phase_time : phase_time;

always @*
  if (checking) begin
    lemma_states : assert (step <= 8 && !(in_delay_phase && sending) && (!lcd_e || core.in_strobe));
    if (!IS_4BIT) lemma_bytes : assert (step != 3 && !core.second_nibble_pending);
    if (step <= 4)
      lemma_single_strobe : assert (!core.second_nibble_pending && !core.poll_pending && !polling);
    if (step == 0) lemma_first_step : assert (!core.in_strobe && (in_delay_phase || in_power_on));
    if (core.resyncing) lemma_resync_steps : assert (step <= 4 || step == 8);
    if (!(in_power_on && in_hold && core.expired))
      lemma_timer : assert (
          core.expired ? idle || phase_time == length - 1 : phase_time < length - 1);
    if (idle) lemma_idle : assert (step == 8 && !core.poll_pending);
  end

// Lemmas on pin timing

localparam [31:0] MAX_EXECUTION_DELAY = max(
    max(max(POWER_ON_DELAY, FIRST_RESET_DELAY), max(RESET_STEP_DELAY, HOLDOFF_DELAY)),
        2 * LONG_DELAY + 1);

always @*
  if (checking) begin
    if (in_power_on && in_delay_phase)
      lemma_powering : assert (bus.since_fall >= phase_time && bus.since_rise >= phase_time);
    if (in_setup)
      lemma_setup : assert (bus.since_addr >= phase_time && bus.since_db + !lcd_rw >= phase_time);
    if (lcd_e)
      lemma_high : assert (bus.since_rise == phase_time && monitor.since_this_edge == phase_time &&
                           bus.since_addr >= PHASE32 + phase_time &&
                               bus.since_db + 1 >= PHASE32 + phase_time);
    if (in_hold && !in_power_on)
      lemma_hold : assert (bus.since_fall == phase_time && bus.since_rise >= PHASE32 + phase_time);
    if ((in_delay_phase && !in_power_on) || in_setup)
      lemma_low : assert (
          bus.since_fall >= PHASE32 + phase_time && bus.since_rise >= 2 * PHASE32 + phase_time);
    if (in_setup) lemma_edge : assert (monitor.since_this_edge >= phase_time);
    if (!core.in_strobe && !in_power_on) lemma_direction : assert (bus.strobe_was_read == lcd_rw);
    if (IS_4BIT && core.in_strobe && !core.second_nibble_pending && (lcd_e || phase_time != 0))
      lemma_shifted : assert (core.data[7:4] == core.data[3:0]);
    lemma_inactivity : assert (monitor.inactive_time <= (
        idle ? 0 :
        in_setup ? PHASE32 + MAX_EXECUTION_DELAY + phase_time :
        in_resync_delay ? PHASE32 + LONG_DELAY + 1 + phase_time :
        in_delay_phase ? PHASE32 + phase_time : phase_time < PHASE32 ? phase_time : PHASE32 - 1));
  end

// Lemmas on the transfer in progress

wire sending_init_step = sending && !polling && !monitor.command_pending;
wire [3:0] step_in_progress =
    step == 8 && core.resyncing ? 4 : step == 4 && !IS_4BIT ? 2 : step - 1;
wire resync_begins = core.resyncing && (step == 0 || (step == 1 && sending));
wire [7:0] step_byte =
    step_in_progress == 3 ? 8'h02 :
    step_in_progress == 4 ? FUNCTION_SET :
    step_in_progress == 5 ? 8'h0c :
    step_in_progress == 6 ? 8'h01 :
    step_in_progress == 7 ? 8'h06 :
    IS_4BIT ? 8'h03 : FUNCTION_SET;
wire [7:0] expected_byte = monitor.command_pending ? monitor.command[7:0] : step_byte;
wire [1:0] expected_kind = polling ? 2'b01 : monitor.command_pending ? monitor.command[9:8] : 2'b00;
wire instruction_length_known =
    sending && !polling && !is_single_strobe && (!in_setup || second_nibble || phase_time != 0);

always @*
  if (checking) begin
    lemma_step : assert (
        monitor.step == (resync_begins ? 8 : sending_init_step ? step_in_progress : step));
    if (!resync_begins) lemma_resyncing : assert (monitor.resyncing == core.resyncing);
    if (monitor.command_pending) lemma_command_pending : assert (sending && !polling && step == 8);
    lemma_half : assert (monitor.between_nibbles ==
        (core.second_nibble_pending ? in_hold : second_nibble && core.in_strobe));
    if (sending || polling) lemma_kind : assert ({lcd_rs, lcd_rw} == expected_kind);
    if (step != 0 && step != 8) lemma_start_up_kind : assert (!lcd_rs && lcd_rw == polling);
    if (sending && !lcd_rw)
      lemma_byte : assert (core.data[3:0] == expected_byte[3:0] &&
                           (core.data[7:4] == expected_byte[7:4] ||
                               (IS_4BIT && !core.second_nibble_pending)));
    if (monitor.between_nibbles)
      lemma_first_half : assert (monitor.first_nibble == {lcd_rs, lcd_rw,
          polling ? {core.busy_flag, monitor.first_nibble[2:0]} : lcd_rw ? core.data[3:0] :
              expected_byte[7:4]});
    if (user_read && step != 0) lemma_user_read : assert (lcd_rw);
    if (instruction_length_known)
      lemma_long_instruction : assert (
          core.is_long_instruction == (expected_kind == 0 && expected_byte < 4));
    if (!IS_4BIT && !sending && !polling && step != 0)
      lemma_long_instruction_stable : assert (
          core.is_long_instruction == (!lcd_rs && !lcd_rw && core.data < 4));
    if (monitor.must_resync)
      lemma_must_resync : assert (core.resync_pending || step == 0 || (step == 1 && sending));
    if (core.resync_pending || resync_begins) lemma_may_resync : assert (monitor.may_resync);
    if (core.resync_pending && monitor.command_pending)
      lemma_resync_waits : assert (monitor.must_resync);
  end

// Lemmas on execution time

localparam [31:0] SHORT = SHORT_CLOCKS, LONG = LONG_CLOCKS;
wire [31:0] operation_time = monitor.since_operation;
wire in_reset_steps = monitor.operation <= 2;
wire flag_confirmed = monitor.read_busy && monitor.read_ready;
// This transfer started the operation.
wire started_operation = !sending && !status_read && step != 0;
wire poll_unread = polling && !in_delay_phase;
wire [31:0] first_poll = PHASE32 + HOLDOFF_DELAY;
wire [31:0] required_time = monitor.execution_time + (in_reset_steps ? 2 * PHASE32 : 0);

always @*
  if (checking) begin
    lemma_operation : assert (monitor.operation <= 4 &&
        (in_reset_steps ? monitor.operation == monitor.step : monitor.step > 2));
    if (in_power_on) lemma_powered : assert (!in_delay_phase || operation_time >= phase_time);
    if (started_operation)
      lemma_operation_time : assert (
          idle ? operation_time >= PHASE32 + phase_time : operation_time == since_last_fall);
    if (started_operation || polling)
      lemma_long : assert (
          monitor.operation != 4 || (core.is_long_instruction && !is_single_strobe));
    if (in_resync_delay || (status_read && !polling && !sending))
      lemma_finished : assert (flag_confirmed ||
          operation_time + (in_resync_delay ? 2 * PHASE32 : 0) >= monitor.execution_time);
    if (sending && !polling)
      lemma_finishing : assert (
          flag_confirmed || operation_time + 2 * PHASE32 >= required_time + into_transfer);
    if (polling && in_delay_phase && !core.poll_pending)
      lemma_polled : assert (operation_time >= first_poll + 3 * PHASE32 + phase_time &&
                             (error ? operation_time >= 2 * LONG :
                                 monitor.read_ready && flag_confirmed == core.busy_seen));
    if (monitor.streaming && TIMED)
      lemma_streaming : assert (
          monitor.operation == 3 && !core.resync_pending && step == 8 && !idle &&
          (monitor.command_pending ? operation_time == PHASE32 + SHORT_DELAY + into_transfer :
              started_operation && !core.is_long_instruction));
  end

// Lemmas on the ready delay

localparam [31:0] READY = READY_CLOCKS, FLAG_TO_DELAY = TRANSFER - 2 * PHASE;

always @*
  if (checking) begin
    if (status_read && (in_hold || (second_nibble && !in_delay_phase)))
      lemma_flag_sampled : assert (
          monitor.since_this_flag + first_setup + PHASE32 >= into_transfer);
    if (in_delay_phase)
      lemma_flag_delay : assert (
          monitor.since_this_flag >= phase_time + (status_read ? FLAG_TO_DELAY : 0));
    if (core.in_strobe && !lcd_rw && !second_nibble)
      lemma_ready_delay : assert (monitor.since_this_flag + 2 * PHASE32 >= READY + into_transfer);
  end

// Lemmas on polling

// Returns `count` * POLL_PERIOD, built from adders because the gate mapping has no multiplier.
function [31:0] get_polling_time(input [31:0] count);
  integer i;
  begin
    get_polling_time = 0;
    for (i = 0; i < $clog2(LAST_POLL + 1); i = i + 1)
      get_polling_time = get_polling_time + (count[i] ? POLL_PERIOD[31:0] << i : 32'd0);
  end
endfunction

always @*
  if (checking) begin
    if (TIMED || in_power_on) lemma_timed : assert (!core.poll_pending && !error);
    if (TIMED || monitor.step <= 4) lemma_unpollable : assert (!monitor.pollable);
    if (core.poll_pending) lemma_poll_pending : assert (!error && poll_count <= LAST_POLL);
    if (poll_unread) lemma_polling : assert (core.poll_pending);
    if (!polling && sending)
      lemma_will_poll : assert (
          core.poll_pending == (POLLED && !error && !is_single_strobe && !status_read));
    if (!polling && status_read) lemma_status_ends : assert (!core.poll_pending);
    if (started_operation)
      lemma_unpolled : assert (
          core.poll_pending == monitor.pollable && !monitor.read_busy && !monitor.read_ready);
    if (!polling && core.poll_pending) lemma_no_polls_yet : assert (!core.busy_seen);
    if (polling && !core.poll_pending && error) lemma_timed_out : assert (core.busy_seen);
    if (monitor.pollable && !started_operation && !counting_polls)
      lemma_flag_obeyed : assert (monitor.read_ready || error);
    if (monitor.read_ready) lemma_held_off : assert (operation_time >= HOLDOFF_CLOCKS);
    if (counting_polls) begin
      lemma_poll_time : assert (
          monitor.pollable && operation_time == first_poll + get_polling_time(poll_count) +
                                (in_delay_phase ? phase_time - STATUS_DELAY[31:0] : into_transfer));
      lemma_polled_before : assert (core.busy_seen == (poll_count != 0));
      if (sending || in_delay_phase)
        lemma_flag_so_far : assert (!monitor.read_ready && monitor.read_busy == (poll_count != 0));
      if (!sending && !in_delay_phase)
        lemma_flag_now : assert (monitor.read_ready == !core.busy_flag &&
                                 monitor.read_busy == (poll_count != 0 || core.busy_flag));
    end
  end
