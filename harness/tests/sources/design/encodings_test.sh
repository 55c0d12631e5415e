#!/bin/bash
# Checks that a design's files give the same result in each encoding, or an error that names it.
# shellcheck disable=SC2016 # The backticks are Verilog.
# shellcheck source=harness/tests/sources/design/common.sh
. harness/tests/sources/design/common.sh

ENCODINGS='utf16 cr nbsp'

# encode_file ENCODING NAME: writes standard input to the file NAME in the scratch directory.
encode_file() {
    case $1 in
    utf16) sed 's/$/\r/' | iconv -t UTF-16 ;;
    cr) tr '\n' '\r' ;;
    nbsp) sed 's/ /\xC2\xA0/g' ;;
    esac >"$scratch/$2"
}

test_constraints_give_rate_in_each_encoding() {
    local encoding
    cp "$HELLO" "$scratch"
    for encoding in $ENCODINGS; do
        printf '# clock\nNET "clk" PERIOD = 100 ns;\n' | encode_file "$encoding" pins.ucf
        run_design 0 . --json
        expect_json '.slack["e-width"].worst_ns == 1200'
    done
}

test_constraints_that_are_not_text_withhold_the_verdict() {
    cp "$HELLO" "$scratch"
    printf 'NET "clk" PERIOD = 1 ns;\n\0\n' >"$scratch/pins.ucf"
    run_design 2 .
    expect_text 'the constraints were not read: '
    expect_text 'pins.ucf'
}

test_quartus_project_gives_macro_in_each_encoding() {
    local encoding
    sed 's/Hello, world!/Hello, worl", `SUFFIX, "/' "$HELLO" | sed 's/, ""//' >"$scratch/hello.v"
    for encoding in $ENCODINGS; do
        printf 'set_global_assignment -name %s\n' 'VERILOG_FILE hello.v' "VERILOG_MACRO SUFFIX=16'h643F" |
            encode_file "$encoding" hello.qsf
        run_design 0 . --expect 'Hello, world?'
    done
}

test_memory_file_gives_screen_in_each_encoding() {
    local encoding
    cp -R "$DESIGNS/project/." "$scratch"
    for encoding in $ENCODINGS; do
        printf '// script\n038 00C 001\n148 169 121\n' | encode_file "$encoding" data/script.hex
        run_design 0 . --expect 'Hi!' --simulator netlist
    done
}

test_compile_error_names_encoding_of_included_file() {
    sed '1i `include "width.vh"' "$HELLO" | sed 's/\[31:0\] ticks/[`MSB:0] ticks/' >"$scratch/hello.v"
    printf '// width\n`define MSB 31\n' | encode_file cr width.vh
    run_design 2 .
    expect_text 'width.vh ends its lines with CR alone'
    printf '// width\n`define MSB 31\n' | encode_file utf16 width.vh
    run_design 2 .
    expect_text 'width.vh is UTF-16'
}

test_compile_error_names_no_break_space() {
    sed '1s/^/\xEF\xBB\xBF/; 3s/ /\xC2\xA0/g; /ticks + 1/s/ /\xC2\xA0/g' "$HELLO" >"$scratch/hello.v"
    run_design 2 hello.v
    expect_text "hello.v:$(sed -n '/ticks + 1/=' "$HELLO") has a non-ASCII character"
}

run_tests
