#!/bin/sh
# Generates the README's images.
# Usage: LCDSIM=PROGRAM pictures.sh WORK_DIRECTORY OUTPUT_DIRECTORY
set -eu
script_directory=$(dirname "$0")
work=$1
images=$2

mkdir -p "$work" "$images"
"$LCDSIM" sim vectors/scenarios/hello.vec --png "$images/module.png" >/dev/null
"$LCDSIM" run sim/examples/panel/panel.v --size 20x4 --png "$images/panel.png" \
    --waves "$work/panel.fst" >/dev/null
"$LCDSIM" sim "$script_directory/busy_violation.vec" --waves "$work/lcd.fst" >/dev/null
# The window is sized to fit the signals, which also truncates the local path in its title.
sed 's/^\[size\].*/[size] 1280 520/' "$work/lcd.gtkw" >"$work/small.gtkw"
PICTURE=$work/gtkwave.png xvfb-run -a -s '-screen 0 1400x800x24' \
    gtkwave --script "$script_directory/screenshot.tcl" "$work/lcd.fst" "$work/small.gtkw" >"$work/log" 2>&1 ||
    { cat "$work/log" && exit 1; }
mv "$work/gtkwave.png" "$images/gtkwave.png"
echo "Wrote $images/module.png, $images/panel.png and $images/gtkwave.png."
