#!/bin/bash
# `lcdsim check` on files from real tools.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

traces=../shared/traces

require_shared_traces() {
    [ -d "$traces" ] || skip "$traces is absent"
}

extract_verdict() {
    jq -c '[.verdict, .codes, .findings, .slack, .undecided, .truncated]' "$scratch/out"
}

# check_capture NAME SIZE FILTER FORMAT...: the answer, and the same after sigrok-cli has converted it.
check_capture() {
    local file=$traces/hd44780-$1.sr size=$2 filter=$3 expected
    shift 3
    expect_status 0 "$LCDSIM" check "$file" --size "$size" --json
    expect_json "(.screen | map(sub(\" +$\"; \"\"))) as \$rows | $filter"
    expected=$(extract_verdict)
    for format in "$@"; do
        expect_status 0 "$LCDSIM" check - --size "$size" --json < <(sigrok-cli -i "$file" -O "$format")
        [ "$(extract_verdict)" = "$expected" ] || fail "$file reads differently as $format"
    done
}

# sigrok-cli takes seconds to write the longer captures as CSV, so only the short ones go that way.
# shellcheck disable=SC2016 # $rows is jq's
test_real_captures_give_their_known_screens() {
    require_shared_traces
    check_capture blink 16x2 '$rows == ["hello, world!", ""]' vcd
    check_capture shiftcursor 16x2 '$rows[0] == "Hello, World?"' vcd csv
    check_capture customcharacter 16x2 '$rows == ["I ⓪ Arduino! ①", "    ③"]' vcd
    check_capture font 16x2 '.codes == [[range(240; 256)], [range(16)]]' vcd
    check_capture test_204 20x4 '$rows[1:] == ["abcdefghijklmnopqrst", "uvwxyzABCDEFGHIJKLMN",
        "OPQRSTUVWXYZ,;.:-_+*"]' vcd csv csv:time=true csv:time=true:label=channel:dedup=true
    check_capture reset-init-hello 16x2 '$rows == ["Hello LCD", "00unter 0x0"] and
        any(.findings[]; .rule == "address-range")' vcd
}

test_ghdl_dump_gives_known_findings() {
    require_shared_traces
    expect_status 1 "$LCDSIM" check "$traces/ghdl-8bit-controller.vcd" --json
    expect_json '.screen == ["Score      00420", "Lives          3"] and
        (.findings | map(.rule)) == ["data-hold", "busy-margin"] and .findings[0].count == 4'
    expect_status 1 "$LCDSIM" check "$traces/ghdl-8bit-controller.vcd" --json --ic NT3881D
    expect_json 'any(.findings[]; .rule == "addr-setup" and .count == 1)'
}

test_capture_gives_same_result_from_pipe_and_waveform() {
    require_shared_traces
    local file=$traces/hd44780-shiftcursor.sr expected
    expect_status 0 "$LCDSIM" check "$file" --json --waves "$scratch/waves.fst"
    expected=$(extract_verdict)
    expect_status 0 "$LCDSIM" check - --json < <(gzip <"$file")
    [ "$(extract_verdict)" = "$expected" ] || fail "it reads differently from a pipe"
    expect_status 0 "$LCDSIM" check "$scratch/waves.fst" --json
    [ "$(extract_verdict)" = "$expected" ] || fail "its waves read differently: $(extract_verdict)"
}

expect_greeting() {
    expect_status 0 "$LCDSIM" check --json "$@"
    expect_json '(.screen[0] | startswith("Hi ")) and .findings == [] and .truncated == false and
        .pins.e == "bench.lcd_e"'
}

# run_simulation NAME VVP_OPTION...
run_simulation() {
    local name=$1
    shift
    iverilog -Irtl -s bench -o "$scratch/bench" harness/tests/sources/trace/bench.v rtl/lcd_ctrl.v
    (cd "$scratch" && vvp bench "$@" >/dev/null && mv dump* "$name")
}

test_an_icarus_dump_reads_the_same_in_every_form() {
    run_simulation plain
    expect_greeting "$scratch/plain"
    gzip <"$scratch/plain" >"$scratch/packed"
    expect_greeting "$scratch/packed"
    expect_greeting - <"$scratch/packed"
    for packing in --zlibpack --fastpack --fourpack --compress; do
        vcd2fst "$packing" "$scratch/plain" "$scratch/it's an fst" >/dev/null
        expect_greeting "$scratch/it's an fst"
        expect_greeting - < <(cat "$scratch/it's an fst")
    done
    head -c -200 "$scratch/packed" >"$scratch/cut"
    expect_status 0 "$LCDSIM" check "$scratch/cut"
    expect_text "the file ends prematurely"
}

test_dumpoff_is_honoured_in_vcd_and_fst() {
    for format in -vcd -fst; do
        run_simulation paused "$format" +pause
        expect_greeting "$scratch/paused"
        expect_json 'any(.assumptions[]; contains("dumpoff"))'
    done
}

test_the_printed_pin_options_can_be_pasted_into_a_shell() {
    local name="it's \$(false)"
    printf '%s\n' "Time [us],E,E (pin 3),RS,DB[7:4]" 0,0,0,1,0x4 >"$scratch/two.csv"
    expect_status 2 "$LCDSIM" check "$scratch/two.csv"
    expect_text "--pin 'e=E (pin 3)'"
    printf '%s\n' "Time [us],$name E,$name EN,$name RS,$name DB[7:4]" 0,1,0,1,0x4 5,0,0,1,0x4 \
        >"$scratch/odd.csv"
    expect_status 2 "$LCDSIM" check "$scratch/odd.csv"
    eval "set -- $(grep -m 1 -- '--pin' "$scratch/err")"
    expect_status 0 "$LCDSIM" check "$scratch/odd.csv" --json "$@"
    [ "$(jq -r .pins.e "$scratch/out")" = "$name E" ] || fail "the wrong E was picked"
}

test_sample_rate_determines_decidable_rules() {
    printf '%s\n' "Time [us],E,RS,DB[7:0]" 0,0,1,0x41 1,1,1,0x41 2,0,1,0x41 100,1,1,0x41 \
        101,0,1,0x42 >"$scratch/hold.csv"
    expect_status 0 "$LCDSIM" check "$scratch/hold.csv" --json
    expect_json 'any(.undecided[]; .rule == "data-hold")'
    expect_status 1 "$LCDSIM" check "$scratch/hold.csv" --sample-rate exact
    expect_status 1 "$LCDSIM" check "$scratch/hold.csv" --sample-rate 100MHz
    expect_status 0 "$LCDSIM" check "$scratch/hold.csv" --sample-rate 99MHz
    expect_status 2 "$LCDSIM" check "$scratch/hold.csv" --sample-rate 24
}

test_the_layouts_of_other_tools_give_their_screens() {
    local cases=../shared/cases/captures
    [ -d "$cases" ] || skip "$cases is absent"
    for file in numbered-channels.csv pymtl.vcd scanastudio.csv rigol.csv.gz waveforms-bus.csv.gz \
        waveforms-raw.csv.gz units-row.csv epoch-seconds.csv 'migen.vcd --timescale 1ns' \
        'vivado-ila.csv --sample-rate 1MHz'; do
        # shellcheck disable=SC2086 # a file and its options
        expect_status 0 "$LCDSIM" check --json "$cases"/$file
        expect_json '(.screen[0] | startswith("Hello ")) and all(.findings[]; .rule == "undersampled")'
    done
    expect_status 0 "$LCDSIM" check "$cases/surplus-probes.sr"
    expect_status 0 "$LCDSIM" check "$cases/vivado-ila-no-radix.csv" --sample-rate 1MHz
    expect_text "TEST 123"
    expect_status 1 "$LCDSIM" check "$cases/signaltap-row-numbers.csv" --sample-rate 1MHz --json
    expect_json '[.findings[].rule] == ["busy"]'
    expect_status 2 "$LCDSIM" check "$cases/signaltap-row-numbers.csv"
}

# write_greeting pins|backpack: samples at 200 kHz of a host that shows "Hello, world!", as a CSV with no
# headings. The pins are in arbitrary order, beside a clock and an idle line.
write_greeting() {
    awk -v kind="$1" '
        function get_bit(value, n) { return int(value / 2 ^ n) % 2 }
        function print_i2c_sample(scl, sda) { print 0 "," sda "," scl }
        function send_i2c_byte(value, n) {
            for (n = 8; n >= 0; n--) { print_i2c_sample(0, get_bit(2 * value, n)); print_i2c_sample(1, get_bit(2 * value, n)) }
        }
        function write_pins(rs, e, v, rows) {
            if (kind == "backpack") {
                print_i2c_sample(1, 0); send_i2c_byte(78); send_i2c_byte(16 * v + 8 + 4 * e + rs); print_i2c_sample(0, 0); print_i2c_sample(1, 0)
                while (rows-- > 0) print_i2c_sample(1, 1)
            }
            while (rows-- > 0) print get_bit(v, 2) "," e "," get_bit(now++, 0) "," get_bit(v, 0) ",1," get_bit(v, 3) "," rs "," get_bit(v, 1)
        }
        function send_nibble(rs, v, wait) { write_pins(rs, 0, v, 2); write_pins(rs, 1, v, 2); write_pins(rs, 0, v, wait) }
        function send_byte(rs, v, wait) { send_nibble(rs, int(v / 16), 2); send_nibble(rs, v % 16, wait) }
        BEGIN {
            if (kind == "backpack") print_i2c_sample(1, 1)
            write_pins(0, 0, 0, 10000)
            for (i = 0; i < 4; i++) send_nibble(0, i < 3 ? 3 : 2, 1000)
            send_byte(0, 40, 20); send_byte(0, 12, 20); send_byte(0, 1, 600); send_byte(0, 6, 20)
            count = split("72 101 108 108 111 44 32 119 111 114 108 100 33", text, " ")
            for (i = 1; i <= count; i++) send_byte(1, text[i], 20)
        }'
}

# check_every_format KIND NAMES: the same answer from each, as a file and from a pipe.
check_every_format() {
    local file
    { echo '; Samplerate: 200 kHz' && echo "$2" && write_greeting "$1"; } >"$scratch/as.csv"
    sigrok-cli -I csv:samplerate=200000 -i "$scratch/as.csv" -o "$scratch/as.sr"
    sigrok-cli -i "$scratch/as.sr" -O vcd >"$scratch/as.vcd"
    sed '/^#/y/ /\n/' "$scratch/as.vcd" | vcd2fst - "$scratch/as.fst" >/dev/null
    for file in "$scratch"/as.{csv,sr,vcd,fst}; do
        expect_status 0 "$LCDSIM" check "$file" --json
        expect_json '.screen[0] == "Hello, world!   "'
        expect_status 0 "$LCDSIM" check - --json < <(gzip <"$file")
        expect_json '.screen[0] == "Hello, world!   "'
    done
}

test_pins_with_no_names_are_inferred_in_every_format() {
    check_every_format pins D0,D1,D2,D3,D4,D5,D6,D7
    expect_json '.pins.e | endswith("D1")'
}

test_a_backpack_is_read_in_every_format_and_as_sigrok_decodes_it() {
    check_every_format backpack D0,D1,D2
    check_every_format backpack spare,SDA,SCL
    sigrok-cli -i "$scratch/as.sr" -P i2c:scl=SCL:sda=SDA --protocol-decoder-samplenum \
        >"$scratch/decoded" || true
    expect_status 0 "$LCDSIM" check "$scratch/decoded" --sample-rate 200kHz --json
    expect_json '.screen[0] == "Hello, world!   " and .backpack.name == "pcf8574"'
}

# check_live_log FILE: the log has its last character while the pipe is still open.
check_live_log() {
    local tries=0
    rm -f "$scratch/pipe" && mkfifo "$scratch/pipe"
    "$LCDSIM" check - --log <"$scratch/pipe" >"$scratch/out" 2>"$scratch/err" &
    exec 8>"$scratch/pipe"
    cat "$1" >&8
    until grep -q "0x21 .*!" "$scratch/out" || ((++tries > 600)); do sleep 0.05; done
    exec 8>&-
    wait $!
    ((tries <= 600)) || fail "the log of $1 waited for the end"
    expect_text "Hello, world!"
}

test_the_log_follows_a_pipe() {
    { echo '; Samplerate: 200 kHz' && echo D6,E,clk,D4,vcc,D7,RS,D5 && write_greeting pins; } >"$scratch/named"
    check_live_log "$scratch/named"
    gzip <"$scratch/named" >"$scratch/packed"
    check_live_log "$scratch/packed"
    sed '2s/.*/D0,D1,D2,D3,D4,D5,D6,D7/' "$scratch/named" >"$scratch/unnamed"
    check_live_log "$scratch/unnamed"
    sigrok-cli -I csv:samplerate=200000 -i "$scratch/named" -O vcd >"$scratch/dump"
    check_live_log "$scratch/dump"
    { echo '; Samplerate: 200 kHz' && echo spare,SDA,SCL && write_greeting backpack; } >"$scratch/bus"
    check_live_log "$scratch/bus"
    awk 'NR == 2 { print "Time [us]," $0 } NR > 2 { print 5 * NR "," $0 }' "$scratch/bus" >"$scratch/timed"
    check_live_log "$scratch/timed"
}

run_tests
