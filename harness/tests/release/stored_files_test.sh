#!/bin/bash
# Checks that the vectors and tables of each release still load, with the same values and verdicts.
# shellcheck source=harness/tests/release/common.sh
. harness/tests/release/common.sh

RELEASES=(cd32350 "$LATEST_RELEASE")

test_archives_match_release_commits() {
    local release
    for release in "${RELEASES[@]}"; do
        git cat-file -e "$release" 2>/dev/null || skip "git history does not contain $release"
        unpack_release "$release"
        mkdir "$scratch/git-$release"
        git archive "$release" sim/examples vectors | tar -x -C "$scratch/git-$release"
        ! diff -r "$scratch/git-$release" "$scratch/$release" | grep -v "^Only in $scratch/git-" ||
            fail "$release.tar.gz differs from commit $release"
    done
}

# Each vector passed in its release, which means that all of its expectations were met.
test_stored_vectors_still_pass() {
    local release vector vector_count=0
    for release in "${RELEASES[@]}"; do
        unpack_release "$release"
        for vector in "$scratch/$release"/vectors/scenarios/{,*/}*.vec; do
            # resync.vec requires the RTL controller, so released_examples_test.sh runs it.
            [ "${vector##*/}" = resync.vec ] || expect_status 0 "$LCDSIM" sim "$vector"
            vector_count=$((vector_count + 1))
        done
    done
    [ "$vector_count" = 129 ] || fail "expected 129 vectors, found $vector_count"
}

# `table_values` is the output of print_tables.c, linked with the library of the latest release.
test_stored_ic_and_module_files_load_same_values() {
    local release
    build_user_program cc -std=c11 "$FIXTURES/print_tables.c"
    for release in "${RELEASES[@]}"; do
        unpack_release "$release"
        "$scratch/program" "$scratch/$release"/vectors/{ic/*.ic,modules/*.module} | sed "s/^/$release /"
    done | diff "$FIXTURES/table_values" -
}

test_stored_tables_work_as_option_values() {
    local file
    unpack_release "$LATEST_RELEASE"
    for file in "$scratch/$LATEST_RELEASE"/vectors/{ic/*.ic,modules/*.module,backpacks/*.backpack}; do
        expect_status 0 "$LCDSIM" sim --text Hi "--${file##*.}" "$file" --json
        expect_json '.verdict == "pass" and (.screen[0] | startswith("Hi "))'
    done
}

run_tests
