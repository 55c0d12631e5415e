# shellcheck shell=bash
# The drop-in module, under Icarus and Verilator. The ST7066U's read delay is 100 ns and its hold 10.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

BENCHES=harness/tests/dropin
ulimit -c 0
# $fatal aborts a Verilated program, or with newer Verilators makes it exit 1.
ABORTED=134
{ "$BUILD/dropin/host" +case=many || [ $? != 1 ] || ABORTED=1; } >/dev/null 2>&1
bench=host

# compile_with_icarus BENCH [OPTION...]: writes $scratch/bench.
compile_with_icarus() {
    iverilog -m "$BUILD/lcdsim.vpi" "${@:2}" "$1" sim/dropin/lcdsim_lcm.v -o "$scratch/bench"
}

# expect_in_both pass|fail CASE TEXT...: in both simulators, $bench has that verdict and prints TEXT.
expect_in_both() {
    local failed=0 text
    [ "$1" = pass ] || failed=1
    compile_with_icarus "$BENCHES/$bench.v" -s "$bench" sim/dropin/lcdsim_backpack.v
    expect_status "$failed" vvp "$scratch/bench" "+case=$2"
    for text in "${@:3}"; do expect_text "$text"; done
    expect_status "$((failed * ABORTED))" "$BUILD/dropin/$bench" "+case=$2"
    for text in "${@:3}"; do expect_text "$text"; done
}

get_db_samples() {
    sed -n 's/^db=//p' "$scratch/out" | paste -sd ' '
}

test_correct_host_passes_and_can_query_the_screen() {
    expect_in_both pass clean 'row=[Hµ              ] code=e4' 'errors=0 warnings=0' '│Hµ              │'
}

test_read_data_is_inverted_until_the_delay_and_held_after_the_fall() {
    expect_in_both pass read 'row=[Hµ! ' errors=0
    [ "$(get_db_samples)" = 'fd 02 02 ff' ] || fail "Verilator saw $(get_db_samples)"
    expect_status 0 vvp "$scratch/bench" +case=read
    [ "$(get_db_samples)" = 'fd 02 02 zz' ] || fail "Icarus saw $(get_db_samples)"
}

test_read_timing_is_independent_of_timescale() {
    for scale in '1us 1ns 0.001' '1ps 1ps 1000' '1ns 1fs 1' '10ns 100ps 0.1'; do
        read -r unit precision ns <<<"$scale"
        compile_with_icarus "$BENCHES/host.v" "-DUNIT=$unit" "-DPRECISION=$precision" "-DNS=$ns"
        expect_status 0 vvp "$scratch/bench" +case=read
        [ "$(get_db_samples)" = 'fd 02 02 zz' ] || fail "at $scale the host saw $(get_db_samples)"
    done
}

test_a_precision_coarser_than_the_read_delay_still_reads() {
    compile_with_icarus "$BENCHES/host.v" -DUNIT=1us -DPRECISION=1us -DNS=0.001
    expect_status 0 vvp "$scratch/bench" +case=slow-read
    expect_text db=02
}

test_change_at_falling_edge_violates_hold_in_either_delta_order() {
    for order in data-first e-first; do
        expect_in_both fail "$order" 'row=[Hµi ' 'errors=1 warnings=0 data-hold=1' \
            'host.lcd: error: data-hold at 50.41 ms: DB changed 0 ns after E fell'
    done
}

test_an_edge_just_before_finish_is_part_of_the_verdict() {
    expect_in_both fail last-edge 'E was high for 50 ns'
}

test_zero_padded_string_parameter_is_accepted() {
    sed 's/^  lcdsim_lcm lcd /  localparam [8*20-1:0] Text = "Hx", Ic = "KS0066U";\
  lcdsim_lcm #(.EXPECT(Text), .IC(Ic)) lcd /' "$BENCHES/host.v" >"$scratch/padded.v"
    compile_with_icarus "$scratch/padded.v"
    expect_status 1 vvp "$scratch/bench"
    expect_text 'not the expected "Hx '
    expect_text '(KS0066U at'
}

test_a_host_that_drives_any_value_through_a_read_is_contention() {
    expect_in_both fail contention contention=1
    for value in ff 02 fd; do
        expect_status 1 vvp "$scratch/bench" +case=contention "+value=$value"
        expect_text contention=1
        expect_status "$ABORTED" "$BUILD/dropin/host" +case=contention "+value=$value"
        expect_text contention=1
    done
}

test_driving_within_the_read_hold_is_contention() {
    expect_in_both fail turnaround contention=1
}

test_release_one_delta_after_e_rises_is_not_contention() {
    expect_in_both pass release-at-rise errors=0
}

test_a_floating_bus_is_an_unknown_level_in_icarus() {
    compile_with_icarus "$BENCHES/host.v"
    expect_status 1 vvp "$scratch/bench" +case=floating
    expect_text 'error: unknown-level'
}

test_cursor_glyphs_and_non_ascii_rows_can_be_queried() {
    expect_in_both pass cursor 'cursor=1,5,1,0 glyph=17,-1' equal=1,0
}

test_two_instances_are_independent() {
    expect_in_both pass two 'second=[2                   ] 0' 'row=[Hµ  ' 'generic 20x4 (HD44780U'
}

# Two instances on one bus. The second has the parameters $1, and the bench ends with the task $2.
build_pair() {
    cat >"$scratch/pair.v" <<END
\`timescale 1ns / 1ns
module pair;
  reg e = 0, rs = 0;
  reg [7:0] out = 0;
  wire [7:0] db = out;
  lcdsim_lcm first (.e(e), .rs(rs), .rw(1'b0), .db(db));
  lcdsim_lcm #($1) second (.e(e), .rs(rs), .rw(1'b0), .db(db));
  task write(input [8:0] value);
    begin
      {rs, out} = value;
      #1000 e = 1;
      #1000 e = 0;
      #100000;
    end
  endtask
  initial begin
    #50000000 write(9'h038);
    write(9'h00C);
    write(9'h148);
    $2;
  end
endmodule
END
    compile_with_icarus "$scratch/pair.v"
}

test_expect_sets_the_exit_status_however_the_bench_ends() {
    build_pair '.EXPECT("H")' "\$finish"
    expect_status 0 vvp "$scratch/bench"
    build_pair '.EXPECT("X")' "\$finish"
    expect_status 1 vvp "$scratch/bench"
}

test_finish_fails_if_another_instance_fails() {
    build_pair '.FOSC_KHZ(270)' first.finish
    expect_status 0 vvp "$scratch/bench"
    build_pair '.FOSC_KHZ(50)' first.finish
    expect_status 1 vvp "$scratch/bench"
}

test_repeated_findings_are_counted_but_not_printed() {
    expect_in_both fail many 'only counted' errors=19
    [ "$(grep -c '^host.lcd: error' "$scratch/out")" = 5 ] || fail "not five lines"
}

test_an_instance_with_no_strobe_never_passes() {
    expect_in_both pass clean 'host.lcd2: no strobe' 'no verdict'
}

test_undriven_enable_is_reported_as_the_cause() {
    local level
    for level in x z; do
        printf '%s\n' '`timescale 1us / 1ns' "module idle; wire [7:0] db; initial #9 lcd.finish;
            lcdsim_lcm lcd (.e(1'b$level), .rs(1'b0), .rw(1'b0), .db(db)); endmodule" >"$scratch/idle.v"
        compile_with_icarus "$scratch/idle.v"
        expect_status 1 vvp "$scratch/bench"
        expect_text "nothing to check; it is $level"
    done
}

test_open_pins_and_separate_lines_work() {
    local screen='four=[W               ] 0 eight=[W               ] 0 4'
    for scale in 1us=1 1ns=1000 1fs=1000000000; do
        compile_with_icarus "$BENCHES/wiring.v" "-DUNIT=${scale%=*}" "-DUS=${scale#*=}"
        expect_status 0 vvp "$scratch/bench"
        expect_text "$screen"
        expect_text 'R/W is not connected: taken as low'
    done
    expect_status 0 "$BUILD/dropin/wiring"
    expect_text "$screen"
}

test_rw_that_floats_and_is_driven_later_fails() {
    sed 's/\.rw()/.rw(rs ? 1'\''b0 : 1'\''bz)/' "$BENCHES/wiring.v" >"$scratch/late.v"
    compile_with_icarus "$scratch/late.v" -DUNIT=1us -DUS=1
    expect_status 1 vvp "$scratch/bench"
    expect_text 'R/W floated until'
}

test_verilator_without_timing_answers_a_polling_host() {
    expect_status 0 "$BUILD/dropin/clocked"
    expect_text 'answer=O row=[Ok   '
    expect_status "$ABORTED" "$BUILD/dropin/clocked" +contention
    expect_text 'clocked.lcd: error: contention'
}

test_backpack_acknowledges_reads_and_applies_parameters() {
    bench=kinds
    # The address counter is 0x41, and the backlight's transistor holds P3 low.
    expect_in_both pass i2c 'row=[ Дa             ] code=e0 errors=0' read=46 read=16 \
        'backpack: pcf8574 at 0x3F, backlight on' kinds.lcd
    expect_in_both fail unexpected 'row 2 shows'
}

test_backpack_reports_wrong_address_and_push_pull_sda() {
    bench=kinds
    expect_in_both fail wrong-address 'i2c-nack' 'The backpack is at 0x3F'
    expect_in_both fail push-pull 'kinds.lcd: error: contention' open-drain
}

test_two_enables_drive_a_40x4() {
    bench=kinds
    expect_in_both pass 40x4 'rows=13 input-level=1 e-glitch=0'
}

test_a_pulse_within_one_time_step_is_a_glitch() {
    compile_with_icarus "$BENCHES/kinds.v" sim/dropin/lcdsim_backpack.v
    vvp "$scratch/bench" +case=glitch >"$scratch/out" 2>"$scratch/err" || true
    expect_text e-glitch=1
}

test_invalid_query_ends_the_simulation() {
    compile_with_icarus "$BENCHES/host.v"
    expect_status 2 vvp "$scratch/bench" +case=bad-rule
    expect_text "no rule is called 'data-hlod'"
    expect_status 2 "$BUILD/dropin/host" +case=bad-row
    expect_text 'a 16x2 screen has no row 2'
}

test_invalid_parameter_error_names_the_instance() {
    for parameter in 'MODULE("nothing")' 'SIZE("3")' 'ON_BUSY("wait")' 'WAIVE("all")' \
        'FOSC_KHZ(270000)' 'BUS_WIDTH(6)' 'ROM("greek")' 'BOOT("5")' 'SIZE("40x4")' \
        'ENABLES(2)' 'ADDRESS(39)' 'HOST_VOLTS(33)' 'EXPECT("€")' 'BOOT("1s"), .POWER_ON_NS(-1)'; do
        echo "module top; lcdsim_lcm #(.$parameter) lcd (); endmodule" >"$scratch/top.v"
        compile_with_icarus "$scratch/top.v"
        expect_status 2 vvp "$scratch/bench"
        expect_text 'lcdsim: top.lcd: '
    done
}

run_tests
