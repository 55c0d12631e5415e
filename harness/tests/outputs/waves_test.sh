#!/bin/bash
# --waves and `make waves`, read by GTKWave and its tools.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

HELP=$PWD/harness/tests/outputs/views

# Times are round, and the findings come late: a hint at the end, and a read's at E's fall.
write_vector() {
    cat >"$scratch/run.vec" <<'END'
bus 8
start bare
wait 50 ms
set rs=0 rw=0 db=0x38
wait 1 ms
set e=1
wait 1 us
set e=0
wait 999 us
set rs=1 db=0x48
wait 1 ms
set e=1
wait 1 us
set e=0
wait 4 us
set rw=1 db=z
wait 5 us
set e=1
wait 1 us
set e=0
wait 1 ms
END
}

list_changes() {
    fst2vcd "$1" | awk -f "$HELP/changes.awk" >"$scratch/out"
}

expect_line() {
    grep -qxF -- "$1" "$scratch/out" || fail "no line '$1' in: $(head -n 80 "$scratch/out")"
}

open_in_gtkwave() {
    expect_status 0 timeout 120 xvfb-run -a -s '-screen 0 1400x900x24' \
        gtkwave --script "$HELP/describe.tcl" "$@"
}

# expect_window TIME MAX_WIDTH: asserts that the window contains TIME and is at most MAX_WIDTH wide.
expect_window() {
    awk -v time="$1" -v max_width="$2" '$1 == "window" { ok = $2 < time && time < $3 && $3 - $2 <= max_width }
        END { exit !ok }' "$scratch/out" || fail "$1 is not in a close $(grep window "$scratch/out")"
}

expect_every_signal_shown() {
    diff <(sed -n 's/^has //p' "$scratch/out" | sort) <(grep '^lcdsim\.' "$1" | sort)
    diff <(sed -n 's/^shows lcdsim/lcdsim/p' "$scratch/out") <(grep '^lcdsim\.' "$1")
}

test_each_track_changes_at_its_true_time() {
    write_vector
    expect_status 1 "$LCDSIM" sim "$scratch/run.vec" --waves "$scratch/run.fst"
    list_changes "$scratch/run.fst"
    expect_line '0 busy 1'
    expect_line '40000000000 busy 0'
    expect_line '51000000000 lcd_e 1'
    expect_line '51000000000 instruction Function Set 8-bit, 2 lines'
    expect_line '51001000000 busy 1'
    expect_line '51038000000 busy 0'
    expect_line "53000000000 instruction Write 'H'"
    expect_line '53001000000 address 0000001'
    expect_line '53010000000 finding busy: 9000 ns, needs 37 \302\265s'
    expect_line '53010000000 marker 1'
    expect_line '53010100000 lcd_db 01001000'
    expect_line '53011010000 lcd_db zzzzzzzz'
}

test_end_of_run_hint_is_placed_at_its_write() {
    expect_status 0 "$LCDSIM" sim vectors/scenarios/pitfalls/no-wrap.vec --json \
        --waves "$scratch/run.fst"
    local time
    time=$(jq '.findings[0].time_ns * 1000 | round' "$scratch/out")
    list_changes "$scratch/run.fst"
    expect_line "$time finding offscreen-write"
    sort -c -s -n -k 1,1 "$scratch/out"
}

test_the_rows_follow_the_screen_and_cannot_name_a_colour() {
    expect_status 0 "$LCDSIM" sim --size 8x2 --text '?red?x\nHi' --waves "$scratch/run.fst"
    list_changes "$scratch/run.fst"
    expect_text 'row1 |?red?x  |'
    expect_text 'row2 |H       |'
    expect_text 'instruction Set DDRAM 0x40'
}

test_gtkwave_opens_on_first_finding_from_any_directory() {
    local name="it's \"my\" \$run [1]"
    write_vector
    expect_status 1 "$LCDSIM" sim "$scratch/run.vec" --waves "$scratch/$name.fst"
    mkdir "$scratch/moved"
    mv "$scratch/$name".* "$scratch/moved"
    open_in_gtkwave "$scratch/moved/$name.gtkw"
    expect_every_signal_shown "$scratch/moved/$name.gtkw"
    expect_line 'shows lcdsim.lcd_db[7:0]'
    expect_line 'shows lcdsim.screen.row2'
    expect_line 'marker A 53010000000'
    expect_line 'marker B 53011000000'
    expect_window 53010000000 40000000
}

test_gtkwave_opens_on_text_of_passing_run() {
    expect_status 0 "$LCDSIM" sim --controllers "$BUILD/dut" --waves "$scratch/run.fst"
    list_changes "$scratch/run.fst"
    expect_text 'cmd_data 01001000'
    local rise text_time
    rise=$(awk '$2 == "lcd_e" && $3 == 1 { print $1; exit }' "$scratch/out")
    text_time=$(awk '$2 == "row1" && /world!/ { print $1; exit }' "$scratch/out")
    open_in_gtkwave "$scratch/run.fst" "$scratch/run.gtkw"
    diff <(sed -n 's/^shows lcdsim/lcdsim/p' "$scratch/out") <(grep '^lcdsim\.' "$scratch/run.gtkw")
    expect_line 'shows lcdsim.host.cmd_ready'
    expect_line 'shows lcdsim.host.clk'
    expect_line 'shows lcdsim.host.step[3:0]'
    expect_text 'has lcdsim.host.timer['
    expect_line "marker A $rise"
    grep -qx '\[markername\] Afirst strobe' "$scratch/run.gtkw"
    grep -qx '\[markername\] Bfirst character' "$scratch/run.gtkw"
    expect_window "$text_time" 400000000
}

list_track_changes() {
    awk -v name="$1" '$2 == name' "$scratch/out"
}

# At 12 MHz, so each rise is at a twelfth of a microsecond, rounded.
expect_clock_rises_with_e() {
    awk '$2 == "lcd_e" && $3 == 1 { strobes[$1] = 1 } $2 == "clk" && $3 == 1 { rises[$1] = 1 }
        END { for (time in strobes) count += time in rises; print count }' "$scratch/out" | grep -qx "$1"
}

test_fast_clock_is_recorded_in_detail_windows_or_in_full() {
    local sim=("$LCDSIM" sim --controllers "$BUILD/dut" --waves "$scratch/run.fst")
    printf 'command 0xA8\nwait 1 ms\ntext "a"\n' >"$scratch/run.vec"
    expect_status 1 "${sim[@]}" "$scratch/run.vec"
    list_changes "$scratch/run.fst"
    [ "$(list_track_changes clk | grep -c x)" -ge 2 ]
    [ "$(list_track_changes clk | wc -l)" -lt 5000 ]
    [ "$(list_track_changes timer | wc -l)" -lt 2500 ]
    local finding steps strobes
    finding=$(list_track_changes marker | awk '{ print $1; exit }')
    expect_line "$finding clk 1"
    list_track_changes timer | grep -q "^$finding timer [01]"
    steps=$(list_track_changes step) strobes=$(list_track_changes lcd_e | grep -c ' 1$')
    [ "$(wc -l <<<"$steps")" -ge 8 ]

    expect_status 1 "${sim[@]}" "$scratch/run.vec" --all-clocks
    list_changes "$scratch/run.fst"
    [ "$(list_track_changes step)" = "$steps" ]
    ! grep -m 1 -E ' (clk|timer) x' "$scratch/out" || fail "something was left out"
    expect_clock_rises_with_e "$strobes"
}

test_vcd_and_fst_have_equal_content_and_view() {
    write_vector
    expect_status 1 "$LCDSIM" sim "$scratch/run.vec" --waves "$scratch/a.fst"
    expect_status 1 "$LCDSIM" sim "$scratch/run.vec" --waves "$scratch/b.vcd"
    diff <(grep -v 'file]' "$scratch/a.gtkw") <(grep -v 'file]' "$scratch/b.gtkw")
    vcd2fst "$scratch/b.vcd" "$scratch/b.fst"
    diff <(fst2vcd "$scratch/a.fst" | awk -f "$HELP/changes.awk" | sort) \
        <(fst2vcd "$scratch/b.fst" | awk -f "$HELP/changes.awk" | sort)
    open_in_gtkwave "$scratch/b.gtkw"
    expect_every_signal_shown "$scratch/b.gtkw"
    expect_line 'marker A 53010000000'
}

test_a_second_chip_has_its_own_tracks() {
    local time=0 e2 rs byte
    echo 'Time [us],E,E2,RS,DB' >"$scratch/two.csv"
    while read -r e2 rs byte; do
        printf "%d,%s,$rs,$byte\n" $((time += 5000)) 0,0 $((time + 2)) $((1 - e2)),"$e2" $((time + 4)) 0,0
    done >>"$scratch/two.csv" < <(printf '%s\n' {0,1}' 0 '{0x38,0x0C} '0 1 0x41' '1 1 0x'{42,43})
    expect_status 0 "$LCDSIM" check "$scratch/two.csv" --size 40x4 --waves "$scratch/run.fst"
    list_changes "$scratch/run.fst"
    [ "$(list_track_changes lcd_e2 | grep -c ' 1$')" = 4 ]
    expect_text 'row3 |BC '
    expect_text 'address2 0000001'
    expect_text 'busy2 1'
    expect_no_text 'address 0000010'
}

test_a_backpack_has_its_bus_its_bytes_and_its_backlight() {
    local capture=../shared/cases/i2c/plain-driver.vcd.gz
    [ -e $capture ] || skip "$capture is absent"
    expect_same_when_read_back check $capture
    expect_json '.pins.scl == "lcdsim.lcd_scl"'
    list_changes "$scratch/run.fst"
    expect_text 'i2c write to 0x27'
    expect_text 'backlight 1'
    # Bit 2 of the expander is E.
    grep -A 999 -m 1 'i2c 0x34' "$scratch/out" >"$scratch/after"
    [ "$(grep -m 1 ' e ' "$scratch/after" | cut -d ' ' -f 3)" = 1 ]
}

# expect_same_when_read_back COMMAND...
expect_same_when_read_back() {
    local answer='[.screen, [.findings[] | [.rule, .count, .time_ns]]]' status=0
    "$LCDSIM" "$@" --json --waves "$scratch/run.fst" >"$scratch/first" || status=$?
    expect_status $status "$LCDSIM" check "$scratch/run.fst" --json
    expect_json "$answer == $(jq -c "$answer" "$scratch/first")"
    expect_json '.pins.scl or (.pins.e == "lcdsim.lcd_e" and .pins.rs == "lcdsim.lcd_rs")'
}

test_a_simulation_reads_back_the_same_with_no_options() {
    expect_same_when_read_back sim vectors/scenarios/hello.vec --controllers "$BUILD/dut"
    expect_json '.verdict == "pass"'
    write_vector
    expect_same_when_read_back sim "$scratch/run.vec"
    expect_json '.verdict == "fail"'
}

# Taken for a simulation, it would break power-on, and data-hold in the sample of the fall of E.
test_a_capture_keeps_its_negative_times_and_its_sample_rate() {
    expect_same_when_read_back check "$HELP/early.csv"
    expect_json '.verdict == "pass" and .findings[0].time_ns == -1797000'
    open_in_gtkwave "$scratch/run.gtkw"
    expect_line 'marker A 203000000'
    expect_window 203000000 10000000
}

test_real_captures_read_back_the_same() {
    local file
    [ -d ../shared/traces ] || skip "../shared/traces is absent"
    for file in ../shared/traces/*.{sr,vcd}; do
        expect_same_when_read_back check "$file"
    done
}

test_a_file_name_cannot_add_a_line_to_the_view() {
    expect_status 0 "$LCDSIM" sim --waves "$scratch/a"$'\n''^>1 program.fst'
    grep -q '^lcdsim.lcd_e$' "$scratch"/a*.gtkw
    ! grep program "$scratch"/a*.gtkw || fail "the name is in the view"
}

test_user_saved_view_is_preserved() {
    echo '[*] GTKWave Analyzer' >"$scratch/run.gtkw"
    expect_status 0 "$LCDSIM" sim --waves "$scratch/run.fst"
    expect_text 'kept your own'
    [ "$(cat "$scratch/run.gtkw")" = '[*] GTKWave Analyzer' ]
    rm "$scratch/run.gtkw"
    expect_status 0 "$LCDSIM" sim --waves "$scratch/run.fst"
    expect_status 0 "$LCDSIM" sim sim/gtkwave/busy_violation.vec --waves "$scratch/run.fst"
    grep -qx '\[markername\] Abusy' "$scratch/run.gtkw"
}

test_make_waves_opens_last_run_or_prints_instructions() {
    mkdir "$scratch/sim" "$scratch/bin"
    expect_status 0 "$LCDSIM" sim --waves "$scratch/sim/lcd.fst"
    expect_status 2 env -u DISPLAY -u WAYLAND_DISPLAY make waves BUILD="$scratch" NO_INSTALL=1
    expect_text 'There is no display'
    expect_text 'gtkwave lcd.gtkw'
    printf '#!/bin/sh\necho "opened $*"\n' >"$scratch/bin/gtkwave"
    chmod +x "$scratch/bin/gtkwave"
    PATH=$scratch/bin:$PATH DISPLAY=stand-in expect_status 0 make waves BUILD="$scratch" NO_INSTALL=1
    expect_text "opened --dump $scratch/sim/lcd.fst --save $scratch/sim/lcd.gtkw"
}

run_tests
