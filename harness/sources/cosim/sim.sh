#!/bin/sh
# Translates the options of `make sim`, passed as LCDSIM_* variables, into a call of `lcdsim sim`.
# Usage: LCDSIM=PROGRAM DUT_DIR=DIRECTORY sim.sh OUTPUT_DIRECTORY [OPTION...]
set -euf

exit_with_usage_error() {
    printf '%s\n' "$1" >&2
    exit 2
}

output_directory=$1
shift
# An output that ARGS names replaces the default one.
for output in --json-file:report.json --waves:lcd.fst --png:screen.png; do
    case " ${LCDSIM_ARGS-}" in
    *" ${output%:*}"[\ =]*) ;;
    *) set -- "$@" "${output%:*}" "$output_directory/${output#*:}" ;;
    esac
done
case ${LCDSIM_PINS:-0} in
0)
    set -- "$@" --controllers "$DUT_DIR" \
        ${LCDSIM_CLK_HZ:+"--clk-hz=$LCDSIM_CLK_HZ"} \
        ${LCDSIM_POLL:+"--poll-busy=$LCDSIM_POLL"} \
        ${LCDSIM_IC:+"--controller-ic=$LCDSIM_IC"} \
        ${LCDSIM_OSC_KHZ:+"--osc-khz=$LCDSIM_OSC_KHZ"} \
        ${LCDSIM_MARGIN_NS:+"--margin-ns=$LCDSIM_MARGIN_NS"}
    ;;
1)
    [ -z "${LCDSIM_CLK_HZ-}${LCDSIM_POLL-}${LCDSIM_IC-}${LCDSIM_OSC_KHZ-}${LCDSIM_MARGIN_NS-}" ] ||
        exit_with_usage_error "PINS=1 has no controller; leave out CLK_HZ, POLL, IC, OSC_KHZ and MARGIN_NS"
    ;;
*) exit_with_usage_error "PINS is '$LCDSIM_PINS'; give 1 to play on the pins, or 0 to go through lcd_ctrl" ;;
esac
[ "${LCDSIM_ALL_CLOCKS:-0}" = 0 ] || set -- "$@" --all-clocks
# shellcheck disable=SC2086 # ARGS is a list of words, and `set -f` keeps them from being patterns
exec "$LCDSIM" sim "$@" \
    ${LCDSIM_MODULE:+"--module=$LCDSIM_MODULE"} \
    ${LCDSIM_SIZE:+"--size=$LCDSIM_SIZE"} \
    ${LCDSIM_BUS:+"--bus=$LCDSIM_BUS"} \
    ${LCDSIM_FOSC:+"--fosc=$LCDSIM_FOSC"} \
    ${LCDSIM_GIF:+"--gif=$LCDSIM_GIF"} \
    ${LCDSIM_HTML:+"--html=$LCDSIM_HTML"} \
    ${LCDSIM_TEXT+"--text=$LCDSIM_TEXT"} \
    ${LCDSIM_ARGS-} \
    -- ${LCDSIM_VEC:+"$LCDSIM_VEC"}
