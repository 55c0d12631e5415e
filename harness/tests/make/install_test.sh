# shellcheck shell=bash
# Tests `make dist` and `make install`. Each install is made once, and its sources are then removed.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

XDG_CACHE_HOME=$(realpath "$BUILD")/cache
export XDG_CACHE_HOME NO_INSTALL=1
unset PREFIX DESTDIR LCDSIM_PREFIX LCDSIM_DESTDIR SANITIZE OUT
export -n BUILD LCDSIM
FPGA_TOOLS='verilator*|iverilog*|vvp|yosys*|nextpnr*|ghdl*|gtkwave|vcd2fst|fst2vcd|ice*'

# Prints a directory that all tests of this suite share.
get_shared_directory() {
    echo "${scratch%/*}/installs"
}

make_unoptimized() {
    expect_status 0 make CFLAGS=-O0 "$@"
}

unpack_dist() {
    [ -e "$(get_shared_directory)/packed" ] || make_unoptimized dist BUILD="$(get_shared_directory)/packed"
    mkdir -p "$1"
    tar -xzf "$(get_shared_directory)"/packed/lcdsim-*.tar.gz --strip-components=1 -C "$1"
}

# Installs twice from the files of a git clone of the `make dist` archive, and removes them. The
# first install has no FPGA tool on PATH, and is staged through DESTDIR. The second has every tool,
# and spaces and quotes in its path. Sets $minimal_prefix and $prefix.
install_once() {
    local shared directory
    shared=$(get_shared_directory)
    # shellcheck disable=SC2016 # The dollar sign is literal.
    minimal_prefix=$shared/minimal prefix=$shared/'it'\''s a "prefix" $x'
    [ ! -d "$prefix" ] || return 0
    unpack_dist "$shared/origin"
    (
        unset "${!GIT_@}"
        git -C "$shared/origin" init -q
        git -C "$shared/origin" add .
        git -C "$shared/origin" -c user.name=test -c user.email= -c commit.gpgsign=false commit -qm all
        git clone -q "$shared/origin" "$shared/my clone"
    )
    rm -rf "$shared/origin" "$shared/my clone/.git"
    mkdir -p "$shared/tools"
    # A later link replaces an earlier one, so PATH is read in reverse.
    while read -r directory; do
        [ ! -d "$directory" ] || find "$directory/" -maxdepth 1 -xtype f -regextype posix-extended \
            ! -regex ".*/(${FPGA_TOOLS//\*/.*})" -exec ln -sf -t "$shared/tools" {} +
    done < <(tr : '\n' <<<"$PATH" | tac)
    PATH=$shared/tools make_unoptimized -C "$shared/my clone" install PREFIX="$minimal_prefix" DESTDIR="$shared/st age"
    cp "$scratch/out" "$shared/minimal.log"
    [ ! -e "$minimal_prefix" ] || fail "DESTDIR was ignored"
    mv "$shared/st age$minimal_prefix" "$minimal_prefix"
    make_unoptimized -C "$shared/my clone" install PREFIX="$prefix"
    rm -rf "$shared/my clone"
}

# Sets $prefix to the install that was built with no FPGA tool.
select_minimal_install() {
    install_once
    prefix=$minimal_prefix
}

# run_example EXPECTED_STATUS NAME [MAKE_ARGUMENT...]: runs make in a copy of the installed example.
run_example() {
    [ -d "$scratch/examples" ] || cp -r "$prefix/share/lcdsim/examples" "$scratch"
    expect_status "$1" make -C "$scratch/examples/$2" "${@:3}"
}

expect_examples_pass() {
    run_example 0 run
    expect_text '│Hello, world!   │'
    run_example 0 ghdl
    expect_text '│Hello, VHDL     │'
    run_example 0 firmware
    expect_text 'other ICs: all pass'
    expect_text '│    firmware    │'
    run_example 0 dropin icarus
    expect_text '│Hello, drop-in  │'
}

test_full_install_runs_every_example() {
    install_once
    if [ -e "$(verilator --getenv VERILATOR_ROOT)/include/gtkwave/fstapi.c" ]; then
        expect_status 0 env PATH= "$prefix/bin/lcdsim" sim --text Hi --waves "$scratch/a.fst"
        [ -s "$scratch/a.fst" ] || fail "the second build did not add fstapi"
    fi
    expect_examples_pass
    run_example 0 dropin verilator OPT_FAST=-O0 OPT_GLOBAL=-O0
    expect_text '│Hello, drop-in  │'
}

test_examples_fail_on_injected_fault() {
    install_once
    run_example 2 ghdl CLEAR_US=1000
    expect_text 'fail: busy'
    run_example 2 run NO_HOLD=1
    expect_text 'fail: data-hold'
    sed -i '/^        read_nibble();/d' "$scratch/examples/firmware/lcd.c"
    run_example 2 firmware
    expect_text nibble-mismatch
}

test_install_without_fpga_tools_uses_tools_added_later() {
    select_minimal_install
    expect_status 0 env PATH= "$prefix/bin/lcdsim" sim --text Hi
    grep -q 'Icarus Verilog is not installed' "$(get_shared_directory)/minimal.log" || fail "the install did not report the missing VPI library"
    grep -q 'cannot read or write FST' "$(get_shared_directory)/minimal.log" || fail "the install did not report missing FST support"
    expect_status 0 env -C "$prefix/lib/lcdsim" "$prefix/share/lcdsim/dropin/build-vpi.sh"

    run_example 0 ghdl
    expect_status 0 env PATH= "$prefix/bin/lcdsim" check "$scratch/examples/ghdl/build/hello.vcd"
    expect_examples_pass
}

# This install is built without fstapi, as with Verilator 5.050 and later.
test_waveform_uses_vcd2fst_or_falls_back_to_vcd() {
    select_minimal_install
    local sim=("$prefix/bin/lcdsim" sim --text Hi --waves)
    expect_status 0 "${sim[@]}" "$scratch/a.fst"
    fst2vcd "$scratch/a.fst" | grep -c lcd_e
    expect_status 0 "$prefix/bin/lcdsim" check "$scratch/a.fst"
    expect_text '│Hi  '

    expect_status 0 env PATH= "${sim[@]}" "$scratch/b.fst"
    expect_text "the waveform is $scratch/b.vcd"
    expect_status 0 env PATH= "$prefix/bin/lcdsim" check "$scratch/b.vcd"
    expect_text '│Hi  '
    # shellcheck disable=SC2016 # the mock expands it
    printf '#!/bin/sh\necho "opened $*"\n' >"$scratch/gtkwave" && chmod +x "$scratch/gtkwave"
    PATH=$scratch:$PATH DISPLAY=mock expect_status 0 sh sim/gtkwave/open.sh "$scratch/b"
    expect_text "opened --dump $scratch/b.vcd --save $scratch/b.gtkw"

    echo user_file >"$scratch/c.vcd"
    expect_status 2 env PATH= "${sim[@]}" "$scratch/c.fst"
    [ "$(cat "$scratch/c.vcd")" = user_file ]
}

test_install_builds_demo_and_user_bitstreams() {
    install_once
    cp sim/examples/run/hello.v "$scratch"
    cd "$scratch"
    expect_status 0 make -f "$prefix/share/lcdsim/Makefile" bitstream BOARD=icestick DESIGN=hello.v
    expect_text '│Hello, world!   │'
    [ -s build/icestick/lcd.bin ]
    expect_status 2 make -f "$prefix/share/lcdsim/Makefile" bitstream BOARD=arty TEXT=Hi
    expect_text 'needs vivado'
    grep -q "'h486920" build/arty/demo_settings.vh
}

test_copied_example_finds_install_with_pkg_config() {
    select_minimal_install
    cp -r "$prefix/share/lcdsim/examples/firmware" "$scratch"
    PKG_CONFIG_PATH=$prefix/lib/pkgconfig expect_status 0 make -C "$scratch/firmware"
    expect_text '│    firmware    │'
}

test_file_output_api_links_with_pkg_config() {
    local flags
    select_minimal_install
    read -ra flags < <(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs lcdsim-files)
    cd "$scratch"
    cc "$prefix/share/lcdsim/examples/firmware/backpack_test.c" "${flags[@]}" -o backpack_test
    expect_status 0 ./backpack_test
    [ -s backpack.png ]
}

test_user_symbols_do_not_collide_with_library() {
    install_once
    {
        nm -g --defined-only "$prefix/lib/liblcdsim.a" |
            awk 'NF == 3 && $3 !~ /^lcdsim_/ { print "int " $3 " = 1;" }'
        echo 'enum { LCD_E, LCD_RS, LCD_RW, lcd_pins, lcd_init };'
        echo '#include <lcdsim/firmware.h>'
        echo 'int main(void) { return lcdsim_code(lcdsim_open(0), 0, 0) + lcd_model_init; }'
    } >"$scratch/driver.c"
    cc -I"$prefix/include" "$scratch/driver.c" "$prefix/lib/liblcdsim.a" -o "$scratch/driver"
    expect_status 33 "$scratch/driver"
}

test_uninstall_preserves_only_user_files() {
    install_once
    cp -r "$prefix" "$scratch/a copy"
    touch "$scratch/a copy/share/lcdsim/user_file"
    make_unoptimized uninstall PREFIX="$scratch/a copy"
    [ "$(find "$scratch/a copy" ! -type d)" = "$scratch/a copy/share/lcdsim/user_file" ] ||
        fail "uninstall left these files: $(find "$scratch/a copy" ! -type d)"
    [ ! -e "$scratch/a copy/include/lcdsim" ] || fail "uninstall left an empty directory"
}

test_dist_contains_every_tracked_file() {
    [ -e .git ] || skip "this is not a git checkout"
    unpack_dist "$scratch/dist"
    git ls-files -z | while read -r -d '' file; do
        [ ! -e "$file" ] || cmp "$file" "$scratch/dist/$file"
    done
}

run_tests
