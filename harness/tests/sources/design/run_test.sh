# shellcheck shell=bash
# Tests lcdsim run on Verilog designs in different coding styles.
# shellcheck source=harness/tests/sources/design/common.sh
. harness/tests/sources/design/common.sh

top=$PWD

run_hello() {
    run_design "$1" "$HELLO" --top hello --clock clk=12MHz "${@:2}"
}

run_poller() {
    run_design "$1" "$DESIGNS/poller.sv" -I "$DESIGNS/include" --top poller --reset arst=1 --json "${@:2}"
}

list_compiled_designs() {
    find "$XDG_CACHE_HOME/lcdsim" -maxdepth 1 -name 'design-*' -printf '%i\n' | sort
}

test_run_prints_screen_and_writes_waveform() {
    run_hello 0 --reset rst_n=0
    expect_text '│Hello, world!   │'
    expect_text 'the waveform is in hello.lcdsim.fst'
    expect_no_text 'still blank'
    expect_status 0 "$LCDSIM" check "$scratch/hello.lcdsim.fst"
    expect_text '│Hello, world!   │'
}

test_clock_edges_do_not_accumulate_rounding_error() {
    run_hello 0 --reset rst_n=0 --json
    # 16 reset cycles and 540001 wait cycles; E falls in cycle 25 of the next step.
    expect_json '.slack["power-on"].worst_ns == 45003458.333 and .slack["e-width"].worst_ns == 1000'
}

test_overclocked_design_violates_delays() {
    run_design 1 "$HELLO" --top hello --clock clk=24MHz --reset rst_n=0 --for 60ms --json
    expect_json '[.findings[] | select(.severity == "error").rule] == ["busy", "power-on"]'
}

test_parameter_option_overrides_default() {
    run_hello 1 --reset rst_n=0 -G NO_HOLD=1 --json
    expect_json '.findings[0] | .rule == "data-hold" and .measured_ns == 0'
}

test_run_ending_during_initialization_is_reported() {
    run_hello 2 --reset rst_n=0 --for 46ms
    expect_text 'no character was written in 46 ms, so no text was checked: it is still counting'
    expect_text 'the screen is still blank'
}

test_asserted_reset_is_reported() {
    run_hello 2 --tie rst_n=0 --for 50ms
    expect_text 'no strobe'
    expect_text 'it is held in reset, as rst_n stays low; write --reset rst_n=0'
    [ -s "$scratch/hello.lcdsim.fst" ] || fail "there is no waveform"
    run_hello 2 --reset rst_n=1 --for 50ms
    expect_text 'rst_n looks active low'
}

test_inout_bus_is_read_and_display_output_goes_to_stderr() {
    run_poller 0 --clock clk=1MHz
    expect_json '.screen[0] == "Poll            " and .findings == [] and .slack.busy.worst_ns > 0'
    expect_json '[.undecided[].rule] == ["e-edge", "unknown-level"]'
    grep -qx 'read back: P' "$scratch/err" || fail "the design did not read its character"
}

test_sampling_before_read_delay_returns_wrong_data() {
    # E is high for two clocks.
    run_poller 1 --clock clk=20MHz --power-on -40ms --for 20ms
    expect_text 'read back: P'
    run_poller 1 --clock clk=21MHz --power-on -40ms --for 20ms
    expect_no_text 'read back: P'
}

test_driving_zeros_during_read_is_contention() {
    for fault in 1 2; do
        run_poller 1 --clock clk=1MHz --tie "fault=$fault"
        expect_json '[.findings[].rule] == ["contention"]'
    done
}

SHARED_PORT=(--top board --clock 'CLOCKS[0]=9kHz' --clock 'CLOCKS[1]=1MHz' --reset 'KEY[0]=0'
    --tie "SW=8'h41" --pin 'e=GPIO[0]' --pin 'rs=GPIO[1]' --pin 'rw=GPIO[2]' --pin 'db=GPIO[7:4]' --json)

test_verilog_1995_with_shared_port_runs() {
    run_design 0 "$DESIGNS/board.v" "${SHARED_PORT[@]}"
    expect_json '.screen[0] == "A               " and [.findings[].rule] == ["e-held"]'
}

# Only a newer Verilator distinguishes this driven 0 from a released line.
test_shared_port_contention_is_reported_or_noted() {
    sed "s/4'bz/4'b0/" "$DESIGNS/board.v" >"$scratch/board.v"
    run_design 0 board.v "${SHARED_PORT[@]}" --waive contention
    expect_json 'any(.findings[]; .rule == "contention") or
        any(.assumptions[]; startswith("contention shows only where GPIO drives a 1"))'
}

test_incomplete_event_list_matches_synthesis() {
    run_design 0 "$DESIGNS/short_lists.v" --expect 11 --simulator source
}

test_ascending_bus_is_mapped_by_index() {
    sed 's/\[7:4\] lcd_d/[4:7] lcd_d/' "$HELLO" >"$scratch/up.v"
    local arguments=(up.v --top hello --clock clk=12MHz --reset rst_n=0 --for 100ms)
    run_design 0 "${arguments[@]}" --pin 'db=lcd_d[4:7]'
    expect_text '│Hello, world!   │'
    run_design 1 "${arguments[@]}"
    expect_text 'error: wiring'
    expect_text "lcd_d[7] is taken as DB7; if the bus runs the other way, add --pin 'db=lcd_d[4:7]'"
}

test_separate_in_out_and_enable_ports_are_polled() {
    run_design 0 "$top/rtl/lcd_ctrl.v" --top lcd_ctrl --clock clk=12MHz --reset rst=1 --for 60ms --json \
        --param POLL_BUSY=1 -G IC=NT3881D --ic NT3881D --fosc 350 \
        --tie cmd_valid=1 --tie cmd_rs=1 --tie cmd_data=0x41
    expect_json '.screen[1] == "AAAAAAAAAAAAAAAA" and .pins.oe == "lcd_db_oe"'
    # Only a host that polls BF keeps up with an IC that is 30% faster than nominal.
    expect_json '.slack.busy | .worst_ns < 1.2 * .limit_ns'
}

test_long_delays_are_exact_across_timescales() {
    run_design 0 "$DESIGNS/delays.v" --top delays --json
    expect_json '.slack | .["power-on"].worst_ns == 50101500 and .["data-hold"].worst_ns == 12'
    expect_text 'done at 50404.5 us'
    expect_text 'delays.v:26 ended the run at 50.404 ms'
}

test_short_delays_are_exact_and_stop_is_not_an_error() {
    run_design 1 "$DESIGNS/delays.v" --top delays -G START_US=1 -G DB_DELAY_NS=9.999 -G ENDING=stop \
        --power-on -40ms --json
    expect_json '[.findings[] | [.rule, .measured_ns]] == [["data-hold", 9.999]]'
    expect_text 'delays.v:27 ended the run'
}

test_integer_delay_does_not_overflow_32_bits() {
    run_design 0 "$DESIGNS/delays.v" --top delays -G START_US=4300000 --for 5s
    expect_text 'done at 4300404.5 us'
}

test_fatal_in_the_design_fails_the_run() {
    run_design 1 "$DESIGNS/delays.v" --top delays -G 'ENDING="fatal"'
    expect_text 'delays.v:28 stopped the run with an error'
}

test_combinational_loop_is_an_error() {
    cat >"$scratch/loop.v" <<'END'
module loop(input clk, output lcd_e, lcd_rs, output [7:0] lcd_db);
  assign lcd_e = clk ? !lcd_e : `IDLE;
endmodule
END
    # The longjmp out of Verilator's fatal error handler leaks its message.
    ASAN_OPTIONS=detect_leaks=0 run_design 2 loop.v --top loop --clock clk=1MHz -D IDLE=0 --simulator source
    expect_text 'Look for a loop with no register'
    run_design 1 loop.v --top loop --clock clk=1MHz -D IDLE=0
    expect_text 'combinational-loop at 500 ns: lcd_e (loop.v:2)'
}

test_cache_handles_special_paths_and_changed_includes() {
    # shellcheck disable=SC2016 # these must not be expanded by anything
    local directory='a b'\''c"d $HOME $(touch ran) `touch ran`;#' before
    local source="$directory/-it's \"\$x\".v"
    mkdir "$scratch/$directory"
    # shellcheck disable=SC2016 # Verilog
    sed 's/"Hello, world!"/`TEXT/; 1i `include "text.vh"' "$HELLO" >"$scratch/$source"
    # shellcheck disable=SC2016 # Verilog
    echo '`define TEXT "Hello, world!"' >"$scratch/$directory/text.vh"
    local arguments=("$source" --top hello --clock clk=12MHz --reset rst_n=0 --waves "$directory/w.fst")
    # Use a private cache, since other suites write to the shared one concurrently.
    export XDG_CACHE_HOME=$scratch/cache

    run_design 0 "${arguments[@]}"
    before=$(list_compiled_designs)
    touch "$scratch/then"
    run_design 0 "${arguments[@]}" --for 150ms
    expect_text '│Hello, world!   │'
    [ "$before" = "$(list_compiled_designs)" ] || fail "the design was compiled again"
    local work
    work=$(dirname "$(find "$XDG_CACHE_HOME" -lname "$(realpath "$scratch")" | head -n 1)")
    [ -z "$(find "$work" -type f -newer "$scratch/then")" ] || fail "Verilator ran again"

    sed -i 's/Hello/Howdy/' "$scratch/$directory/text.vh"
    run_design 0 "${arguments[@]}"
    expect_text '│Howdy, world!   │'
    [ -z "$(find "$scratch" "$work" -name ran)" ] || fail "a path ran as a command"

    # shellcheck disable=SC2016 # Verilog
    echo '`define TEXT "Hello, world!"' >"$scratch/text.vh"
    run_design 0 "${arguments[@]}"
    expect_text '│Hello, world!   │'

    echo 'oops' >>"$scratch/$source"
    run_design 2 "${arguments[@]}"
    expect_text "%Error: $source:4"
}

test_compile_error_reports_location_and_suggestion() {
    run_design 2 "$DESIGNS/poller.sv" --top poller --clock clk=1MHz --json
    expect_json '.verdict == "error" and (.message | test("poller.sv:3:.*greeting.svh"))'
    expect_text 'with -I'
    echo 'module a(input clk); SB_RAM pad(); endmodule' >"$scratch/a.v"
    run_design 2 a.v --top a --clock clk=1MHz
    expect_text "a.v:1:22: "
    expect_text '--empty SB_RAM'
    expect_text 'simulation model'
    echo 'module b import late::*; (input clk); endmodule' >"$scratch/b.sv"
    run_design 2 b.sv --top b --clock clk=1MHz
    expect_text "Add the file that has the package late"
}

test_missing_tool_is_reported() {
    mkdir "$scratch/bin"
    local command=("$LCDSIM" run "$HELLO" --top hello --clock clk=1MHz --simulator source)
    expect_status 2 env -C "$scratch" -u VERILATOR_ROOT -u CXX PATH="$scratch/bin" "${command[@]}"
    expect_text 'needs Verilator'
    ln -s "$(command -v verilator_bin)" "$scratch/bin"
    expect_status 2 env -C "$scratch" -u CXX PATH="$scratch/bin" "${command[@]}"
    expect_text 'needs a C++ compiler'
    expect_status 2 env -C "$scratch" CXX=false "${command[@]}"
    expect_text 'cannot compile'
}

test_old_verilator_is_rejected() {
    mkdir "$scratch/bin"
    printf '#!/bin/sh\necho Verilator 4.038 2020-07-11\n' >"$scratch/bin/verilator_bin"
    chmod +x "$scratch/bin/verilator_bin"
    VERILATOR_ROOT='' PATH=$scratch/bin:$PATH run_hello 2
    expect_text 'Verilator 4.038 is too old'
    expect_text 'needs 5.006 or later'
}

test_interrupted_build_removes_temporary_files() {
    mkdir "$scratch/tmp" "$scratch/here"
    # shellcheck disable=SC2016 # for the script
    printf '#!/bin/sh\ntouch "$TMPDIR/cc.o" "$STARTED"\nexec sleep 60\n' >"$scratch/slow"
    chmod +x "$scratch/slow"
    env -C "$scratch/here" -u HOME -u XDG_CACHE_HOME TMPDIR="$scratch/tmp" CXX="$scratch/slow" \
        STARTED="$scratch/started" "$LCDSIM" run "$HELLO" --simulator source &
    while [ ! -e "$scratch/started" ]; do
        kill -0 $! || fail "it ended early"
        sleep 0.1
    done
    [ -n "$(ls "$scratch/tmp")" ] || fail "there is no temporary cache"
    kill $!
    expect_status 143 wait $!
    [ -z "$(find "$scratch/tmp" "$scratch/here" -mindepth 1)" ] || fail "$(find "$scratch")"
}

test_invalid_option_reports_correction() {
    local option message
    while IFS='|' read -r option message; do
        [[ $option == --top* ]] || option="--top poller $option"
        # shellcheck disable=SC2086 # an option and its value
        run_design 2 "$DESIGNS/poller.sv" -I "$DESIGNS/include" $option
        expect_text "$message"
    done <<'END'
--clock clk|write --clock clk=50MHz
--clock clk=50|write 50MHz
--clock clock=1MHz|its inputs are: clk, arst
--clock LCD_EN=1MHz|has no input 'LCD_EN'
--clock fault=1MHz|as in 'fault[0]'
--clock clk=1MHz --clock inner.clk=1MHz|no input 'inner.clk'
--clock 1MHz --empty nothing|no instance of a module 'nothing'
--clock 1MHz --set clk=1@1ms|clk is a clock
--reset delete|which level resets
--tie fault=4|too wide
--tie fault=1);|is not a number
--tie clk=1 --clock clk=1MHz|driven by --tie too
--reset arst=high|0 or 1
--for 0|is not positive
--for 5|is not a time
-G NOPE=1|NOPE
-G CYCLES_PER_PHASE=2MHz|is not a number
-D 1=2|is not NAME
-I nowhere|-I: nowhere
--top a;b|is not a module's name
--top other|'other' was not found
--pin e=clk|clk
END
}

test_invalid_source_is_rejected() {
    iconv -t UTF-16 "$HELLO" >"$scratch/wide.v"
    run_design 2 wide.v --top hello
    expect_text 'wide.v is UTF-16'
    tr '\n' '\r' <"$HELLO" >"$scratch/mac.v"
    run_design 2 mac.v
    expect_text 'mac.v ends its lines with CR alone'
    mkdir "$scratch/old" && mv "$scratch/mac.v" "$scratch/old"
    run_design 2 old
    expect_text 'old/mac.v ends its lines with CR alone'
    run_design 2 missing.v --top hello
    expect_text 'missing.v: No such file'
    run_design 2 --top hello
    expect_text "run needs the design's files"
    echo 'module bench; endmodule' >"$scratch/bench.v"
    run_design 2 bench.v --top bench
    expect_text 'bench has no ports'
}

run_tests
