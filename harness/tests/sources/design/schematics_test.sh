# shellcheck shell=bash
# Tests lcdsim run on designs whose top is a Quartus or ISE schematic.
# shellcheck source=harness/tests/sources/design/common.sh
. harness/tests/sources/design/common.sh

# copy_board SED_SCRIPT: copies board.bdf, edited by SED_SCRIPT, and hello.v to the scratch directory.
copy_board() {
    cp "$HELLO" "$scratch"
    sed "$1" "$DESIGNS/schematics/board.bdf" >"$scratch/board.bdf"
}

test_quartus_top_runs_beside_unrelated_and_generated_files() {
    copy_board ''
    echo 'EESchema Schematic File Version 4' >"$scratch/pcb.sch"
    echo 'STARTFONT 2.1' >"$scratch/font.bdf"
    echo 'module board(output LCD_E, LCD_RS, output [7:4] LCD_D); endmodule' >"$scratch/board.v"
    run_design 0 .
    expect_text '│Hello, world!   │'
    expect_text 'translated board.bdf into Verilog'
    expect_text 'chose --reset reset=1'
}

test_schematic_in_another_directory_does_not_replace_hdl() {
    copy_board ''
    mkdir "$scratch/old"
    mv "$scratch/board.bdf" "$scratch/old"
    echo 'module board(input CLOCK_50, output LCD_E, LCD_RS, output [7:4] LCD_D);
        hello #(.CLK_HZ(1000000)) core(CLOCK_50, 1, LCD_E, LCD_RS, LCD_D); endmodule' >"$scratch/board.v"
    run_design 1 .
    expect_no_text 'translated'
}

test_finding_names_the_symbol_in_the_schematic() {
    copy_board 's/"NO_HOLD" "0"/"CLK_HZ" "12000000"/'
    run_design 1 board.bdf hello.v --clock 200MHz --for 5ms
    expect_text 'board.bdf:22: note: this made the edge'
}

test_ise_top_joins_verilog_and_vhdl() {
    needs ghdl
    run_design 0 "$DESIGNS/schematics/panel.sch" "$DESIGNS/schematics/gate.vhd" "$HELLO"
    expect_text '│Hello, world!   │'
}

test_entity_is_chosen_by_the_project_and_repaired_if_it_has_no_netlist() {
    needs ghdl
    copy_board '$ a (symbol (rect 0 0) (text "gate") (text "u") (port (pt 168 8) (input) (text "pulse")))'
    echo 'module Gate(input other); endmodule' >"$scratch/Gate.v"
    cp "$DESIGNS/schematics/gate.vhd" "$scratch"
    echo 'set_global_assignment -name VHDL_FILE gate.vhd' >"$scratch/board.qsf"
    run_design 0 .
    sed -i 's/Pulse and Enable/undeclared/' "$scratch/gate.vhd"
    run_design 2 .
    expect_text '│Hello, world!   │'
    expect_text 'omitted the statement at gate.vhd:10:'
    run_design 0 . --empty Gate
    sed -i 's/[A-Za-z_]* <= undeclared/u : entity work.absent port map (Pulse)/' "$scratch/gate.vhd"
    run_design 2 .
    expect_text '│Hello, world!   │'
    expect_text 'chose --empty absent'
}

test_untranslatable_top_gets_no_verdict() {
    copy_board 's/wire\[3..2\]/wire[3..2][1..0]/'
    run_design 2 .
    expect_text "board.bdf:38: cannot evaluate the name 'wire[3..2][1..0]'"
    copy_board '15,$ d'
    run_design 2 .
    expect_text 'board.bdf:15: the schematic is truncated'
    copy_board '15 s/^/\x00/'
    run_design 2 .
    expect_text 'board.bdf'
}

test_register_primitives_are_available_to_verilog() {
    cat >"$scratch/top.v" <<'END'
module top(input clk, rst_n, output lcd_e, lcd_rs, output [7:4] lcd_d);
  wire e, set_q, toggle_q, jk_q, latch_q;
  hello core(clk, rst_n, e, lcd_rs, lcd_d);
  srff a(.S(e), .R(!e), .CLK(clk), .Q(set_q));
  TFF b(.t(set_q != toggle_q), .clk(clk), .q(toggle_q));
  JKFFE c(.J(toggle_q), .K(!toggle_q), .CLK(clk), .Q(jk_q));
  LATCH d(.d(jk_q), .ena(!clk), .q(latch_q));
  TRI f(.in(latch_q), .out(lcd_e));
endmodule
END
    run_design 0 top.v "$HELLO" --clock 12MHz
    expect_text '│Hello, world!   │'
}

test_other_module_with_the_name_of_a_register_primitive_gets_no_verdict() {
    local instance
    for instance in "latch a(e, clk, lcd_e)" "DFFE a(.D(e), .CLK(clk), .CE(1'b0), .Q(lcd_e))" \
        "altpll a(.clk_clk(e), .c0_clk(lcd_e))" \
        "dff #(.INVERTS(1)) a(.d(e), .clk(clk), .q(lcd_e))"; do
        echo "module top(input clk, rst_n, output lcd_e, lcd_rs, output [7:4] lcd_d);
            wire e; hello core(clk, rst_n, e, lcd_rs, lcd_d); $instance; endmodule" >"$scratch/top.v"
        run_design 2 top.v "$HELLO" --clock 12MHz
        expect_text "is the vendor's primitive, which has other ports or parameters"
    done
    expect_text '  --empty dff'
}

test_vhdl_component_with_the_name_of_a_register_primitive_is_missing() {
    needs ghdl
    cat >"$scratch/top.vhd" <<'END'
library ieee;
use ieee.std_logic_1164.all;
entity top is port (clk : in std_logic; lcd_e, lcd_rs : out std_logic; lcd_d : out std_logic_vector(7 downto 4)); end;
architecture rtl of top is
  component dff port (clk, rst, d : in std_logic; q : out std_logic); end component;
begin
  u : dff port map (clk, '1', '1', lcd_e);
  lcd_rs <= '0';
  lcd_d <= "0000";
end;
END
    run_design 2 top.vhd --clock 1MHz
    expect_text '--empty dff'
    sed -i '/component/d; s/u : dff port map (clk,/u : latch port map (/' "$scratch/top.vhd"
    run_design 2 top.vhd --clock 1MHz
    expect_text '--empty latch'
}

run_tests
