#!/bin/bash
# Compares the CPU time of `lcdsim run` on a netlist, with an empty cache, with a bare Verilator loop
# and with `--simulator source` after a change of the design. Usage: bench.sh LCDSIM
set -euo pipefail
# shellcheck source=harness/tests/benchmarks/ratios.sh
. harness/tests/benchmarks/ratios.sh
lcdsim=$(realpath "$1") root=$PWD designs=$PWD/harness/tests/benchmarks/designs
cd "$work"
export CCACHE_DISABLE=1

# measure_netlist ARGUMENT...
measure_netlist() {
    rm -rf netlist_cache
    XDG_CACHE_HOME=$work/netlist_cache measure_cpu_seconds "$lcdsim" run --clock 50MHz --simulator netlist "$@"
}

# measure_source ARGUMENT...: Verilator's library is in the cache, and the design is not.
measure_source() {
    rm -rf source_cache/lcdsim/design-* source_cache/lcdsim/ports-*
    XDG_CACHE_HOME=$work/source_cache measure_cpu_seconds "$lcdsim" run --clock 50MHz --simulator source "$@"
}

# measure_bare_loop FILE VERILATOR_OPTION...: prints the time of 10 s at 50 MHz, from a tenth of it.
measure_bare_loop() {
    cat >main.cpp <<'END'
#include "Vbare.h"
int main() {
    Vbare design;
    RELEASE_RESET;
    for (int edge = 0; edge < 100'000'000; edge++) {
        design.clk = !design.clk;
        design.eval();
    }
}
END
    # The second design reuses the objects of Verilator's library.
    local reuse
    reuse=$(find . -path './obj_dir/verilated*.o' -printf ' --old-file=%f')
    "${VERILATOR:-verilator}" --cc --exe --build -j 2 -O3 -Wno-fatal -Wno-lint --prefix Vbare \
        -MAKEFLAGS "OPT_FAST=-O2$reuse" "$@" main.cpp >log 2>&1
    measure_cpu_seconds obj_dir/Vbare | awk '{ print 10 * $1 }'
}

# compare_with_source WORKLOAD TARGET ARGUMENT...
compare_with_source() {
    local netlist_seconds source_seconds
    netlist_seconds=$(measure_netlist "${@:3}")
    source_seconds=$(measure_source "${@:3}")
    report_ratio "$1" "\`--simulator source\`" "$netlist_seconds" "$source_seconds" "$2"
}

hello=("$root/sim/examples/run/hello.v" -G CLK_HZ=50000000)
echo "Running a design"
report_ratio "hello.v, 10 s" "a bare loop" "$(measure_netlist "${hello[@]}" --for 10s)" \
    "$(measure_bare_loop "${hello[0]}" -GCLK_HZ=50000000 -CFLAGS -DRELEASE_RESET=design.rst_n=1)" ">= 20"
report_ratio "a divided clock, 10 s" "a bare loop" "$(measure_netlist "$designs/divided_clock.v" --for 10s)" \
    "$(measure_bare_loop "$designs/divided_clock.v" -CFLAGS -DRELEASE_RESET=)" ">= 20"
measure_source "$designs/divided_clock.v" >/dev/null
compare_with_source "hello.v, the default run" ">= 2" "${hello[@]}"
compare_with_source "a divided clock, the default run" ">= 2" "$designs/divided_clock.v"
compare_with_source "VHDL, the default run" ">= 10" "$designs/greeter.vhd"
compare_with_source "a soft CPU, 1 s" "<= 1.3" "$designs/soft_cpu.v" --for 1s
compare_with_source "a prescaler, 1 s" "<= 1.3" "$designs/prescaler.v" --for 1s
compare_with_source "lcd_printf repainting, 1 s" "<= 1.3" "$root/rtl/lcd_printf.v" -G CLK_HZ=50000000 --for 1s
exit "$target_missed"
