#!/bin/sh
# Builds lcdsim.vpi in the current directory, for an lcdsim that was installed before Icarus Verilog.
# Run the installed copy of this script, whose directory contains vpi.c.
set -eu

script_directory=$(dirname "$0")
prefix=$script_directory/../../..
if [ ! -f "$script_directory/vpi.c" ]; then
    echo "$0: this is a checkout; run 'make vpi' at its top instead" >&2
    exit 2
fi
if ! icarus_flags=$(iverilog-vpi --cflags); then
    echo "$0: Icarus Verilog is missing; install it (Debian: sudo apt-get install iverilog)" >&2
    exit 2
fi
# shellcheck disable=SC2046,SC2086 # the flags must be split into arguments
"${CC:-cc}" -std=gnu23 $icarus_flags ${CPPFLAGS:-} ${LDFLAGS:-} $(iverilog-vpi --ldflags) -I"$prefix/include/lcdsim" "$script_directory/vpi.c" \
    "$prefix/lib/liblcdsim.a" -o lcdsim.vpi
echo "Built lcdsim.vpi. Give it to iverilog -m, or move it to $(cd "$prefix" && pwd)/lib/lcdsim/."
