#!/bin/bash
# Tests mutants of the model and the tables. Each mutant is a shared library, which the programs in
# TEST_DIRECTORY load. make sets COMPILE, LINK, LIBRARY, LIBRARY_OBJS, TEST_DIRECTORY, BUILD and OUT.
# Usage: model.sh DIRECTORY baseline TEST... prints each TEST and its CPU time in ms, fastest first.
# Usage: model.sh DIRECTORY evaluate BASELINE LIST SHARD SHARD_COUNT prints a row for each mutant.
. harness/tests/mutate/common.sh
export SEED=1 THOROUGH=0 CK_FORK=no
declare -A baseline_ms

# build_mutant FILE LINE TEXT: builds LIBRARY with line LINE of FILE replaced by TEXT. LINE 0 leaves
# FILE unmodified.
build_mutant() {
    local file=$1 source=$directory/tree/$1 original=$1
    rm -rf "$directory/tree" && mkdir -p "${source%/*}"
    NEW=$3 awk -v line="$2" '{ print NR == line ? ENVIRON["NEW"] : $0 }' "$file" >"$source"
    if [[ $file != *.c ]]; then
        source=$BUILD/generated/builtin_tables.c original=$source
    fi
    CCACHE_NODIRECT=1 $COMPILE --embed-dir="$directory/tree" --embed-dir=. -iquote "${file%/*}" \
        -c "$source" -o "$directory/mutant.o" 2>"$log" || return 1
    # A link error is a fault of this script, so it must not count as an invalid mutant.
    # shellcheck disable=SC2086 # a list of paths
    $LINK -shared ${LIBRARY_OBJS/"$OUT/obj/${original%.c}.o"/$directory/mutant.o} \
        -o "$directory/$LIBRARY" || exit 1
}

# The CPU time limit is 2 s plus 10 times the baseline, as the mutated file is not optimized.
run_test() {
    LD_LIBRARY_PATH=$directory run_with_limits $((2 + ${baseline_ms[$1]:-10000} / 100)) "$TEST_DIRECTORY/$1"
}

measure_baseline() {
    local test seconds TIMEFORMAT='%3U %3S'
    build_mutant model/model.c 0 ""
    for test in "$@"; do
        seconds=$({ time require_baseline_pass run_test "$test" 2>&3; } 2>&1)
        awk -v test="$test" '{ print test, int(1000 * ($1 + $2)) }' <<<"$seconds"
    done 3>&2 | sort -k2n
}

evaluate_mutants() {
    local tests=() test milliseconds file line change text kind name
    while read -r test milliseconds; do
        tests+=("$test")
        baseline_ms[$test]=$milliseconds
    done <"$1"
    awk -v shard="$3" -v shards="$4" 'NR % shards == shard' "$2" |
        while IFS=$'\t' read -r _ file line change text; do
            kind=tables name=figures
            [[ $file != *.c ]] || kind=model name=$(basename "$file" .c)
            # The test that is named like the file, if there is one, runs first.
            if ! build_mutant "$file" "$line" "$text"; then
                build_mutant "$file" 0 "" || {
                    echo "mutate: $file does not compile with no mutation:" | cat - "$log" >&2
                    exit 1
                }
                print_mutant $kind invalid compiler "$file:$line" "$change"
            elif test=$(find_failing_test run_test ${baseline_ms[$name]:+"$name"} "${tests[@]}"); then
                print_mutant $kind caught "$test" "$file:$line" "$change"
            else
                print_mutant $kind survived - "$file:$line" "$change"
            fi
        done
}

if [ "$2" = baseline ]; then
    measure_baseline "${@:3}"
else
    evaluate_mutants "${@:3}"
fi
