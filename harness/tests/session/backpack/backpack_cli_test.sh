# shellcheck shell=bash
# Backpacks and ROMs from the command line, and the firmware API's files. The two captures are
# simulated runs of popular Arduino drivers.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

PLAIN=harness/tests/session/backpack/plain-driver.vcd.gz
PROBING=harness/tests/session/backpack/probing-driver.vcd.gz

test_simple_driver_passes_with_power_up_note() {
    expect_status 0 "$LCDSIM" check "$PLAIN" --json --strict
    expect_json '.screen == ["Hello, world!   ", "I2C 0x27        "] and .findings == []'
    expect_json '.backpack == {name: "pcf8574", address: 39, backlight: true}'
    expect_json 'any(.assumptions[]; test("wakes")) and all(.other_ics[]; .verdict == "pass")'
}

test_probing_driver_violates_only_setup_time() {
    expect_status 0 "$LCDSIM" check "$PROBING" --json
    expect_json '.screen == ["Hello, world!   ", "I2Cexp          "] and .findings == []'
    expect_json 'any(.assumptions[]; test("probes the backpack"))'
    expect_status 1 "$LCDSIM" check "$PROBING" --json --ic HD44780U
    expect_json '[.findings[] | select(.severity == "error").rule] == ["addr-setup"]'
}

test_another_map_and_another_address_are_named() {
    expect_status 1 "$LCDSIM" check "$PLAIN" --json --backpack mjkdz
    expect_json 'any(.findings[]; .rule == "wiring") and .screen_if_rewired[0] == "Hello, world!   "'
    expect_status 1 "$LCDSIM" check "$PROBING" --address 0x21
    expect_text 'i2c-nack'
    expect_text 'There are answers from 0x27'
}

test_html_names_backpack_and_backlight() {
    expect_status 0 "$LCDSIM" check "$PLAIN" --backpack lcm1602 --html "$scratch/page.html"
    expect_status 0 grep 'lcm1602</code> at 0x27, with its backlight off' "$scratch/page.html"
}

test_printed_table_loads_as_user_table() {
    "$LCDSIM" modules lcm1602 | sed 's/^name .*/name mine/' >"$scratch/mine"
    expect_status 0 "$LCDSIM" check "$PLAIN" --backpack "$scratch/mine"
    expect_text 'backpack: mine at 0x27, backlight off'
    expect_status 2 "$LCDSIM" check "$PLAIN" --backpack "$scratch/mine" --png "$scratch/mine"
    expect_text 'would overwrite the input'
}

test_the_picture_shows_the_backlight() {
    expect_status 0 "$LCDSIM" check "$PLAIN" --png "$scratch/on.png"
    expect_status 0 "$LCDSIM" check "$PLAIN" --png "$scratch/off.png" --backpack lcm1602
    ! cmp -s "$scratch/on.png" "$scratch/off.png" || fail "the two pictures are the same"
}

test_low_host_level_warns_about_pull_ups() {
    expect_status 0 "$LCDSIM" check "$PLAIN" --json --host-volts 3.3
    expect_json '[.findings[] | .rule, .count] == ["input-level", 1]'
    expect_text 'pulls SCL and SDA up to 5 V'
    expect_status 0 "$LCDSIM" check "$PLAIN" --strict --host-volts 5
}

test_conflicting_options_are_rejected() {
    local options why
    while IFS='|' read -r options why; do
        # shellcheck disable=SC2086 # several words
        expect_status 2 "$LCDSIM" check "$PLAIN" $options
        expect_text "$why"
    done <<'END'
--address 0x4E|this one is 0x27
--address 27|from 0x20 to 0x27
--address 0x3F --backpack adafruit|cannot be at 0x3F
--backpack nothing|one of pcf8574, adafruit
--size 40x4|a table with an e2 line
--rom greek|A00, ascii, A02 or cyrillic
END
    expect_status 2 "$LCDSIM" check harness/tests/outputs/views/early.csv --backpack pcf8574
    expect_text 'I²C'
}

# Both print a line for each byte, such as "write to 0x27" or "0x3C, no ACK".
list_logged_bytes() {
    "$LCDSIM" check "$@" --log 2>&1 | sed -n 's/.* ms  I²C *//p' || true
}

list_sigrok_bytes() {
    ulimit -c 0
    # Debian 12's sigrok-cli may abort as Python shuts down, after its work is done.
    { sigrok-cli "$@" -P i2c:scl=SCL:sda=SDA -A i2c=address-read:address-write:data-read:data-write:ack:nack ||
        true; } | awk '
        $2 == "Address" { byte = ($3 == "read:" ? "read from" : "write to") " 0x" $4 }
        $2 == "Data" { byte = "0x" $4 }
        $2 == "ACK" { print byte }
        $2 == "NACK" { print byte ", no ACK" }'
}

test_the_bytes_are_those_that_sigrok_decodes() {
    needs sigrok-cli
    "$MAKE_SAMPLES" random 300000 8000000 >"$scratch/random"
    sigrok-cli -I binary:numchannels=2:samplerate=8000000 -i "$scratch/random" -C 0=SCL,1=SDA \
        -o "$scratch/random.sr"
    list_sigrok_bytes -i "$scratch/random.sr" >"$scratch/theirs"
    list_logged_bytes "$scratch/random.sr" >"$scratch/ours"
    gzip -dc "$PROBING" >"$scratch/probing.vcd"
    list_sigrok_bytes -I vcd:downsample=500 -i "$scratch/probing.vcd" >>"$scratch/theirs"
    list_logged_bytes "$PROBING" >>"$scratch/ours"
    [ "$(wc -l <"$scratch/theirs")" -gt 600 ] || fail "sigrok decoded too little"
    diff "$scratch/theirs" "$scratch/ours"
}

# ROMs

compile_rom() {
    printf '%b' "$1" >"$scratch/new.rom"
    LC_ALL=C awk -f harness/tables/roms.awk vectors/roms/A00.rom "$scratch/new.rom"
}

test_rom_with_cr_line_endings_is_rejected() {
    expect_status 1 compile_rom '# A ROM\rname new\rascii 0x41 0x42\r'
    expect_text 'new.rom:1: the lines end with CR alone'
}

test_adding_rom_requires_only_one_table() {
    compile_rom 'name new\r\nshapes A00 1\r\nascii 0x41 0x42\r\n0x80 Ω\r\n  #...#\r\n' >"$scratch/roms.c"
    cat >"$scratch/main.c" <<'END'
#include "chip/font.h"
#include "chip/rom.h"
int main(void) {
    lcd_rom rom;
    return !(lcd_rom_find("NEW", &rom) && lcd_rom_to_unicode(rom, 0x80) == 0x3A9 &&
             lcd_font_get_glyph(rom, 0x80).rows[0] == 0x11 && lcd_font_get_glyph(rom, 'B').rows[1] == 0x1E &&
             lcd_rom_to_unicode(rom, 'C') == LCD_UNKNOWN_CHARACTER);
}
END
    cc -Imodel "$scratch/main.c" "$scratch/roms.c" model/chip/rom.c model/chip/font.c -o "$scratch/main"
    "$scratch/main"
}

test_invalid_rom_fails_build_with_line_number() {
    local table why
    while IFS='|' read -r table why; do
        expect_status 1 compile_rom "name new\n$table\n"
        expect_text "new.rom:$why"
    done <<'END'
0x08 a|2: '0x08' is not a code
0xFF a b|2: the characters run past
0x80 ab|2: 'ab' is not one character
0x80 a b\n #####|3: these dots do not fit
0x80 a\n ####|3: '####' is not a row
shapes A03 0|2: no earlier ROM
name a00|2: this line is invalid
END
}

# The firmware API's files

test_only_a_program_that_writes_files_needs_more_libraries() {
    local example=sim/examples/firmware
    cc -Iharness/firmware $example/lcd.c $example/lcd_test.c "$LIBRARY" -o "$scratch/plain"
    expect_status 0 "$scratch/plain"
    cc -Iharness/firmware $example/backpack_test.c "$LIBRARY" -ljansson -lpng -lgif -lz -lm \
        -o "$scratch/files"
    cd "$scratch"
    expect_status 0 ./files
    expect_json '.verdict == "pass" and .backpack.address == 39 and .screen[0] == "Hello, backpack "' \
        backpack.json
    [ "$(head -c 4 backpack.png | tail -c 3)" = PNG ]
    [ -s backpack.fst ] || [ -s backpack.vcd ]
}

run_tests
