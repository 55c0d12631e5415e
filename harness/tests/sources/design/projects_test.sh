# shellcheck shell=bash
# Tests that lcdsim run infers its options, accepts synthesizable code, and locates findings.
# shellcheck source=harness/tests/sources/design/common.sh
. harness/tests/sources/design/common.sh

run_project() {
    run_design "$1" "$DESIGNS/project" --for 60ms "${@:2}"
}

# find_marker_line MARK: prints the number of the line of writer.v with the comment MARK.
find_marker_line() {
    grep -n "// $1" "$DESIGNS/project/src/writer.v" | cut -d: -f1
}

# count_changes NAME: prints how many known values the signal NAME takes in w.vcd.
count_changes() {
    awk -v name="$1" '$1 == "$var" && $5 == name { id = $4 }
        /^b[01]+ / && $2 == id || /^[01]/ && substr($0, 2) == id { n++ } END { print n + 0 }' "$scratch/w.vcd"
}

run_faults() {
    run_design "$1" "$DESIGNS/faults.v" "${@:2}"
}

run_released() {
    run_faults "$1" --reset unlock=0 --tie ungate=1 --tie start=1 "${@:2}"
}

test_directory_options_are_inferred_and_reported() {
    run_project 0
    expect_text '│FPG             │'
    expect_text 'chose --top board_top'
    expect_text "chose --clock sysclk=4MHz, with the rate from $DESIGNS/project/constraints/board.xdc"
    expect_text "chose --reset 'KEY[1]=0', from the source"
    expect_text 'built-in modules for OBUF, PLLE2_BASE, BUFG'
    expect_text "took $DESIGNS/project/data/script.hex"
}

test_finding_reports_assignment_state_and_pll_clock() {
    run_project 1 --tie fault=1
    expect_text 'E was high for 1 clock and needs 2 (clk, 10 MHz)'
    expect_text "project/src/writer.v:$(find_marker_line FALL): "
    expect_text 'e <= 0;  // FALL'
    expect_text 'panel.state=HIGH -> WAITING'
}

test_occurrences_are_grouped_by_line_in_descending_count() {
    run_project 1 --tie fault=2 --json
    expect_json "[.findings[] | select(.rule == \"data-hold\") | .clocks.measured, .clocks.needed, (.where[] | [.line, .count])] ==
        [0, 1, [$(find_marker_line LATER), 2], [$(find_marker_line FIRST), 1]]"
}

test_waveform_records_states_and_throttles_counters() {
    run_project 0 --waves w.vcd
    [ "$(count_changes state)" = 19 ] || fail "the state takes $(count_changes state) values"
    local change_count
    change_count=$(count_changes count)
    # A detail window has 64 clocks on each side of the first strobe.
    [ "$change_count" -gt 128 ] || fail "the counter takes only $change_count values"
    [ "$change_count" -lt 5000 ] || fail "the counter takes $change_count values"
    grep -q 'panel.state' "$scratch/w.gtkw" || fail "the state is not in the view"
    grep -q 'sysclk' "$scratch/w.gtkw" || fail "the clock is not in the view"
    run_design 2 "$DESIGNS/project" --waves w.vcd --all-clocks --for 2ms
    [ "$(count_changes count)" -gt 19000 ] || fail "--all-clocks keeps $(count_changes count) values"
}

test_ambiguous_top_or_clock_lists_options() {
    run_design 2 "$HELLO" "$DESIGNS/faults.v"
    expect_text '  --top hello'
    expect_text '  --top faults'
    echo 'module two(input clk_a, clk_b, output reg lcd_e, lcd_rs, output [7:0] lcd_db);
          always @(posedge clk_a) lcd_e <= 1; always @(posedge clk_b) lcd_rs <= 1; endmodule' >"$scratch/two.v"
    run_design 2 two.v --clock 8MHz
    expect_text '  --clock clk_a=8MHz'
    expect_text '  --clock clk_b=8MHz'
}

test_reset_level_is_inferred_from_source() {
    local body level
    while IFS='|' read -r level body; do
        echo "module top(input clk, rst, a, output reg lcd_e, lcd_rs, output [7:0] lcd_db); $body endmodule" >"$scratch/top.v"
        run_design 2 top.v --clock clk=1MHz --set nothing=1@0
        expect_text "chose --reset rst=$level, from the source"
    done <<'END'
0|always @(posedge clk or negedge rst) if (!rst) lcd_e <= 0; else lcd_e <= a;
0|always @(posedge clk) if (rst == 1'b0) lcd_e <= 0; else lcd_e <= a;
0|always @(posedge clk) if (rst) lcd_e <= a; else lcd_e <= 0;
1|always @(posedge clk) lcd_e <= rst ? 0 : a;
0|reg [1:0] s; always @(posedge clk) s <= {s[0], ~rst}; always @(posedge clk) if (s[1]) lcd_e <= 0; else lcd_e <= a;
0|wire r; SB_IO #(.PIN_TYPE(1)) pad(.PACKAGE_PIN(rst), .D_IN_0(r)); always @(posedge clk, negedge r) if (!r) lcd_e <= 0; else lcd_e <= a;
0|reg up; always @(posedge clk) if (rst) up <= 1; always @(posedge clk, negedge up) if (!up) lcd_e <= 0; else lcd_e <= a;
END
}

test_top_is_found_in_included_file() {
    # shellcheck disable=SC2016 # Verilog
    echo '`include "hello.v"' >"$scratch/all.v"
    run_design 2 all.v -I "$(dirname "$HELLO")" --set nothing=1@0
    expect_text 'chose --top hello'
    expect_text 'chose --reset rst_n=0'
}

test_embedded_rtl_is_found_and_pins_are_inferred() {
    run_design 0 "$DESIGNS/unnamed.v" --json
    expect_json '.screen[0] == "The answer: 42  " and .pins.e == "unnamed[5]"'
    expect_text 'chose --reset nreset=0'
}

test_design_that_only_synthesis_accepts_keeps_parameters_and_an_early_reset() {
    run_design 0 "$DESIGNS/synthesis_only.v" --clock 1MHz -G LETTER=89
    expect_text '│Y               │'
    expect_text 'simulated the netlist'
}

test_primitive_models_generate_clocks_for_dual_enable_module() {
    run_design 2 "$DESIGNS/vendors.v"
    expect_text '--empty secret_pll'
    run_design 0 "$DESIGNS/vendors.v" --empty secret_pll --clock secret.out=6MHz \
        --size 40x4 --boot 50ms --for 1ms --json
    expect_json '[.screen[][:2]] == ["U ", "  ", "L ", "  "]'
    # 24, 48, 6, 13.3, 9, 18, 3, 28, 15 and 6 MHz, to within one edge.
    grep '^clock' "$scratch/err" | sort | awk -v expected='200 400 50 111 75 150 25 233 125 50' '
        BEGIN { split(expected, edges) } ($3 - edges[NR]) ^ 2 > 1 { bad = 1 } END { exit bad || NR != 10 }' ||
        fail "$(cat "$scratch/err")"
}

test_backpack_responds_on_open_drain_lines() {
    run_design 0 "$DESIGNS/backpack.v" --tie address=0x27 --json
    expect_json '.screen[0] == "K               " and .backpack.name == "pcf8574"'
    expect_text 'acknowledged 1, read b'
    run_design 1 "$DESIGNS/backpack.v" --tie address=0x27 --address 0x3F
    expect_text 'error: i2c-nack'
    expect_text 'acknowledged 0, read ff'
}

test_missing_strobe_reports_cause() {
    run_faults 2 --for 20ms --tie unlock=0 --tie ungate=1
    expect_text 'it is held in reset, as unlock stays low'
    run_faults 2 --for 20ms --tie start=1
    expect_text 'its clock half ('
    expect_text 'never toggles, and is waiting for an input: ungate stays low'
    run_faults 2 --for 20ms --tie ungate=1 --tie glitch=0
    expect_text 'it is waiting for an input: start stays low; try --press start@100ms'
    run_released 2 --for 20ms
    expect_text 'it is still counting (delay is at 999'
}

test_zero_width_pulse_is_a_glitch() {
    run_released 0 --expect '' --for 60ms --json
    expect_json '[.findings[].rule] | index("e-glitch") == null'
    run_released 0 --expect '' --for 60ms --tie glitch=1 --json
    expect_json '.findings[] | select(.rule == "e-glitch") | .count == 1'
}

test_excess_output_is_truncated_and_hang_is_aborted() {
    run_released 0 --expect '' --for 60ms --tie flood=1
    expect_text "the design's output was truncated"
    [ "$(wc -c <"$scratch/out")" -lt 300000 ] || fail "it was all printed"
    # The longjmp out of the hung design leaks its model.
    ASAN_OPTIONS=detect_leaks=0 run_released 2 --set hang=1@1ms
    expect_text 'faults hangs at 1'
    expect_text "faults.v:$(grep -n while "$DESIGNS/faults.v" | cut -d: -f1): this"
}

# Simulates future Verilators: one with another signal table, one that rejects the instrumentation.
test_design_runs_without_instrumentation() {
    [ -n "${THOROUGH:-}" ] || skip "it builds Verilator's library again; set THOROUGH=1"
    # shellcheck disable=SC2016 # for the script
    printf '#!/bin/sh\ncase $* in *LCDSIM_SIGNALS*) exit 1 ;; *design.cpp*) ! grep -q "$REJECTED" design.sv || exit 1 ;; esac\nexec %s "$@"\n' \
        "${CXX:-c++}" >"$scratch/failing_cxx"
    chmod +x "$scratch/failing_cxx"
    export XDG_CACHE_HOME=$scratch/cache CXX=$scratch/failing_cxx
    REJECTED=lcdsim_record_assignment run_design 0 "$HELLO" --simulator source
    expect_text '│Hello, world!   │'
    expect_text 'could not instrument this design'
    REJECTED=nothing_at_all run_design 1 "$HELLO" -G NO_HOLD=1 --simulator source
    expect_text "does not show the design's own signals"
    expect_text 'hello.v:42: '
}

test_finding_is_located_in_elaborated_generate_branch() {
    run_design 1 "$DESIGNS/branches.sv" --top branches --clock clk=50MHz --boot 50ms --for 1ms --json
    line=$(grep -n '// built' "$DESIGNS/branches.sv" | cut -d: -f1)
    expect_json "[.findings[] | select(.rule == \"e-width\") | .where[].line] == [$line]"
    expect_no_text 'could not instrument'
}

run_tests
