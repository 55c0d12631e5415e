#!/bin/sh
# Usage: table.sh ROW_FILE... Prints the results that formal.sh wrote, and fails if any job failed.
set -eu

awk -F '\t' '
    BEGIN {
        heading["prove"] = "Proved without bound"
        heading["cover"] = "Cover statements, by runs from power-up"
        heading["fault"] = "Broken RTL: the proof must fail, and a run must break the property"
    }
    # Formats PARAMETER=VALUE pairs as columns of names (part 1) or of values (part 2).
    function format_columns(settings, part,    count, pairs, pair, width, i, text) {
        split("9 9 10 12 7 9 5", width, " ")
        count = split(settings, pairs, " ")
        for (i = 1; i <= count; i++) {
            split(pairs[i], pair, "=")
            text = text sprintf("%-" width[i] "s ", pair[part])
        }
        return text
    }
    $1 != job { print heading[job = $1] }
    job != "fault" && format_columns($2, 1) != names { print "         " (names = format_columns($2, 1)) }
    { printf "  %-6s %-19s %s\n", $3, job == "fault" ? $2 : format_columns($2, 2), $4 }' "$@"

# A failed result is deleted so that the job runs again, as the solver may have been killed.
failed=0
for file; do
    [ "$(cut -f 3 "$file")" = ok ] || { rm "$file" && failed=$((failed + 1)); }
done

# Every property must be violated by some fault, which shows that it is not vacuous.
untested=
for property in $(sed -n 's/.* \([a-z_]*\) : assert .*/\1/p' sim/formal/*.sv | xargs); do
    grep -Eq "^# breaks:.* $property( |\$)" sim/formal/faults/*.sed || untested="$untested $property"
done
if [ -n "$untested" ]; then
    echo "No file in sim/formal/faults breaks:$untested"
    exit 1
fi

echo "formal: $(($# - failed)) passed, $failed failed"
[ $failed -eq 0 ]
