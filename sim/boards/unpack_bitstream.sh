#!/bin/sh
# Converts an iCE40 bitstream to DIRECTORY/netlist/top.v, whose ports are named pin_N. If the design
# uses SB_HFOSC, the oscillator's clock is the port pin_oscillator.
# Usage: unpack_bitstream.sh DIRECTORY
set -eu
cd "$1"
# shellcheck source=rtl/boards/icestick/board.conf
. ./board.conf

mkdir -p netlist
iceunpack "$BITSTREAM" netlist/unpacked.asc
# SB_HFOSC drives global network 4 through this bit, which icebox_vlog mistakes for a pad's input.
if grep -q 'ICESTORM_HFOSC: *1/' nextpnr.log; then
    has_oscillator=1
    sed -i '/^\.extra_bit 1 690 174$/d' netlist/unpacked.asc
fi
icebox_vlog -l -n top -d "${PACKAGE:-${SCRIPT##* }}" netlist/unpacked.asc >netlist/raw.v
# icebox_vlog declares each port twice, which Verilator allows only if the header has no directions.
awk -v has_oscillator="${has_oscillator:-}" '
    /^module top / {
        if (has_oscillator) sub(/\(/, "(input pin_oscillator, ")
        directions = $0; gsub(/^module top \(|\);/, "", directions); gsub(/,/, ";", directions)
        gsub(/(input|output|inout) /, ""); $0 = $0 "\n" directions ";"
    }
    /^wire / { net = $2; sub(/;/, "", net) }
    has_oscillator && /^\/\/.*glb_netwk_4/ { print "assign " net " = pin_oscillator;"; has_oscillator = 0 }
    !/^\/\//' netlist/raw.v >netlist/top.v
