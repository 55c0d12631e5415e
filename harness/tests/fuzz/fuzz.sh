#!/bin/sh
# Runs each fuzz target from its seed corpus, and prints the number of inputs executed.
# Usage: fuzz.sh DIRECTORY 'TARGET...' LIBFUZZER_OPTION...
# DIRECTORY contains the fuzzer. A failing input is saved in DIRECTORY/TARGET.
set -eu

directory=$1
targets=$2
shift 2
checkout=$PWD
seeds=$checkout/harness/tests/fuzz/seeds
status=0

# Writes the seed corpus of the target $1 into the current directory.
write_seeds() {
    case $1 in
    vectors) cp -R "$checkout/vectors/scenarios" . ;;
    tables) cp -R "$checkout/vectors/ic" "$checkout/vectors/modules" "$checkout/vectors/backpacks" . ;;
    stimulus) cp -R "$checkout/sim/examples/panel/menu.stim" "$seeds/stimulus" . ;;
    mif) find "$checkout/harness/tests" -name '*.mif' -exec cp {} . \; ;;
    schematic) cp -R "$checkout/harness/tests/sources/design/designs/schematics" . ;;
    gates) ghdl --synth --out=raw "$seeds/vhdl/counter.vhd" -e counter >counter.raw ;;
    netlist)
        yosys -qq -p 'hierarchy -top counter; proc; opt_clean; memory_collect' -o ../counter.json \
            "$seeds/verilog/counter.v"
        tr -d ' \n' <../counter.json >counter.json
        ;;
    *) cp -R "$seeds/$1" . ;;
    esac
}

for target in $targets; do
    work=$directory/$target
    rm -rf "$work"
    mkdir -p "$work/corpus"
    (cd "$work/corpus" && write_seeds "$target")
    if (cd "$work" && FUZZ_TARGET=$target ../fuzz -max_len=8192 -timeout=25 -print_final_stats=1 \
        "$@" corpus </dev/null >log 2>&1); then
        printf 'fuzz %-8s %9s inputs, no failure\n' "$target" \
            "$(sed -n 's/^stat::number_of_executed_units: *//p' "$work/log")"
    else
        grep -v '^#[0-9]' "$work/log" | tail -n 60
        echo "fuzz $target failed; the input is in $work"
        status=1
    fi
done
exit $status
