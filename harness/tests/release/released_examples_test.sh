#!/bin/bash
# Runs the examples of the latest release, and designs that use its RTL, against this checkout.
# shellcheck source=harness/tests/release/common.sh
. harness/tests/release/common.sh

XDG_CACHE_HOME=$(cd "$BUILD" && pwd)/cache
export XDG_CACHE_HOME

# run_example NAME [MAKE_ARGUMENT...]: runs a released example and sets $root to its source tree.
# Symbolic links supply the directories that the example expects under ../../..
run_example() {
    unpack_release "$LATEST_RELEASE"
    root=$scratch/$LATEST_RELEASE
    ln -s "$PWD/harness" "$PWD/rtl" "$root"
    ln -s "$PWD/sim/dropin" "$root/sim"
    ln -s "${XDG_CACHE_HOME%/*}" "$root/build"
    expect_status 0 env -u LCDSIM make -C "$root/sim/examples/$1" OUT=out "${@:2}"
}

test_firmware_example_passes() {
    run_example firmware
    expect_text '│    firmware    │'
}

test_ghdl_example_passes() {
    run_example ghdl
    expect_text '│Hello, VHDL     │'
}

test_dropin_example_passes() {
    run_example dropin icarus
    expect_text '│Hello, drop-in  │'
    verilator --lint-only --timing -Irtl "$root/sim/examples/dropin/bench.v" sim/dropin/lcdsim_lcm.v
}

test_run_example_passes_with_released_options() {
    run_example run
    expect_text '│Hello, world!   │'
    cd "$root/sim/examples/run"
    expect_status 0 "$root/build/lcdsim" run hello.v --top hello --clock clk=12MHz --reset rst_n=0 \
        --reset-for 2us --for 200ms -I . -D UNUSED=1 --param NO_HOLD=0 --waves my.fst
    expect_text '│Hello, world!   │'
}

test_stored_stimulus_file_passes() {
    expect_status 0 "$LCDSIM" run rtl/lcd_wishbone.v --stimulus "$FIXTURES/wishbone.stim" \
        --waves "$scratch/waves.fst"
    expect_text '│Hello           │'
}

test_stored_resync_vector_passes_on_controller() {
    local release
    for release in cd32350 "$LATEST_RELEASE"; do
        unpack_release "$release"
        expect_status 0 "$LCDSIM" sim --controllers "$BUILD/dut" \
            "$scratch/$release/vectors/scenarios/startup/resync.vec"
    done
}

# write_parent_module MODULE: writes $scratch/parent.v, which instantiates MODULE and names each of
# its released ports with no connection.
write_parent_module() {
    awk -v module="$1" '$1 == module && $2 == "ports" {
        printf "module parent; %s child (", module
        for (i = 3; i <= NF; i++) { sub(/.*[]:]/, "", $i); printf "%s.%s()", (i > 3 ? ", " : ""), $i }
        print "); endmodule"
    }' "$FIXTURES/modules" >"$scratch/parent.v"
}

# Verilator rejects an instance that omits a port, and Icarus reads only the files that are listed.
test_modules_build_with_released_file_lists_and_ports() {
    local file_list files
    for file_list in $(list_released_names builds); do
        IFS=+ read -ra files <<<"$file_list"
        write_parent_module "${files[0]}"
        files=("${files[@]/#/rtl/}")
        iverilog -Irtl -o "$scratch/parent" "$scratch/parent.v" "${files[@]/%/.v}"
        verilator --lint-only -Irtl "$scratch/parent.v" "${files[@]/%/.v}"
    done
}

run_tests
