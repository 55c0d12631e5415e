#!/bin/bash
# Tests `make bitstream DESIGN=...` on a board's own pins.
# shellcheck source=harness/tests/boards/fixtures.sh
. harness/tests/boards/fixtures.sh

XDG_CACHE_HOME=$(cd "$BUILD" && pwd)/cache
export XDG_CACHE_HOME

# create_mock_copy BOARD: copies BOARD with a 1 MHz clock. Its bitstream is a copy of the adapter.
create_mock_copy() {
    create_mock_board ''
    rm "$scratch/boards/custom/wiring"
    cp "rtl/boards/$1"/* "$scratch/boards/custom"
    printf '%s\n' CLK_MHZ=1 TOOLS=cp "SCRIPT='cp lcd_demo.v lcd.bin'" BITSTREAM=lcd.bin \
        >>"$scratch/boards/custom/board.conf"
}

# write_design SED_SCRIPT: writes a design that displays its button and serial inputs. Its name,
# `top`, collides with the board's top level.
write_design() {
    mkdir -p "$scratch/my design/inc"
    echo 'localparam [31:0] LABEL = "Key ";' >"$scratch/my design/inc/label.vh"
    sed "$1" >"$scratch/my design/top.v" <<'END'
module top #(parameter CLK_HZ = 50000000) (
    input sys_clk, rst_n, btn_n, rx, input [1:0] mode,
    output LCD_EN, LCD_RS, LCD_RW, output [7:0] LCD_DATA, output led);
  `include "inc/label.vh"
  wire [47:0] text = {LABEL, btn_n ? "u" : "d", rx ? "1" : "0"};
  reg [2:0] index;
  always @(posedge sys_clk) if (!rst_n || index == 5) index <= 0; else index <= index + 1;
  assign led = mode[0];
  lcd_text #(.CLK_HZ(CLK_HZ), .BUS_WIDTH(4), .POLL_BUSY(0)) lcd (
      .clk(sys_clk), .rst(1'b0), .resync(1'b0), .wr_en(1'b1), .wr_addr({5'd0, index}),
      .wr_data(text[8*(5-index)+:8]), .rd_addr(8'd0), .rd_data(), .busy(), .error(), .lcd_e(LCD_EN),
      .lcd_rs(LCD_RS), .lcd_rw(LCD_RW), .lcd_db_o(LCD_DATA), .lcd_db_oe(), .lcd_db_i(8'h00));
endmodule
END
}

build_design() {
    run_make "$1" bitstream DESIGN="$scratch/my design/top.v" TOP=top "${@:2}"
}

expect_no_bitstream() {
    [ ! -e "$scratch/build/custom/lcd.bin" ] || fail "a bitstream is left"
    run_make 2 flash
    expect_no_text loader:
}

# build_waiting_design STATUS TRIGGER: the design writes text once the expression TRIGGER is true.
build_waiting_design() {
    sed "s/input start/input button/; s/= start/= $2/" \
        harness/tests/sources/design/designs/waiting.v >"$scratch/waiting.v"
    run_make "$1" bitstream DESIGN="$scratch/waiting.v" ARGS='--for 400ms'
}

test_design_waiting_for_input_builds_but_stuck_design_fails() {
    create_mock_copy de2_115
    for trigger in button 'step == 17 ? rst : 0'; do
        build_waiting_design 0 "$trigger"
        expect_text 'waits for an input, so no text was checked'
    done
    build_waiting_design 2 0
    expect_text 'no bitstream was made'
}

test_checked_design_is_built_and_flashed() {
    create_mock_copy icebreaker
    write_design ''
    run_make 0 bitstream
    build_design 0
    expect_text '│Key u1          │'
    expect_text 'tied low     mode'
    expect_text 'left open    led'
    run_make 0 flash
    expect_text loader:
    grep -q 'user_top #(.CLK_HZ(1000000))' "$scratch/build/custom/lcd.bin"

    # The output directory is self-contained: simulate it at the board's pins, with the button pressed.
    cp -R "$scratch/build/custom" "$scratch/moved"
    rm -r "$scratch/my design"
    expect_status 0 "$LCDSIM" run "$scratch"/moved/{top,lcd_demo,design_*}.v -I "$scratch/moved" --top top \
        --clock clk=1MHz --tie button_n=0 --tie uart_rx=1 --waves "$scratch/lcd.fst"
    expect_text '│Key d1          │'

    run_make 0 bitstream
    grep -q demo_settings "$scratch/build/custom/lcd.bin"
}

test_broken_rule_fails_unless_waived() {
    create_mock_copy icestick
    write_design 's/.CLK_HZ(CLK_HZ)/&, .OSC_KHZ(350), .IC("ST7066U")/'
    build_design 0 WAIVE=busy,busy-margin,addr-setup
    [ "$(cut -d ' ' -f 1 "$scratch/build/custom/slack.txt" | xargs)" = 'e-cycle e-width addr-hold data-setup data-hold' ]
    expect_text 'btn_n        tied high (released), as the board has no button'
    build_design 2
    expect_text 'error: busy'
    expect_text 'add WAIVE=busy'
    expect_no_bitstream
}

test_design_that_can_read_is_rejected() {
    create_mock_copy icestick
    write_design 's/POLL_BUSY(0)/POLL_BUSY(1)/'
    build_design 2 WAIVE=reads
    expect_text 'The design reads the module, but this board is wired for writes only'
    expect_no_bitstream
    write_design 's/.lcd_rw(LCD_RW)/.lcd_rw()/; s/assign led/assign LCD_RW = !btn_n, led/'
    build_design 2
    expect_text 'can raise R/W'
    build_design 0 WAIVE=reads
}

test_8bit_bus_requires_eight_data_pins() {
    create_mock_copy icestick
    # The source also has a byte order mark and CR LF line endings.
    write_design 's/BUS_WIDTH(4)/BUS_WIDTH(8)/; 1s/^/\xef\xbb\xbf/; s/$/\r/'
    build_design 2
    expect_text 'wires for DB7-DB4 only'
    create_mock_copy de2_115
    build_design 0
}

test_invalid_options_are_reported() {
    create_mock_copy icestick
    write_design ''
    build_design 2 TOP='top; x'
    expect_text 'TOP=NAME. DESIGN has: top'
    build_design 2 DESIGN=absent.v
    expect_text 'there is no file absent.v'
    build_design 2 CLOCK=led
    expect_text 'CLOCK: the design has no input led'
    build_design 2 ARGS='-G CLK_HZ=1'
    expect_text 'would not be what is built'
    run_make 2 bitstream TOP=top
    expect_text 'give your files too as DESIGN='
    write_design 's/sys_clk/osc/g'
    build_design 2
    expect_text 'as CLOCK=PORT'
    write_design 's/assign led/asign led/'
    build_design 2
    expect_text 'top.v:8'
}

# print_manual_block LANGUAGE: prints the first LANGUAGE code block of docs/fpga.md.
print_manual_block() {
    awk -v start="\`\`\`$1" '$0 == start { inside = 1; next } inside && /^```/ { exit } inside' docs/fpga.md
}

test_first_manual_example_builds() {
    local checkout=$PWD
    print_manual_block verilog >"$scratch/counter.v"
    print_manual_block sh >"$scratch/commands"
    [ "$(wc -l <"$scratch/counter.v")" -le 7 ]
    create_mock_board ''
    mkdir "$scratch/build" && ln -s "$(cd "$(dirname "$LCDSIM")" && pwd)/lcdsim" "$scratch/build"
    # shellcheck disable=SC2317 # the manual's commands call this function
    make() {
        command make -C "$checkout" NO_INSTALL=1 BUILD="$scratch/build" LCDSIM="$LCDSIM" -o "$LCDSIM" \
            DEMO_SETTINGS="$DEMO_SETTINGS" -o "$DEMO_SETTINGS" "${@/#DESIGN=/DESIGN=$scratch/}"
    }
    cd "$scratch"
    PATH=$scratch/bin:$PATH
    # shellcheck source=/dev/null
    . ./commands >out 2>err
    [ "$(grep -cE '│Count: +[1-9][0-9]* +│' out)" = 2 ] || fail "$(cat out)"
    grep -qE 'logic cells +[0-9]+ of 1280' out
    expect_text "loader: -b ice40_generic $scratch/build/icestick/lcd.bin"
}

run_tests
