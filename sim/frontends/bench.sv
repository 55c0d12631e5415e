// Instantiates one front end in several configurations. Only the unit under test is clocked.
`default_nettype none
`include "ports.svh"
`include "unit.svh"
`define UNIT(n) u``n (clocks[n], held, out[n], parameters[n])

module bench #(
    parameter string KIND = "text",
    localparam UNITS =
        KIND == "text" ? 9 : KIND == "printf" ? 14 : KIND == "panel" ? 5 : KIND == "i2c" ? 8 : 4
) (
    input  wire [31:0]       clocks,
    input  var bench_inputs  in,
    output var bench_outputs out[UNITS],
    output var bench_parameters   parameters[UNITS]
);

  wire unused_clocks = &clocks[30:UNITS];

  // The driver toggles clocks[31] after it changes `in`. Logic that read `in` directly would be
  // evaluated for every unit at every clock edge.
  var bench_inputs held;
  initial held = '0;
  always @(posedge clocks[31] or negedge clocks[31]) held <= in;

  if (KIND == "text") begin : text
    text_unit #(.COLUMNS(16), .ROWS(2))                               `UNIT(0);
    text_unit #(.COLUMNS(8), .ROWS(1), .HEAL_MS(10))                  `UNIT(1);
    text_unit #(.COLUMNS(16), .ROWS(1), .SPLIT(1), .TEXT("two halves")) `UNIT(2);
    text_unit #(.COLUMNS(16), .ROWS(1))                               `UNIT(3);
    text_unit #(.COLUMNS(20), .ROWS(2), .BUS_WIDTH(8), .POLL_BUSY(1)) `UNIT(4);
    text_unit #(.COLUMNS(40), .ROWS(2), .POLL_BUSY(1))                `UNIT(5);
    text_unit #(.COLUMNS(16), .ROWS(4), .BUS_WIDTH(8),
                .TEXT("one\n\nthree to its end\nf\001ur\n"))           `UNIT(6);
    text_unit #(.COLUMNS(20), .ROWS(4))                               `UNIT(7);
    text_unit #(.COLUMNS(80), .ROWS(1), .BUS_WIDTH(8), .HEAL_MS(1))   `UNIT(8);
  end else if (KIND == "term") begin : term
    term_unit #(.COLUMNS(16), .ROWS(2), .CLK_HZ(1843200))             `UNIT(0);
    term_unit #(.COLUMNS(16), .ROWS(1), .SPLIT(1))                    `UNIT(1);
    term_unit #(.COLUMNS(20), .ROWS(4))                               `UNIT(2);
    term_unit #(.COLUMNS(40), .ROWS(2), .ENTER_KEY(1))                `UNIT(3);
  end else if (KIND == "uart_rx") begin : uart_rx
    uart_unit #(.CLK_HZ(1000000), .BAUD(125000))                      `UNIT(0);
    uart_unit #(.CLK_HZ(1000000), .BAUD(115200))                      `UNIT(1);
    uart_unit #(.CLK_HZ(12000000), .BAUD(115200))                     `UNIT(2);
    uart_unit #(.CLK_HZ(400000000), .BAUD(3000000))                   `UNIT(3);
  end else if (KIND == "printf") begin : printf
    printf_unit #(.FORMAT("Count: %5u\nHex: 0x%04X"),
        .ARGS(2), .ARG_BITS(16))                                      `UNIT(0);
    printf_unit #(.FORMAT("%d|%u"),
        .ARGS(2), .ARG_BITS(8), .COLUMNS(8), .ROWS(1), .HEAL_MS(10))  `UNIT(1);
    printf_unit #(.FORMAT("%d %x%c%6.2d"),
        .ARGS(4), .ARG_BITS(12), .ROWS(1), .SPLIT(1))                 `UNIT(2);
    printf_unit #(.FORMAT("%3u%03d%4d %2x%02X\n%5b %b %1u%1d"),
        .ARGS(9), .ARG_BITS(10), .COLUMNS(20), .BUS_WIDTH(8), .POLL_BUSY(1)) `UNIT(3);
    printf_unit #(.FORMAT("%d\n%u\n%016X%3c\n%20d"),
        .ARGS(5), .ARG_BITS(64), .COLUMNS(20), .ROWS(4))              `UNIT(4);
    printf_unit #(.FORMAT("%07.3d %3.2d\n\n%.6d%% %.1u\n%010d%1.1u%5.0d\n"),
        .ARGS(7), .ARG_BITS(13), .COLUMNS(20), .ROWS(4), .POLL_BUSY(1)) `UNIT(5);
    printf_unit #(.FORMAT("%u %d %08x %8.4d\n%032b%7u"),
        .ARGS(6), .ARG_BITS(32), .COLUMNS(40))                        `UNIT(6);
    printf_unit #(.FORMAT("%d%u%X%b%03d%3u%0u"),
        .ARGS(7), .ARG_BITS(1), .COLUMNS(80), .ROWS(1), .BUS_WIDTH(8)) `UNIT(7);
    printf_unit #(.FORMAT("100%% \337C"),
        .ARGS(0), .ARG_BITS(32), .COLUMNS(8))                         `UNIT(8);
    printf_unit #(.FORMAT("%c"),
        .ARGS(1), .ARG_BITS(8), .COLUMNS(1), .ROWS(1))                `UNIT(9);
    printf_unit #(.FORMAT("%{a|bc|\002}%4B%2s\001%u"), .HAS_GLYPHS(1), .HEAL_MS(10),
        .ARGS(4), .ARG_BITS(9), .ROWS(1), .SPLIT(1))                  `UNIT(10);
    printf_unit #(.FORMAT("%8s|%3s%1s%{|x}%{0|1|2|3}\n%10s%{100%|-}\n%20B\n%1B%1B%d"),
        .ARGS(11), .ARG_BITS(40), .COLUMNS(20), .ROWS(4), .BUS_WIDTH(8)) `UNIT(11);
    printf_unit #(.FORMAT("%{OFF|ON|never}%{only}%2B%2s"), .POLL_BUSY(1),
        .ARGS(4), .ARG_BITS(1))                                       `UNIT(12);
    printf_unit #(.FORMAT("%80B"),
        .ARGS(1), .ARG_BITS(9), .COLUMNS(80), .ROWS(1))               `UNIT(13);
  end else if (KIND == "panel") begin : panel
    printf_unit #(.FORMAT({"Freq %9.3u %{Hz|kHz|MHz}\nTemp %6.1d\337C\nOut  %{OFF|ON}\n%20B\014",
                           "-- Setup --\nRange  %{Hz|kHz|MHz}\nOutput %{OFF|ON}\nLevel  %3u%%"}),
        .ARGS(8), .ARG_BITS(24), .COLUMNS(20), .ROWS(4), .PANEL(1))   `UNIT(0);
    printf_unit #(.FORMAT("%5u%3s%4B%{a|b}\001\014%8X%2s\014%u:%d"), .HAS_GLYPHS(1),
        .HEAL_MS(20), .ARGS(8), .ARG_BITS(16), .ROWS(1), .SPLIT(1), .PANEL(1)) `UNIT(1);
    printf_unit #(.FORMAT("%u %d %x\n%b|%c\n\014\014\n%40B\014last"), .BUS_WIDTH(8),
        .POLL_BUSY(1), .ARGS(6), .ARG_BITS(12), .COLUMNS(40), .PANEL(1)) `UNIT(2);
    printf_unit #(.FORMAT("%1u%15s\n%2u\n\n%16d"), .POLL_BUSY(1),
        .ARGS(4), .ARG_BITS(8), .ROWS(4), .PANEL(1))                  `UNIT(3);
    printf_unit #(.FORMAT("%{n|y}\014-"), .BUS_WIDTH(8),
        .ARGS(1), .ARG_BITS(2), .COLUMNS(1), .ROWS(1), .PANEL(1))     `UNIT(4);
  end else if (KIND == "i2c") begin : i2c
    i2c_unit #(.CLK_HZ(1000000), .SCL_HZ(100000))                     `UNIT(0);
    i2c_unit #(.CLK_HZ(1000000), .SCL_HZ(400000), .ROWS(1))           `UNIT(1);
    i2c_unit #(.CLK_HZ(4000000), .SCL_HZ(100000), .ADDRESS('h20))     `UNIT(2);
    i2c_unit #(.CLK_HZ(12000000), .SCL_HZ(400000), .ADDRESS('h3f))    `UNIT(3);
    i2c_unit #(.FRONT("text"), .ROWS(4), .ADDRESS('h21))              `UNIT(4);
    i2c_unit #(.FRONT("term"), .ROWS(1), .ADDRESS('h38))              `UNIT(5);
    i2c_unit #(.FRONT("printf"), .ROWS(1), .SPLIT(1), .SCL_HZ(50000)) `UNIT(6);
    i2c_unit #(.FRONT("panel"))                                       `UNIT(7);
  end else begin : regs
    bus_unit #(.AXI(0))                                               `UNIT(0);
    bus_unit #(.AXI(0), .BUS_WIDTH(8), .POLL_BUSY(1), .ROWS(1))       `UNIT(1);
    bus_unit #(.AXI(1), .BUS_WIDTH(8))                                `UNIT(2);
    bus_unit #(.AXI(1), .POLL_BUSY(1), .ROWS(1))                      `UNIT(3);
  end

endmodule
