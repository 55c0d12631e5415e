#!/bin/bash
# lcdsim run on AVR firmware.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh
# shellcheck source=harness/tests/sources/avr/build.sh
. harness/tests/sources/avr/build.sh

# make_firmware NAME [FLAGS...]
make_firmware() {
    needs avr-gcc
    [ -x "$LCDSIM-avr" ] || skip "lcdsim-avr is not built"
    elf=$scratch/firmware.elf
    if [ "$1" = sketch ]; then
        [ -d "$arduino" ] || skip "there is no Arduino core in $arduino"
        build_sketch "$elf" "${@:2}"
    else
        build_program "$1" "$elf" "${@:2}"
    fi
}

# run_firmware STATUS OPTIONS...
run_firmware() {
    expect_status "$1" "$LCDSIM" run "$elf" --waves "$scratch/waves.vcd" "${@:2}"
}

test_each_mcu_has_its_wiring_inferred_and_its_reads_answered() {
    for mcu in atmega328p atmega168 atmega32 atmega16 atmega2560; do
        make_firmware parallel
        run_firmware 0 --json --expect 'Hello, AVR B'
        expect_json '.pins | .e == "PB1" and .rs == "PB4" and .rw == "PB2" and .db7 == "PC3"'
        expect_text "the $mcu runs at 16 MHz"
    done
}

test_a_driver_that_polls_before_every_write_has_its_wiring_inferred() {
    for lines in 4 8; do
        mcu=atmega32 make_firmware poller "-DLINES=$lines"
        run_firmware 0 --json --expect 'Hello World\nSecond row'
        expect_json '.pins | .e == "PD7" and .rs == "PD5" and .rw == "PD6" and .db7 == "PC7"'
    done
}

test_rw_is_found_for_a_driver_that_seldom_reads() {
    make_firmware parallel -DREAD_AFTER_MS=1
    run_firmware 0 --json --expect 'Hello, AVR B'
    expect_json '.pins.rw == "PB2" and all(.assumptions[]; contains("taken as low") | not)'
    # The first read comes long after the wiring was inferred.
    make_firmware parallel -DREAD_AFTER_MS=300
    run_firmware 0 --for 450ms --clock 16MHz --json
    expect_json '.pins.rw == "PB2"'
}

test_data_line_that_toggles_late_is_inferred_correctly() {
    make_firmware eight_bits
    run_firmware 0 --clock 16MHz --for 600ms --json --expect 'Starting up\nReady'
    expect_json '.pins.db7 == "PB4"'
}

test_pins_are_named_by_port_or_arduino_number() {
    make_firmware parallel
    run_firmware 0 --pin e=PB1 --pin rs=12 --pin rw=D10 --pin 'db=PORTC[3:0]' --expect 'Hello, AVR B'
    expect_no_text traffic
    run_firmware 0 --pin db4=A0 --expect 'Hello, AVR B'
    run_firmware 2 --pin e=PH1
    expect_text "--pin e: the atmega328 has no pin 'PH1'"
    run_firmware 2 --pin e=PD7 --pin rs=12 --pin 'db=PORTC[3:0]'
    expect_text "never used the LCD"
    run_firmware 2 --press 12@1ms
    expect_text "12 goes to the LCD"
}

test_a_whole_port_is_a_bus_and_a_press_interrupts() {
    mcu=atmega2560 make_firmware sleeper
    printf '%s\n' 'wait 49=1' 'expect row 1 "Mega zZ" within 10 ms' 'wait 1 ms' 'press 21' \
        'expect row 1 matches "*!"' >"$scratch/steps"
    run_firmware 0 --stimulus "$scratch/steps" --expect 'Mega zZ !'
    grep -q 'scope module inputs' "$scratch/waves.vcd" || fail "the waveform lacks the driven pin"
    echo 'expect row 1 "Mega zZ"' >>"$scratch/steps"
    run_firmware 1 --stimulus "$scratch/steps" --clock 16MHz
    expect_text 'steps:6: row 1 shows "Mega zZ !'
}

test_a_hex_file_needs_its_mcu() {
    make_firmware parallel
    avr-objcopy -O ihex "$elf" "$scratch/firmware.hex"
    elf=$scratch/firmware.hex
    run_firmware 2
    expect_text "--mcu atmega328p"
    run_firmware 0 --mcu atmega328p --clock 16MHz --expect 'Hello, AVR B'
    expect_no_text "runs at 16 MHz"
    run_firmware 1 --mcu atmega328p --clock 40MHz
    expect_text "power-on"
}

test_hex_file_for_another_mcu_is_detected_by_stack_pointer() {
    mcu=atmega32 make_firmware parallel
    avr-objcopy -O ihex "$elf" "$scratch/firmware.hex"
    elf=$scratch/firmware.hex
    run_firmware 2
    expect_text "--mcu atmega32, which its stack suggests"
    run_firmware 2 --mcu atmega328p
    expect_text "its stack starts at 0x85F and the atmega328p's RAM ends at 0x8FF; try --mcu atmega32"
    run_firmware 0 --mcu atmega32
    expect_no_text "another MCU"
}

test_firmware_has_no_verdict_on_another_mcu() {
    make_firmware timed
    run_firmware 2 --mcu atmega2560
    expect_text "was built for an atmega328p, not an atmega2560"
    run_firmware 0 --mcu atmega328 --clock 16MHz
    avr-objcopy -O ihex "$elf" "$scratch/firmware.hex"
    elf=$scratch/firmware.hex
    run_firmware 2 --mcu atmega2560
    expect_text "try --mcu atmega328p"
    # The ATmega324P has the same RAM size as the ATmega328P.
    run_firmware 2 --mcu atmega324p
    expect_text "its vector table does not have the atmega324p's size"
}

test_assumed_clock_rate_never_decides_verdict() {
    make_firmware timed -UF_CPU -DF_CPU=20000000UL -DCLEAR_US=1250
    run_firmware 2
    expect_text "passes at 16 MHz but fails at 20 MHz"
    run_firmware 1 --clock 20MHz
    make_firmware timed -UF_CPU -DF_CPU=8000000UL -DCLEAR_US=2500
    run_firmware 2
    expect_text "fails at 16 MHz but passes at 8 MHz"
    expect_text "error: busy"
    run_firmware 0 --clock 8MHz
    make_firmware timed -DCLEAR_US=100
    run_firmware 1
    expect_text "the verdict is the same at 8 and 20 MHz"
}

test_a_sketch_needs_no_clock_or_boot_option() {
    make_firmware sketch
    run_firmware 0 --expect Sketch
    expect_text "runs at 16 MHz, the F_CPU of its Arduino core"
    expect_text "chose --boot 65ms"
    make_firmware sketch -UF_CPU -DF_CPU=8000000UL "$arduino/cores/arduino/wiring.c"
    run_firmware 0 --expect Sketch
    expect_text "runs at 8 MHz, the F_CPU of its Arduino core"
}

test_a_second_display_is_found_whenever_it_starts() {
    for flags in -DSECOND_AFTER_MS=0 -DSECOND_AFTER_MS=500 '-DSECOND_AFTER_MS=500 -DEARLY_OUTPUT'; do
        # shellcheck disable=SC2086 # $flags is a list of arguments
        make_firmware timed $flags
        run_firmware 2 --for 1s --clock 16MHz
        expect_text "--pin e=PB3"
        expect_text "--pin e=PB2"
    done
    run_firmware 0 --for 1s --clock 16MHz --pin e=PB2 --expect 'Second one'
}

test_firmware_that_writes_no_character_has_no_verdict() {
    make_firmware timed '-DTEXT=""'
    options=(--clock 16MHz --pin e=PB3 --pin rs=PB4 --pin 'db=PORTD[7:4]')
    run_firmware 2 "${options[@]}"
    expect_text "no character was written"
    run_firmware 0 "${options[@]}" --expect ''
}

test_a_pin_change_interrupt_that_simavr_lacks_leaves_no_verdict() {
    mcu=atmega2560 make_firmware timed -DPIN_CHANGE
    run_firmware 2 --clock 16MHz --press PK0@200ms
    expect_text "simavr does not raise PCINT16"
    run_firmware 0 --clock 16MHz --press PK1@200ms
}

test_a_finding_names_the_function_and_the_line() {
    make_firmware parallel -DSHORT_PULSE
    run_firmware 1 --clock 16MHz --json
    line=$(grep -n 'falling edge' "$programs/parallel.ino" | cut -d: -f1)
    expect_json ".findings[] | select(.rule == \"e-width\") | .clocks.measured == 2 and
        (.where[0] | .function == \"strobe_nibble\" and .line == $line and (.file | endswith(\"parallel.ino\")))"
    avr-strip "$elf"
    run_firmware 1 --clock 16MHz
    expect_text "the code at 0x"
}

test_backpack_transfer_has_real_bit_timing() {
    make_firmware backpack
    run_firmware 0 --expect 'Two wires' --log --json
    expect_json '.backpack.address == 39 or .backpack.address == "0x27"'
    # Six transfers of 20 bits or so at 100 kHz.
    awk '/Write .T/ { t = $1 } /Write .w/ && !n++ { exit !($1 - t > 1.15 && $1 - t < 1.4) }' "$scratch/err" ||
        fail "a character does not take 1.2 ms: $(grep Write "$scratch/err")"
    run_firmware 1 --address 0x3F
    expect_text i2c-nack
}

test_a_backpack_works_on_any_two_pins() {
    make_firmware backpack -DBIT_BANG
    run_firmware 0 --expect 'Two wires' --json
    expect_json '.pins | .scl == "PD6" and .sda == "PB0"'
}

test_sketch_reads_inputs_and_prints_to_uart() {
    make_firmware sketch
    run_firmware 0 --press 7@300ms --uart 'rx=9600:ok@400ms' --set ADC0=700 --expect 'Sketch*ok'
    expect_text "uart: A0 is 700"
    run_firmware 1 --uart 'rx=19200:ok@100ms' --expect Sketchok
    expect_text "the UART ran at 9615 baud"
    run_firmware 1 --clock 64MHz
    expect_text "setup > send_byte > digitalWrite"
    expect_text "sketch.ino:"
}

test_wire_drives_a_backpack_by_interrupts() {
    make_firmware sketch -DWIRE
    run_firmware 0 --uart 'rx=9600:!@200ms' --expect 'Sketch!'
}

test_crash_is_reported_with_source_location() {
    while read -r flag cause; do
        make_firmware parallel "-D$flag"
        run_firmware 1
        expect_text "the firmware crashed at"
        expect_text "$cause"
        expect_text "in inject_fault ("
    done <<'END'
NULL_CALL it jumped to address 0
WILD_WRITE it wrote outside its RAM
WATCHDOG the watchdog reset it
NO_HANDLER one has no handler
END
}

test_hang_is_distinguished_from_no_traffic() {
    make_firmware parallel -DWRONG_FLAG
    run_firmware 1 --pin e=PB1 --pin rs=PB4 --pin rw=PB2 --pin 'db=PORTC[3:0]' --for 300ms
    expect_text "hangs polling the busy flag"
    expect_text wait_until_ready
    make_firmware parallel -DBUTTON
    # The run ends at each instruction of the loop in turn.
    for hz in 200000 200001 200002; do
        run_firmware 2 --clock "$hz"
        expect_text "hangs polling PIND, in main ("
    done
    run_firmware 0 --press PD2@10ms --expect 'Hello, AVR B'
    make_firmware parallel -DNO_LCD
    run_firmware 2 --clock 1MHz
    expect_text "never used the LCD in 5000 ms; it was last in main ("
}

test_invalid_file_is_rejected() {
    make_firmware parallel
    valid_elf=$elf
    run_firmware 2 --mcu pic16
    expect_text "simavr has no MCU 'pic16'"
    run_firmware 2 --top main
    expect_text "--top is for a design"
    elf=$LCDSIM
    run_firmware 2
    expect_text "only AVR firmware can be run"
    elf=$scratch/cut.elf
    for size in 4 30 60 300 2000; do
        head -c $size "$valid_elf" >"$elf"
        run_firmware 2
        expect_text "corrupt or truncated"
    done
    elf=$scratch/bad.hex
    while IFS='|' read -r lines message; do
        printf '%b' "$lines" >"$elf"
        run_firmware 2 --mcu atmega168
        expect_text "$message"
    done <<'END'
:02000000FFCF30\n:02400000FFCFF0\n:00000001FF\n|needs 16386 bytes of flash, and the atmega168 has 16384
:02000000FFCF30\n:02000200FFCF00\n:00000001FF\n|bad.hex:2: the line's length or checksum is wrong
:02000000FFCF30\n|truncated
:020000040800F2\n:02000000FFCF30\n|another processor
:020000000050AE\n:00000001FF\n|no AVR program
00 11 22\n|not an Intel HEX record
END
}

test_lcdsim_does_not_link_simavr_and_suggests_make_avr() {
    ! grep -q avr_make_mcu "$LCDSIM" || fail "lcdsim is linked with simavr"
    cp "$LCDSIM" "$scratch/lcdsim"
    expect_status 2 env PATH=/nonexistent "$scratch/lcdsim" run sketch.elf
    expect_text "make avr"
}

run_tests
