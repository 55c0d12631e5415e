#!/bin/bash
# lcdsim run: every expectation is checked, and a run with no character has no verdict.
# shellcheck source=harness/tests/sources/design/common.sh
. harness/tests/sources/design/common.sh

WAITING=$DESIGNS/waiting.v

test_blank_run_reports_blocking_input() {
    run_design 2 "$WAITING"
    expect_text 'no character was written in 5000 ms'
    expect_text 'waiting for an input: start'
    expect_text --stimulus
    run_design 2 "$WAITING" --tie start=0 --for 200ms
    expect_text 'waiting for an input: start'
    run_design 0 "$WAITING" --press start@100ms --expect 0
}

test_empty_expect_accepts_a_blank_screen() {
    run_design 0 "$WAITING" --for 200ms --expect ''
    run_design 1 "$WAITING" --for 200ms --expect 0
    expect_text 'no character was written'
    run_design 1 "$WAITING" --press start@100ms --expect ''
}

test_at_option_extends_run_up_to_duration() {
    run_design 0 "$WAITING" --press start@100ms --press start@5500ms --at 6s --expect 1
    run_design 0 "$WAITING" --tie start=1 --at 600ms --expect 8
    run_design 1 "$WAITING" --tie start=1 --at 900ms --expect 2
    expect_text 'ran for 900 ms'
    run_design 2 "$WAITING" --tie start=1 --for 200ms --at 900ms --expect 2
    expect_text 'the input ends at 200 ms, before --at 900 ms'
}

test_timed_step_extends_a_run() {
    run_design 0 "$WAITING" --press start@100ms --press start@5500ms --expect 1
}

test_unfinished_wait_gives_no_verdict() {
    printf 'press start\nat 300 ms\nwait lcd_e=1 within 10 ms\n' >"$scratch/steps"
    run_design 2 "$WAITING" --stimulus steps --for 200ms
    expect_text 'steps:3: the run ended at 200 ms, before the wait for lcd_e=1 was decided'
    run_design 1 "$WAITING" --stimulus steps
}

test_conflicting_values_are_rejected() {
    run_design 2 "$WAITING" --set start=1@5ms --set start=0@5ms
    expect_text 'start already gets another value at 5 ms'
    run_design 2 "$WAITING" -D WIDTH=4 -D WIDTH=8
    expect_text "'WIDTH=8' conflicts with the earlier 'WIDTH=4'"
    run_design 2 "$WAITING" --for 1s --for=2s
    expect_text "--for is given as both '1s' and '2s'"
}

run_tests
