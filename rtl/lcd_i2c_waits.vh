// Derives the length of each part of an I2C bit, in clocks, from CLK_HZ and SCL_HZ. The limits are
// those of UM10204's standard and fast modes, plus the maximum fall time where it shortens an
// interval.

localparam [63:0] FALL_NS = 300, STANDARD_HZ = 100000;

// Returns `count`, or the number of clocks in `ns` nanoseconds if that is larger.
function [63:0] extend_to_ns(input [63:0] count, ns);
  extend_to_ns = count * 1000000000 >= ns * CLK_HZ ? count : (ns * CLK_HZ + 999999999) / 1000000000;
endfunction

// SDA changes in the middle of SCL's low time. The high time is also the START hold time and the
// STOP setup time.
localparam [63:0] PERIOD = (CLK_HZ + SCL_HZ - 1) / SCL_HZ;
localparam [63:0] FAST_HALF_LOW = extend_to_ns((PERIOD + 3) / 4, (1300 + FALL_NS) / 2);
localparam [63:0] FAST_HIGH = extend_to_ns(PERIOD - 2 * FAST_HALF_LOW, 600 + FALL_NS);

// The synchronizer delays SCL's rising edge by LATENCY clocks. At a low CLK_HZ, that and rounding
// may reduce a fast-mode SCL_HZ to 100 kHz or less, where the standard-mode limits apply.
localparam [63:0] LATENCY = 2;
localparam IS_STANDARD = (2 * FAST_HALF_LOW + FAST_HIGH + LATENCY) * STANDARD_HZ >= CLK_HZ;
localparam [63:0] HALF_LOW = extend_to_ns(FAST_HALF_LOW, IS_STANDARD ? (4700 + FALL_NS) / 2 : 0);
localparam [63:0] HIGH_TIME = extend_to_ns(FAST_HIGH, IS_STANDARD ? 4000 + FALL_NS : 0);
// The bus-free time is SCL's low time plus the latency needed to sample SDA high after a STOP.
localparam [63:0] FREE_TIME = 2 * HALF_LOW + LATENCY + 1;

localparam TIMER_BITS = $clog2(FREE_TIME + HIGH_TIME);
localparam [TIMER_BITS-1:0] LAST_OF_HALF_LOW = HALF_LOW[TIMER_BITS-1:0] - 1'b1;
localparam [TIMER_BITS-1:0] LAST_OF_HIGH = HIGH_TIME[TIMER_BITS-1:0] - 1'b1;
localparam [TIMER_BITS-1:0] LAST_OF_FREE = FREE_TIME[TIMER_BITS-1:0] - 1'b1;
