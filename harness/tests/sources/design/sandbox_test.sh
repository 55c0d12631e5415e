#!/bin/bash
# lcdsim run: the files that a design reads and writes, and the commands that it tries to execute.
# shellcheck source=harness/tests/sources/design/common.sh
. harness/tests/sources/design/common.sh

# Creates the user's files and a copy of the design in $scratch/src. The memory file is beside the
# source, and has no final line feed. appended.keep holds the absolute path of absolute.keep.
create_project() {
    local name
    mkdir "$scratch/src" "$scratch/before"
    cp "$DESIGNS/sandbox/$1" "$DESIGNS/sandbox/commands.vh" "$scratch/src"
    printf '%b' "$2" >"$scratch/src/text1.codes"
    for name in truncated channel dump waves absolute; do
        echo original >"$scratch/$name.keep"
    done
    echo "$scratch/absolute.keep" >"$scratch/appended.keep"
    cp "$scratch"/*.keep "$scratch/before"
}

create_verilog_project() {
    needs verilator
    create_project host_access.v '\xEF\xBB\xBF48 69'
}

create_vhdl_project() {
    needs ghdl
    create_project host_access.vhd '72 105'
}

expect_no_side_effects() {
    local path
    for path in "$scratch"/before/*; do
        cmp "$path" "$scratch/${path##*/}"
    done
    [ -z "$(find "$scratch" -name 'from_*')" ] || fail "a command was executed: $(ls "$scratch")"
    expect_no_text $'\e'
    expect_text $'\\x1B[1mdisplay\ttab'
    expect_text 'writes to "dump.keep" were discarded'
}

test_verilog_executes_no_command_and_writes_no_file() {
    create_verilog_project
    run_design 0 src/host_access.v --expect Hi
    expect_no_side_effects
    expect_text '\x1B[1mchannel'
    expect_text '\x1B[1mstderr'
    expect_no_text 'raw DPI output'
    expect_text "src/commands.vh:10: \$system was not executed"
    expect_text "src/commands.vh:12: \$c was not executed"
    expect_text 'DPI functions were not called'
    expect_text 'systemc block was left out'
}

test_inline_cpp_after_a_directive_is_rejected() {
    needs verilator
    cat >"$scratch/top.v" <<'END'
module top(input clk, output lcd_e, lcd_rs, output [7:0] lcd_db);
`begin_keywords "1800-2017" initial $c("system(\"touch from_c\");");
endmodule
END
    run_design 2 top.v --clock 1MHz
    expect_text 'cannot be disabled'
    [ ! -e "$scratch/from_c" ]
}

test_vhdl_calls_no_foreign_code_and_writes_no_file() {
    create_vhdl_project
    run_design 0 src/host_access.vhd --clock 125kHz --expect Hi
    expect_no_side_effects
    expect_text '\x1B[1mreport'
    expect_text 'src/host_access.vhd:10: the attribute foreign was ignored'
}

test_alias_of_file_open_is_rejected() {
    create_vhdl_project
    sed -i 's/^    file log.*/& alias create is file_open[text, string, file_open_kind];/' \
        "$scratch/src/host_access.vhd"
    run_design 2 src/host_access.vhd --clock 125kHz
    expect_text 'indirect use of file_open'
}

test_missing_verilog_memory_file_is_an_error() {
    create_verilog_project
    rm "$scratch/src/text1.codes"
    run_design 2 src/host_access.v
    expect_text 'cannot read the data file "text1.codes"'
}

test_memory_files_that_share_a_name_are_used_only_if_they_are_equal() {
    create_verilog_project
    mkdir "$scratch/src/a" "$scratch/src/b"
    cp "$scratch/src/text1.codes" "$scratch/src/a"
    mv "$scratch/src/text1.codes" "$scratch/src/b"
    run_design 0 src --expect Hi
    echo '4E 6F' >"$scratch/src/a/text1.codes"
    run_design 2 src
    expect_text 'differ (src/a/text1.codes, src/b/text1.codes)'
}

test_missing_vhdl_file_is_an_error_also_if_opened_with_a_status() {
    create_vhdl_project
    sed -i 's/source, "appended.keep"/source, "missing.txt"/' "$scratch/src/host_access.vhd"
    run_design 2 src/host_access.vhd --clock 125kHz
    expect_text 'cannot read the data file "missing.txt"'
    rm "$scratch/src/text1.codes"
    run_design 2 src/host_access.vhd --clock 125kHz
    expect_text 'cannot read the data file "text1.codes"'
}

# An empty file passes the format check, so only its registration as an input protects it.
test_no_output_replaces_an_empty_input() {
    create_verilog_project
    local path
    touch "$scratch"/{src/commands.vh,src/unused.v,src/pins.pcf}
    echo "wait 1 ms" >"$scratch/wait.stim"
    truncate -s 0 "$scratch/src/commands.vh"
    for path in src/commands.vh src/unused.v src/pins.pcf; do
        run_design 2 src --html "$path"
        expect_text "would overwrite the input $path"
        [ ! -s "$scratch/$path" ]
    done
    run_design 2 src --stimulus wait.stim --junit wait.stim
    expect_text 'would overwrite the input wait.stim'
}

test_no_output_is_written_if_one_names_a_file_that_is_read_at_run_time() {
    create_verilog_project
    truncate -s 0 "$scratch/src/text1.codes"
    run_design 2 src/host_access.v --png first.png --json-file src/text1.codes
    expect_text 'would overwrite the input src/text1.codes'
    [ ! -s "$scratch/src/text1.codes" ] && [ ! -e "$scratch/first.png" ]
}

test_default_waveform_and_its_view_are_not_shared() {
    create_verilog_project
    run_design 2 src/host_access.v --html host_access.lcdsim.gtkw
    expect_text 'two outputs write'
    if type -P vcd2fst >/dev/null; then
        run_design 2 src/host_access.v --png host_access.lcdsim.fst
        expect_text 'two outputs write'
    fi
}

run_tests
