#!/bin/bash
# Usage: bench.sh LCDSIM EXPORT_BLIF. Compares the rules that `lcdsim prove` decides, and its CPU
# time, with ABC's pdr on the same transition systems.
#
# The designs are all those with a parallel bus, at their default parameters: each module of rtl/
# that has an lcd_e port, each synthesizable Verilog example, and each design of the tests of
# `prove`. For EACH rule, pdr gets the CPU time that `prove` took for the whole design, rounded up.
set -eu
# shellcheck source=harness/tests/benchmarks/ratios.sh
. harness/tests/benchmarks/ratios.sh

lcdsim=$(realpath "$1") export_blif=$(realpath "$2") checkout=$PWD
# The default timeout would let a few designs take many minutes.
PROVE_TIMEOUT=${PROVE_TIMEOUT:-8s}

# run_pdr SECONDS: writes the rule and pdr's result, for each BLIF file, to pdr.txt.
# shellcheck disable=SC2317 # measure_cpu_seconds calls it
run_pdr() {
    local file
    for file in *.blif; do
        yosys-abc -c "read $file; strash; zero; pdr -T $1" |
            sed -n "s/.*Property proved.*/${file%.blif} proved/p; s/.*was asserted.*/${file%.blif} broken/p"
    done >pdr.txt
}

# shellcheck disable=SC2317 # measure_cpu_seconds calls it
run_prove() {
    "$lcdsim" prove "$@" --timeout "$PROVE_TIMEOUT" --json-file proof.json || [ -s proof.json ]
}

# compare_provers DIRECTORY FILE: writes one row of results to DIRECTORY/row.
compare_provers() {
    local work=$1 arguments=("$checkout/$2" -I "$checkout/rtl") seconds pdr_seconds
    mkdir "$work" && cd "$work"
    grep -Eq 'clk_[0-9]+mhz' "$checkout/$2" || arguments+=(--clock 12MHz)
    seconds=$(measure_cpu_seconds run_prove "${arguments[@]}")
    jq -r '.proof | to_entries[] | "\(.key) \(.value.status)"' proof.json >prove.txt
    "$export_blif" "${arguments[@]}" 2>log || { cat log >&2 && exit 1; }
    pdr_seconds=$(measure_cpu_seconds run_pdr $((${seconds%.*} + 1)))
    if sed 's/proved$/x/; s/broken$/proved/; s/x$/broken/' pdr.txt | grep -Fxf prove.txt >&2; then
        echo "pdr contradicts that result for $2" >&2
        exit 1
    fi
    printf '%-16s %2d rules   prove: %2d in %5.1f s   pdr: %2d in %5.1f s\n' "${2##*/}" \
        "$(wc -l <prove.txt)" "$(grep -vc undecided prove.txt)" "$seconds" "$(wc -l <pdr.txt)" \
        "$pdr_seconds" | tee row
}

# compare_share PARITY: runs every second design, so that two processes share the list.
compare_share() {
    local index
    for ((index = $1; index < ${#designs[@]}; index += 2)); do
        (compare_provers "$work/$index" "${designs[index]}")
    done
}

mapfile -t designs < <(
    grep -l 'output .* lcd_e\b' rtl/*.v sim/examples/*/*.v harness/tests/sources/proof/designs/*.v
)
compare_share 0 &
first_share=$!
compare_share 1
wait "$first_share"

cat "$work"/*/row | awk '{ rules += $2; prove += $5; pdr += $10 } END {
    is_met = prove >= 2 * pdr
    printf "Of %d rules, prove decides %d and pdr %d (at least twice as many): %s\n", rules, prove, pdr,
        is_met ? "ok" : "MISSED"
    exit !is_met
}'
