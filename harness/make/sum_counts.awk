# Sums the counts file that count.mk describes. Each line is "TARGET PASSED FAILED SKIPPED" or
# "TARGET succeeded".
$2 == "succeeded" { succeeded[$1] = 1; next }
{ is_suite[$1] = 1; passed += $2; failed += $3; skipped += $4; failures[$1] += $3 }

END {
    count = split(targets, names, " ")
    for (i = 1; i <= count; i++) {
        name = names[i]
        if (seen[name]++)
            continue
        if (!succeeded[name]) {
            failed_targets = failed_targets " " name
            # A target that failed to build or crashed counts as one failure.
            failed += !failures[name]
        } else if (!is_suite[name]) {
            passed++
        }
    }
    if (failed_targets != "")
        print "These make targets failed:" failed_targets
    printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped
    exit failed > 0 || passed == 0
}
