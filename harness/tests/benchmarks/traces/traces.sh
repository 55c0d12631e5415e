#!/bin/bash
# Compares `lcdsim check` with standard tools on large traces, and measures its memory at two trace
# lengths. Fails if a target is missed or the decoded screen is wrong.
# Usage: traces.sh LCDSIM MAKE_TRACE
# shellcheck disable=SC2317 # measure_cpu_seconds calls functions by name
set -euo pipefail
# shellcheck source=harness/tests/benchmarks/ratios.sh
. harness/tests/benchmarks/ratios.sh

lcdsim=$1 make_trace=$2
long=$work/long short=$work/short

# check_trace FILE OPTION...: fails unless the report has the expected screen and findings. The peak
# memory in kB is written to $work/peak.
check_trace() {
    local rules='[]'
    [[ $1 != *.busy ]] || rules='["busy"]'
    env time -q -f %M -o "$work/peak" "$lcdsim" check "$@" --json >"$work/report" 2>/dev/null || true
    jq -e ".screen[0] == \"Sixteen letters!\" and [.findings[].rule] == $rules" "$work/report" \
        >/dev/null || { echo "unexpected report for $1: $(cat "$work/report")" >&2 && return 1; }
}

# make_traces KIND MILLIONS: writes and verifies $long.KIND, and $short.KIND at a tenth of its length.
make_traces() {
    "$make_trace" "$1" $(($2 / 10)) "$short.$1"
    "$make_trace" "$1" "$2" "$long.$1"
    check_trace "$short.$1"
    short_kb=$(<"$work/peak")
    check_trace "$long.$1"
    long_kb=$(<"$work/peak")
}

# compare_times WORKLOAD BASELINE TARGET RUN_COUNT FILE BASELINE_FUNCTION OPTION...: compares the least
# of five runs of `check FILE OPTION...` with the least of RUN_COUNT runs of BASELINE_FUNCTION FILE.
# The runs alternate, so that background load affects both.
compare_times() {
    local run
    rm -f "$work/seconds" "$work/baseline_seconds"
    for ((run = 0; run < 5; run++)); do
        measure_cpu_seconds "$lcdsim" check "$5" "${@:7}" >>"$work/seconds"
        ((run >= $4)) || measure_cpu_seconds "$6" "$5" >>"$work/baseline_seconds"
    done
    report_ratio "$1" "$2" "$(get_minimum "$work/seconds")" "$(get_minimum "$work/baseline_seconds")" "$3"
}

convert_to_fst() {
    vcd2fst "$1" "$1.fst"
}

convert_to_vcd() {
    fst2vcd "$1" >/dev/null
}

check_and_convert() {
    "$lcdsim" check "$1" && convert_to_fst "$1"
}

# Debian 12's sigrok-cli can abort during Python shutdown, so this ignores its exit status and
# checks that it printed over 20,000 decoded items.
decode_with_sigrok() {
    local decoder=(parallel:clk=E:d0=D4:d1=D5:d2=D6:d3=D7:d4=RS:clock_edge=falling) line_count
    [[ $1 != *.i2c ]] || decoder=(i2c:scl=SCL:sda=SDA -A i2c=data-write)
    ulimit -c 0
    line_count=$(sigrok-cli -i "$1" -P "${decoder[@]}" | wc -l) || true
    [ "$line_count" -gt 20000 ]
}

# record_growth KIND: after make_traces, requires that ten times the length takes at most 20 times
# the CPU time and 1 MB more memory, and under 16 MB. It then removes the long trace.
record_growth() {
    local trace
    for trace in "$short.$1" "$long.$1"; do
        for _ in 1 2; do
            measure_cpu_seconds check_verdict "$trace"
        done | sort -g | sed -n 1p
    done | awk -v kind="$1" -v short_kb="$short_kb" -v long_kb="$long_kb" '{ seconds[NR] = $1 } END {
        met = NR == 2 && long_kb < 16000 && long_kb <= short_kb + 1000 && seconds[2] <= 20 * (seconds[1] + 0.002)
        printf "| %s | %.1f MB, %.2f s | %.1f MB, %.2f s |%s\n", kind, short_kb / 1000, seconds[1],
            long_kb / 1000, seconds[2], met ? "" : " MISSED"
        exit !met
    }' >>"$work/growth" || target_missed=1
    rm "$long.$1"
}

# Exit status 1 is a verdict, and not an error.
check_verdict() {
    "$lcdsim" check "$1" || [ $? = 1 ]
}

# compare_layout KIND WORKLOAD
compare_layout() {
    make_traces "$1" 70
    compare_times "$2" "\`vcd2fst\`" ">= 2.5" 2 "$long.$1" convert_to_fst
    rm "$long.$1"
}

# compare_with_dense WORKLOAD TARGET FILE
compare_with_dense() {
    compare_instructions "$1" "that VCD" "$2" "$lcdsim" check "$3" -- "$lcdsim" check "$short.dense"
}

echo "Checking big files"
compare_layout nibble_bus "VCD, 70 MB: a 4-bit vector"
compare_layout byte_bus "VCD, 70 MB: an 8-bit bus"
compare_layout single_vector "VCD, 70 MB: one vector for all pins"
compare_layout long_identifiers "VCD, 70 MB: 13-byte identifier codes"
compare_layout redundant "VCD, 70 MB: every value at every time"
compare_layout picoseconds "VCD, 70 MB: 1 ps timescale"
compare_layout clock "VCD, 70 MB: with a clock"
make_traces dense 70
compare_times "VCD, 70 MB: six scalars" "\`vcd2fst\`" ">= 2.5" 2 "$long.dense" convert_to_fst
compare_times "the same with \`--waves\`" "\`check\` and \`vcd2fst\`" "<= 1" 3 "$long.dense" check_and_convert \
    --waves "$work/waves.fst"
check_trace "$work/waves.fst"
record_growth dense

convert_to_fst "$short.dense" >/dev/null
check_trace "$short.dense.fst"
compare_with_dense "a tenth of it as FST" "<= 2" "$short.dense.fst"
make_traces csv 70
compare_with_dense "a tenth of it as CSV" "<= 1.5" "$short.csv"
record_growth csv
make_traces busy 70
expected_status=1 compare_with_dense "a tenth of it, every byte a \`busy\` error" "<= 1.2" "$short.busy"
record_growth busy

make_traces sparse 120
compare_times "VCD, 120 MB: 200 other 32-bit signals" "\`vcd2fst\`" ">= 10" 2 "$long.sparse" convert_to_fst
check_trace "$long.sparse.fst"
compare_times "the same as FST" "\`fst2vcd\`" ">= 10" 2 "$long.sparse.fst" convert_to_vcd
record_growth sparse
make_traces sr 120
compare_times "\`.sr\` of the pins, 120 million samples" "\`sigrok-cli\`" ">= 5" 1 "$long.sr" decode_with_sigrok
record_growth sr
make_traces i2c 120
compare_times "\`.sr\` of a backpack, as long" "\`sigrok-cli\`" ">= 10" 1 "$long.i2c" decode_with_sigrok
record_growth i2c

echo "Peak memory and CPU time, at a tenth of the length and at the full length"
cat "$work/growth"
exit "$target_missed"
