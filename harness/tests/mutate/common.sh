# shellcheck shell=bash
# Shared by the mutation scripts. Each prints one tab-separated row per mutant: kind, outcome,
# deciding test, source location and change. The change is the key in
# harness/tests/mutate/survivors, so it contains no line number.
set -euo pipefail

print_mutant() {
    printf '%s\t%s\t%s\t%s\t%s\n' "$@"
}

# run_with_limits SECONDS COMMAND...: limits COMMAND, because a mutant may not terminate. The limit
# is CPU time, so results do not depend on machine load.
run_with_limits() {
    (
        ulimit -c 0 -t "$1"
        ulimit -v 4000000 2>/dev/null || true # macOS does not support this limit.
        "${@:2}"
    ) >"$log" 2>&1 </dev/null
}

# find_failing_test RUNNER TEST...: prints the first TEST that fails, or returns 1 if all pass.
find_failing_test() {
    local runner=$1 test
    for test in "${@:2}"; do
        "$runner" "$test" 2>/dev/null || {
            echo "$test"
            return 0
        }
    done
    return 1
}

# Exits unless all tests pass without a mutation, since a failing test would kill every mutant.
require_baseline_pass() {
    local test
    if test=$(find_failing_test "$@"); then
        echo "mutate: $test fails with no mutation; make it pass first:" >&2
        tail -n 20 "$log" >&2
        exit 1
    fi
}

directory=$1
log=$directory/log
mkdir -p "$directory"
