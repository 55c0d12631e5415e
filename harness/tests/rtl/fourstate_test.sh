#!/bin/bash
# Tests lcd_ctrl against the drop-in module in Icarus, which simulates x and z values.
. harness/tests/support/suite.sh

# build_bench RTL_DIRECTORY PARAMETER=VALUE...: compiles the four-state bench.
build_bench() {
    local directory=$1
    shift
    iverilog -m "$BUILD/lcdsim.vpi" -I"$directory" -s fourstate "${@/#/-Pfourstate.}" -o "$scratch/bench" \
        sim/fourstate/fourstate.v "$directory/lcd_ctrl.v" sim/dropin/lcdsim_lcm.v
}

expect_pass_in_each_mode() {
    local mode modes="4,1 8,0"
    [ "${THOROUGH:-0}" != 1 ] || modes="$modes 4,0 8,1"
    for mode in $modes; do
        build_bench "$@" "BUS_WIDTH=${mode%,*}" "POLL_BUSY=${mode#*,}"
        expect_status 0 vvp -n "$scratch/bench"
        expect_text "OK!"
    done
}

test_initial_values_suffice_without_reset() {
    expect_pass_in_each_mode rtl RESET=0
}

test_one_reset_clock_suffices_without_initial_values() {
    expect_pass_in_each_mode "$BUILD/unset" RESET=1
}

test_bench_fails_without_reset_or_initial_values() {
    build_bench "$BUILD/unset" RESET=0
    expect_status 1 vvp -n "$scratch/bench"
    expect_text "an output is x or z"
}

run_tests
