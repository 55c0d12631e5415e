#!/bin/sh
# Prints wiring.svh, which connects bench.sv to a board according to the printed wiring. A netlist
# is connected by pin number, and RTL by port name.
# Usage: print_connections.sh netlist|rtl DIRECTORY
set -eu
# shellcheck source=rtl/boards/icestick/board.conf
. "$2/board.conf"

awk -v level="$1" -v mhz="$CLK_MHZ" '
    /^#/ || NF == 0 { next }
    {
        is_wired[$1] = 1
        net = $1
        if ($1 !~ /^(clk|uart_rx|button|button_n|lcd_.*)$/)
            print "wire " (net = "unused_" $2) ";"
        if (level == "netlist") ports = ports ", .pin_" $2 "(" net ")"
        else if ($1 !~ /^lcd_db/) ports = ports ", ." $1 "(" net ")"
    }
    END {
        width = "lcd_db[0]" in is_wired ? 8 : 4
        printf "localparam int CLK_HZ = %d, BUS_WIDTH = %d;\n", mhz * 1000000 + 0.5, width
        if (width == 4) print "assign lcd_db[3:0] = 15;"
        if (!("lcd_rw" in is_wired)) print "assign lcd_rw = 0;"
        if (!("lcd_on" in is_wired)) print "assign lcd_on = 1;"
        if (level != "netlist") ports = ports ", .lcd_db(lcd_db[7:" 8 - width "])"
        if (level == "netlist" && !("clk" in is_wired)) ports = ports ", .pin_oscillator(clk)"
        print "top fpga (" substr(ports, 3) ");"
    }' "$2/wiring"
