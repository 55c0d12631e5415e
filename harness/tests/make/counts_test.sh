#!/bin/bash
# Tests the counts that each kind of suite reports, and the total that `make test` prints.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

# expect_counts COMMAND...: runs a suite that must report one pass, one failure and one skip.
expect_counts() {
    rm -f "$scratch/counts"
    expect_status 1 env -u ONLY LCDSIM_COUNTS_FILE="$scratch/counts" LCDSIM_SUITE=example "$@"
    expect_text 'SKIPPED: test_c'
    expect_text ': 1 passed, 1 failed, 1 skipped'
    [ "$(cat "$scratch/counts")" = 'example 1 1 1' ]
}

test_script_suite_counts_each_outcome() {
    cat >"$scratch/example.sh" <<'END'
. harness/tests/support/suite.sh
test_a() { true; }
test_b() { exit 77; }
test_c() { needs no_such_tool; }
run_tests
END
    expect_counts bash "$scratch/example.sh"
}

test_libcheck_suite_counts_each_outcome() {
    cat >"$scratch/example.c" <<'END'
#include "tests/support/suite.h"
START_TEST(test_a) {} END_TEST
START_TEST(test_b) { skip_test("at first"); ck_abort(); } END_TEST
START_TEST(test_c) { find_shared_file("absent"); find_shared_file("absent too"); } END_TEST
void add_tests(TCase *tests) {
    tcase_add_test(tests, test_c);
    tcase_add_test(tests, test_b);
    tcase_add_test(tests, test_a);
}
END
    eval "$BUILD_SUITE $scratch/example.c $SUITE_LIBS -o $scratch/example"
    expect_counts CK_FORK=yes "$scratch/example"
    expect_counts CK_FORK=no "$scratch/example"
}

# sum_counts EXPECTED_STATUS TARGETS: runs sum_counts.awk on $scratch/counts.
sum_counts() {
    expect_status "$1" awk -v targets="$2" -f harness/make/sum_counts.awk "$scratch/counts"
}

test_total_includes_every_failed_target() {
    printf '%s\n' 'good 5 0 2' 'good succeeded' 'single succeeded' >"$scratch/counts"
    sum_counts 0 'good single'
    [ "$(cat "$scratch/out")" = '6 passed, 0 failed, 2 skipped' ]
    printf '%s\n' 'bad 1 3 0' 'leaky 4 0 0' >>"$scratch/counts"
    sum_counts 1 'good single bad leaky unbuilt'
    expect_text 'failed: bad leaky unbuilt'
    [ "$(tail -n 1 "$scratch/out")" = '11 passed, 5 failed, 2 skipped' ]
}

test_make_check_runs_no_fpga_tool() {
    expect_status 0 make -n quick-tests BUILD="$scratch/build" VERILATOR=fpga-tool
    expect_text ranks_test.sh
    ! grep -E '(fpga-tool|yosys|iverilog|nextpnr[^ ]*) -' "$scratch/out" || fail "a quick test runs an FPGA tool; add it to HEAVY_TESTS"
}

run_tests
