#!/bin/sh
# Stages the user's design for board.sh, if it passes against the model. With LCDSIM_CONSTRAINTS it
# is the top level; otherwise an adapter instantiates it in place of the demo.
# Usage: design.sh STAGE OUTPUT_DIRECTORY, where STAGE holds the board's files.
set -euf

stage=$1 output_directory=$2
script_directory=$(dirname "$0")
# shellcheck source=rtl/boards/common.sh
. "$script_directory/common.sh"
# shellcheck source=rtl/boards/icestick/board.conf
. "$stage/board.conf"
constraints=${LCDSIM_CONSTRAINTS:-}
check_directory=$output_directory/check
newline='
'

# query_design QUERY: evaluates a query of design.jq.
query_design() {
    jq -r --arg query "$1" --arg top "$staged_top" --arg board_mhz "$CLK_MHZ" \
        --slurpfile board "$check_directory/board.json" --slurpfile report "$check_directory/report.json" \
        -f "$script_directory/design.jq" "$check_directory/ports.json"
}

# Board

# Writes board.json, with the inputs of lcd_demo that the board's top level ties to a constant.
describe_board() (
    set +f
    cd "$stage"
    yosys -q -p 'read_verilog -defer *.v; hierarchy -top top; proc; flatten; opt_expr;
        write_json /dev/stdout' | jq '{constant_inputs: [.modules[].cells[] | select(.type == "lcd_demo")
            | ("button", "uart_rx") as $port | select(.connections[$port][0] | type != "number") | $port]}'
)

# Replaces the board's constraints with the user's. board.json gets their contents, and the pin of
# the board's oscillator.
stage_constraints() {
    [ -f "$constraints" ] || exit_with_error "CONSTRAINTS: there is no file $constraints"
    case ${PINS##*.} in pcf | lpf | cst) ;; *)
        exit_with_error "CONSTRAINTS works with iCE40, ECP5 and Gowin parts. For this board, see" \
            "\"In your own project\" in docs/fpga.md." ;;
    esac
    [ "$(printf %s "${constraints##*.}" | tr '[:upper:]' '[:lower:]')" = "${PINS##*.}" ] ||
        exit_with_error "CONSTRAINTS is $constraints, but this part takes a .${PINS##*.} file."
    touch "$stage/wiring" "$stage/connectors"
    read_text "$constraints" >"$stage/$PINS"
    parse_constraints "$stage/$PINS" |
        jq --arg pin "$(awk '$1 == "clk" { print $2 }' "$stage/wiring")" '. + {oscillator_pin: $pin}'
}

# Sources

# Sets `files` to the design's source paths, one per line.
list_files() {
    if [ -d "$LCDSIM_DESIGN" ]; then
        files=$(find "$LCDSIM_DESIGN/" -maxdepth 1 \( -name '*.v' -o -name '*.sv' \) | sort)
        [ -n "$files" ] || exit_with_error "DESIGN: $LCDSIM_DESIGN has no .v or .sv file"
    elif [ -f "$LCDSIM_DESIGN" ]; then
        files=$LCDSIM_DESIGN
    else
        # shellcheck disable=SC2086 # DESIGN is a list of paths or glob patterns
        files=$(set +f && printf '%s\n' $LCDSIM_DESIGN)
    fi
    IFS=$newline
    for file in $files; do
        [ -f "$file" ] || exit_with_error "DESIGN: there is no file $file"
        case $file in
        *.vhd | *.vhdl) exit_with_error "DESIGN: $file is VHDL, and the boards' flows take Verilog;" \
            "\`ghdl synth --out=verilog\` converts it." ;;
        esac
    done
}

strip_bom() {
    LC_ALL=C sed "s/^$(printf '\357\273\277')//" "$@"
}

# copy_source PATH NAME: stages PATH as NAME. Files that it includes or reads are staged under
# names derived from their checksums.
copy_source() (
    [ ! -e "$stage/$2" ] || exit 0
    strip_bom "$1" >"$stage/$2"
    # shellcheck disable=SC2016 # Verilog's directives
    sed -n -E 's/.*(`include|\$readmem[hb])[^"]*"([^"]+)".*/\2/p' "$1" | while read -r name; do
        included_path=$(dirname "$1")/$name
        [ -f "$included_path" ] || included_path=$name
        [ -f "$included_path" ] || continue
        copy=design_$(cksum <"$included_path" | cut -d ' ' -f 1).inc
        copy_source "$included_path" "$copy"
        NAME="\"$name\"" awk -v copy="\"$copy\"" '/`include|\$readmem/ && (start = index($0, ENVIRON["NAME"])) {
            $0 = substr($0, 1, start - 1) copy substr($0, start + length(ENVIRON["NAME"]))
        } { print }' "$stage/$2" >"$check_directory/edited"
        cp "$check_directory/edited" "$stage/$2"
    done
)

list_modules() {
    strip_bom "$@" |
        sed -n -E 's/^[[:space:]]*(\(\*.*\*\))?[[:space:]]*module[[:space:]]+([A-Za-z_][A-Za-z0-9_]*).*/\2/p'
}

# The user's modules named `top` and `lcd_demo` get $name_prefix, as the board defines both. Any
# other module of the user's replaces lcdsim's module of the same name.
stage_design() {
    count=100
    for file in $files; do
        count=$((count + 1))
        case $file in *.sv) name=design_$count.sv ;; *) name=design_$count.v ;; esac
        copy_source "$file" "$name"
        {
            # shellcheck disable=SC2016 # the `line directive makes diagnostics name the user's file
            printf '`line 1 "%s" 0\n' "$(printf %s "$file" | tr '"\\ ' ___)"
            sed -E 's/((module|endmodule *:)[[:space:]]+)(top|lcd_demo)([^A-Za-z0-9_$]|$)/\1'"$name_prefix"'\3\4/' \
                "$stage/$name"
        } >"$check_directory/edited"
        cp "$check_directory/edited" "$stage/$name"
        for module in $(list_modules "$stage/$name"); do
            rm -f "$stage/$module.v"
        done
    done
}

select_top() {
    # shellcheck disable=SC2086 # $files is a list of paths
    modules=$(list_modules $files)
    top=${LCDSIM_TOP:-$modules}
    case $top in '' | *[!A-Za-z0-9_]*) top=' ' ;; esac
    printf '%s\n' "$modules" | grep -qxF -- "$top" ||
        exit_with_error "Give the design's top module as TOP=NAME. DESIGN has: $(printf %s "$modules" | tr '\n' ' ')"
    case $top in top | lcd_demo) staged_top=$name_prefix$top ;; *) staged_top=$top ;; esac
}

# elaborate_design [YOSYS_COMMAND]: prints the netlist, optimised so that a static pin is a constant.
elaborate_design() (
    set +f
    cd "$stage"
    for file in *.sv; do
        [ ! -e "$file" ] || read_sv='read_verilog -defer -sv *.sv;'
    done
    yosys -q -p "${read_sv:-} read_verilog -defer *.v; $* hierarchy -top $staged_top;
        proc; flatten; opt -full; write_json /dev/stdout"
)

find_ports() {
    board_hz=$(awk -v mhz="$CLK_MHZ" 'BEGIN { printf "%d", mhz * 1000000 + 0.5 }')
    [ -z "$constraints" ] && elaborate_design "chparam -set CLK_HZ $board_hz $staged_top;" \
        >"$check_directory/ports.json" 2>"$check_directory/yosys.log" && return
    # chparam also fails for a design with no CLK_HZ parameter, which is not an error.
    if ! elaborate_design >"$check_directory/ports.json" 2>>"$check_directory/yosys.log" ||
        [ "$(query_design sets-clk-hz)" = true ]; then
        exit_with_error "$(grep ERROR "$check_directory/yosys.log" | grep -v 'defparam.*CLK_HZ' | sort -u)" \
            "Yosys cannot read the design."
    fi
}

# Simulation

is_waived() {
    printf '%s\n' "${LCDSIM_WAIVE:-}" | tr ' ,' '[\n*]' | grep -qx -- "$1"
}

# is_waiting_for_input OPTION...: succeeds if the run with OPTIONs had no verdict only because the
# design waits for an input. If the reset is its only input, pressing the reset must produce text.
is_waiting_for_input() {
    error=$(jq -r '.message // ""' "$check_directory/report.json")
    case $error in
    *": no character was written"*"waiting for an input"*) ;;
    *": no character was written"*"also a key, try --press "*)
        press=$(printf %s "${error##*try --press }" | sed -E "s/'//g; s/(@[0-9]+ms).*/\1/")
        # shellcheck disable=SC2086 # $files is a list of paths
        "$LCDSIM" run "$@" --press "$press" -- $files >/dev/null 2>&1
        ;;
    *) false ;;
    esac
}

run_against_model() {
    options=$(query_design options)
    # shellcheck disable=SC2086 # $options is a list of arguments
    set -- $options --top "$top" -I "$script_directory/.." ${LCDSIM_MODULE:+"--module=$LCDSIM_MODULE"} \
        ${LCDSIM_SIZE:+"--size=$LCDSIM_SIZE"} ${LCDSIM_IC:+"--ic=$LCDSIM_IC"}
    IFS=" ,$newline"
    for rule in ${LCDSIM_WAIVE:-}; do
        [ "$rule" = reads ] || set -- "$@" --waive "$rule"
    done
    IFS=" $newline"
    for argument in ${LCDSIM_ARGS:-}; do
        case $argument in
        --tie* | --reset | --reset=*) [ -n "$constraints" ] ;;
        -[GDI]* | --param* | --clock* | --top* | --empty* | --json*) false ;;
        esac ||
            exit_with_error "ARGS: with $argument, what is checked would not be what is built; leave it out."
        set -- "$@" "$argument"
    done
    IFS=$newline
    case " ${LCDSIM_ARGS:-}" in *" --waves"*) ;; *) set -- "$@" --waves "$check_directory/lcd.fst" ;; esac
    status=0
    # shellcheck disable=SC2086 # $files is a list of paths
    "$LCDSIM" run "$@" --log --json-file "$check_directory/report.json" -- $files >"$check_directory/log" || status=$?
    # Transaction lines, which start with a time, are only for check_bus_wiring.
    grep -Ev '^ *-?[0-9]+\.[0-9]{6} ms  ' "$check_directory/log" || true
    if [ "$status" = 2 ] && is_waiting_for_input "$@"; then
        status=0
        echo "The design initialises the module and then waits for an input, so no text was checked." \
            "To check it, drive that input with ARGS='--press ...', --uart or --stimulus."
    fi
    [ "$status" != 2 ] || exit_with_error "The design could not be checked, so no bitstream was made."
}

check_bus_wiring() {
    ! grep -q ' R/W=1 ' "$check_directory/log" ||
        exit_with_error "The design reads the module, but this board is wired for writes only, with R/W at ground." \
            "Make it wait by time instead; for lcdsim's own modules, that is POLL_BUSY=0."
    [ "$(query_design may-read)" = false ] || is_waived reads ||
        exit_with_error "The design can raise R/W, but this board is wired for writes only, with R/W at ground." \
            "It did not read in this run. If it never does, add WAIVE=reads."
    if ! grep -q '^lcd_db\[0\]' "$stage/wiring" &&
        grep ' Function Set ' "$check_directory/log" | tail -n 1 | grep -q 8-bit && [ "$(query_design data-lines)" = 8 ]; then
        exit_with_error "The design uses the 8-bit bus, but this board has wires for DB7-DB4 only." \
            "Make it use the 4-bit bus; for lcdsim's own modules, that is BUS_WIDTH=4."
    fi
}

# Rejects a design that the board's wiring cannot carry, and instantiates it in place of the demo.
stage_adapter() {
    query_design adapter >"$stage/lcd_demo.v"
    check_bus_wiring
    # A vendor's tool only keeps the pins within set_max_delay, so the design needs that much slack.
    max_skew_ns=$(find "$stage" -name '*.[xs]dc' -exec sed -n 's/^set_max_delay \([0-9.]*\) .*lcd_.*/\1/p' {} +)
    [ -z "$max_skew_ns" ] || [ "$status" != 0 ] ||
        (cd "$stage" && awk -v max_skew_ns="$max_skew_ns" -f skew.awk signals.txt slack.txt) ||
        exit_with_error "No bitstream was made."
}

stage_top_level() {
    query_design signals >"$stage/signals.txt"
    query_design settings >>"$stage/board.conf"
    query_design warnings >"$stage/design_warnings.txt"
}

command -v yosys >/dev/null || exit_with_error "DESIGN needs yosys; install it."
rm -rf "$check_directory"
mkdir "$check_directory"
: >"$check_directory/report.json"
if [ -n "$constraints" ]; then
    name_prefix=
    stage_constraints
else
    name_prefix=user_
    describe_board
fi >"$check_directory/board.json"
list_files
select_top
stage_design
find_ports
if [ -n "$constraints" ]; then
    query_design pins >"$check_directory/pins.txt"
    add_pin_locations "$stage/connectors" <"$check_directory/pins.txt" >"$stage/wiring"
fi
run_against_model
query_design slack >"$stage/slack.txt"
if [ -n "$constraints" ]; then stage_top_level; else stage_adapter; fi
[ "$status" = 0 ] ||
    exit_with_error "The design failed against the model, so no bitstream was made.$(query_design waiver)"
query_design about >"$stage/about.txt"
echo "$top" >"$stage/design.txt"
