#!/bin/bash
# Which existing files an output may replace.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

OPTIONS=(--png --gif --html --junit --json-file --waves)

test_an_output_replaces_only_an_empty_file_or_its_own_format() {
    local option other
    for option in "${OPTIONS[@]}"; do
        touch "$scratch/$option.vcd"
        expect_status 0 "$LCDSIM" sim "$option" "$scratch/$option.vcd"
        expect_status 0 "$LCDSIM" sim "$option" "$scratch/$option.vcd"
    done
    echo 'module top; endmodule' >"$scratch/source.vcd"
    echo '<?xml version="1.0"?><project/>' >"$scratch/xml.vcd"
    cksum "$scratch"/*.vcd >"$scratch/checksums"
    for option in "${OPTIONS[@]}"; do
        for other in "${OPTIONS[@]}" source xml; do
            [ "$option" != "$other" ] || continue
            expect_status 2 "$LCDSIM" sim "$option" "$scratch/$other.vcd"
            expect_text 'would overwrite a file in another format'
        done
    done
    cksum "$scratch"/*.vcd | cmp - "$scratch/checksums"
}

test_an_fst_is_replaced_by_a_waveform() {
    needs vcd2fst
    expect_status 0 "$LCDSIM" sim --waves "$scratch/lcd.fst"
    expect_status 0 "$LCDSIM" sim --waves "$scratch/lcd.fst"
}

test_an_input_in_the_output_format_is_protected_through_links() {
    local name
    expect_status 0 "$LCDSIM" sim --waves "$scratch/lcd.vcd"
    ln "$scratch/lcd.vcd" "$scratch/hard.vcd"
    ln -s lcd.vcd "$scratch/symbolic.vcd"
    for name in lcd hard symbolic; do
        expect_status 2 "$LCDSIM" check "$scratch/lcd.vcd" --waves "$scratch/$name.vcd"
        expect_text 'would overwrite the input'
    done
}

test_two_outputs_cannot_share_a_file() {
    ln -s new "$scratch/dangling"
    expect_status 2 "$LCDSIM" sim --png "$scratch/new" --gif "$scratch/dangling"
    expect_text 'two outputs write'
    expect_status 2 "$LCDSIM" sim --waves "$scratch/lcd.vcd" --html "$scratch/lcd.gtkw"
    expect_text 'two outputs write'
    expect_status 2 "$LCDSIM" sim --html "$scratch/out"
    expect_text 'redirected terminal output'
    [ ! -e "$scratch/new" ] && [ ! -e "$scratch/lcd.vcd" ]
}

test_devices_and_pipes_are_written() {
    expect_status 0 "$LCDSIM" sim --png /dev/null --gif /dev/null
    "$LCDSIM" sim --junit /dev/stdout | grep -c '<testsuites>'
    echo earlier >"$scratch/log"
    "$LCDSIM" sim --junit /dev/stdout >>"$scratch/log"
    [ "$(grep -c -e '^earlier$' -e '<testsuites>' "$scratch/log")" = 2 ]
}

run_tests
