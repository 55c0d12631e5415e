#!/bin/sh
# Stages a board's sources in a self-contained build directory, and runs the board's tools there.
# Usage: board.sh stage|route|bitstream|flash BOARDS_DIRECTORY BOARD BUILD_DIRECTORY
# LCDSIM and DEMO_SETTINGS name those programs, and make's options arrive as LCDSIM_* variables.
set -eu

action=$1 boards_directory=$2 board_name=$3 build_directory=$4
script_directory=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=rtl/boards/common.sh
. "$script_directory/common.sh"

# Board selection

# Prints a board.conf for the part and package $1.
print_device_settings() {
    # ECP5 part numbers, such as LFE5UM-45F-CABGA381, become nextpnr's names.
    device=$(echo "$1" | tr '[:upper:]' '[:lower:]' | sed -E 's/^ice40//; s/^lfe5u-([0-9]+)f/\1k/;
        s/^lfe5(um|um5g)-([0-9]+)f/\1-\2k/')
    # The output is evaluated, so only these characters are accepted.
    case $1 in *[!A-Za-z0-9/,-]*) device= ;; esac
    part=${device%-*} package=${device##*-}
    case $device in
    gw[12]*)
        part=$(echo "${1%,*}" | tr '[:lower:]' '[:upper:]')
        family=$(echo "$part" | sed -E 's/^(GW1N[SZ]?|GW2A)[A-Z]*-[A-Z]+([0-9]+).*/\1-\2/; s/-(9|18)$/&C/')
        case $1 in *,*) family=${1#*,} ;; esac
        set -- gowin cst fs gowin_pack "$part $family"
        ;;
    lp[0-9]*-?* | hx[0-9]k-?* | up[0-9]k-?* | u[0-9]k-?*) set -- ice40 pcf bin icepack "$part $package" ;;
    [0-9][0-9]k-?* | um-*k-?* | um5g-*k-?*)
        set -- ecp5 lpf bit ecppack "$part $(echo "$package" | tr '[:lower:]' '[:upper:]')"
        ;;
    *) exit_with_error "DEVICE is '$1'; expected a part and package such as up5k-sg48," \
        "25k-CABGA256 or GW1NR-LV9QN88PC6/I5." ;;
    esac
    printf '%s\n' "SYNTH=synth_$1" "PINS=pins.$2" "BITSTREAM=lcd.$3" "TOOLS='yosys nextpnr-$1 $4'" \
        "SCRIPT='sh $1.sh $5'" CLK_MHZ= LOADER=
}

# Sets `settings` to the text of board.conf, and `board_directory` and `output_directory`.
select_board() {
    board_directory=$boards_directory/$board_name
    if [ -n "${LCDSIM_DEVICE:-}" ] && [ -z "$board_name" ]; then
        settings=$(print_device_settings "$LCDSIM_DEVICE")
        board_name=$(echo "$LCDSIM_DEVICE" | tr /, __) board_directory=
    elif [ -n "${LCDSIM_DEVICE:-}" ]; then
        exit_with_error "BOARD and DEVICE are both set; give only one of them."
    elif [ -f "$board_directory/board.conf" ] && [ "$board_name" = "${board_name#*[/]}" ]; then
        settings=$(read_text "$board_directory/board.conf")
    else
        boards=$(cd "$boards_directory" && printf '%s ' */board.conf | sed 's|/board.conf||g')
        exit_with_error "Give one of these boards, as in \`make $action BOARD=icestick\`: $boards" \
            "For any other board, give DEVICE= and CONSTRAINTS=."
    fi
    output_directory=$build_directory/$board_name
    eval "$settings"
}

# Staging

# Writes `wiring`, with a line "PORT PIN LOCATION" for each pin of the board's constraints. A board
# may have its own `wiring` file in place of `connectors`, which must agree with the constraints.
stage_wiring() (
    cd "$stage"
    parse_constraints "$PINS" | jq -r '.pins | to_entries[] | "\(.key) \(.value)"' >ports.txt
    if [ -e wiring ]; then
        [ -s ports.txt ] || awk '!/^#/ && NF { print $1, $2 }' wiring >ports.txt
        conflicts=$(awk -v constraints="$PINS" 'NR == FNR { pin[$1] = $2; next }
            !/^#/ && NF && pin[$1] != $2 { printf "  %s is on pin %s in wiring, but %s in %s\n", $1, $2,
                pin[$1] == "" ? "has no pin" : "on pin " pin[$1], constraints }' ports.txt wiring)
        [ -z "$conflicts" ] || exit_with_error "The board $board_name contradicts itself:" "$conflicts"
        awk '!/^#/ { $1 = ""; print }' wiring >connectors
    fi
    touch connectors
    add_pin_locations connectors <ports.txt >wiring
    awk '$1 ~ /^lcd_(e|rs|rw|db\[[0-7]\])$/ {
        signal = toupper(substr($1, 5)); gsub(/[][]/, "", signal); print signal, $1 }' wiring >signals.txt
    rm ports.txt
)

stage_board() {
    command -v jq >/dev/null || exit_with_error "make bitstream needs jq; install it."
    (cd "$script_directory" && cp ../*.v ../*.vh nextpnr.sh ice40.sh ecp5.sh gowin.sh clocks.jq ./*.awk "$stage")
    if [ -n "$board_directory" ]; then
        cp "$board_directory"/* "$stage"
        for file in wiring connectors "$PINS"; do
            [ ! -e "$stage/$file" ] || read_text "$board_directory/$file" >"$stage/$file"
        done
        stage_wiring
    elif [ -z "${LCDSIM_CONSTRAINTS:-}" ]; then
        exit_with_error "DEVICE needs your top level and its pins; give DESIGN= and CONSTRAINTS= too."
    fi
    printf '%s\n' "$settings" >"$stage/board.conf"
    # The board's own top level is not built with the user's constraints.
    for file in "$board_directory"/*.v "$board_directory"/*.sv; do
        [ -z "${LCDSIM_CONSTRAINTS:-}" ] || [ -z "$board_directory" ] || rm -f "$stage/${file##*/}"
    done
}

stage_demo() {
    cp "$script_directory/lcd_demo.v" "$stage"
    if should_keep_settings && [ -e "$output_directory/demo_settings.vh" ]; then
        cp "$output_directory/demo_settings.vh" "$stage"
    else
        "$DEMO_SETTINGS" >"$stage/demo_settings.vh"
    fi
    sed -n '1s|^// For|  module      |p' "$stage/demo_settings.vh" >"$stage/about.txt"
    # The demo is not simulated here; the controller's proofs hold for any skew within MARGIN_NS.
    sed -n 's/^ *parameter \(MARGIN_NS\) = \([0-9]*\).*/\1 \2/p' "$stage/lcd_ctrl.v" >"$stage/slack.txt"
    rm -f "$output_directory/design.txt"
}

# `make flash` with no options programs the result of the last `make bitstream`.
should_keep_settings() {
    [ "$action" = flash ] && [ -z "${HAS_OPTIONS:-}" ]
}

# Compares checksums, so that a file that was removed or replaced by an older one is a change too.
update_output_directory() (
    checksums=$(cd "$stage" && cksum ./*)
    cd "$output_directory"
    [ "$checksums" != "$(cat sources)" ] || exit 0
    rm -f ./*.v ./*.sv ./*.vh design* script
    cp "$stage"/* .
    printf '%s\n' "$checksums" >sources
)

stage_sources() {
    [ -e "$output_directory/sources" ] || [ -z "$(ls -A "$output_directory" 2>/dev/null)" ] ||
        exit_with_error "$output_directory has files that are not lcdsim's; set another BUILD=DIRECTORY"
    mkdir -p "$output_directory"
    [ -e "$output_directory/sources" ] || : >"$output_directory/sources"
    stage=$(mktemp -d)
    trap 'rm -rf "$stage"' EXIT
    trap 'exit 130' INT TERM
    # A failure must leave no older bitstream that `make flash` could program.
    [ ! -e "$bitstream_path" ] || mv "$bitstream_path" "$output_directory/previous"
    [ -z "${LCDSIM_DESIGN:-}" ] || : >"$output_directory/design.txt"
    stage_board
    if [ -n "${LCDSIM_DESIGN:-}" ]; then
        sh "$script_directory/design.sh" "$stage" "$output_directory"
    else
        stage_demo
    fi
    update_output_directory
    [ ! -e "$output_directory/previous" ] || [ ! -e "$output_directory/script" ] ||
        mv "$output_directory/previous" "$bitstream_path"
    rm -f "$output_directory/previous"
}

# Building

find_missing_tool() {
    for tool in $1; do
        command -v "$tool" >/dev/null || { echo "$tool" && return; }
    done
}

select_flow() {
    # The vendors' scripts name the board's own top level and clock.
    [ -z "${LCDSIM_CONSTRAINTS:-}" ] || VENDOR_TOOLS=
    case ${LCDSIM_VENDOR:-} in
    '') [ -n "$(find_missing_tool "$TOOLS")" ] && [ -n "${VENDOR_TOOLS:-}" ] &&
        [ -z "$(find_missing_tool "$VENDOR_TOOLS")" ] || return 0 ;;
    0) return 0 ;;
    1) [ -n "${VENDOR_TOOLS:-}" ] || exit_with_error "This build has only one flow; leave out VENDOR=1." ;;
    *) exit_with_error "VENDOR is '$LCDSIM_VENDOR'; give 1 for the vendor's tool, or 0 for the open flow" ;;
    esac
    TOOLS=$VENDOR_TOOLS SCRIPT=$VENDOR_SCRIPT
}

build_bitstream() {
    select_flow
    if [ -s "$bitstream_path" ] && [ -e "$output_directory/script" ]; then
        if should_keep_settings || [ "$(cat "$output_directory/script")" = "$SCRIPT" ]; then return 0; fi
    fi
    rm -f "$bitstream_path" "$output_directory/figures.txt" "$output_directory/script"
    tool=$(find_missing_tool "$TOOLS")
    case $tool in
    nextpnr* | yosys | ???pack | gowin_pack) package_hint=" Debian 13 has it." ;;
    *) package_hint= ;;
    esac
    [ -z "$tool" ] || exit_with_error "This board needs $tool, which is not on the PATH.$package_hint" \
        "Install it and run make again, or copy $output_directory to a machine that has it," \
        "and there run: $SCRIPT"
    printf '  FPGA  %s\n' "$board_name"
    # shellcheck disable=SC2086 # SCRIPT is a command and its arguments
    if ! (cd "$output_directory" && $SCRIPT) || [ ! -s "$bitstream_path" ]; then
        rm -f "$bitstream_path"
        exit_with_error "No bitstream was made. The logs are in $output_directory."
    fi
    printf '%s\n' "$SCRIPT" >"$output_directory/script"
}

print_summary() (
    echo "$bitstream_path"
    cd "$output_directory"
    cat about.txt
    [ ! -e figures.txt ] || cat figures.txt
    echo "Wiring (docs/fpga.md has the picture):"
    awk -v has_other_ports="${LCDSIM_CONSTRAINTS:+1}" '
        FILENAME == "signals.txt" { signal[$2] = $1; is_wired[$1]; next }
        {
            port = $1; pin = $2; $1 = $2 = ""; sub(/^ +/, "")
            location = "FPGA pin " pin ($0 == "" ? "" : ", " $0)
            if (port in signal) printf "  %-6s%s\n", signal[port] == "RW" ? "R/W" : signal[port], location
            else if (has_other_ports) other_ports = other_ports sprintf("  %-12s %s\n", port, location)
        }
        END {
            if (!("RW" in is_wired || "SDA" in is_wired))
                print "  R/W   ground, so that the module never drives 5 V into the FPGA"
            if (other_ports) printf "Other ports:\n%s", other_ports
        }' signals.txt wiring
    [ ! -e design_warnings.txt ] || cat design_warnings.txt
)

program_board() {
    loader=${LCDSIM_LOADER:-${LOADER:-}}
    [ -n "$loader" ] ||
        exit_with_error "Give openFPGALoader's options for your board, as in LOADER='-b ice40_generic'."
    set -f
    # shellcheck disable=SC2086 # a list of options
    if ! openFPGALoader $loader "$bitstream_path"; then
        cat >&2 <<END

The board was not programmed. If openFPGALoader found no device or could not claim the cable:
  - Plug the board in, with a USB cable that carries data. \`openFPGALoader --scan-usb\` lists it.
  - If it is listed, add yourself to the group plugdev, log in again and plug it in again.
  - In a container, a virtual machine or WSL, pass the USB device through.
Or copy $BITSTREAM to the machine that has the board, and there run:
  openFPGALoader $loader $BITSTREAM
END
        exit 1
    fi
    echo "Programmed."
    [ -e "$output_directory/design.txt" ] ||
        echo "To type on the screen, open the board's serial port at 115200 baud."
}

select_board
bitstream_path=$output_directory/$BITSTREAM
case $action in
stage) stage_sources ;;
route) build_bitstream ;;
bitstream)
    stage_sources
    build_bitstream
    print_summary
    ;;
flash)
    if should_keep_settings && { [ -e "$output_directory/design.txt" ] || [ -z "$board_directory" ]; }; then
        [ -s "$bitstream_path" ] ||
            exit_with_error "There is no $bitstream_path to program: \`make bitstream\` failed or was not run."
    else
        stage_sources
        build_bitstream
    fi
    program_board
    ;;
*) exit_with_error "usage: $0 stage|route|bitstream|flash BOARDS_DIRECTORY BOARD BUILD_DIRECTORY" ;;
esac
