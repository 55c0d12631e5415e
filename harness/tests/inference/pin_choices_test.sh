#!/bin/bash
# A second display or an ambiguous name gives exit status 2, with options that work when pasted.
# shellcheck source=harness/tests/sources/design/common.sh
. harness/tests/sources/design/common.sh

cases=$PWD/harness/tests/inference/cases

# get_options INDEX: stores that line of options of the last error message, from 1, in $options.
get_options() {
    mapfile -t options < <(grep '^  --' "$scratch/err" | sed -n "$1p" | xargs -n1)
    [ "${#options[@]}" -gt 0 ] || fail "the message has no line $1 of options"
}

test_second_display_in_a_dump_is_listed() {
    local file
    for file in e_lower two_lcds; do
        expect_status 2 "$LCDSIM" check "$cases/$file.vcd"
        get_options 1
        expect_status 0 "$LCDSIM" check "$cases/$file.vcd" "${options[@]}" --expect 'Top half'
        expect_text "note: another display is not checked"
        expect_status 2 "$LCDSIM" check "$cases/$file.vcd"
        get_options 2
        expect_status 1 "$LCDSIM" check "$cases/$file.vcd" "${options[@]}"
    done
}

test_stimulus_named_rs_is_ambiguous() {
    expect_status 2 "$LCDSIM" check "$cases/tb_stimulus_named_rs.vcd"
    get_options 2
    expect_status 0 "$LCDSIM" check "$cases/tb_stimulus_named_rs.vcd" "${options[@]}"
    expect_text "│Top "
    expect_text "│Bottom "
}

test_addressed_glyph_rows_give_correct_pins() {
    expect_status 0 "$LCDSIM" check "$cases/glyph_rows_unnamed.csv"
    expect_text "rs=Channel 0 "
    expect_text "db6=Channel 2 db7=Channel 5"
}

test_verilog_second_enable_is_listed() {
    needs verilator
    run_design 2 "$cases/two_displays.v" --clock 1MHz --for 100ms
    get_options 2
    run_design 0 "$cases/two_displays.v" --clock 1MHz --for 100ms "${options[@]}" --expect 'Two!'
}

test_late_second_display_is_found_in_a_slow_design() {
    needs yosys
    # The shift register is active on every clock, so that no time is skipped.
    sed 's/assign led = .*/reg [63:0] noise = 1; assign led = {8{\&noise}};\
        always @(posedge clk) noise <= {noise[62:0], ^noise[63:59]} + (noise >> 7) + (noise >> 9) * (noise >> 3) - (noise >> 5) * (noise >> 2) * (noise >> 1);/
        s/if (step != 48)/if (step != 48 \&\& \&divider)/
        s/reg \[8:0\] word;/& reg [7:0] divider = 0; always @(posedge clk) divider <= divider + 1;/' \
        "$cases/two_displays.v" >"$scratch/slow.v"
    local design=("$scratch/slow.v" --clock 256MHz --for 90ms)
    run_design 2 "${design[@]}"
    expect_text "aux strobes a second display"
    run_design 0 "${design[@]}" --pin e=lcd_e
    expect_text "examined for a second display only up to"
}

# In another order, the low nibbles of these bytes are an initialization of the 4-bit bus.
test_8_bit_host_with_no_function_set_has_no_wiring_fault() {
    needs yosys
    echo 'module top(input clk, output lcd_e, lcd_rs, output [7:0] lcd_db); reg [4:0] t = 0;
        wire [79:0] bytes = {"C", 8'"'hDF"', " 00.00", 16'"'h010C"'};
        always @(posedge clk) t <= t == 19 ? 2 : t + 1;
        assign lcd_e = !t[0], lcd_rs = t > 3, lcd_db = bytes[8 * t[4:1] +: 8]; endmodule' >"$scratch/top.v"
    run_design 1 "$scratch/top.v" --clock 6kHz
    expect_text "fail: busy, power-on"
}

test_verilog_clock_and_counter_are_not_displays() {
    needs verilator
    run_design 0 "$cases/two_displays.v" --clock 1MHz --for 100ms -G SECOND=0 --expect 'One!'
    expect_no_text "another display"
}

test_verilog_named_enable_without_a_program_is_listed() {
    needs verilator
    run_design 2 "$cases/two_displays.v" --clock 1MHz --for 100ms -G SECOND=0 -G BURST=1
    expect_text "lcd_e_lower strobes a second display"
}

test_vhdl_separate_bus_is_listed() {
    needs ghdl
    local design=("$cases/separate_buses.vhd" --clock 1MHz --for 100ms)
    run_design 2 "${design[@]}"
    get_options 2
    run_design 0 "${design[@]}" "${options[@]}" --expect 'Two!'
    run_design 0 "${design[@]}" -G second=false --expect 'One!'
}

run_tests
