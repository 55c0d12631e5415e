#!/bin/bash
# Runs the tutorial verbatim: executes its commands, applies its diffs, and checks that each quoted
# line is in the output. The README must quote the same finding.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

checkout=$PWD

# shellcheck disable=SC2317 # the page's commands call it
run_make_in_checkout() {
    make -C "$checkout" NO_INSTALL=1 BUILD="$scratch/build" LCDSIM="$LCDSIM" -o "$LCDSIM" \
        DEMO_SETTINGS="$DEMO_SETTINGS" -o "$DEMO_SETTINGS" "${@/#DESIGN=/DESIGN=$scratch/}"
}

replace_line() {
    grep -qxF -- "$1" greeter.v || fail "the design has no line '$1'"
    OLD=$1 NEW=$2 awk '{ print $0 == ENVIRON["OLD"] ? ENVIRON["NEW"] : $0 }' greeter.v >edited
    mv edited greeter.v
}

test_tutorial_output_matches_page() {
    local block_type='' line old status=0 quoted_count=0
    export XDG_CACHE_HOME=$scratch/cache
    mkdir "$scratch/build"
    ln -s "$(cd "$(dirname "$LCDSIM")" && pwd)/lcdsim" "$scratch/build"
    ln -s "$checkout/sim" "$scratch"
    cd "$scratch"
    while IFS= read -r line <&3; do
        case $block_type:$line in
        *:'```'*) block_type=${line#'```'} ;;
        sh:*)
            status=0
            eval "${line/#make /run_make_in_checkout }" >out 2>err || status=$?
            ;;
        text:*)
            grep -qxF -- "$line" out || fail "'$line' is not a line of: $(cat out err)"
            quoted_count=$((quoted_count + 1))
            ;;
        diff:-*) old=${line#-} ;;
        diff:+*) replace_line "$old" "${line#+}" ;;
        esac
    done 3<"$checkout/docs/tutorial.md"
    [ "$quoted_count" -ge 10 ] || fail "only $quoted_count quoted lines were found"
    [ "$status" = 0 ] || fail "the last command failed: $(cat out err)"
    [ -s build/icestick/lcd.bin ]
}

test_readme_quotes_tutorial_finding() {
    local line
    grep -B2 -A1 '^greeter.v:' README.md >"$scratch/finding"
    while IFS= read -r line; do
        grep -qxF -- "$line" docs/tutorial.md || fail "the tutorial has no line '$line'"
    done <"$scratch/finding"
}

test_tutorial_design_passes_lint() {
    verilator --lint-only -Wall sim/examples/tutorial/greeter.v
}

run_tests
