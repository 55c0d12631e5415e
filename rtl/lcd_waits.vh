// Derives the length of each lcd_ctrl phase and delay, in clocks, from the module's parameters and
// lcd_timing.vh.

// An overridden parameter takes the width of its value and may be a real such as 50e6.
/* verilator lint_off WIDTH */
/* verilator lint_off REALCVT */
localparam [63:0] HZ = CLK_HZ, SKEW_NS = MARGIN_NS, SPECIFIED_KHZ = OSC_KHZ;
localparam [63:0] MIN_OSC_KHZ = OSC_KHZ == -1 ? FOSC_MIN_KHZ : SPECIFIED_KHZ;
localparam IS_4BIT = BUS_WIDTH == 4, IS_8BIT = BUS_WIDTH == 8;
localparam ONE_LINE = LINES == 1, TWO_LINES = LINES == 2;
localparam TIMED = POLL_BUSY == 0, POLLED = POLL_BUSY == 1;
/* verilator lint_on REALCVT */
/* verilator lint_on WIDTH */

function [63:0] max(input [63:0] a, b);
  max = a > b ? a : b;
endfunction

function [63:0] subtract_saturating(input [63:0] a, b);
  subtract_saturating = a > b ? a - b : 0;
endfunction

// A zero divisor results only from an invalid parameter, which is reported separately.
function [63:0] divide_up(input [63:0] a, b);
  divide_up = b == 0 ? 1 : (a + b - 1) / b;
endfunction

function [63:0] ns_to_clocks(input [63:0] ns);
  ns_to_clocks = divide_up(ns * HZ, 1000000000);
endfunction

// Converts a time that scales with the LCD's oscillator (ns times kHz) to clocks. The time is first
// rounded up to whole nanoseconds, so that a checker's own rounding cannot report a violation.
function [63:0] scaled_ns_to_clocks(input [63:0] ns_khz);
  scaled_ns_to_clocks = ns_to_clocks(divide_up(ns_khz, MIN_OSC_KHZ));
endfunction

// Returns the value from `minimum` to `minimum + tolerance` with the most trailing zero bits. An
// up-counter first has all the set bits of a value when it equals that value, so only those bits
// need a comparator input.
function [63:0] round_up_count(input [63:0] minimum, tolerance);
  reg [63:0] unit;
  begin
    round_up_count = minimum;
    for (unit = 2; unit <= minimum + tolerance; unit = unit * 2)
      if (divide_up(minimum, unit) * unit <= minimum + tolerance)
        round_up_count = divide_up(minimum, unit) * unit;
  end
endfunction

// The timer takes one clock to detect its terminal count and one to clear.
localparam [63:0] TIMER_LATENCY = 2;

// Rounds a delay of `minimum` clocks up, by at most 1/`tolerance_divisor`, to a count with few set
// bits.
function [63:0] round_up_delay(input [63:0] minimum, tolerance_divisor);
  round_up_delay = round_up_count(subtract_saturating(minimum, TIMER_LATENCY),
      minimum / tolerance_divisor) + TIMER_LATENCY;
endfunction

localparam [63:0] SHORT_CLOCKS = scaled_ns_to_clocks(SHORT_NS_KHZ);
localparam [63:0] LONG_CLOCKS = scaled_ns_to_clocks(LONG_NS_KHZ);
localparam [63:0] HOLDOFF_CLOCKS = ns_to_clocks(BF_HOLDOFF_NS);
localparam [63:0] E_CYCLE_CLOCKS = ns_to_clocks(E_CYCLE_NS + SKEW_NS);

// A strobe has three equal phases (setup, E high, hold), so one comparator times all of them. The
// skew applies twice to read data: once to E and once to DB.
localparam [63:0] SETUP_NS = IS_4BIT ? ADDR_SETUP_4BIT_NS : ADDR_SETUP_NS;
localparam [63:0] HIGH_NS =
    max(max(E_WIDTH_NS, DATA_SETUP_NS), max(E_WIDTH_READ_NS, READ_DELAY_NS + SKEW_NS));
localparam [63:0] HOLD_NS = max(max(ADDR_HOLD_NS, DATA_HOLD_NS), READ_HOLD_NS);
localparam [63:0] MAX_PHASE_NS = max(max(SETUP_NS, HIGH_NS), max(HOLD_NS, divide_up(E_LOW_NS, 2)));
localparam [63:0] PHASE =
    round_up_delay(max(ns_to_clocks(MAX_PHASE_NS + SKEW_NS), divide_up(E_CYCLE_CLOCKS, 3)), 12);
localparam [63:0] TRANSFER = (IS_4BIT ? 6 : 3) * PHASE;

// Delays between one transfer's hold phase and the next transfer's setup phase. Execution time is
// measured between falling edges of E, so three phases count towards it.
localparam [63:0] TURNAROUND_DELAY = round_up_delay(subtract_saturating(E_CYCLE_CLOCKS, PHASE), 8);
localparam [63:0] EXACT_SHORT_DELAY =
    max(subtract_saturating(SHORT_CLOCKS, 3 * PHASE), TURNAROUND_DELAY);
localparam [63:0] ROUNDED_SHORT_DELAY = round_up_delay(EXACT_SHORT_DELAY, 64);
// Rounding saves cells, but is skipped if the character period would exceed 1.03 times its minimum.
localparam [63:0] CHARACTER_NS = SHORT_NS_KHZ / max(MIN_OSC_KHZ, 1) + (IS_4BIT ? E_CYCLE_NS : 0);
localparam [63:0] SHORT_DELAY =
    ROUNDED_SHORT_DELAY + TRANSFER < ns_to_clocks(CHARACTER_NS * 103 / 100) ? ROUNDED_SHORT_DELAY :
    EXACT_SHORT_DELAY;
localparam [63:0] LONG_DELAY =
    round_up_delay(max(subtract_saturating(LONG_CLOCKS, 3 * PHASE), SHORT_DELAY), 40);
localparam [63:0] HOLDOFF_DELAY =
    round_up_delay(subtract_saturating(HOLDOFF_CLOCKS, 2 * PHASE), 32);

// The busy flag cannot be read during the reset by instruction. These delays tolerate half of
// OSC_KHZ, as the timeout does. The first also covers a Home that its nibble may complete.
localparam [63:0] POWER_ON_DELAY =
    round_up_delay(max(ns_to_clocks(POWER_ON_NS), 2 * LONG_CLOCKS), 16);
localparam [63:0] FIRST_RESET_DELAY =
    round_up_delay(max(ns_to_clocks(RESET_FIRST_NS), 2 * LONG_CLOCKS), 4);
localparam [63:0] RESET_STEP_DELAY =
    round_up_delay(max(ns_to_clocks(RESET_SECOND_NS), 2 * SHORT_CLOCKS), 1);

// The delays assume that a write follows, so a read extends its setup phase: it is timed to the
// rising edge of E, and must meet the BF hold-off and the address counter's update lag.
localparam [63:0] READ_SETUP = round_up_delay(
    2 * PHASE + max(subtract_saturating(HOLDOFF_CLOCKS, SHORT_CLOCKS),
        scaled_ns_to_clocks(2 * ADDRESS_LAG_NS_KHZ)), 8);

// The ready delay is measured from the falling edge of E that samples BF to the first falling edge
// of the next write. It follows every status read, so it needs no separate comparator. Polled mode
// tolerates half of OSC_KHZ, as the timeout does.
localparam [63:0] READY_CLOCKS = scaled_ns_to_clocks((POLLED ? 2 : 1) * READY_DELAY_NS_KHZ);
localparam [63:0] MIN_STATUS_DELAY =
    max(TURNAROUND_DELAY, subtract_saturating(READY_CLOCKS, TRANSFER));

// The delay between polls is a power of two longer than a phase, so that the timer's high bits
// count the polls.
localparam POLL_DELAY_BITS = $clog2(max(MIN_STATUS_DELAY, PHASE + 2));
localparam [63:0] STATUS_DELAY =
    POLLED ? 64'd1 << POLL_DELAY_BITS : round_up_delay(MIN_STATUS_DELAY, 8);

// Polls have a fixed period, so the poll count measures the timeout. LAST_POLL is the zero-based
// index of the first poll that starts after the timeout.
localparam [63:0] POLL_PERIOD = TRANSFER + STATUS_DELAY;
localparam [63:0] POLLS_TO_TIMEOUT =
    divide_up(subtract_saturating(2 * LONG_CLOCKS, HOLDOFF_DELAY), POLL_PERIOD);
localparam [63:0] LAST_POLL = round_up_count(max(POLLS_TO_TIMEOUT, 1), POLLS_TO_TIMEOUT / 64);

localparam [63:0] MAX_DELAY =
    max(max(max(POWER_ON_DELAY, FIRST_RESET_DELAY), RESET_STEP_DELAY),
        max(HOLDOFF_DELAY, READ_SETUP));
localparam TIMER_BITS = $clog2(max(MAX_DELAY, (LAST_POLL + 2) << POLL_DELAY_BITS));

// Returns 1 for the first time when `count` has run for `length` clocks; see round_up_count.
function has_elapsed(input [TIMER_BITS-1:0] count, input [63:0] length);
  has_elapsed = &({{64 - TIMER_BITS{1'b0}}, count} | ~(length - TIMER_LATENCY));
endfunction
