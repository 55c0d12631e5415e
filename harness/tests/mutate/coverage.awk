# Summarises the output of `gcov --stdout`, and fails if line coverage is below 98%. A header is
# counted once for each file that includes it.

BEGIN { FS = ":" }

$3 == "Source" { file = $4; if (!(file in lines)) files[++count] = file; lines[file] += 0; next }
$1 ~ /[0-9]/ { lines[file]++; reached[file]++ }
$1 ~ /#####/ { lines[file]++; missed[file] = missed[file] " " $2 + 0 }

function print_row(name, run, total, missed_lines) {
    printf "%-20s %6d %6d %7.1f%% %s\n", name, total, run, total ? int(1000 * run / total) / 10 : 0, missed_lines
}

END {
    printf "%-20s %6s %6s %8s  %s\n", "", "lines", "run", "rate", "not run"
    for (i = 1; i <= count; i++) {
        print_row(files[i], reached[files[i]], lines[files[i]], missed[files[i]])
        total += lines[files[i]]
        run += reached[files[i]]
    }
    print_row("model/", run, total, "")
    if (total == 0 || 100 * run < 98 * total) {
        print "FAILED: under 98% of the lines of model/ are run; add tests for those above"
        exit 1
    }
}
