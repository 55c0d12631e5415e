#!/bin/bash
# Runs the first shell code block of the manual's pages verbatim.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

checkout=$PWD
XDG_CACHE_HOME=$(realpath "$BUILD")/cache
export XDG_CACHE_HOME

# Creates and enters a mock checkout, so the commands do not write to the real one.
enter_mock_checkout() {
    local programs
    programs=$(realpath "$(dirname "$LCDSIM")")
    mkdir "$scratch/build" "$scratch/sim"
    ln -s "$programs"/lcdsim* "$scratch/build"
    ln -s "$checkout"/{harness,rtl,vectors} "$scratch"
    cp -R "$checkout/sim/examples" "$scratch/sim"
    unset LCDSIM OUT
    cd "$scratch"
}

# run_first_code_block EXPECTED_STATUS PAGE: runs the first shell code block of docs/PAGE.md.
run_first_code_block() {
    awk '$0 == "```sh" { inside = 1; next } inside && /^```/ { exit } inside' "$checkout/docs/$2.md" >commands
    [ -s commands ] || fail "docs/$2.md has no command"
    expect_status "$1" bash -e commands
}

test_example_dumps_report_documented_faults() {
    enter_mock_checkout
    run_first_code_block 1 check
    expect_text 'warning: e-glitch'
    run_first_code_block 1 report
    expect_text 'warning: flag-ignored'
    [ -s build/lcd.html ]
    [ -s build/lcd.png ]
    run_first_code_block 1 symptoms
    expect_text "$(grep '^error: ' "$checkout/docs/symptoms.md")"
    expect_text 'a row of blocks'
}

test_pins_page_decodes_reversed_bus() {
    enter_mock_checkout
    run_first_code_block 0 pins
    expect_text '│Hello, world!   │'
}

test_backpacks_page_decodes_generated_dump() {
    enter_mock_checkout
    run_first_code_block 0 backpacks
    expect_text 'pins: scl='
    expect_text "Write 'H'"
}

test_tables_page_loads_printed_module() {
    enter_mock_checkout
    run_first_code_block 0 tables
    expect_text 'on NPC1602WRP-FWA-I'
}

test_rules_page_explains_rule() {
    enter_mock_checkout
    run_first_code_block 0 rules
    expect_text 'data-hold (error)'
}

test_lcd_printf_examples_show_documented_value() {
    local page
    needs verilator
    enter_mock_checkout
    for page in frontends stimulus; do
        run_first_code_block 0 $page
        expect_text '│Count:  42      │'
    done
}

test_avr_example_fails_only_with_short_delay() {
    needs avr-gcc
    [ -x "$LCDSIM-avr" ] || skip "lcdsim-avr is not built"
    enter_mock_checkout
    expect_status 0 make -C sim/examples/avr
    expect_text '│Hello, AVR      │'
    expect_status 2 make -C sim/examples/avr CLEAR_US=1000
    expect_text 'fail: busy'
    expect_text 'note: write_nibble made the edge'
}

run_tests
