#!/bin/bash
# Tests `make bitstream` and `make flash` with the demo, and the files of each board.
# shellcheck source=harness/tests/boards/fixtures.sh
. harness/tests/boards/fixtures.sh

test_custom_board_builds_and_missed_timing_removes_bitstream() {
    create_board ''
    run_make 0 bitstream
    grep -qE 'logic cells +[0-9]+ of 1280' "$scratch/out"
    grep -qE 'Fmax +[0-9.]+ MHz, for a clock of 12 MHz' "$scratch/out"
    expect_text "E     FPGA pin 88, left pin"
    expect_text "R/W   ground"
    [ -s "$scratch/build/custom/lcd.bin" ]

    create_board 's/^CLK_MHZ=.*/CLK_MHZ=900/'
    run_make 2 bitstream
    expect_text "missed timing"
    [ ! -e "$scratch/build/custom/lcd.bin" ]
}

test_wiring_follows_constraints_and_contradiction_is_rejected() {
    create_mock_board
    run_make 0 bitstream
    sed -i 's/lcd_e 88/lcd_e 87/' "$scratch/boards/custom/pins.pcf"
    run_make 2 bitstream
    expect_text "lcd_e is on pin 88 in wiring, but on pin 87 in pins.pcf"
    [ ! -e "$scratch/build/custom/lcd.bin" ]
    rm "$scratch/boards/custom/wiring"
    cp rtl/boards/icestick/connectors "$scratch/boards/custom"
    run_make 0 bitstream
    expect_text "E     FPGA pin 87, Pmod pin 7"
}

test_bitstream_is_rebuilt_only_after_change() {
    create_mock_board
    run_make 0 bitstream
    run_make 0 bitstream
    expect_no_text "FPGA  custom"
    run_make 0 bitstream MODULE=npc2002wrp-bwa-i
    grep -q 'COLUMNS = 20' "$scratch/build/custom/lcd.bin"
    echo '# moved' >>"$scratch/boards/custom/pins.pcf"
    run_make 0 bitstream MODULE=npc2002wrp-bwa-i
    expect_text "FPGA  custom"
}

test_board_files_accept_bom_and_any_line_ending() {
    create_mock_board
    sed -i '1s/^/\xef\xbb\xbf/; s/$/\r/' "$scratch"/boards/custom/wiring
    sed -zi 's/\n/\r/g; s/^/\xef\xbb\xbf/' "$scratch/boards/custom/board.conf"
    run_make 0 bitstream flash
    grep -qx "loader: -b ice40_generic $scratch/build/custom/lcd.bin" "$scratch/out"
    grep -qx "  E     FPGA pin 88, left pin" "$scratch/out"
}

test_vendor_flow_runs_if_requested_or_open_flow_is_missing() {
    create_mock_board
    printf '%s\n' VENDOR_TOOLS=cp "VENDOR_SCRIPT='cp wiring lcd.bin'" >>"$scratch/boards/custom/board.conf"
    run_make 0 bitstream
    grep -q COLUMNS "$scratch/build/custom/lcd.bin"
    run_make 0 bitstream VENDOR=1 flash
    grep -q oscillator "$scratch/build/custom/lcd.bin"
    run_make 0 flash
    grep -q oscillator "$scratch/build/custom/lcd.bin"
    echo TOOLS=no_such_placer >>"$scratch/boards/custom/board.conf"
    run_make 0 bitstream
    grep -q oscillator "$scratch/build/custom/lcd.bin"
    run_make 2 bitstream VENDOR=0
    [ ! -e "$scratch/build/custom/lcd.bin" ]
}

test_foreign_output_directory_is_not_modified() {
    create_mock_board
    mkdir -p "$scratch/build/custom" && echo custom >"$scratch/build/custom/top.v"
    run_make 2 bitstream
    expect_text "files that are not lcdsim's"
    [ "$(cat "$scratch/build/custom/top.v")" = custom ]
}

test_ecp5_and_gowin_flows_fail_on_missed_timing() {
    needs nextpnr-ecp5 nextpnr-gowin
    local board
    for board in ulx3s tangnano9k; do
        create_board ''
        cp "rtl/boards/$board/board.conf" "$scratch/boards/custom"
        grep -E '"(clk|lcd_e)"' "rtl/boards/$board"/pins.* | grep -v FREQ >"$scratch/boards/custom/pins.${board/ulx3s/lpf}"
        rm "$scratch/boards/custom/wiring"
        printf '%s\n' "PINS=pins.${board/ulx3s/lpf}" CLK_MHZ=900 >>"$scratch/boards/custom/board.conf"
        run_make 2 bitstream
        expect_text "missed timing"
    done
}

test_flash_programs_last_build() {
    create_mock_board
    run_make 0 bitstream SIZE=20x4
    SIZE=arm-none-eabi-size run_make 0 flash
    expect_text "loader: -b ice40_generic $scratch/build/custom/lcd.bin"
    grep -q 'ROWS = 4' "$scratch/build/custom/lcd.bin"
    SIZE=arm-none-eabi-size run_make 0 flash TEXT=new
    grep -q "'h6e657720" "$scratch/build/custom/lcd.bin"
}

test_flash_explains_missing_device() {
    create_mock_board 'echo "unable to open ftdi device: -3 (device not found)" >&2; exit 1'
    run_make 2 flash
    expect_text "device not found"
    expect_text "Plug the board in"
    expect_no_text "Programmed."
}

test_missing_tool_is_reported() {
    create_board "s/^TOOLS=.*/TOOLS=no_such_placer/"
    run_make 2 bitstream
    expect_text "needs no_such_placer"
    [ -e "$scratch/build/custom/lcd_ctrl.v" ]
}

test_options_are_not_executed() {
    create_mock_board
    local option
    for option in BOARD MODULE SIZE TEXT DEVICE; do
        run_make 2 bitstream "$option=\$(shell touch $scratch/ran)'\"; touch $scratch/ran; \""
    done
    [ ! -e "$scratch/ran" ]
    run_make 2 bitstream BOARD=%
    expect_text "Give one of these boards"
}

test_demo_check_fails_on_swapped_pins() {
    local pair
    # The pairs are DB4 and DB5, DB7 and RS, RS and E.
    for pair in '0x10 0x20' '0x80 0x100' '0x100 0x400'; do
        expect_status 1 env DEMO_BENCH="$BUILD/boards/icestick/bench.so" DEMO_SWAPPED_PINS="$pair" \
            DEMO_MODULE=NPC1602WRP-FWA-I DEMO_SCREEN='Hello, world!             * 0000' "$DEMO_CHECK"
        expect_text "expected 'Hello, world!   '"
    done
}

test_every_board_has_pin_locations_and_manual_entry() {
    local board
    for board in rtl/boards/*/; do
        awk 'NF < 3 { exit 1 } END { exit NR < 8 }' "$BUILD/boards/$(basename "$board")/wiring" ||
            fail "$board has a pin with no location"
        grep -qF "| \`$(basename "$board")\` |" docs/fpga.md || fail "docs/fpga.md lacks $board"
    done
}

test_top_levels_pass_lint() {
    local top
    for top in rtl/boards/*/top.v; do
        top=$BUILD/${top#rtl/}
        verilator --lint-only -Wall -I"${top%/*}" "$top"
    done
}

# run_vendor_script STATUS BOARD TCL: runs build.tcl with the vendor's commands mocked.
run_vendor_script() {
    cp -R "$BUILD/boards/$2/." "$scratch"
    cat >"$scratch/mock.tcl" <<END
cd [file dirname [info script]]
proc write_file {name text} { file mkdir [file dirname \$name]; set f [open \$name w]; puts \$f \$text; close \$f }
proc unknown {args} { puts \$args }
$3
source build.tcl
END
    expect_status "$1" tclsh "$scratch/mock.tcl"
    expect_text lcd_ctrl.v
    [ "$1" = 0 ] || expect_text "Missed timing"
}

test_vendor_scripts_fail_on_missed_timing() {
    local status slack=(0.5 -0.5)
    for status in 0 1; do
        run_vendor_script "$status" arty "proc get_property {args} { return ${slack[status]} }"
        run_vendor_script "$status" de2_115 "write_file lcd.sta.summary {Slack : ${slack[status]}}"
        run_vendor_script "$status" tangnano9k "write_file impl/pnr/lcd.fs {}; write_file impl/pnr/lcd.tr {
            <Numbers of Setup Violated Endpoints>:$status <Numbers of Hold Violated Endpoints>:0}"
    done
}

run_tests
