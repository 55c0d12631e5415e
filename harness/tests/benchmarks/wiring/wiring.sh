#!/bin/bash
# Measures the overhead of pin inference by checking the same capture with and without --pin, at two
# lengths. Fails if inference adds 1 s, or if its memory grows with the length.
# Usage: wiring.sh LCDSIM
set -euo pipefail
export LC_ALL=C

lcdsim=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
pins=(--pin rs=CH8 --pin e=CH9)
for line in 0 1 2 3 4 5 6 7; do
    pins+=(--pin "db$line=CH$line")
done

# measure_check OPTION...: verifies the decoded screen, and prints CPU seconds and peak kB.
measure_check() {
    env time -f '%U %S %M' -o "$work/usage" "$lcdsim" check "$work/capture.vcd" --json "$@" >"$work/report" &&
        jq -e '.screen[0] == "Sixteen letters!"' "$work/report" >/dev/null &&
        awk '{ print $1 + $2, $3 }' "$work/usage"
}

echo "Inferring the pins"
for rows in 1000 10000; do
    awk -v rows="$rows" -f "$(dirname "$0")/capture.awk" >"$work/capture.vcd"
    named=$(measure_check "${pins[@]}")
    inferred=$(measure_check)
    echo "$(wc -c <"$work/capture.vcd") $named $inferred"
done | awk '
    {
        extra_kb[NR] = $5 - $3
        missed += $4 - $2 >= 1
        printf "64 channels, %3.0f MB: %.2f s and %.1f MB with --pin; inference adds %.2f s and %.1f MB\n",
            $1 / 1e6, $2, $3 / 1000, $4 - $2, extra_kb[NR] / 1000
    }
    END { exit NR != 2 || missed || extra_kb[2] > extra_kb[1] + 1000 }'
