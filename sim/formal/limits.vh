// Converts datasheet figures to clocks for the properties. It shares no arithmetic with
// lcd_waits.vh, so an error there cannot change a limit here.

/* verilator lint_off WIDTH */
localparam [8*64-1:0] IC_NAME = IC;

/* verilator lint_off UNUSEDPARAM */
`include "lcd_timing.vh"
/* verilator lint_on UNUSEDPARAM */

// Returns the minimum number of clocks that lasts `ns` / `divisor` nanoseconds.
function [31:0] ceil_clocks(input [127:0] ns, divisor);
  ceil_clocks = ns * CLK_HZ / (divisor * 1000000000) + (ns * CLK_HZ % (divisor * 1000000000) != 0);
endfunction

// Returns the minimum number of clocks that lasts `ns` plus `crossings` times MARGIN_NS.
function [31:0] add_skew(input [63:0] ns, crossings);
  add_skew = ceil_clocks(ns + crossings * MARGIN_NS, 1);
endfunction
/* verilator lint_on WIDTH */
