#!/bin/bash
# The verdict that a report gives for another IC is the one that --ic gives.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

# assert_ics_agree COMMAND FILE...: each `other_ics` verdict equals the verdict under that --ic.
assert_ics_agree() {
    local command=$1 file table ic
    shift
    for file; do
        for table in vectors/ic/*.ic; do
            ic=${table##*/}
            "$LCDSIM" "$command" "$file" --json --ic "${ic%.ic}" 2>/dev/null || true
        done
    done >"$scratch/reports"
    jq -rs 'map(select(.other_ics)) | if length == 0 then "no report" else
        group_by(.source)[] | INDEX(.ic) as $own | .[] | . as $report | .other_ics | to_entries[]
        | select(.value.verdict != $own[.key].verdict)
        | "\($report.source): \(.key) is \(.value.verdict) beside \($report.ic), " +
          "but \($own[.key].verdict) with --ic" end' "$scratch/reports" >"$scratch/differences"
    [ ! -s "$scratch/differences" ] || fail "$(cat "$scratch/differences")"
}

test_other_ics_agree_on_the_cases() {
    assert_ics_agree check harness/tests/cases/{causes,verdicts}/*.{vcd,csv}* harness/tests/session/backpack/*.vcd.gz
}

test_other_ics_agree_on_the_shared_traces() {
    [ -d ../shared/traces ] || skip "it needs ../shared/traces"
    assert_ics_agree check ../shared/traces/*.{sr,vcd}
}

run_tests
