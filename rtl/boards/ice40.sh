#!/bin/sh
# Runs the open iCE40 flow in the directory that `make bitstream` generates.
# Usage: ice40.sh PART PACKAGE
# shellcheck source=rtl/boards/nextpnr.sh
. ./nextpnr.sh

synthesise ''
place_and_route nextpnr-ice40 "--$1" --package "$2" --pcf "$PINS" --asc lcd.asc
write_figures ICESTORM_LC ICESTORM_RAM
icepack lcd.asc lcd.bin
