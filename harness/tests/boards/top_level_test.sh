#!/bin/bash
# Tests `make bitstream CONSTRAINTS=...`, and the timing checks that follow routing.
# shellcheck source=harness/tests/boards/fixtures.sh
. harness/tests/boards/fixtures.sh

XDG_CACHE_HOME=$(cd "$BUILD" && pwd)/cache
export XDG_CACHE_HOME
DEVICE_DIRECTORY=build/hx1k-tq144

# write_pcf PORT=PIN...: writes pins.pcf, with the LCD's pins and these.
write_pcf() {
    printf 'set_io %s\n' 'lcd_db[4] 112' 'lcd_db[5] 113' 'lcd_db[6] 114' 'lcd_db[7] 115' \
        'lcd_rs 116' 'lcd_e 117' "${@/=/ }" >"$scratch/pins.pcf"
}

# write_host SED_SCRIPT: writes top.v, a minimal 4-bit host for a 1 MHz clock.
write_host() {
    sed "$1" >"$scratch/top.v" <<'END'
module top (input clk, output lcd_e, output reg lcd_rs = 0, output reg [7:4] lcd_db = 0);
  localparam [63:0] NIBBLES = {48'h3332_28_0C_06_01, "Hi"};
  reg [17:0] ticks = 0;
  wire [4:0] step = ticks[17:13] - 5'd6;
  wire strobe = step < 16 && ticks[12:0] == 1;
  always @(posedge clk) begin
    if (!(&ticks)) ticks <= ticks + 1;
    if (step < 16) {lcd_rs, lcd_db} <= {step >= 12, NIBBLES[4*(15-step)+:4]};
  end
  SB_IO #(.PIN_TYPE(6'b010100)) pad (.PACKAGE_PIN(lcd_e), .OUTPUT_CLK(clk), .D_OUT_0(strobe));
endmodule
END
}

# build_top_level EXPECTED_STATUS OPTION...
build_top_level() {
    run_make "$1" bitstream BOARD= DEVICE=hx1k-tq144 DESIGN="$scratch/top.v" \
        CONSTRAINTS="$scratch/pins.pcf" ARGS='--for 200ms' "${@:2}"
}

test_panel_bitstream_passes_menu_test() {
    create_mock_board ''
    cat sim/examples/panel/panel.v - >"$scratch/top.v" <<'END'
module top (input clk, btn_page, btn_edit, btn_up, output led, lcd_e, lcd_rs, output [7:4] lcd_db);
  assign led = btn_page | btn_edit | btn_up;
  panel #(.CLK_HZ(1000000)) panel (clk, btn_page, btn_edit, btn_up, lcd_e, lcd_rs, lcd_db);
endmodule
END
    write_pcf clk=21 btn_page=44 btn_edit=45 btn_up=47 led=95
    build_top_level 0 TOP=top CLK_HZ=1000000 SIZE=20x4 ARGS='--for 60ms'
    expect_text 'E     FPGA pin 117'
    expect_text 'led          FPGA pin 95'
    expect_no_text Warning:
    run_make 2 flash BOARD= DEVICE=hx1k-tq144
    expect_text "LOADER='-b ice40_generic'"
    run_make 0 flash BOARD= DEVICE=hx1k-tq144 LOADER='-c ft232'
    expect_text "loader: -c ft232 $scratch/$DEVICE_DIRECTORY/lcd.bin"

    sh sim/boards/unpack_bitstream.sh "$scratch/$DEVICE_DIRECTORY"
    cat >"$scratch/board.v" <<'END'
module board (input clk, btn_page, btn_edit, btn_up, output led, lcd_e, lcd_rs, output [7:4] lcd_db);
  top fpga (.pin_21(clk), .pin_44(btn_page), .pin_45(btn_edit), .pin_47(btn_up), .pin_95(led),
      .pin_112(lcd_db[4]), .pin_113(lcd_db[5]), .pin_114(lcd_db[6]), .pin_115(lcd_db[7]),
      .pin_116(lcd_rs), .pin_117(lcd_e));
endmodule
END
    expect_status 0 "$LCDSIM" run "$scratch/board.v" "$scratch/$DEVICE_DIRECTORY/netlist/top.v" \
        --top board --clock clk=1MHz --size 20x4 --stimulus sim/examples/panel/menu.stim \
        --waves "$scratch/lcd.fst"
    expect_text 'Freq   123.456 MHz'
}

test_routed_skew_breaks_rule_with_no_slack() {
    create_mock_board ''
    write_pcf clk=21
    # E rises on the clock edge that changes RS, and leaves earlier, from a register in its pad.
    write_host 's/ticks\[12:0\] == 1/ticks[12:0] == 0/'
    build_top_level 2 CLK_HZ=1000000
    grep -q '^pass' "$scratch/out"
    expect_text 'breaks addr-setup after routing'
    [ ! -e "$scratch/$DEVICE_DIRECTORY/lcd.bin" ]
}

# The expected values are sums of the delays below: E takes 1 + 0.5 + 2 ns. RS takes 1 + 0.5 + 4 ns,
# and 3 ns through its second register. The 50 ns path from the button is not clocked.
test_skew_is_applied_to_each_rule() {
    local script=$PWD/rtl/boards/skew.awk
    cd "$scratch"
    printf '%s\n' 'E e' 'RS rs' 'DB7 db[7]' >signals.txt
    printf '%s 10\n' addr-setup addr-hold data-setup data-hold e-width >slack.txt
    echo 'db[7] pad' >pads.txt
    # shellcheck disable=SC2016 # nextpnr's cell names contain $
    {
        printf '(INTERCONNECT %s %s (%s) (%s))\n' clk/O a/CLK 1000:1000:1000{,} clk/O b/CLK 1000:1000:1000{,} \
            a/O 'e\$sb_io/D_OUT_0' 2000:2000:2000{,} a/O lut/I0 4000:4000:4000{,} b/O lut/I1 1500:1500:1500{,} \
            button/O lut/I2 50000:50000:50000{,} lut/O 'rs\$sb_io/D_OUT_0' 0:0:0{,} b/O pad/D_OUT_0 9000:9000:9000{,}
        printf '(INSTANCE %s)\n(IOPATH CLK O (500:500:500) (500:500:500))\n(SETUPHOLD (posedge I0) (posedge CLK))\n' a b
        echo '(INSTANCE lut)'
        printf '(IOPATH %s O (0:0:0) (0:0:0))\n' I0 I1 I2
    } >lcd.sdf
    expect_status 0 awk -f "$script" signals.txt slack.txt pads.txt lcd.sdf
    expect_text 'RS   3.00 to 5.50 ns'
    [ "$(awk '/slack left/ { print $4 }' out | xargs)" = '8.00 9.50 3.00 17.00 10.00' ]
    expect_status 1 awk -v max_skew_ns=20 -f "$script" signals.txt slack.txt
    expect_text 'breaks addr-setup,addr-hold,data-setup,data-hold, as the constraints allow 20 ns'
}

test_derived_clocks_are_checked_at_real_rates() {
    create_board ''
    cat >"$scratch/boards/custom/top.v" <<'END'
module top (input clk, output reg lcd_e);
  wire fast, lock;
  SB_PLL40_CORE #(.DIVF(63), .DIVQ(1), .FILTER_RANGE(1)) pll (.REFERENCECLK(clk), .PLLOUTGLOBAL(fast),
      .LOCK(lock), .RESETB(1'b1), .BYPASS(1'b0));
  reg [23:0] count = 0;
  reg [2:0] prescaler = 0;
  reg slow = 0;
  always @(posedge fast) count <= count + 1;
  always @(posedge fast) {slow, prescaler} <= !lock ? 0 : prescaler == 5 ? {!slow, 3'd0} : {slow, prescaler + 3'd1};
  always @(posedge slow) lcd_e <= lcd_e ^ count[23];
endmodule
END
    run_make 2 bitstream
    expect_text 'for a clock of 384 MHz (fast): MISSED'
    grep -q 'for a clock of 32 MHz (slow)$' "$scratch/err"
    [ ! -e "$scratch/build/custom/lcd.bin" ]
}

test_invalid_constraints_are_reported() {
    create_mock_board ''
    write_host ''
    write_pcf
    build_top_level 2
    expect_text 'has no pin for clk'
    write_pcf clk=117
    build_top_level 2
    expect_text 'clk and lcd_e are on the same pin, 117'
    write_pcf clk=21
    build_top_level 2
    expect_text 'give it as CLK_HZ='
    build_top_level 2 CLK_HZ=1000000 DEVICE= BOARD=custom
    expect_text 'the board or the constraints give clk 12 MHz'
    build_top_level 2 DEVICE=25k-CABGA256
    expect_text 'this part takes a .lpf file'
    build_top_level 2 DEVICE=xc7a35t
    expect_text "DEVICE is 'xc7a35t'"
}

test_constraint_formats_are_parsed() {
    expect_status 0 jq -R -s -f rtl/boards/constraints.jq <<'END'
set_io -nowarn -pullup yes key[0] 2 # set_io commented 3
set_frequency clk 12.5
LOCATE COMP "a[1]" SITE "B11"; IOBUF PORT "a[1]" PULLMODE=UP IO_TYPE=LVCMOS33;
FREQUENCY PORT "slow" 500 KHZ;
IO_LOC "b" 25; // IO_LOC "commented" 26;
set_property -dict {PACKAGE_PIN E3 IOSTANDARD LVCMOS33} [get_ports { c[4] }];
set_location_assignment PIN_Y2 -to d[0]
END
    expect_json '. == {pins: {"key[0]": "2", "a[1]": "B11", b: "25", "c[4]": "E3", "d[0]": "Y2"},
        mhz: {clk: 12.5, slow: 0.5}, pull_ups: ["key[0]", "a[1]"]}'
}

run_tests
