// Generated from vectors/ic/ by `make rtl-constants`. Edit the tables, not this file.
//
// The figures for IC_NAME, which the including module defines. "ANY" gets the worst
// of each. A figure in _NS_KHZ scales with the oscillator: divide it by kHz for ns.

localparam IC_KNOWN =
    IC_NAME == "HD44780U" ||
    IC_NAME == "HD44780U-3V" ||
    IC_NAME == "KS0066U" ||
    IC_NAME == "NT3881D" ||
    IC_NAME == "SPLC780D" ||
    IC_NAME == "ST7066U" ||
    IC_NAME == "ST7066U-3V" ||
    IC_NAME == "ANY";

function [63:0] by_ic(input [63:0] any, ic0, ic1, ic2, ic3, ic4, ic5, ic6);
  by_ic =
      IC_NAME == "HD44780U" ? ic0 :
      IC_NAME == "HD44780U-3V" ? ic1 :
      IC_NAME == "KS0066U" ? ic2 :
      IC_NAME == "NT3881D" ? ic3 :
      IC_NAME == "SPLC780D" ? ic4 :
      IC_NAME == "ST7066U" ? ic5 :
      IC_NAME == "ST7066U-3V" ? ic6 :
      any;
endfunction

localparam [63:0] E_CYCLE_NS = by_ic(1200, 500, 1000, 500, 500, 500, 1200, 1200);
localparam [63:0] E_WIDTH_NS = by_ic(460, 230, 450, 230, 300, 230, 140, 460);
localparam [63:0] E_WIDTH_READ_NS = by_ic(480, 230, 450, 230, 300, 230, 140, 480);
localparam [63:0] E_LOW_NS = by_ic(230, 0, 0, 230, 0, 0, 0, 0);
localparam [63:0] ADDR_SETUP_NS = by_ic(60, 40, 60, 40, 60, 40, 0, 0);
localparam [63:0] ADDR_SETUP_4BIT_NS = by_ic(100, 40, 60, 40, 100, 40, 0, 0);
localparam [63:0] ADDR_HOLD_NS = by_ic(20, 10, 20, 10, 10, 10, 10, 10);
localparam [63:0] DATA_SETUP_NS = by_ic(195, 80, 195, 80, 100, 80, 40, 80);
localparam [63:0] DATA_HOLD_NS = by_ic(10, 10, 10, 10, 10, 10, 10, 10);
localparam [63:0] READ_DELAY_NS = by_ic(360, 160, 360, 120, 190, 120, 100, 320);
localparam [63:0] READ_HOLD_NS = by_ic(20, 5, 5, 5, 20, 5, 10, 10);
localparam [63:0] BF_HOLDOFF_NS = by_ic(80000, 0, 0, 0, 0, 0, 80000, 80000);
localparam [63:0] POWER_ON_NS = by_ic(40000000, 40000000, 40000000, 40000000, 40000000, 40000000, 40000000, 40000000);
localparam [63:0] RESET_FIRST_NS = by_ic(4100000, 4100000, 4100000, 4100000, 4100000, 4100000, 4100000, 4100000);
localparam [63:0] RESET_SECOND_NS = by_ic(100000, 100000, 100000, 100000, 100000, 100000, 100000, 100000);
localparam [63:0] SHORT_NS_KHZ = by_ic(11610000, 9990000, 9990000, 11610000, 10000000, 10260000, 9990000, 9990000);
localparam [63:0] LONG_NS_KHZ = by_ic(413100000, 410400000, 410400000, 413100000, 410000000, 410400000, 410400000, 410400000);
localparam [63:0] ADDRESS_LAG_NS_KHZ = by_ic(1500000, 1500000, 1500000, 0, 0, 0, 0, 0);
localparam [63:0] READY_DELAY_NS_KHZ = by_ic(500000, 0, 0, 500000, 0, 0, 0, 0);
localparam [63:0] FOSC_MIN_KHZ = by_ic(190, 190, 190, 190, 190, 190, 190, 190);
