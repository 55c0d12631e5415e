# shellcheck shell=bash
# Creates the board `custom` in $scratch, and runs make on it.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

# create_board SED_SCRIPT: creates a minimal iCE40 board, with SED_SCRIPT applied to its board.conf.
create_board() {
    mkdir -p "$scratch/boards/custom" "$scratch/bin"
    sed "$1" rtl/boards/icestick/board.conf >"$scratch/boards/custom/board.conf"
    printf 'clk 21 oscillator\nlcd_e 88 left pin\n' >"$scratch/boards/custom/wiring"
    printf 'set_io clk 21\nset_io lcd_e 88\n' >"$scratch/boards/custom/pins.pcf"
    echo 'module top (input clk, output lcd_e); reg [15:0] n = 0; always @(posedge clk) n <= n + 1;
          assign lcd_e = n[15]; endmodule' >"$scratch/boards/custom/top.v"
}

# create_mock_board [COMMAND]: creates a board whose bitstream is a copy of demo_settings.vh, and a
# mock openFPGALoader that prints its arguments and then runs COMMAND.
create_mock_board() {
    create_board "s/^SCRIPT=.*/SCRIPT='cp demo_settings.vh lcd.bin'/"
    printf '#!/bin/sh\necho "loader: $*"\n%s\n' "${1:-}" >"$scratch/bin/openFPGALoader"
    chmod +x "$scratch/bin/openFPGALoader"
}

# run_make EXPECTED_STATUS GOAL_OR_OPTION...
run_make() {
    expect_status "$1" env PATH="$scratch/bin:$PATH" make NO_INSTALL=1 BUILD="$scratch/build" \
        DEMO_SETTINGS="$DEMO_SETTINGS" -o "$DEMO_SETTINGS" LCDSIM="$LCDSIM" -o "$LCDSIM" \
        BOARD_DIR="$scratch/boards" BOARD=custom "${@:2}"
}
