# shellcheck shell=bash
# The framework of the test scripts. NAME_test.sh sources this file, defines test_* functions and
# ends with `run_tests`. Each test runs from the top of the checkout, in a subshell that exits at
# the first failure, with an empty directory in $scratch. ONLY=PATTERN selects tests by name.

BUILD=${BUILD:-build}
LCDSIM=${LCDSIM:-$BUILD/lcdsim}
# A make that a test runs must not inherit the state of the make that runs the tests.
unset MAKEFLAGS MFLAGS MAKELEVEL COUNTS_FILE SUITE_PREFIX SUITE_NAME
# Suites that this script runs must not add their counts to the total.
export -n LCDSIM_COUNTS_FILE LCDSIM_SUITE

fail() {
    echo "$*" >&2
    exit 1
}

skip() {
    echo "$*" >"$scratch.skipped"
    exit 1
}

# needs COMMAND...: skips the test if one is missing. In `make check`, every FPGA tool is.
needs() {
    local tool
    for tool; do
        [ "$(type -t "$tool")" = file ] || skip "it needs $tool"
    done
}

if [ -n "${WITHOUT_FPGA_TOOLS:-}" ]; then
    for tool in verilator iverilog vvp yosys ghdl gtkwave vcd2fst fst2vcd; do
        eval "$tool() { skip 'it needs $tool'; }"
    done
fi

# expect_status STATUS COMMAND...: keeps its standard output and error in $scratch/out and err.
expect_status() {
    local expected=$1 status=0
    shift
    "$@" >"$scratch/out" 2>"$scratch/err" || status=$?
    [ "$status" = "$expected" ] ||
        fail "$* gave status $status, not $expected: $(tail -n 40 "$scratch/out" "$scratch/err")"
}

# Asserts that the last command's standard output or error contains the literal text $1.
expect_text() {
    grep -qF -- "$1" "$scratch/out" "$scratch/err" ||
        fail "'$1' is not in: $(tail -n 40 "$scratch/out" "$scratch/err")"
}

expect_no_text() {
    ! grep -F -- "$1" "$scratch/out" "$scratch/err" || fail "'$1' should not be in the output"
}

# expect_json FILTER [FILE]: a jq filter that must be true of the last command's output.
expect_json() {
    local file=${2:-$scratch/out}
    if [ ! -s "$file" ] || ! jq -e "$1" "$file" >/dev/null; then
        fail "'$1' is not true of: $(jq -c . "$file")"
    fi
}

run_tests() {
    local directory name status passed=0 failed=0 skipped=0
    if [ "$(tail -n 1 "$0")" != run_tests ]; then
        echo "$0: run_tests must be the last line, as a later test would not run"
        exit 1
    fi
    directory=$(mktemp -d)
    # shellcheck disable=SC2064 # the name is local, so it is expanded now
    trap "rm -rf '$directory'" EXIT
    for name in $(compgen -A function test_ | grep -- "${ONLY:-.}"); do
        scratch=$directory/$name
        mkdir "$scratch"
        (
            set -Eeuo pipefail
            trap '[ "$BASH_SUBSHELL" != 1 ] || echo "line $LINENO failed: $BASH_COMMAND" >&2' ERR
            "$name"
        ) >"$directory/log" 2>&1 </dev/null
        status=$?
        [ ! -e "$scratch.skipped" ] || status=skipped
        case $status in
        0) passed=$((passed + 1)) ;;
        skipped)
            skipped=$((skipped + 1))
            echo "SKIPPED: $name: $(cat "$scratch.skipped")"
            ;;
        *)
            failed=$((failed + 1))
            echo "FAILED: $name"
            sed 's/^/    /' "$directory/log"
            ;;
        esac
    done
    echo "$(basename "$0"): $passed passed, $failed failed, $skipped skipped"
    [ -z "${LCDSIM_COUNTS_FILE:-}" ] || echo "$LCDSIM_SUITE $passed $failed $skipped" >>"$LCDSIM_COUNTS_FILE"
    [ "$failed" = 0 ] && [ $((passed + skipped)) -gt 0 ]
}
