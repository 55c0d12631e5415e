#!/bin/bash
# Traces modelled on public bug reports. Each test checks the verdict, and that the root cause is the
# first finding.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

# check_case STATUS FILE [OPTION...]
check_case() {
    local status=$1 file=$2
    shift 2
    expect_status "$status" "$LCDSIM" check --json "harness/tests/cases/$file" "$@"
}

# expect_first_finding RULE [TEXT...]: the first finding has RULE, and its message has each TEXT.
expect_first_finding() {
    local text
    expect_json ".findings[0].rule == \"$1\""
    for text in "${@:2}"; do
        expect_json ".findings[0].message | contains(\"$text\")"
    done
}

expect_only_finding() {
    expect_first_finding "$@"
    expect_json '.findings | length == 1'
}

expect_consequence() {
    expect_json "any(.findings[]; .rule == \"$1\" and (.message | contains(\"follows from $2\")))"
}

expect_screen() {
    expect_json "[.${2:-screen}[] | sub(\" +\$\"; \"\")] | join(\"|\") == \"$1\""
}

test_waiving_power_on_hides_no_other_rule() {
    check_case 1 verdicts/early-and-short-waits.vcd --waive power-on
    expect_first_finding busy "10.7 µs after Clear"
    expect_json '.findings[1].message | contains("--boot 40ms")'
    check_case 1 verdicts/early-and-short-waits.vcd --boot 40ms
    expect_only_finding busy
}

test_ambiguous_timestamps_are_rejected_or_scaled() {
    check_case 2 verdicts/coarse-times.csv
    expect_text "too coarse"
    for file in elapsed-us power-of-ten; do
        check_case 1 "verdicts/$file.csv"
        expect_only_finding busy "1 ms after Clear"
    done
    check_case 0 verdicts/power-cycle.csv --power-on 600ms
    expect_screen "Again|"
}

test_a_pulse_within_one_timestamp_is_a_glitch() {
    check_case 0 verdicts/zero-width-pulse.vcd
    expect_only_finding e-glitch
    expect_screen "Hi|"
}

test_noise_is_reported_before_its_consequences() {
    check_case 1 causes/noise-on-e.vcd
    expect_first_finding e-glitch noise "60 ns"
    expect_consequence e-width e-glitch
    expect_consequence nibble-mismatch e-glitch
    expect_no_text "Keep E high"
}

test_recorded_busy_flag_overrides_the_model() {
    check_case 0 verdicts/write-after-busy.csv --log
    expect_only_finding flag-ignored
    expect_text "Status busy"
    expect_no_text "Status ready"
    check_case 1 causes/flag-ignored.vcd
    expect_first_finding flag-ignored
    expect_consequence busy flag-ignored
    expect_no_text "poll the busy flag"
}

test_stuck_line_is_identified() {
    check_case 1 verdicts/flag-stuck-high.csv.gz
    expect_first_finding stuck-line "DB7 stays high" "that slow"
    expect_consequence poll-timeout stuck-line
    check_case 1 verdicts/flag-stuck-low.csv
    expect_first_finding stuck-line "DB7 stays low" "that fast"
    check_case 1 verdicts/db4-low.csv
    expect_only_finding stuck-line "DB4 stays low"
    check_case 1 verdicts/rs-high.csv
    expect_only_finding stuck-line "RS stays high"
    check_case 1 causes/db4-comes-loose.vcd
    expect_only_finding stuck-line "DB4 stays low"
}

test_trace_without_writes_has_no_verdict() {
    check_case 2 causes/rw-high.vcd
    expect_text "every strobe is a read"
    expect_text "tie R/W low"
}

test_an_undersampled_capture_has_no_false_error() {
    check_case 0 verdicts/undersampled-8bit.csv
    expect_only_finding undersampled "15 MHz"
    check_case 0 verdicts/undersampled-4bit.csv
    expect_first_finding undersampled "15 MHz" "one seems to be missing"
    expect_json 'any(.undecided[]; .rule == "busy")'
}

test_second_enable_is_never_ignored() {
    check_case 2 verdicts/second-enable.vcd --size 40x2
    expect_text lcd_e2
    check_case 1 verdicts/second-enable.vcd --size 40x4
    expect_only_finding busy "on chip 2"
    expect_screen "top||bottom|"
}

test_unanswered_read_is_reported() {
    needs ghdl
    cp harness/tests/cases/verdicts/unanswered-reads.vhd "$scratch"
    (cd "$scratch" && ghdl -c unanswered-reads.vhd -r tb --vcd=dump.vcd --stop-time=52ms)
    expect_status 0 "$LCDSIM" check --json "$scratch/dump.vcd"
    expect_only_finding unanswered-read
}

test_initialization_is_checked_by_simulation() {
    check_case 1 verdicts/whole-byte-start-up.vcd
    expect_json 'any(.findings[]; .rule == "busy")'
    expect_screen "Hello|" screen_if_ignored
    check_case 0 verdicts/slow-safe-start-up.vcd
    expect_json '.findings == []'
}

test_wiring_fault_is_the_cause_of_other_findings() {
    for file in data-reversed wrong-half rs-e-crossed e-inverted low-nibble-first; do
        check_case 1 "causes/$file.vcd"
        expect_first_finding wiring
        expect_json 'all(.findings[1:][]; .message | contains("follows from wiring"))'
    done
}

test_nibble_misalignment_is_reported() {
    check_case 1 causes/rs-drops-with-e.vcd
    expect_only_finding rs-lost
    check_case 1 causes/nibbles-to-8-bit-chip.vcd
    expect_first_finding bus-width
    expect_consequence address-range bus-width
    check_case 1 causes/extra-nibble.vcd
    expect_first_finding nibble-mismatch "stray nibble 0x0 at 70.003 ms"
    expect_consequence busy nibble-mismatch
    expect_no_text "Wait longer"
}

test_text_faults_get_their_hints() {
    check_case 2 causes/entry-shift.vcd
    expect_text "no text has shown"
    check_case 0 causes/entry-shift.vcd --waive lost-text
    expect_only_finding shifted-off
    check_case 0 causes/cr-lf.vcd
    expect_only_finding undefined-character "CR LF"
    check_case 0 causes/raw-utf8.vcd
    expect_only_finding utf8-text 0xF5 0xDF
    check_case 0 causes/clear-in-a-loop.vcd.gz
    expect_only_finding flicker "327 times a second"
}

test_address_set_for_each_character_is_reported() {
    check_case 0 causes/address-in-loop.csv --waive busy-margin
    expect_json 'any(.findings[]; .rule == "cell-overwritten" and .count == 16)'
}

test_glyph_code_written_to_cgram_is_reported() {
    check_case 0 causes/glyph-code-in-cgram.csv
    expect_only_finding cgram-text "custom character 0"
}

test_explicit_size_is_not_reported_as_the_cause() {
    check_case 0 causes/row-index-off-by-one.csv
    expect_first_finding wrong-size 20x4
    check_case 0 causes/row-index-off-by-one.csv --size 16x2
    expect_first_finding offscreen-write "row 2 starts at 0x40"
}

run_tests
