#!/bin/sh
# Converts nextpnr's routed netlist to DIRECTORY/routed/top.v, whose ports are named pin_N.
# The bitstream is not used: Trellis cannot convert one to a netlist, and gowin_unpack loses the
# RAM's contents and one input of each adder.
# Usage: convert_routed.sh DIRECTORY
set -eu
script_directory=$(cd "$(dirname "$0")" && pwd)
cd "$1"
# shellcheck source=rtl/boards/ulx3s/board.conf
. ./board.conf

mkdir -p routed
cp "$script_directory/${FAMILY}_cells.v" routed/cells.v
jq -f "$script_directory/$FAMILY.jq" --slurpfile synthesised lcd.json --rawfile constraints "$PINS" routed.json \
    >routed/top.json
yosys -q -p 'read_verilog -defer routed/cells.v; read_json routed/top.json; hierarchy -check -top top;
    proc; flatten; opt_expr; opt_clean -purge; rename -hide; write_verilog -noattr routed/top.v'
