#!/bin/sh
# Runs the open Gowin flow in the directory that `make bitstream` generates.
# Usage: gowin.sh PART FAMILY
# shellcheck source=rtl/boards/nextpnr.sh
. ./nextpnr.sh

# nextpnr-gowin cannot place block RAM.
synthesise -nobram
place_and_route nextpnr-gowin --device "$1" --family "$2" --cst "$PINS" --write routed.json
write_figures SLICE none
gowin_pack -d "$2" -o lcd.fs routed.json
