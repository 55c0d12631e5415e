#!/bin/bash
# Pins by traffic and the `wiring` rule, on real captures and on the shared cases.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

traces=../shared/traces
cases=../shared/cases

require_shared_files() {
    [ -d "$traces" ] || skip "$traces is absent"
}

# anonymize_channels SEED <VCD: writes $scratch/unnamed.vcd, and the name of each channel to $scratch/key.
anonymize_channels() {
    awk -v seed="$1" -v key="$scratch/key" -f harness/tests/inference/anonymize_channels.awk >"$scratch/unnamed.vcd"
}

# assert_inferred VCD STATUS: the anonymized VCD gives the true pins, and the same screen and findings.
assert_inferred() {
    local expected seed name channel
    expect_status "$2" "$LCDSIM" check "$1" --size 20x4 --json
    expected=$(jq -c '[.codes, .findings]' "$scratch/out")
    for seed in 1 2 3; do
        anonymize_channels "$seed" <"$1"
        expect_status "$2" "$LCDSIM" check "$scratch/unnamed.vcd" --size 20x4 --json
        expect_json "[.codes, .findings] == $expected"
        while read -r name channel; do
            case $name in
            d[4-7]) expect_text "--pin db${name#d}=$channel" ;;
            e | rs | db? | scl | sda) expect_text "--pin $name=$channel" ;;
            esac
        done <"$scratch/key"
    done
}

test_anonymized_captures_are_inferred() {
    require_shared_files
    needs sigrok-cli
    for file in "$traces"/*.sr; do
        sigrok-cli -i "$file" -O vcd >"$scratch/named.vcd"
        assert_inferred "$scratch/named.vcd" 0
    done
}

test_anonymized_dump_is_inferred() {
    require_shared_files
    assert_inferred "$traces/ghdl-8bit-controller.vcd" 1
}

test_anonymized_i2c_bus_is_inferred() {
    require_shared_files
    for file in "$cases"/i2c/*.vcd.gz; do
        gzip -dc "$file" >"$scratch/named.vcd"
        assert_inferred "$scratch/named.vcd" 0
    done
}

test_channel_numbers_are_not_used_as_data_line_numbers() {
    require_shared_files
    needs sigrok-cli
    sigrok-cli -i "$traces/hd44780-blink.sr" -O vcd | anonymize_channels 5
    expect_status 0 "$LCDSIM" check "$scratch/unnamed.vcd" \
        --pin "e=$(sed -n 's/^e //p' "$scratch/key")" --pin "rs=$(sed -n 's/^rs //p' "$scratch/key")"
    expect_text "hello, world!"
    expect_text "inferred from the traffic"
}

# With the cursor on and digits alone, DB1 and DB2 might be either way round.
# shellcheck disable=SC2016 # VCD keywords start with $
test_declared_bus_order_breaks_tie() {
    local time=50000 step
    {
        printf '%s\n' '$timescale 1us $end' '$var wire 1 a x $end' '$var wire 1 b y $end' \
            '$var wire 8 c q $end' '$enddefinitions $end' '#0 0a 0b b0 c'
        for step in 0:111000 0:1110 0:1 0:110 0:10000000 1:110010 1:110100 1:100000 1:111001 0:11000000 1:110111; do
            echo "#$time ${step%:*}b b${step#*:} c #$((time + 1)) 1a #$((time + 2)) 0a"
            time=$((time + 3000))
        done
    } >"$scratch/bus.vcd"
    expect_status 0 "$LCDSIM" check "$scratch/bus.vcd"
    expect_text "24 9"
    expect_text "--pin db=q"
    sed 's/wire 8 c/wire 12 c/; s/ b\([01]*\) c/ b\100 c/' "$scratch/bus.vcd" >"$scratch/slice.vcd"
    expect_status 0 "$LCDSIM" check "$scratch/slice.vcd"
    expect_text "24 9"
    expect_text "db0=q[2]"
    anonymize_channels 1 <"$scratch/bus.vcd"
    expect_status 2 "$LCDSIM" check "$scratch/unnamed.vcd"
    expect_text 'would show "42 9"'
}

test_every_wrong_line_order_fails_on_real_captures() {
    require_shared_files
    local names=blink a b c
    [ "${THOROUGH:-0}" != 1 ] || names="blink customcharacter font reset-init-hello shiftcursor test_204"
    for name in $names; do
        expect_status 0 "$LCDSIM" check "$traces/hd44780-$name.sr" --json
        screen=$(jq -c .screen "$scratch/out")
        for a in 4 5 6 7; do for b in 4 5 6 7; do for c in 4 5 6 7; do
            if ((a == b || a == c || b == c)) || [ "$a$b$c" = 456 ]; then continue; fi
            expect_status 1 "$LCDSIM" check "$traces/hd44780-$name.sr" --json \
                --pin "db4=D$a" --pin "db5=D$b" --pin "db6=D$c" --pin "db7=D$((22 - a - b - c))"
            expect_json ".screen_if_rewired == $screen"
            expect_text "fix the --pin options"
        done; done; done
    done
}

test_only_wiring_cases_report_wiring() {
    require_shared_files
    for file in "$cases"/causes/*.vcd "$cases"/verdicts/*.{vcd,csv}; do
        case ${file##*/} in
        data-reversed.vcd | wrong-half.vcd | rs-e-crossed.vcd | e-inverted.vcd | low-nibble-first.vcd)
            expect_status 1 "$LCDSIM" check "$file" --json
            expect_json '.screen_if_rewired[0] == "Hello, world!   "'
            ;;
        *)
            "$LCDSIM" check "$file" --json >"$scratch/out" 2>"$scratch/err" || true
            expect_no_text "correct it"
            ;;
        esac
    done
}

test_long_text_is_decoded_among_many_busy_channels() {
    awk -v rows=1000 -f harness/tests/benchmarks/wiring/capture.awk >"$scratch/capture.vcd"
    expect_status 0 "$LCDSIM" check "$scratch/capture.vcd" --json
    expect_json '.screen[0] == "Sixteen letters!"'
}

run_tests
