#!/bin/bash
# Tests the area targets, and the logic that synthesis removes from lcd_ctrl when ports are tied
# low. Each removal check also asserts the opposite for the netlist with those ports connected.
. harness/tests/support/suite.sh

tied=$BUILD/area/lcd_ctrl
full=$BUILD/area/lcd_ctrl+polled+reads+resync

# expect_only_in_netlist DESIGN_WITH DESIGN_WITHOUT PATTERN: only the first netlist matches PATTERN.
expect_only_in_netlist() {
    grep -Eq "$3" "$1/netlist.v" || fail "'$3' is not in $1/netlist.v"
    ! grep -Eq "$3" "$2/netlist.v" || fail "'$3' is in $2/netlist.v"
}

expect_constant_when_tied() {
    expect_only_in_netlist "$tied" "$full" "assign $1 = 1'h$2;"
}

expect_no_cell_when_tied() {
    expect_only_in_netlist "$full" "$tied" "^ +\.[A-Z0-9]+\(.*$1"
}

check_area_table() {
    expect_status "$1" awk -f harness/tests/benchmarks/area/table.awk "$2"
}

test_controller_meets_area_and_fmax_targets() {
    check_area_table 0 "$tied/figures"
    expect_text ' met:'
}

test_printf_and_panel_meet_targets_without_block_ram() {
    local figures
    for figures in "$BUILD"/area/lcd_{printf,panel}/figures; do
        check_area_table 0 "$figures"
        expect_text ' met:'
        [ "$(cut -d ' ' -f 2 "$figures")" = 0 ]
    done
}

test_missed_target_fails() {
    scratch=$scratch/lcd_ctrl
    mkdir "$scratch"
    echo '80 0 170.00' >"$scratch/figures"
    check_area_table 0 "$scratch/figures"
    echo '81 0 200.00' >"$scratch/figures"
    check_area_table 1 "$scratch/figures"
    expect_text MISSED
    echo '64 0 169.99' >"$scratch/figures"
    check_area_table 1 "$scratch/figures"
}

test_write_only_core_has_constant_bus_direction() {
    expect_constant_when_tied lcd_rw 0
    expect_constant_when_tied lcd_db_oe 1
}

test_write_only_core_has_no_read_logic() {
    expect_constant_when_tied rsp_valid 0
    expect_constant_when_tied error 0
    expect_no_cell_when_tied lcd_db_i
    expect_no_cell_when_tied poll
}

test_resync_tied_low_adds_no_cells() {
    expect_no_cell_when_tied resync
}

run_tests
