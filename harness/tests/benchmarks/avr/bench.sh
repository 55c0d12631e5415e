#!/bin/bash
# Compares `lcdsim run` on firmware with a bare simavr loop by instructions, and with real time.
# Usage: bench.sh LCDSIM BARE_LOOP
set -euo pipefail
# shellcheck source=harness/tests/benchmarks/ratios.sh
. harness/tests/benchmarks/ratios.sh
# shellcheck source=harness/tests/sources/avr/build.sh
. harness/tests/sources/avr/build.sh

lcdsim=$1 bare=$2
run_sketch=("$lcdsim" run "$work/sketch.elf" --waves "$work/waves.fst" --for)

# benchmark_sketch WORKLOAD COMPILER_FLAG...: builds the sketch and reports both ratios.
benchmark_sketch() {
    build_sketch "$work/sketch.elf" "${@:2}"
    compare_instructions "$1, 1 s" "a bare simavr loop" "<= 1.2" "${run_sketch[@]}" 1s -- "$bare" "$work/sketch.elf" 1
    report_ratio "$1, 5 s" "real time" "$(measure_cpu_seconds "${run_sketch[@]}" 5s)" 5 ">= 2"
}

echo "AVR firmware"
benchmark_sketch "one screenful"
benchmark_sketch "continuous writes" -DENDLESS
benchmark_sketch "continuous writes, on the TWI" -DENDLESS -DWIRE
[ "$target_missed" = 0 ]
