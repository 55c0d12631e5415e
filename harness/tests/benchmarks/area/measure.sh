#!/bin/sh
# Places and routes one module on an iCE40 HX8K, with its ports as pins and CLK_HZ=100000000. Prints
# the logic cell count, the block RAM count and the median Fmax in MHz of three seeds.
#
#   measure.sh DIRECTORY TOP [PARAMETER=NUMBER...]
#
# Run it from the project root. The netlist and the logs are kept in DIRECTORY.
set -eu

directory=${1:?usage: measure.sh DIRECTORY TOP [PARAMETER=NUMBER...]}
top=${2:?usage: measure.sh DIRECTORY TOP [PARAMETER=NUMBER...]}
shift 2
settings=
for setting in CLK_HZ=100000000 "$@"; do
    settings="$settings -set ${setting%%=*} ${setting#*=}"
done

mkdir -p "$directory"
# Newer Yosys versions emit a $scopeinfo cell per flattened module, which older nextpnr cannot
# place.
yosys -q -l "$directory/yosys.log" -p "
    read_verilog -defer -Irtl rtl/*.v harness/tests/benchmarks/area/*.v sim/examples/panel/panel.v
    chparam $settings $top
    synth_ice40 -top $top
    delete t:\$scopeinfo
    write_json $directory/netlist.json
    write_verilog -noattr $directory/netlist.v" >&2

for seed in 1 2 3; do
    nextpnr-ice40 --hx8k --package ct256 --freq 100 --timing-allow-fail --seed $seed \
        --json "$directory/netlist.json" >"$directory/seed$seed.log" 2>&1 ||
        { grep ERROR "$directory/seed$seed.log" >&2; exit 1; }
done

get_utilization() {
    sed -n "s|.*$1: *\([0-9]*\)/.*|\1|p" "$directory/seed1.log" | grep .
}

# The last Fmax in a log is the post-route figure; the earlier one is a placement estimate.
get_median_fmax() {
    for seed in 1 2 3; do
        sed -n 's/.*Max frequency for clock.*: \([0-9.]*\) MHz.*/\1/p' "$directory/seed$seed.log" |
            tail -n 1
    done | LC_ALL=C sort -n | sed -n 2p | grep .
}

cells=$(get_utilization ICESTORM_LC)
rams=$(get_utilization ICESTORM_RAM)
mhz=$(get_median_fmax)
echo "$cells $rams $mhz"
