# shellcheck shell=bash
# Helpers for benchmarks that compare two commands. A missed target sets $target_missed to 1.
# A target is a maximum ratio, such as "<= 1.15", or a minimum speedup, such as ">= 20".

export LC_ALL=C target_missed=0
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# measure_cpu_seconds COMMAND...: prints the user plus system time, and exits if COMMAND fails.
measure_cpu_seconds() {
    local TIMEFORMAT='%3U %3S'
    { time "$@" >"$work/log" 2>&1; } 2>"$work/time" || { cat "$work/log" >&2 && exit 1; }
    awk '{ print $1 + $2 }' "$work/time"
}

# count_instructions COMMAND...: prints the millions of instructions that COMMAND and its child
# processes execute, and fails unless its exit status is $expected_status, by default 0.
count_instructions() {
    local directory status=0
    directory=$(mktemp -d "$work/counts.XXXXXX")
    valgrind --quiet --tool=cachegrind --cache-sim=no --trace-children=yes \
        --cachegrind-out-file="$directory/count.%p" "$@" >"$directory/log" 2>&1 || status=$?
    [ "$status" = "${expected_status:-0}" ] || { cat "$directory/log" >&2 && return 1; }
    awk '$1 == "summary:" { count += $2 } END { print count / 1e6 }' "$directory"/count.*
}

# get_minimum FILE: prints the smallest number in FILE.
get_minimum() {
    sort -g "$1" | head -n 1
}

# report_ratio WORKLOAD BASELINE COST BASELINE_COST TARGET [UNIT]: prints one row of a Markdown
# table. UNIT is s, the default, or M for millions of instructions.
report_ratio() {
    awk -v workload="$1" -v baseline="$2" -v cost="$3" -v baseline_cost="$4" -v target="$5" -v unit="${6:-s}" 'BEGIN {
        split(target, part, " ")
        is_maximum = part[1] == "<="
        is_valid = cost > 0 && baseline_cost > 0
        ratio = !is_valid ? 0 : is_maximum ? cost / baseline_cost : baseline_cost / cost
        met = is_valid && (is_maximum ? ratio <= part[2] : ratio >= part[2])
        figure = (unit != "s" ? "%.0f " : cost < 0.1 ? "%.3f " : "%.2f ") unit
        printf "| %s | " figure " | %s, " figure " | %.3g× %s | %s %s |%s\n", workload, cost, baseline,
            baseline_cost, ratio, is_maximum ? "as much" : "as fast", is_maximum ? "≤" : "≥", part[2],
            met ? "" : " MISSED"
        exit !met
    }' || target_missed=1
}

# compare_instructions WORKLOAD BASELINE TARGET COMMAND... -- BASELINE_COMMAND...: reports the ratio
# of the instruction counts. They do not depend on the load, so the commands run concurrently.
compare_instructions() {
    local workload=$1 baseline=$2 target=$3 command=() count
    for ((count = 4; count <= $#; count++)); do
        [ "${!count}" != -- ] || break
        command+=("${!count}")
    done
    shift "$count"
    expected_status=0 count_instructions "$@" >"$work/baseline_count" &
    count=$(count_instructions "${command[@]}") || target_missed=1
    wait $! || target_missed=1
    report_ratio "$workload" "$baseline" "$count" "$(<"$work/baseline_count")" "$target" M
}
