#!/bin/bash
# Tests lcd_ctrl's parameter overrides from a parent module, in Verilator, Icarus and Yosys.
. harness/tests/support/suite.sh

all_tools='verilator iverilog yosys'

# elaborate_parent TOOL SETTINGS: elaborates rtl_parent.v with those parameter overrides.
elaborate_parent() {
    local files=("$scratch/settings.v" harness/tests/rtl/rtl_parent.v rtl/lcd_ctrl.v)
    echo "\`define SETTINGS $2" >"$scratch/settings.v"
    case $1 in
    verilator) verilator --lint-only -Wall -Irtl --top-module rtl_parent "${files[@]}" ;;
    iverilog) iverilog -g2005 -Wall -Irtl -s rtl_parent -o "$scratch/a.out" "${files[@]}" ;;
    yosys) yosys -q -f 'verilog -Irtl' -p 'hierarchy -check -top rtl_parent' "${files[@]}" ;;
    esac >"$scratch/log" 2>&1
}

# expect_no_warnings SETTINGS [TOOLS]: lines that start with a dash are ignored, because newer
# Verilator versions print a summary in that form.
expect_no_warnings() {
    for tool in ${2:-$all_tools}; do
        if ! elaborate_parent "$tool" "$1" || grep -qv '^- ' "$scratch/log"; then
            fail "$tool fails or warns for $1: $(cat "$scratch/log")"
        fi
    done
}

# expect_rejected PARAMETER VALUE...: each VALUE must fail elaboration with an error that names
# PARAMETER.
expect_rejected() {
    for value in "${@:2}"; do
        for tool in $all_tools; do
            if elaborate_parent "$tool" ".$1($value)" || ! grep -q "$1_must_be_" "$scratch/log"; then
                fail "$tool does not reject $1=$value with a named error: $(cat "$scratch/log")"
            fi
        done
    done
}

test_parameter_bounds_build() {
    expect_no_warnings '.CLK_HZ(1000000), .OSC_KHZ(10000), .MARGIN_NS(0), .POLL_BUSY(1)'
    expect_no_warnings '.CLK_HZ(400000000), .OSC_KHZ(10), .MARGIN_NS(5000), .IC("HD44780U-3V")'
}

test_parameters_accept_any_width() {
    expect_no_warnings ".CLK_HZ(24'd12000000), .BUS_WIDTH(3'd4), .POLL_BUSY(1'b1), .LINES(1'b1)"
    expect_no_warnings ".CLK_HZ(64'd50000000), .BUS_WIDTH(64'd8), .OSC_KHZ(8'd140), .MARGIN_NS(32'd5)"
}

# Yosys also accepts it, but warns about every real parameter.
test_clk_hz_accepts_real_value() {
    expect_no_warnings '.CLK_HZ(50e6)' 'verilator iverilog'
}

test_invalid_parameter_fails_elaboration_with_named_error() {
    expect_rejected CLK_HZ 0 999999 400000001 "64'h102faf080"
    expect_rejected BUS_WIDTH 0 5
    expect_rejected IC '"KS0066"' '""'
    expect_rejected POLL_BUSY 2
    expect_rejected LINES 0 4
    expect_rejected OSC_KHZ 0 -2 190000
    expect_rejected MARGIN_NS -1 5001
}

# sweep_clock_rates IC OSC_KHZ MARGIN_NS: prints the ratio of the character period to its minimum.
# The rates are densest near 12 MHz, where rounding error is largest. It reads the core's constants,
# which the proofs relate to the pins.
sweep_clock_rates() {
    cat >"$scratch/sweep.v" <<EOF
module sweep;
  genvar i;
  for (i = 0; i < 48; i = i + 1) begin : rate
    localparam HZ = 12000000 + 151000 * i + 3600 * i * i * i;
    lcd_ctrl #(.CLK_HZ(HZ), .IC("$1"), .OSC_KHZ($2), .MARGIN_NS($3)) core ();
    initial \$display("%f $1 %0d", 1e9 * (core.SHORT_DELAY + core.TRANSFER) / HZ /
                     (1.0 * core.SHORT_NS_KHZ / $2 + core.E_CYCLE_NS), HZ);
  end
endmodule
EOF
    iverilog -g2005 -Irtl -o "$scratch/a.out" "$scratch/sweep.v" rtl/lcd_ctrl.v
    vvp "$scratch/a.out"
}

test_character_period_is_within_3_percent_from_12_mhz() {
    local tables=(vectors/ic/*.ic) table
    for table in ANY "${tables[@]}"; do
        sweep_clock_rates "$(basename "$table" .ic)" 190 20
        sweep_clock_rates "$(basename "$table" .ic)" 350 50
    done >"$scratch/ratios"
    awk -v rows=$((96 * (${#tables[@]} + 1))) \
        '$1 < 1 || $1 > 1.03 { print; bad = 1 } END { exit bad || NR != rows }' "$scratch/ratios"
}

run_tests
