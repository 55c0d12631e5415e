#!/bin/bash
# `make sim`, as a user runs it.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

# The program and the runtime are already built, and other tests are using them.
run_make_sim() {
    make -s sim BUILD="$BUILD" SIM_DIR="$scratch/sim" DUT_DIR="${controllers:-$BUILD/dut}" "$@"
}

expect_report_json() {
    expect_json "$1" "$scratch/sim/report.json"
}

test_sim_prints_screen_slack_and_verdict() {
    expect_status 0 run_make_sim
    expect_text '│Hello, world!   │'
    grep -qE '^e-width +140 ns +[0-9.]+ ns +[0-9.]+ ns$' "$scratch/out"
    expect_text 'pass (2 rules undecided)'
    expect_report_json '.verdict == "pass" and .module == "NPC1602WRP-FWA-I" and .findings == []'
    [ -s "$scratch/sim/lcd.fst" ]
    [ -s "$scratch/sim/screen.png" ]
}

test_sim_passes_for_every_module_width_and_mode() {
    local module bus=4 poll=0
    for module in $("$LCDSIM" modules | awk '$2 ~ /x/ { print $1 }'); do
        expect_status 0 run_make_sim MODULE="$module" BUS=$bus POLL=$poll TEXT=0123456789abcdef
        expect_report_json ".module == \"$module\" and (.screen[0] | startswith(\"0123456789abcdef\"))"
        expect_report_json "(.slack | has(\"bf-holdoff\")) == ($poll == 1 and .ic == \"ST7066U\")"
        expect_text "$bus-bit"
        poll=$((bus == 8 ? 1 - poll : poll))
        bus=$((12 - bus))
    done
}

test_text_is_escaped() {
    # shellcheck disable=SC2016 # neither the shell nor make may expand it
    expect_status 0 run_make_sim TEXT='"it'\''s" #1 25°µ\n$(shell x)`y`;$$'
    # shellcheck disable=SC2016
    expect_report_json '.screen == ["\"it\u0027s\" #1 25°µ  ", "$(shell x)`y`;$$"]'
    expect_no_text 'x: '
}

test_text_that_cannot_be_shown_leaves_no_old_verdict() {
    expect_status 0 run_make_sim TEXT=
    expect_report_json '.screen[0] == "                "'
    expect_status 2 run_make_sim TEXT='one too many chars'
    expect_text '18 characters do not fit in the 16 columns'
    [ ! -e "$scratch/sim/report.json" ]
    expect_status 2 run_make_sim TEXT=€
    expect_text "has no '€'"
}

test_failed_run_removes_stale_waveform() {
    local option
    for option in TEXT=€ POLL_BUSY=1 RTL_DIR="$scratch/absent"; do
        expect_status 0 run_make_sim
        controllers=$scratch/dut expect_status 2 run_make_sim "$option"
        [ "$(ls "$scratch/sim")" = $'lcd.gtkw\nplan' ] || fail "$option left: $(ls "$scratch/sim")"
        expect_status 2 make -s waves BUILD="$BUILD" SIM_DIR="$scratch/sim"
        expect_text 'There is no waveform'
    done
}

test_invalid_option_error_names_option() {
    local option
    for option in BUS=5 POLL=yes CLK_HZ=32768 IC=KS0066 OSC_KHZ=5 PINS=no; do
        expect_status 2 run_make_sim "$option"
        expect_text "${option%=*} is '${option#*=}'"
    done
}

test_no_option_is_silently_ignored() {
    expect_status 2 run_make_sim POLL_BUSY=1
    expect_text 'POLL_BUSY= is not an option'
    expect_status 2 run_make_sim PINS=1 POLL=1
    expect_text 'PINS=1 has no controller'
    expect_status 2 make -s bitstream BUILD="$scratch/build" BOARD=icestick BUS=8
    expect_text 'BUS= is not an option'
    expect_status 2 run_make_sim BUILD='my build'
    expect_text 'BUILD cannot have a space'
}

test_program_output_is_not_parsed_as_rules() {
    expect_status 0 run_make_sim ARGS=--help
    expect_text Usage:
    expect_status 0 run_make_sim PINS=1 SIZE=20x4 TEXT='1\n2\n3\n4' ARGS=--json
    expect_json '.screen[3] == "4                   "'
}

test_vector_selects_bus_width_and_rejects_mismatch() {
    cp vectors/scenarios/startup/bwa.vec "$scratch/it's \"a\" copy.vec"
    expect_status 0 run_make_sim VEC="$scratch/it's \"a\" copy.vec"
    expect_text 'through lcd_ctrl at 12 MHz, 8-bit'
    expect_status 2 run_make_sim VEC=vectors/scenarios/startup/bwa.vec BUS=4
    expect_text 'bwa.vec:11: Function Set 0x38 selects the 8-bit bus'
}

test_only_an_expected_warning_passes() {
    echo 'command 0xA8' >"$scratch/v.vec"
    expect_status 2 run_make_sim VEC="$scratch/v.vec"
    expect_text 'fail: address-range'
    echo 'expect finding address-range' >>"$scratch/v.vec"
    expect_status 0 run_make_sim VEC="$scratch/v.vec"
    expect_status 0 run_make_sim VEC=vectors/scenarios/pitfalls/no-data-hold.vec
    expect_text 'lcd_ctrl took no part'
}

test_second_run_rebuilds_nothing_and_fault_fails_it() {
    local controllers=$scratch/dut rtl=$scratch/rtl fault message
    cp -r rtl "$rtl"
    expect_status 0 run_make_sim RTL_DIR="$rtl"
    touch "$scratch/stamp"
    expect_status 0 run_make_sim RTL_DIR="$rtl"
    [ -z "$(find "$controllers" "$LCDSIM" -newer "$scratch/stamp")" ] || fail "it rebuilt"

    sed 's/^module lcd_ctrl/module good_ctrl/' rtl/lcd_ctrl.v >"$rtl/good_ctrl.v"
    cp sim/faults/lcd_ctrl.v "$rtl"
    while read -r fault message; do
        echo "localparam [127:0] FAULT = \"$fault\";" >"$rtl/fault.vh"
        expect_status 2 run_make_sim RTL_DIR="$rtl" VEC=vectors/scenarios/hello.vec
        expect_text "$message"
        expect_report_json '.verdict == "fail"'
    done <<'END'
short-strobe fail: e-width
no-hold fail: data-hold
always-driving fail: contention
stuck-bit Set CGRAM 0x00 (0x40) was sent, but the module got No instruction (0x00); data bit 6 is low
wrong-response the module drove 0x48 for Read Data, but rsp_data was 0xB7
lost-command Write 'w' (0x77) was sent, but the module got Write 'o'
hang the controller hangs: start-up never raises cmd_ready
END
    echo 'text "$"' >"$scratch/finish.vec"
    expect_status 2 run_make_sim RTL_DIR="$rtl" VEC="$scratch/finish.vec"
    expect_text 'the run ended before the verdict'
}

run_tests
