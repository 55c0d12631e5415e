#!/bin/bash
# Compares co-simulation with a bare Verilator loop by instructions, and with the drop-in module
# under Icarus by CPU time.
# Usage: bench.sh LCDSIM DUT_DIR [VPI_MODULE]
set -euo pipefail
# shellcheck source=harness/tests/benchmarks/ratios.sh
. harness/tests/benchmarks/ratios.sh

lcdsim=$1 controllers=$2 vpi=${3-}
simulate=("$lcdsim" sim "$work/stream.vec" --controllers "$controllers" --clk-hz)
version=$("${VERILATOR:-verilator}" --version | cut -d ' ' -f 2)

write_vector() {
    printf 'size 20x4\ntext "x" times %d\n' "$1" >"$work/stream.vec"
}

compare_with_bare_loop() {
    local hz=$1 characters=$2
    write_vector "$characters"
    compare_instructions "Verilator $version: $characters characters at $((hz / 1000000)) MHz" "a bare loop" "<= 1.15" \
        "${simulate[@]}" "$hz" -- "$controllers/${hz}_4_0_2_190_20_ANY/bare" "$characters"
}

compare_with_icarus() {
    local characters=$1
    write_vector "$characters"
    iverilog -Irtl -m "$vpi" -Pstream.CHARACTERS="$characters" -o "$work/stream.vvp" \
        sim/speed/stream.v rtl/lcd_ctrl.v sim/dropin/lcdsim_lcm.v
    report_ratio "Verilator $version: $characters characters at 12 MHz" "the drop-in under Icarus" \
        "$(measure_cpu_seconds "${simulate[@]}" 12000000)" "$(measure_cpu_seconds vvp "$work/stream.vvp")" ">= 20"
}

echo "Co-simulation"
compare_with_bare_loop 12000000 4000
compare_with_bare_loop 100000000 100
[ -z "$vpi" ] || compare_with_icarus 400
[ "$target_missed" = 0 ]
