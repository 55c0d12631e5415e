# Summarises the mutant rows; the first input file is harness/tests/mutate/survivors. Fails if a
# group has too few mutants, or if under 98% of its non-equivalent mutants are caught. The RTL group
# is checked only if `groups` contains rtl.

BEGIN { FS = "\t" }

NR == FNR {
    if ($0 ~ /^(same|missed): /)
        reason = $0
    else if (sub(/^    /, ""))
        reasons[$0] = reason
    next
}

$2 == "invalid" { next }

{
    group = $1 == "rtl" ? "RTL" : "model and tables"
    explanation = $2 == "equivalent" ? "same: proved equivalent at the ports by ABC" : reasons[$5]
    outcome = $2 == "caught" ? "caught" : explanation ~ /^same/ ? "same" : "missed"
    count[group]++
    count[group, outcome]++
    if (outcome == "caught") {
        if (!kill_count[group, $3]++)
            killing_tests[group] = killing_tests[group] " " $3
    } else {
        sub(/^[^ ]*: /, "", $5)
        listed[outcome] = listed[outcome] sprintf("%s\n    %s\n    %s\n", $4, $5,
            explanation != "" ? explanation : "missed: no test detects it, and harness/tests/mutate/survivors has no reason")
    }
}

function print_summary(group, min_count,    non_equivalent, i, names, total) {
    non_equivalent = count[group] - count[group, "same"]
    printf "%-18s %8d %8d %8d %8d %8.1f%%   ", group, count[group], count[group, "same"],
        count[group, "caught"], count[group, "missed"],
        non_equivalent ? int(1000 * count[group, "caught"] / non_equivalent) / 10 : 0
    total = split(killing_tests[group], names, " ")
    for (i = 1; i <= total; i++)
        printf "%s %d%s", names[i], kill_count[group, names[i]], i < total ? ", " : ""
    printf "\n"
    if (count[group] < min_count)
        failures = failures sprintf("FAILED: %s: fewer than %d mutants\n", group, min_count)
    if (100 * count[group, "caught"] < 98 * non_equivalent)
        failures = failures sprintf("FAILED: %s: under 98%% caught; add tests for those missed\n", group)
}

END {
    printf "%s%s\n%-18s %8s %8s %8s %8s %9s   %s\n", listed["same"], listed["missed"], "", "mutants",
        "same", "caught", "missed", "rate", "first caught by"
    if (groups ~ /rtl/)
        print_summary("RTL", 200)
    print_summary("model and tables", 100)
    printf "%s", failures
    exit failures != ""
}
