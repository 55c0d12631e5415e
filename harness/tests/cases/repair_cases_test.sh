#!/bin/bash
# Captures whose cause is found by repairing the traffic, of unsupported devices, and of retries.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

CASES=harness/tests/cases/diagnosis

test_shift_register_one_clock_behind_is_a_wiring_fault() {
    expect_status 1 "$LCDSIM" check --json "$CASES/hc595_one_bit_behind.csv.gz"
    expect_json '.findings[0] | .rule == "wiring" and (.message | contains("one position along"))'
    expect_json '.findings[0].message | contains("\"Lagging bitr\" or \"Lagging bits\"")'
    expect_json '.screen_if_rewired[0] == "Lagging bit?    "'
}

test_one_character_with_rs_low_explains_all_findings() {
    expect_status 1 "$LCDSIM" check --json "$CASES/rs_low_once.csv.gz"
    expect_json '.findings[0] | .rule == "rs-lost" and (.message | contains("one character"))'
    expect_json 'all(.findings[1:][]; .message | contains("follows from rs-lost"))'
}

# expect_unsupported FILE TEXT: FILE has no verdict and no finding, and the error contains TEXT.
expect_unsupported() {
    expect_status 2 "$LCDSIM" check "$1"
    expect_text "$2"
    expect_text "RS, R/W, E and DB4-DB7"
    for severity in error warning hint; do
        expect_no_text "$severity:"
    done
}

test_unsupported_devices_are_described_without_findings() {
    expect_unsupported "$CASES/mcp23017_reversed.csv.gz" "16-bit expander"
    expect_unsupported "$CASES/native_i2c_controller.csv.gz" "its own I²C interface"
    expect_unsupported "$CASES/hc595_host_side.csv.gz" "data (SER), clock (SRCLK) and latch (RCLK)"
}

# write_serial_capture WORD_BITS IDLE_LEVEL: words on unnamed channels, with a latch that idles at
# IDLE_LEVEL, as an SPI chip select does at 1.
write_serial_capture() {
    awk -v bits="$1" -v idle="$2" '
        function print_row(step_us) { printf "%.6f,%d,%d,%d\n", (t += step_us) / 1e6, latch, clock, data }
        BEGIN {
            print "Time [s],Channel 0,Channel 1,Channel 2"
            latch = idle
            print_row(0)
            for (word = 0; word < 40; word++) {
                latch = 0
                print_row(100)
                for (bit = 0; bit < bits; bit++) {
                    data = (word * 7 + bit * bit) % 5 < 2
                    print_row(1)
                    clock = 1; print_row(1)
                    clock = 0; print_row(1)
                }
                latch = 1; print_row(1)
                latch = idle; print_row(1)
            }
        }' >"$scratch/serial.csv"
}

test_shift_register_is_recognized_on_unnamed_channels() {
    for variant in "8 1" "16 0" "5 0"; do
        write_serial_capture "${variant% *}" "${variant#* }"
        expect_unsupported "$scratch/serial.csv" \
            "data (Channel 2), clock (Channel 1) and latch (Channel 0)"
        expect_text "${variant% *} bits in each word"
    done
}

test_retry_of_long_transfer_is_recognized_with_or_without_its_data() {
    for has_data in 0 1; do
        awk -v has_data="$has_data" '
            function print_row(byte, answer) {
                printf "%.6f,%d,0x27,%s,Write,%s\n", t += 0.002, packet, byte, answer
            }
            function print_transfer(port, answer) {
                packet++
                if (answer == "NAK" && !has_data)
                    return print_row("", answer)
                for (step = 0; step < 3; step++)
                    print_row(sprintf("0x%02X", port + 8 + 4 * (step % 2)), answer)
            }
            BEGIN {
                t = 0.05
                print "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK"
                count = split("48 48 48 32 32 128 0 192 0 16 0 96 65 17 65 33 65 49", ports, " ")
                for (i = 1; i <= count; i++) {
                    if (i == 16)
                        print_transfer(ports[i], "NAK")
                    print_transfer(ports[i], "ACK")
                }
            }' >"$scratch/retry.csv"
        expect_status 0 "$LCDSIM" check --json "$scratch/retry.csv"
        expect_json 'all(.findings[]; .rule != "lost-text")'
        expect_json '.screen[0] | startswith("ABC ")'
    done
}

test_instruction_of_a_vector_is_not_a_lost_character() {
    printf '%s\n' 'format 2' 'text "An "' 'command 0x41' 'data 0x70' 'data 0x70' 'data 0x6C' 'data 0x65' \
        'command 0xC0' 'text "pie"' >"$scratch/glyph.vec"
    expect_status 0 "$LCDSIM" sim "$scratch/glyph.vec"
    expect_text 'hint: cgram-text'
}

run_tests
