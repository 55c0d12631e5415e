#!/bin/bash
# Tests the demo's generated settings, and its behaviour with four-state logic under Icarus.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

# generate_settings STATUS OPTION=VALUE...
generate_settings() {
    expect_status "$1" env -i "${@:2}" "$DEMO_SETTINGS"
}

# simulate_demo SIZE ROWS [PLUSARG]: uses the output of the last generate_settings.
simulate_demo() {
    cp "$scratch/out" "$scratch/demo_settings.vh"
    iverilog -m "$BUILD/lcdsim.vpi" -Irtl -I"$scratch" -s demo_bench -Pdemo_bench.SIZE="\"$1\"" \
        -Pdemo_bench.ROWS="$2" sim/boards/demo_bench.v sim/dropin/lcdsim_lcm.v \
        rtl/boards/lcd_demo.v rtl/*.v -o "$scratch/demo.vvp"
    expect_status 0 vvp -n "$scratch/demo.vvp" "${@:3}"
}

test_demo_counts_until_uart_input_and_restarts_on_button() {
    generate_settings 0 LCDSIM_SIZE=8x1
    simulate_demo 8x1 1 +all
    diff <(grep '^|.* alive' "$scratch/out") - <<'END'
|Hi① 0000| alive 1 garbled 0
|Hi① 0005| alive 0 garbled 0
|Hi① 0010| alive 1 garbled 0
|Hi① 0200| alive 1 garbled 0
|Hi① 0910| alive 1 garbled 0
|Hi① 4000| alive 1 garbled 0
|Hi① 0000| alive 1 garbled 0
|A       | alive 1 garbled 1
|Hi① 0000| alive 1 garbled 0
END
}

test_greeting_is_displayed_verbatim() {
    # shellcheck disable=SC2016 # TEXT must not be expanded
    generate_settings 0 LCDSIM_SIZE=20x4 LCDSIM_TEXT='"21°" `µ` $(x) #\n\nthird'
    simulate_demo 20x4 4
    # shellcheck disable=SC2016
    expect_text '|"21°" `µ` $(x) #    |                    |third               |              ① 0000|'
}

test_long_greeting_replaces_counter() {
    generate_settings 0 LCDSIM_SIZE=16x1-linear LCDSIM_TEXT=0123456789a
    expect_text "no space for the counter"
    expect_text "SPLIT = 0"
    expect_text "COUNTS = 1'b0"
    expect_text "128'h30313233343536373839612020202020;"
}

test_invalid_greeting_is_rejected() {
    generate_settings 2 LCDSIM_TEXT=0123456789abcdefg
    expect_text "17 characters do not fit"
    generate_settings 2 LCDSIM_TEXT='a\nb\nc'
    expect_text "more rows"
    generate_settings 2 LCDSIM_TEXT='€'
    expect_text "€"
    generate_settings 2 LCDSIM_TEXT='\x0c'
    expect_text "control code"
}

test_every_built_in_module_is_accepted() {
    local name size
    while read -r name size _; do
        generate_settings 0 LCDSIM_MODULE="$name"
        expect_text "COLUMNS = ${size%x*}, ROWS = ${size#*x},"
    done < <("$LCDSIM" modules | grep backlight)
    generate_settings 2 LCDSIM_MODULE=nothing
    expect_text "NPC2002WRP-BWA-I"
}

# write_custom_module SED_SCRIPT: writes a 20x4 module whose IC is the ST7066U, edited by SED_SCRIPT.
write_custom_module() {
    "$LCDSIM" modules ST7066U | sed -E "$1" >"$scratch/my.ic"
    printf 'name mine\nic my.ic\nglass 20x4\n' >"$scratch/it's my.module"
}

test_custom_module_sets_size_and_oscillator() {
    write_custom_module 's/ 190 kHz/ 140 kHz/'
    generate_settings 0 LCDSIM_MODULE="$scratch/it's my.module"
    expect_text "COLUMNS = 20, ROWS = 4, SPLIT = 0, OSC_KHZ = 140;"
    write_custom_module 's/ 1\.52 ms/ 3.04 ms/'
    generate_settings 0 LCDSIM_MODULE="$scratch/it's my.module"
    expect_text "OSC_KHZ = 95;"
}

test_ic_with_slower_bus_is_rejected() {
    write_custom_module 's/ 1200 ns/ 1201 ns/'
    generate_settings 2 LCDSIM_MODULE="$scratch/it's my.module"
    expect_text "make rtl-constants"
}

run_tests
