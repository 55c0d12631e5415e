#!/bin/sh
# Runs the open ECP5 flow in the directory that `make bitstream` generates.
# Usage: ecp5.sh PART PACKAGE
# shellcheck source=rtl/boards/nextpnr.sh
. ./nextpnr.sh

# Yosys has no simulation model of the block RAM, so the demo is built without it.
synthesise "$([ ! -e demo_settings.vh ] || echo -nobram)"
place_and_route nextpnr-ecp5 "--$1" --package "$2" --lpf "$PINS" --textcfg lcd.config \
    --write routed.json
write_figures TRELLIS_COMB DP16KD
ecppack lcd.config lcd.bit
