#!/bin/bash
# Tests stimulus files with expectations, on whole designs.
# shellcheck source=harness/tests/sources/design/common.sh
. harness/tests/sources/design/common.sh

PANEL=$PWD/sim/examples/panel
RTL=$PWD/rtl
TERMINAL=$PWD/harness/tests/sources/vhdl/designs/terminal

count_cases() {
    xmllint --xpath "count(//testcase[contains(@name, ': expect ')]$1)" "$scratch/out.xml"
}

test_panel_example_passes_its_menu_test() {
    run_design 0 "$PANEL/panel.v" --size 20x4 --stimulus "$PANEL/menu.stim" -G CLK_HZ=1000000 \
        --junit out.xml
    [ "$(count_cases '[not(*)]')" = "$(grep -c '^expect' "$PANEL/menu.stim")" ]
}

test_manual_quotes_the_menu_test() {
    local excerpt
    # shellcheck disable=SC2016 # the backquotes are Markdown
    excerpt=$(sed -n '/^press btn_page$/,/^```/p' docs/panel.md | sed '$d')
    [[ -n $excerpt && $(cat "$PANEL/menu.stim") == *"$excerpt"* ]] ||
        fail "docs/panel.md does not quote menu.stim"
}

test_every_unmet_expectation_is_reported() {
    {
        echo 'expect row 1 matches "Freq*" within 100 ms'
        echo 'press btn_page'
        seq -f 'expect row 2 "%g"' 15
        echo 'expect row 1 "-- Setup --"'
    } >"$scratch/menu.stim"
    run_design 1 "$PANEL/panel.v" --size 20x4 --stimulus menu.stim -G CLK_HZ=1000000 --for 120ms \
        --junit out.xml --json-file out.json
    expect_text 'menu.stim:17: row 2 shows "Range  kHz          ", not "15"'
    expect_json '.failures | length == 15' "$scratch/out.json"
    [ "$(count_cases /failure)" = 15 ]
    [ "$(count_cases '')" = 17 ]
    grep -q '^.markername. .expect, press$' "$scratch"/panel.lcdsim.gtkw
    grep -q '^.markername. .*first unmet expect' "$scratch"/panel.lcdsim.gtkw
    grep -qx lcdsim.stimulus.inputs.btn_page "$scratch"/panel.lcdsim.gtkw
}

test_vhdl_design_waits_for_each_expectation() {
    needs ghdl
    printf '%s\n' 'expect row 1 ">" within 70 ms' 'uart serial=10000 "ok"' \
        'expect row 1 ">ok" within 10 ms' 'press button for 5 ms' 'expect row 1 ">no" within 5 ms' \
        >"$scratch/steps"
    run_design 1 "$TERMINAL" --stimulus steps --for 100ms --json
    expect_json '.failures | length == 1 and (.[0] | startswith("steps:5: row 1 shows \">ok*"))'
}

test_finding_in_builtin_rtl_points_at_the_users_instance() {
    cat >"$scratch/top.v" <<'END'
module top (input clk, output lcd_e, lcd_rs, output [7:4] lcd_db);
  wire [7:0] db;
  assign lcd_db = db[7:4];
  lcd_printf #(.CLK_HZ(1000000), .FORMAT("Hi"), .ARGS(0)) lcd (
      .clk(clk), .rst(1'b0), .args(1'b0), .lcd_e(lcd_e), .lcd_rs(lcd_rs), .lcd_rw(),
      .lcd_db_o(db), .lcd_db_oe(), .lcd_db_i(8'h0));
endmodule
END
    local options=(--top top --clock 2MHz --for 40ms --json)
    local filter='.findings | length > 0 and all(.[]; [.where[] | .file, .line] == ["top.v", 4])'
    run_design 1 top.v "${options[@]}" --simulator netlist
    expect_json "$filter"
    run_design 1 top.v "$RTL"/*.v "${options[@]}" --simulator netlist
    expect_json "$filter"
    run_design 1 top.v "${options[@]}" --simulator source
    expect_json "$filter"
}

run_tests
