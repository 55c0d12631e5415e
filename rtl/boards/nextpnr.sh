# shellcheck shell=sh
# The steps that the open flows share. A build script sources this file in the directory that
# `make bitstream` generates. Users' boards call synthesise, place_and_route and write_figures.
set -eu
# shellcheck source=rtl/boards/icestick/board.conf
. ./board.conf

top=${TOP_MODULE:-top}
read_sources='read_verilog -defer *.v;'
for file in *.sv; do
    [ ! -e "$file" ] || read_sources='read_verilog -defer -sv *.sv; read_verilog -defer *.v;'
done

# query_clocks QUERY [JQ_OPTION...]: evaluates a query of clocks.jq on the synthesised netlist.
query_clocks() {
    jq -r --arg query "$@" --arg top "$top" --arg input_mhz "${CLK_MHZ:-}" \
        --argjson port_mhz "${PORT_MHZ:-null}" --rawfile divisors divisors.txt -f clocks.jq lcd.json
}

# find_divisor NET: prints the minimum period of the register NET, in cycles of its own clock, up
# to 32. The SAT search starts from any state, and holds each input at any constant level.
find_divisor() {
    # The first 4 steps flush synchronisers. The first search shows that NET can rise at all.
    search="sat -set-at 5 clock 0 -set-at 6 clock 1"
    {
        echo "$read_sources hierarchy -top $top; proc; flatten; memory; async2sync; dffunmap"
        echo "cd $top; delete -port; splitnets; rename $1 clock; delete t:* t:\$* %d"
        echo "setattr -unset init; setundef -undriven -anyconst; wreduce; opt_expr"
        echo "select clock %ci*; $search -seq 6"
        for period in $(seq 2 31); do
            echo "$search -seq $((period + 6)) -set-at $((period + 5)) clock 0" \
                "-set-at $((period + 6)) clock 1 -falsify"
        done
    } >divisor.ys
    yosys -s divisor.ys 2>&1 | awk '/SAT solving finished - model found/ { can_rise += !count }
        /SAT solving finished/ { count++; is_last_unsatisfiable = /no model/ }
        END { print !can_rise || count < 2 ? 2 : count + is_last_unsatisfiable }'
}

# Writes the rate of every clock to clocks.txt, and sets PINS to constraints that include the rates.
constrain_clocks() {
    : >divisors.txt
    for net in $(query_clocks dividers); do
        divisor=$(find_divisor "$net")
        echo "$net $divisor" >>divisors.txt
    done
    query_clocks rates >clocks.txt
    { cat "$PINS" && echo && query_clocks "${PINS##*.}"; } >"timed.${PINS##*.}"
    PINS=timed.${PINS##*.}
}

# synthesise [OPTION...]: writes the netlist lcd.json, and constrains its clocks.
synthesise() {
    # A newer Yosys leaves $scopeinfo cells, which an older nextpnr tries to place.
    yosys -q -l yosys.log -p "$read_sources $SYNTH $* -top $top; delete t:\$scopeinfo;
        write_json lcd.json"
    constrain_clocks
}

# place_and_route NEXTPNR [OPTION...]: fails if a clock misses its rate or the pins' skew breaks a
# rule. nextpnr-gowin has no constraint for a single clock, so fmax.awk decides for every family.
place_and_route() {
    max_mhz=$(awk '$1 > max { max = $1 } END { print max ? max : 12 }' clocks.txt)
    if ! "$@" --freq "$max_mhz" --timing-allow-fail --seed 1 --json lcd.json --sdf lcd.sdf \
        >nextpnr.log 2>&1; then
        grep ERROR nextpnr.log >&2 || tail nextpnr.log >&2
        exit 1
    fi
    query_clocks pads >pads.txt
    if ! {
        awk -v max_mhz="$max_mhz" -f fmax.awk clocks.txt nextpnr.log &&
            awk -f skew.awk signals.txt slack.txt pads.txt lcd.sdf
    } >timing.txt; then
        cat timing.txt >&2
        exit 1
    fi
}

# write_figures LOGIC_CELL RAM_CELL: writes figures.txt, given nextpnr's names of those cell types.
write_figures() {
    awk -v logic="$1:" -v ram="$2:" '
        ($2 == logic || $2 == ram) && $3 ~ /^[0-9]+\// { sub("/", " of "); used[$2] = $3 " of " $5 }
        END {
            if (logic in used) print "  logic cells  " used[logic]
            if (ram in used) print "  block RAMs   " used[ram]
        }' nextpnr.log | cat - timing.txt >figures.txt
}
