#!/bin/sh
# Synthesises a board for its FPGA family, and prints the cell count.
# Usage: synthesise.sh DIRECTORY
set -eu
cd "$1"
# shellcheck source=rtl/boards/icestick/board.conf
. ./board.conf

# A cell whose name starts with $ is unmapped. synth_intel does not map $not cells.
yosys -p "read_verilog -defer *.v; $SYNTH -top top; check -assert; \
    delete t:\$scopeinfo; select -assert-none t:\$* t:\$not %d; tee -o cells.txt select -count t:*" >yosys.log 2>&1 ||
    { tail yosys.log && exit 1; }
echo "${1##*/}: $SYNTH gives $(sed -n 's/ objects.*//p' cells.txt) cells"
