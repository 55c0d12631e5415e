#!/bin/bash
# The options, reports and exit statuses that `check`, `run` and `sim` share.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

# Writes a VCD of "Hi" with no data hold time, and a wait that is too short for a slow module.
write_dump() {
    cat >"$scratch/lcd.vcd" <<'END'
$timescale 1ns $end
$scope module tb $end
$var wire 1 e lcd_e $end
$var wire 1 r lcd_rs $end
$var wire 8 d lcd_db [7:0] $end
$upscope $end
$enddefinitions $end
#0 0e 0r b1100 d
#50000000 1e
#50001000 0e
#51000000 1e 1r b1001000 d
#51001000 0e b1101001 d
#51040000 1e
#51041000 0e
#52000000
END
}

check_dump() {
    write_dump
    "$LCDSIM" check "$scratch/lcd.vcd" "$@"
}

test_the_json_has_the_public_keys() {
    expect_status 1 check_dump --json
    expect_json '.format == 1 and .verdict == "fail" and .ic == "ST7066U" and .truncated == false'
    expect_json '.screen[0] == "Hi              " and .codes[0][:3] == [72, 105, 32]'
    expect_json '.findings[0] | del(.message, .instruction) == {rule: "data-hold", severity: "error",
        count: 1, time_ns: 51001000, measured_ns: 0, limit_ns: 10}'
    expect_json '.slack["e-width"] == {worst_ns: 1000, limit_ns: 140} and .pins.e == "tb.lcd_e"'
    expect_json '.undecided[0].rule == "e-edge" and (.assumptions | length) > 0'
    expect_json '.other_ics.NT3881D.findings | any(.rule == "addr-setup")'
}

test_a_single_valued_option_cannot_have_two_values() {
    expect_status 2 check_dump --at 51.02ms --expect WRONG --at 52ms --expect Hi
    expect_text "--at is given as both '51.02ms' and '52ms'"
    expect_status 2 check_dump --expect WRONG --expect=Hi
    expect_status 2 check_dump --png "$scratch/a.png" --png "$scratch/b.png"
    expect_status 2 check_dump --timescale 1ns --timescale 1ps
    expect_status 0 check_dump --size 20x4 --size=20x4 --waive data-hold --waive busy
}

test_expect_after_the_end_of_the_input_has_no_verdict() {
    expect_status 0 check_dump --waive data-hold --at 52ms --expect Hi
    expect_status 2 check_dump --waive data-hold --at 53ms --expect Hi
    expect_text 'the input ends at 52 ms, before --at 53 ms'
    expect_status 0 check_dump --waive data-hold --at 53ms
}

test_expect_makes_the_screen_part_of_the_verdict() {
    expect_status 0 check_dump --waive data-hold --expect 'Hi'
    expect_status 0 check_dump --waive data-hold --expect 'Hi \n'
    expect_status 0 check_dump --waive data-hold --expect 'H' --at 51.02ms
    expect_status 1 check_dump --waive data-hold --expect 'H' --json
    expect_json '.failures == ["row 1 shows \"Hi              \", not the expected \"H               \" (column 2 holds 0x69)"]'
    expect_status 1 check_dump --waive data-hold --expect 'Hi\nthere'
    expect_text 'row 2 shows'
    expect_status 1 check_dump --waive data-hold --expect ''
    expect_status 2 check_dump --expect 'a\nb\nc'
    expect_text 'more than the 2 rows'
    expect_status 2 check_dump --expect '12345678901234567'
    expect_text 'row 1 of the expected text'
}

test_expect_accepts_text_that_starts_with_dashes() {
    expect_status 0 "$LCDSIM" sim --text '-- Menu --' --expect '-- Menu --'
    expect_status 0 "$LCDSIM" sim --text -- --expect -- --json
    expect_json '.screen[0][:3] == "-- "'
    expect_status 0 "$LCDSIM" sim --text -5 --expect -5
    expect_status 2 "$LCDSIM" sim --expect --strict
    expect_text '--expect needs a value'
}

test_json_has_the_cursor_and_the_glyphs() {
    expect_status 1 check_dump --json
    expect_json '.cursor == {row: 1, column: 3, underline: false, blink: false}'
    expect_json '.glyphs == [range(8) | null]'
    printf '%s\n' 'command 0x48' 'data 1 2 3 4 5 6 0xFF' 'command 0xC4 0x0D' 'text "\x01"' \
        'expect cursor 2 6' 'expect glyph 1 1 2 3 4 5 6 0x1F' 'expect row 2 matches "*\x01"' >"$scratch/v.vec"
    expect_status 0 "$LCDSIM" sim "$scratch/v.vec" --json
    expect_json '.failures == [] and .cursor == {row: 2, column: 6, underline: false, blink: true}'
    expect_json '.glyphs[:2] == [null, [1, 2, 3, 4, 5, 6, 31, null]]'
    printf 'text "a"\ncommand 0x0E 0x90\nexpect cursor off\n' >"$scratch/v.vec"
    expect_status 0 "$LCDSIM" sim "$scratch/v.vec" --json
    expect_json 'has("cursor") and .cursor == null'
}

test_ic_all_fails_if_any_ic_fails() {
    local options=(--waive data-hold --fosc 300 --ic all)
    expect_status 1 check_dump "${options[@]}" --junit "$scratch/out.xml"
    expect_text 'error on the HD44780U: addr-setup'
    expect_text 'fail on the HD44780U, '
    [ "$(xmllint --xpath 'count(//testcase[@name="NT3881D"]/failure)' "$scratch/out.xml")" = 1 ]
    expect_status 1 check_dump "${options[@]}" --json
    expect_json '.verdict == "fail" and .ic == "ST7066U"'
    expect_status 0 check_dump "${options[@]}" --waive addr-setup
}

test_boot_is_a_negative_power_on() {
    expect_status 1 check_dump --boot 7ms --json
    expect_json '.slack["power-on"].worst_ns == 57001000'
    expect_status 2 check_dump --boot 7ms --power-on 0
    expect_text 'give one'
    expect_status 2 check_dump --boot=-1ms
    expect_text 'is negative'
}

test_screen_if_ignored_is_reported_only_if_it_differs() {
    expect_status 1 check_dump --json
    expect_json 'has("screen_if_ignored") | not'
    expect_status 1 check_dump --fosc 190 --json
    expect_json '.screen[0][:2] == "Hi" and .screen_if_ignored[0][:2] == "H "'
    expect_status 1 check_dump --fosc 190 --html "$scratch/page.html"
    expect_text '│H               │'
    grep -q '<pre>H  ' "$scratch/page.html"
    expect_status 1 check_dump --fosc 190 --on-busy ignore --json
    expect_json '.screen[0][:2] == "H " and (has("screen_if_ignored") | not)'
}

test_other_ics_are_listed_only_if_they_differ() {
    expect_status 0 check_dump --waive data-hold --fosc 300
    grep -qE '^other ICs: HD44780U, HD44780U-3V, [A-Z0-9, ]*NT3881D[A-Z0-9, ]* fail: addr-setup' "$scratch/out"
    expect_status 0 check_dump --waive data-hold,addr-setup --fosc 300
    expect_text 'other ICs: all pass'
    expect_status 1 check_dump --waive addr-setup --fosc 300
    expect_text 'other ICs: all fail alike'
    expect_status 1 check_dump --waive data-hold,addr-setup --fosc 300 --expect Wrong
    expect_text 'other ICs: all fail alike'
    expect_status 1 check_dump --waive data-hold,addr-setup --fosc 300 --expect Wrong --json
    expect_json 'all(.other_ics[]; .verdict == "fail")'
}

test_waived_rule_is_listed_but_does_not_fail() {
    expect_status 0 check_dump --waive data-hold --json
    expect_json '.verdict == "pass" and .findings[0].waived'
    expect_status 1 check_dump --waive=DATA-HOLD --strict
    expect_text 'error (waived): data-hold'
    expect_text 'fail: busy-margin'
}

test_a_required_rule_that_is_undecided_is_status_2() {
    expect_status 2 check_dump --require e-edge --json
    expect_json '.verdict == "error" and (.message | contains("e-edge is required"))'
    expect_status 1 check_dump --require e-width
}

test_invalid_output_path_is_rejected_by_name() {
    expect_status 2 check_dump --html "$scratch/absent/page.html"
    expect_text "lcdsim: $scratch/absent/page.html: cannot write it"
    expect_status 2 check_dump --waves "$scratch/out.gtkw"
    expect_text "lcdsim: $scratch/out.gtkw: the waveform is FST"
    expect_status 2 check_dump --junit -
    expect_text "name a file"
}

test_truncated_file_without_strobes_reports_both_causes() {
    write_dump
    expect_status 2 "$LCDSIM" check - < <(head -n 8 "$scratch/lcd.vcd" && printf '#5000 b11')
    expect_text "no strobe"
    expect_text "the file is truncated"
}

test_at_selects_the_screen_but_not_the_verdict() {
    expect_status 1 check_dump --at 51.001ms --json
    expect_json '.screen[0] == "H               "'
    expect_status 1 check_dump --at 51000999ns --json
    expect_json '.screen[0] == "                "'
}

test_the_oscillator_and_power_on_can_be_set() {
    expect_status 1 check_dump --fosc 200 --on-busy drop --power-on 20ms --json
    expect_json '[.findings[].rule] | contains(["power-on"])'
    expect_status 1 check_dump --fosc 200 --on-busy drop --power-on unknown --json
    expect_json '.screen[0] == "H               " and (.undecided | any(.rule == "power-on"))'
}

test_log_is_excluded_from_json_output() {
    expect_status 1 check_dump --log --json
    expect_json '.transactions == 3'
    expect_text "51.001000 ms  RS=1 R/W=0 0x48  Write 'H'"
}

test_junit_has_a_failure_for_each_failing_rule() {
    expect_status 1 check_dump --junit "$scratch/out.xml"
    [ "$(xmllint --xpath 'string(//testcase[failure]/@name)' "$scratch/out.xml")" = data-hold ]
    [ "$(xmllint --xpath 'count(//failure) = //testsuite/@failures' "$scratch/out.xml")" = true ]
}

test_invalid_option_exits_2_with_json_error() {
    local option
    for option in --bogus --fosc=270000 --size=16x3 --at=5 --waive=hold --pin=x=y --strict=1 --png; do
        expect_status 2 check_dump "$option" --json
        expect_json ".verdict == \"error\" and (.message | contains(\"${option%%=*}\"))"
    done
}

test_sim_rejects_pin_option() {
    expect_status 2 "$LCDSIM" sim --pin e=strobe
    expect_text '--pin is for check and run'
}

test_an_output_never_replaces_an_input() {
    write_dump
    ln -s lcd.vcd "$scratch/link"
    cp "$scratch/lcd.vcd" "$scratch/before"
    expect_status 2 "$LCDSIM" check "$scratch/lcd.vcd" --junit "$scratch/link"
    expect_text 'would overwrite the input'
    # shellcheck disable=SC2094 # reading and writing one file is the case under test
    expect_status 2 "$LCDSIM" check - --junit "$scratch/lcd.vcd" <"$scratch/lcd.vcd"
    cmp "$scratch/lcd.vcd" "$scratch/before"
}

test_an_output_never_replaces_a_table_that_an_input_names() {
    "$LCDSIM" modules ST7066U >"$scratch/my.ic"
    printf 'name Mine\nic my.ic\nglass 8x2\n' >"$scratch/my.module"
    printf 'module my.module\ntext "a"\n' >"$scratch/v.vec"
    expect_status 2 "$LCDSIM" sim "$scratch/v.vec" --junit "$scratch/my.module"
    expect_status 2 "$LCDSIM" sim "$scratch/v.vec" --junit "$scratch/my.ic"
    expect_text 'would overwrite the input'
    expect_status 0 "$LCDSIM" sim "$scratch/v.vec"
}

test_a_module_or_an_ic_may_come_from_a_pipe() {
    expect_status 0 "$LCDSIM" sim --json --module <(printf 'name Mine\nic NT3881D\nglass 8x2\n')
    expect_json '.module == "Mine"'
    expect_status 0 "$LCDSIM" sim --json --ic <("$LCDSIM" modules HD44780U)
    expect_json '.ic == "HD44780U"'
}

test_an_output_is_replaced_only_when_it_is_complete() {
    mkdir "$scratch/to"
    echo '{}' >"$scratch/to/report.json"
    expect_status 2 bash -c 'ulimit -f 1; exec "$@"' - "$LCDSIM" sim --json-file "$scratch/to/report.json"
    expect_text 'cannot write it'
    [ "$(ls -A "$scratch/to")" = report.json ] && [ "$(cat "$scratch/to/report.json")" = '{}' ]
}

test_a_full_disk_or_a_closed_pipe_is_status_2() {
    expect_status 2 "$LCDSIM" sim --junit /dev/full
    expect_text 'No space left'
    expect_status 2 bash -c '"$@" >/dev/full' - "$LCDSIM" sim
    expect_text 'cannot write to standard output'
    echo 'text "a" times 100000' >"$scratch/long.vec"
    # shellcheck disable=SC2016 # for the inner shell
    expect_status 2 bash -c '"$@" | head -n 1; exit "${PIPESTATUS[0]}"' - \
        "$LCDSIM" sim "$scratch/long.vec" --log
    expect_text 'pipe was closed'
}

test_explain_and_modules_print_reference_data() {
    expect_status 0 "$LCDSIM" explain e-width
    expect_text 'at least 450 ns'
    expect_status 2 "$LCDSIM" explain width
    expect_text 'the rules are e-cycle, e-width'
    expect_status 0 "$LCDSIM" modules
    expect_text 'PC1601LRS-EWA-H-Q  16x1'
    expect_status 2 "$LCDSIM" frobnicate
}

run_tests
