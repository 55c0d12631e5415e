#!/bin/bash
# Tests lcdsim run on VHDL designs.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

designs=harness/tests/sources/vhdl/designs
writer=$designs/terminal/writer.vhd

# run_design STATUS OPTION...: runs lcdsim with a private cache, and expects STATUS.
run_design() {
    needs ghdl
    XDG_CACHE_HOME=$scratch/cache expect_status "$1" "$LCDSIM" run --waves "$scratch/waves.vcd" "${@:2}"
}

test_directory_options_are_inferred() {
    run_design 0 $designs/terminal --uart 'serial=10000:ok@60ms' --press button@70ms --expect '>ok*' --log
    expect_text "read as VHDL-93"
    expect_text "--reset key0=0"
    expect_text "Status busy"
    grep -q ' state ' "$scratch/waves.vcd" || fail "the state register is not in the waveform"
    [ "$(wc -c <"$scratch/waves.vcd")" -lt 2000000 ] || fail "the waveform is too large"
}

test_example_is_detected_as_vhdl_2008() {
    run_design 0 sim/examples/ghdl --clock 1MHz --for 60ms --expect 'Hello, VHDL'
    expect_text "read as VHDL-2008"
}

test_generics_of_each_type_are_set() {
    run_design 0 $writer --clock 1MHz --for 60ms -G 'GREETING=Hi there' -G display_mode=0x0E -G first_wait=50ms \
        --expect 'Hi there' --log
    expect_text "Display on, cursor"
    expect_text " 50.1"
    run_design 1 $writer --clock 1MHz --for 50ms -G lets_go=false
    expect_text contention
    run_design 2 $writer --clock 1MHz -G lets_go=perhaps
    expect_text "the generic lets_go cannot take that value"
    run_design 2 $writer --clock 1MHz -G colour=1
    expect_text "its generics are: greeting, phase_clocks"
}

test_optimized_operators_match_ieee() {
    run_design 2 $designs/sums.vhd --for 1ms
    expect_text "all agree"
}

test_nonstandard_code_matches_synthesis() {
    run_design 0 $designs/lenient.vhd --for 60ms --expect OK --json
    expect_json '.slack["e-width"].worst_ns == 30000'
    expect_text "--reset rst=0, from the source"
}

test_inactivity_suggests_inverting_name_inferred_reset() {
    sed "s/if rst = '0'/if (rst xor '1') = '1'/" $designs/lenient.vhd >"$scratch/lenient.vhd"
    run_design 2 "$scratch/lenient.vhd" --for 50ms
    expect_text "try --reset rst=0"
    run_design 2 $designs/lenient.vhd --for 30ms --simulator source
    expect_text "still counting (ticks); give a longer --for"
    expect_no_text "try --reset"
}

test_limit_is_reported_in_clock_cycles() {
    run_design 1 $writer --clock 12MHz --for 20us -G phase_clocks=1 -G first_wait=1us --json
    expect_json '.findings[] | select(.rule == "e-width") | .clocks | .measured == 1 and .needed == 2'
}

test_stimulus_file_performs_handshake() {
    printf 'handshake valid=1 until ready=1\nsend data="a bb"\nsend data=0x21\n' >"$scratch/steps"
    run_design 0 $writer --clock 999kHz --for 60ms --stimulus "$scratch/steps" --expect '>a bb!'
}

test_primitive_models_drive_dual_enable_module() {
    run_design 0 $designs/boards.vhd $writer --top with_pll --clock 4MHz --size 40x4 --for 85ms --expect 'PLL\n\nPLL' \
        --simulator source
    expect_text "simulation models for IBUFG, altpll"
    run_design 0 $designs/boards.vhd $writer --top with_pll --clock 4MHz --size 40x4 --for 85ms --expect 'PLL\n\nPLL' \
        --simulator netlist
}

test_missing_core_can_be_black_boxed_and_clocked() {
    run_design 2 $designs/boards.vhd $writer --top with_core
    expect_text "boards.vhd:"
    expect_text "--empty clock_core"
    for net in slow maker.clk_out; do
        run_design 0 $designs/boards.vhd $writer --top with_core --empty clock_core --clock $net=1MHz --for 60ms \
            --pin 'e=gpio[0]' --pin 'rs=gpio[1]' --pin 'rw=gpio[2]' --pin 'db=gpio[3:10]' --expect 'Inner net'
    done
}

test_backpack_acknowledges() {
    run_design 0 $designs/backpack.vhd --clock 200kHz --expect I2C
    run_design 1 $designs/backpack.vhd --clock 200kHz --address 0x3F
    expect_text "backpack.vhd:$(grep -n 'no acknowledge' $designs/backpack.vhd | cut -d: -f1) stopped the run"
}

test_each_design_fault_is_reported() {
    while IFS='|' read -r kind status message; do
        run_design "$status" $designs/faults.vhd -G "kind=$kind" --for 70ms --expect ''
        expect_text "$message"
        [ "$(wc -c <"$scratch/out")" -lt 100000 ] || fail "the flood got through"
    done <<'END'
ring|2|never settles at 51 ms
hang|2|the design hangs just after
flood|0|output exceeded 64 kB
glitch|0|e-glitch
index|1|out of bounds
assert|1|with an error at 51 ms
END
    run_design 2 $designs/faults.vhd
    expect_text "the generic kind has no default"
}

test_error_reports_original_file_and_line() {
    sed 's/busy <= db(7)/busy <= bd(7)/' $writer >"$scratch/my writer.vhd"
    run_design 2 "$scratch/my writer.vhd" --clock 1MHz
    expect_text "my writer.vhd:$(grep -n 'db(7)' $writer | cut -d: -f1):"
    expect_text '"bd"'
    sed 's/signal code : byte/signal code : (byte)/' $writer >"$scratch/writer.vhd"
    run_design 2 "$scratch/writer.vhd" --clock 1MHz
    expect_text "GHDL rejects the design"
    sed 's/when others => null;/when others => null; end if;/' \
        $designs/lenient.vhd >"$scratch/lenient.vhd"
    run_design 2 "$scratch/lenient.vhd"
    expect_text "lenient.vhd:$(grep -n 'others => null' $designs/lenient.vhd | cut -d: -f1):"
}

run_tests
