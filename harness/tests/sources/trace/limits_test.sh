#!/bin/bash
# Tests `lcdsim check` on invalid and oversized input, with limits on memory and time.
# shellcheck disable=SC2016 # VCD keywords start with $
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

header='$timescale 1 ns $end
$var wire 1 e e $end
$var wire 1 r rs $end
$var wire 8 d db $end
$enddefinitions $end'

# The sanitizers reserve terabytes of addresses.
run_with_limits() (
    [ "${SANITIZE:-}" = 1 ] || ulimit -v 64000
    ulimit -t 20
    exec timeout 120 "$@"
)

# expect_rejection TEXT FILE [OPTION...]
expect_rejection() {
    local text=$1
    shift
    expect_status 2 run_with_limits "$LCDSIM" check "$@"
    expect_text "$text"
}

# write_strobes COUNT: a VCD in which each has no data hold time.
write_strobes() {
    echo "$header"
    awk -v count="$1" 'BEGIN {
        print "#0\n0e\n1r\nb0 d"
        for (i = 0; i < count; i++)
            printf "#%d00000\n1e\n#%d00500\n0e\nb100000%d d\n", i + 500, i + 500, i % 2
    }'
}

repeat_forever() {
    tr '\0' "$1" </dev/zero
}

test_non_trace_input_is_rejected() {
    : >"$scratch/empty"
    expect_rejection "empty: the file is empty" "$scratch/empty"
    expect_rejection "this is a directory" "$scratch"
    expect_rejection "No such file" "$scratch/absent"
    expect_rejection "binary file" "$LCDSIM"
    expect_rejection "binary file" /dev/zero
    expect_rejection "this is not VCD" LICENSE
    expect_rejection "no strobe" - < <(write_strobes 0)
    expect_rejection "one file" LICENSE LICENSE
    expect_rejection "zip is corrupt" - < <(printf 'PK\3\4 and no more')
    expect_status 2 "$LCDSIM" check "$scratch/empty" --json
    expect_json '.verdict == "error" and (.message | contains("empty"))'
}

test_infinite_input_error_names_limit() {
    expect_rejection "limit of 1048576 bytes" - < <(repeat_forever a)
    expect_rejection "limit of 1048576 bytes" - < <(echo "$header" && printf b && repeat_forever 1)
    expect_rejection "limit of 10000 lines" - < <(yes title)
    expect_rejection "limit of 256" - < <(yes '$scope module m $end')
    expect_rejection "limit of 16384 bytes" - < <(yes "\$scope module $(printf %01000d 0) \$end")
    expect_rejection "limit of 5000000" - < <(yes '$var wire 2 ! n $end')
}

test_oversized_names_and_rows_are_rejected() {
    expect_rejection "limit of 4096 bytes" - < <(printf '$var wire 1 ! %05000d $end\n' 0)
    expect_rejection "limit of 4096 bytes" - < <(printf 't,e,n%05000d\n0,0,0\n' 0)
    expect_rejection "limit of 4096;" - < <(yes 0, | head -n 5000 | tr -d '\n')
}

test_many_pin_candidates_are_rejected_in_bounded_memory() {
    expect_rejection "more than one set" - < <(awk 'BEGIN {
        print "$timescale 1 ns $end"
        for (i = 0; i < 30000; i++)
            printf "$scope module u%d $end $var wire 1 e%d lcd_e $end $var wire 1 r%d lcd_rs $end " \
                "$var wire 8 d%d lcd_db $end $upscope $end\n", i, i, i, i
        print "$enddefinitions $end"
    }')
}

# A zip of one stored byte, whose directory says that it expands to a terabyte.
test_oversized_zip_member_is_rejected() {
    local sizes='\377\377\377\377' zeros='\0\0\0\0'
    # shellcheck disable=SC2059 # the format is the file
    printf "PK\3\4\55\0\0\0\10\0$zeros$zeros\1\0\0\0$sizes\10\0\0\0metadata\0\
PK\1\2\55\0\55\0\0\0\10\0$zeros$zeros\1\0\0\0$sizes\10\0\14\0$zeros\0\0$zeros${zeros}metadata\
\1\0\10\0$zeros\0\1\0\0\
PK\5\6$zeros\1\0\1\0\102\0\0\0\47\0\0\0\0\0" >"$scratch/bomb.sr"
    expect_rejection "limit of 4 GiB" "$scratch/bomb.sr"
}

test_corrupt_gzip_is_rejected() {
    write_strobes 50 | gzip >"$scratch/whole.gz"
    expect_rejection "gzip data is corrupt" - < <(head -c -8 "$scratch/whole.gz" && echo 12345678)
}

test_corrupt_fst_neither_crashes_nor_passes() {
    local size status
    write_strobes 40 | vcd2fst - "$scratch/whole.fst" >/dev/null
    expect_status 1 "$LCDSIM" check "$scratch/whole.fst"
    size=$(wc -c <"$scratch/whole.fst")
    for ((at = 331; at < size; at += 7)); do
        head -c "$at" "$scratch/whole.fst" >"$scratch/cut.fst"
        expect_rejection "FST is corrupt" "$scratch/cut.fst"
        { cat "$scratch/cut.fst" && printf '\377' && tail -c +$((at + 2)) "$scratch/whole.fst"; } \
            >"$scratch/spoilt.fst"
        status=0
        run_with_limits "$LCDSIM" check "$scratch/spoilt.fst" >/dev/null 2>&1 || status=$?
        [ "$status" = 1 ] || [ "$status" = 2 ] || fail "byte $at gave status $status"
    done
}

test_million_findings_give_short_report() {
    expect_status 1 run_with_limits "$LCDSIM" check - < <(write_strobes 1000000)
    expect_text "1000000 times"
    [ "$(wc -l <"$scratch/out")" -lt 50 ] || fail "the report is long"
}

test_a_full_disk_and_a_closed_pipe_are_reported() {
    write_strobes 20000 >"$scratch/long.vcd"
    expect_status 2 bash -c '"$1" check "$2" >/dev/full' - "$LCDSIM" "$scratch/long.vcd"
    expect_text "No space left"
    expect_status 2 bash -o pipefail -c '"$1" check "$2" --log | true' - "$LCDSIM" "$scratch/long.vcd"
    expect_text "pipe was closed"
}

test_spool_failure_is_reported() {
    { echo '$comment Acquisition with 3/3 channels $end' && write_strobes 20000; } >"$scratch/long.vcd"
    TMPDIR=$scratch/absent expect_rejection "set TMPDIR" "$scratch/long.vcd"
    expect_status 2 bash -c 'ulimit -f 8; exec "$1" check "$2"' - "$LCDSIM" "$scratch/long.vcd"
    expect_text "cannot keep a temporary file"
}

test_failed_check_preserves_outputs_and_input() {
    { write_strobes 50 && echo '#1'; } >"$scratch/bad.vcd"
    echo '<html>' >"$scratch/report.html"
    expect_rejection "backwards" "$scratch/bad.vcd" --html "$scratch/report.html"
    [ "$(cat "$scratch/report.html")" = '<html>' ] || fail "the old report was replaced"
    expect_rejection "would overwrite the input" "$scratch/bad.vcd" --waves "$scratch/bad.vcd"
}

run_tests
