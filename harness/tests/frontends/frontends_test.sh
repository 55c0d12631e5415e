#!/bin/bash
# Tests the front ends' parameter checks, the FuseSoC core file and the manual's examples.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

# expect_elaboration STATUS MODULE PARAMETER=VALUE...: elaborates MODULE in Icarus and checks
# STATUS.
expect_elaboration() {
    local status=0 settings=("${@:3}")
    iverilog -g2005 -Irtl -s "$2" "${settings[@]/#/-P$2.}" -o "$scratch/design" rtl/*.v \
        >"$scratch/out" 2>"$scratch/err" || status=1
    [ "$status" = "$1" ] || fail "$2 ${*:3} gave status $status: $(cat "$scratch/err")"
}

test_invalid_parameter_fails_elaboration_with_named_error() {
    local module fault settings
    while read -r module fault settings; do
        # shellcheck disable=SC2086 # a list
        expect_elaboration 1 "$module" $settings
        expect_text "$fault"
    done <<'END'
lcd_text ROWS_must_be ROWS=3
lcd_text ROWS_must_be ROWS=0
lcd_text COLUMNS_times_ROWS_must_be COLUMNS=40 ROWS=4
lcd_text COLUMNS_times_ROWS_must_be COLUMNS=0
lcd_text COLUMNS_times_ROWS_must_be COLUMNS=272
lcd_text SPLIT_must_be SPLIT=1
lcd_text SPLIT_must_be SPLIT=1 COLUMNS=15 ROWS=1
lcd_text HEAL_MS_must_be HEAL_MS=-1
lcd_text BUS_WIDTH_must_be BUS_WIDTH=5
lcd_text TEXT_must_fit TEXT="seventeen_letters"
lcd_printf ROWS_must_be ROWS=3
lcd_printf COLUMNS_times_ROWS_must_be COLUMNS=40 ROWS=4
lcd_printf SPLIT_must_be SPLIT=1
lcd_printf HEAL_MS_must_be HEAL_MS=-1
lcd_printf ARG_BITS_must_be ARG_BITS=0
lcd_printf ARG_BITS_must_be ARG_BITS=65
lcd_printf BUS_WIDTH_must_be BUS_WIDTH=5
lcd_i2c CLK_HZ_must_be CLK_HZ=0
lcd_i2c SCL_HZ_must_be SCL_HZ=0
lcd_i2c SCL_HZ_must_be SCL_HZ=400001
lcd_i2c ADDRESS_must_be ADDRESS=78
lcd_i2c ADDRESS_must_be ADDRESS=27
lcd_i2c LINES_must_be LINES=4
lcd_text_i2c IC_must_be IC="other"
lcd_term_i2c OSC_KHZ_must_be OSC_KHZ=1
lcd_panel_i2c SCL_HZ_must_be SCL_HZ=0
lcd_panel ROWS_must_be ROWS=3
lcd_printf_i2c ARGS_must_be ARGS=2
lcd_term COLUMNS_times_ROWS_must_be COLUMNS=41
lcd_term CR_IS_NEWLINE_must_be CR_IS_NEWLINE=2
lcd_term OSC_KHZ_must_be OSC_KHZ=1
lcd_uart_rx BAUD_must_be BAUD=0
lcd_uart_rx BAUD_must_be BAUD=1500001
lcd_wishbone LINES_must_be LINES=4
lcd_wishbone IC_must_be IC="other"
lcd_axil POLL_BUSY_must_be POLL_BUSY=2
lcd_axil MARGIN_NS_must_be MARGIN_NS=9999
END
}

# elaborate_in_tool TOOL MODULE SETTINGS: passes SETTINGS from a parent module, so that string
# escapes are interpreted.
elaborate_in_tool() {
    echo "module top; $2 #($3) lcd (); endmodule" >"$scratch/top.v"
    case $1 in
    verilator) verilator --lint-only -Wall -Wno-PINMISSING -Irtl "$scratch/top.v" ;;
    iverilog) iverilog -g2005 -Irtl -yrtl -o "$scratch/design" "$scratch/top.v" ;;
    yosys) yosys -q -p "read_verilog -defer -Irtl rtl/*.v $scratch/top.v; hierarchy -check -top top" ;;
    esac >"$scratch/out" 2>"$scratch/err"
}

# expect_named_error ERROR MODULE SETTINGS...: checks each SETTINGS in Icarus, and the first also in
# Verilator and Yosys.
expect_named_error() {
    local settings tool tools='verilator yosys iverilog'
    for settings in "${@:3}"; do
        for tool in $tools; do
            ! elaborate_in_tool "$tool" "$2" "$settings" || fail "$tool accepts $settings"
            expect_text "$1"
        done
        tools=iverilog
    done
}

test_invalid_format_fails_elaboration_with_named_error() {
    local format settings=()
    for format in '%s' '%' 'a%' '%5' '%-5u' '%lu' '%5.u' '%4.2X' '%.1c' '%02c' '%5%' '%U' '%u\t' \
        '%\nu' '%1.1.1d' '%B' '%0B' '%04B' '%04s' '%4.1s' '%3{a|b}' '%u\010'; do
        settings+=(".FORMAT(\"$format\")")
    done
    expect_named_error FORMAT_must_have_only lcd_printf "${settings[@]}"
    expect_named_error closing_brace lcd_printf '.FORMAT("%{a|b")' '.FORMAT("%{a\nb}")' \
        '.FORMAT("%{|}")' '.FORMAT({"%{a", {256{"|"}}, "}"})'
    expect_named_error no_form_feed lcd_printf '.FORMAT("%u\014x")'
    expect_named_error GLYPHS_must_not lcd_printf ".FORMAT(\"%4B\"), .GLYPHS({64'd1, 192'd0})"
    expect_named_error ARGS_must_be lcd_panel '.FORMAT("%u\014%u")'
    expect_named_error ARGS_must_be lcd_printf '.FORMAT("%2u%2u")' '.FORMAT("%%u")' '.ARGS(0)' '.ARGS(-1)'
}

test_oversized_text_fails_elaboration_with_named_error() {
    expect_named_error FORMAT_must_fit_in_COLUMNS lcd_printf '.FORMAT("Count: %u")' '.FORMAT("\n%17u")' \
        '.FORMAT("%257u")' '.FORMAT("%b")' '.FORMAT("%.256d")' '.FORMAT("%1u0123456789abcdef")' \
        '.FORMAT({400{"x"}})'
    expect_named_error FORMAT_must_fit_in_ROWS lcd_printf '.FORMAT("%u\n\nx")' '.FORMAT("%u\nx"), .ROWS(1)'
    expect_named_error FORMAT_must_fit_in_COLUMNS lcd_panel '.FORMAT("\014%17B")' \
        '.FORMAT("%{a|seventeen_letters}")' '.FORMAT("%17s")'
    expect_named_error FORMAT_must_fit_in_ROWS lcd_panel '.FORMAT("%u\014a\nb\nc\014")'
    expect_named_error TEXT_must_fit lcd_text '.TEXT("a\nb\nc")' '.TEXT("\nseventeen letters")' \
        '.TEXT({"x", {84{"\n"}}})'
}

test_full_width_format_builds_without_warnings() {
    local tool
    for tool in verilator iverilog yosys; do
        elaborate_in_tool $tool lcd_printf '.FORMAT("%d%5.2u\n%04x%c%%%10b\n"), .ARGS(5)' ||
            fail "$tool: $(cat "$scratch/err")"
        [ ! -s "$scratch/err" ] || fail "$tool warns: $(cat "$scratch/err")"
        elaborate_in_tool $tool lcd_panel_i2c \
            '.FORMAT("%16B\n%{a|b}\001%14s\n\014%u"), .ARGS(4), .GLYPHS(1)' ||
            fail "$tool: $(cat "$scratch/err")"
        [ ! -s "$scratch/err" ] || fail "$tool warns: $(cat "$scratch/err")"
    done
}

# Each tool evaluates the format compiler with its own constant-function evaluator.
test_yosys_and_icarus_compile_format_identically() {
    cat >"$scratch/compiled.v" <<'END'
module compiled (output wire [16383:0] out);
  localparam COLUMN_COUNT = 20, ROW_COUNT = 4, VALUE_BITS = 13, IS_PANEL = 1;
  localparam FORMAT = "%07.3d %3.2d\n\n%.6d%% %.1u\337\n%010d%2x%3b%4c\n\014%{a|bc}%3s%9B";
  `include "lcd_format.vh"
  assign out = COMPILED;
`ifdef __ICARUS__
  initial #1 if (FORMAT_ERROR == NO_ERROR) $display("16384'h%h", out);
`endif
endmodule
END
    iverilog -g2005 -Irtl -o "$scratch/design" "$scratch/compiled.v"
    expect_status 0 vvp "$scratch/design"
    expect_text "16384'h"
    yosys -q -p "read_verilog -Irtl $scratch/compiled.v; write_verilog $scratch/netlist.v"
    grep -qFf "$scratch/out" "$scratch/netlist.v"
}

test_parameter_bounds_build_without_warnings() {
    local module settings
    while read -r module settings; do
        # shellcheck disable=SC2086 # a list
        expect_elaboration 0 "$module" $settings
        # shellcheck disable=SC2046,SC2086
        verilator --lint-only -Wall -Irtl $(printf -- '-G%s ' $settings) "rtl/$module.v"
    done <<'END'
lcd_term COLUMNS=1 ROWS=1 HEAL_MS=0 CLK_HZ=1000000
lcd_term COLUMNS=80 ROWS=1 SPLIT=1 HEAL_MS=3600000 CLK_HZ=400000000
lcd_term COLUMNS=1 ROWS=4 CLK_HZ=50e6 GLYPHS=1
lcd_printf_i2c COLUMNS=80 ROWS=1 ARG_BITS=64 HEAL_MS=0 CLK_HZ=1000000 SCL_HZ=400000
lcd_panel_i2c COLUMNS=80 ROWS=1 SPLIT=1 ARG_BITS=1 HEAL_MS=0 CLK_HZ=400e6 SCL_HZ=1e3
lcd_panel COLUMNS=1 ROWS=4 ARG_BITS=64 FORMAT="%1B" HEAL_MS=1 CLK_HZ=1000000
lcd_text_i2c COLUMNS=1 ROWS=1 TEXT="x" CLK_HZ=400000000 SCL_HZ=1000 ADDRESS=63
lcd_term_i2c CLK_HZ=50e6 SCL_HZ=100e3
lcd_uart_rx BAUD=1 CLK_HZ=400000000
END
}

test_rtl_builds_with_or_without_timescale() {
    local bench=$scratch/bench.v timescale
    # shellcheck disable=SC2016 # Verilog
    for timescale in '`timescale 1ns / 1ps' ''; do
        printf '%s\n' "$timescale" 'module bench; lcd_term a(); lcd_axil b(); endmodule' >"$bench"
        verilator --lint-only -Wno-PINMISSING -Irtl "$bench"
        verilator --lint-only -Wno-PINMISSING -Irtl --top-module bench rtl/*.v "$bench"
    done
}

test_core_file_lists_sources_and_version() {
    diff <(sed -n 's/^      - \([^:]*\).*/rtl\/\1/p' rtl/lcdsim.core | sort) \
        <(printf '%s\n' rtl/*.v rtl/*.vh | sort)
    grep -qx "name: ::lcdsim:$(sed -n 's/^VERSION := //p' harness/make/settings.mk)" rtl/lcdsim.core
}

test_core_file_declares_all_scalar_parameters() {
    diff <(sed -n '/^parameters:/,/^[a-z]/s/^  \([A-Z0-9_]*\):.*/\1/p' rtl/lcdsim.core | sort) \
        <(sed -n 's/^    parameter \([A-Z0-9_][A-Z0-9_]*\) .*/\1/p' rtl/lcd_{ctrl,i2c,printf,t*,u*}.v |
            grep -Evx GLYPHS | sort -u)
}

# extract_examples LANGUAGE PAGE: prints the code blocks of that language from a manual page.
extract_examples() {
    sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p;}" "$2"
}

test_manual_examples_display_expected_text() {
    {
        echo 'module temperature (input wire clk, output wire e, rs, output wire [7:0] db);'
        echo "wire [15:0] flags = 16'hbeef, hundredths = -16'd1205;"
        extract_examples verilog docs/frontends.md | sed 's/^module/endmodule &/'
    } >"$scratch/examples.v"
    cat >"$scratch/bench.v" <<'END'
`timescale 1ns / 1ns
module bench;
  reg clk = 0;
  wire e, rs, scl, sda;
  wire [7:0] db;
  always #500 clk = !clk;
  temperature parallel (clk, e, rs, db);
  defparam parallel.lcd.CLK_HZ = 1000000;
  greeting #(.CLK_HZ(1000000)) serial (clk, scl, sda);
  lcdsim_lcm #(.BUS_WIDTH(4), .STRICT(1)) one (.e(e), .rs(rs), .rw(1'b0), .db(db[7:4]));
  lcdsim_backpack #(.ADDRESS('h27), .STRICT(1)) two (.scl(scl), .sda(sda));
  initial #65000000 begin
    $display("[%0s] [%0s] [%0s]", one.row(0), one.row(1), two.row(0));
    one.finish;
  end
endmodule
END
    iverilog -m "$BUILD/lcdsim.vpi" -Irtl -s bench "$scratch/bench.v" "$scratch/examples.v" \
        sim/dropin/*.v rtl/*.v -o "$scratch/bench"
    expect_status 0 vvp -n "$scratch/bench"
    expect_text "Temp: -12.05"
    expect_text "[Flags: 0xBEEF   ] [Hello, I2C      ]"
}

test_manual_panel_is_the_example_and_shows_both_pages() {
    local excerpt
    excerpt=$(extract_examples verilog docs/panel.md)
    [[ -n $excerpt && $(sed 's/^  //' sim/examples/panel/panel.v) == *"$excerpt"* ]] ||
        fail "docs/panel.md does not quote sim/examples/panel/panel.v"
    cat >"$scratch/bench.v" <<'END'
`timescale 1ns / 1ns
module bench;
  reg clk = 0, btn_page = 0;
  wire e, rs;
  wire [3:0] db;
  always #500 clk = !clk;
  panel #(.CLK_HZ(1000000)) dut (clk, btn_page, 1'b0, 1'b0, e, rs, db);
  lcdsim_lcm #(.SIZE("20x4"), .BUS_WIDTH(4), .STRICT(1)) lcd (.e(e), .rs(rs), .rw(1'b0), .db(db));
  initial begin
    #65000000 $display("[%0s] [%0s] %0d", lcd.row(0), lcd.row(2), lcd.code(3, 7));
    btn_page = 1;
    #14000000 $display("[%0s] [%0s]", lcd.row(1), lcd.row(3));
    lcd.finish;
  end
endmodule
END
    iverilog -m "$BUILD/lcdsim.vpi" -Irtl -s bench "$scratch/bench.v" sim/examples/panel/panel.v \
        sim/dropin/*.v rtl/*.v -o "$scratch/bench"
    expect_status 0 vvp -n "$scratch/bench"
    expect_text "[Freq   123.456 kHz  ] [Out  OFF            ] 4"
    expect_text "[Range  kHz          ] [Level   37%         ]"
}

test_manual_firmware_compiles_as_c_and_cpp() {
    extract_examples c docs/frontends.md >"$scratch/firmware.c"
    grep -q lcd_regs_text "$scratch/firmware.c"
    cc -std=c99 -Wall -Wextra -Wpedantic -Werror -Irtl -fsyntax-only "$scratch/firmware.c"
    c++ -x c++ -Wall -Wextra -Wpedantic -Werror -Irtl -fsyntax-only "$scratch/firmware.c"
}

test_manual_register_map_matches_header() {
    diff <(sed -n 's/^#define LCD_REG_\([A-Z_]*\) \(0x..\)U/\2 \1/p' rtl/lcd_regs.h) \
        <(sed -n 's/^| \(0x[01].\) | .\([A-Z_]*\). |.*/\1 \2/p' docs/frontends.md)
}

run_tests
