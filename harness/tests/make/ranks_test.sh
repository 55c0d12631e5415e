#!/bin/bash
# Checks the layering in docs/architecture.md: a file uses only its own top-level directory, the
# model and lower ranks; model/chip/ uses only itself; and no directories form a cycle.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

SCRIPTS=$PWD/harness/tests/make

# Prints "FILE USED_FILE #include" for each project header included under the current directory.
list_includes() {
    find model harness -name '*.[ch]' -o -name '*.cpp' >"$scratch/files"
    xargs grep -H '^ *# *include *["<]' <"$scratch/files" >"$scratch/lines"
    awk -F '["<>]' '
        NR == FNR { exists[$0] = 1; next }
        {
            file = directory = substr($1, 1, index($1, ":") - 1)
            sub(/[^\/]*$/, "", directory)
            count = split(directory " model/ harness/ harness/firmware/", search_path, " ")
            for (i = 1; i <= count; i++) {
                path = search_path[i] $2
                while (sub(/[^\/.]+\/\.\.\//, "", path)) {}
                if (path in exists) { print file, path, "#include"; break }
            }
        }' "$scratch/files" "$scratch/lines"
}

# Reads "FILE USED_FILE REASON" lines and prints each rank violation and directory cycle.
list_violations() {
    : >"$scratch/pairs"
    awk -v pairs_file="$scratch/pairs" -f "$SCRIPTS/ranks.awk"
    sort -u "$scratch/pairs" | { tsort >/dev/null || true; } 2>&1
}

test_harness_has_only_documented_directories() {
    ! find harness/* -maxdepth 0 -type d | grep -vxE \
        'harness/(base|tables|inference|netlist|session|sources|outputs|cli|firmware|dropin|tools|make|tests)' ||
        fail "these directories have no rank"
}

test_includes_and_symbols_follow_ranks() {
    list_includes >"$scratch/uses"
    # shellcheck disable=SC2086 # RANKED_OBJS is a list of files.
    sh "$SCRIPTS/list_symbol_uses.sh" $RANKED_OBJS >>"$scratch/uses"
    grep -q '^harness/session/.* model/.* #include$' "$scratch/uses"
    grep -q '^harness/session/.* model/.*\.c _*lcd_model_init$' "$scratch/uses"
    list_violations <"$scratch/uses" >"$scratch/violations"
    [ ! -s "$scratch/violations" ] || fail "$(cat "$scratch/violations")"
}

# write_source FILE TEXT: writes FILE under the current directory, and compiles it if it is C.
write_source() {
    mkdir -p "$(dirname "$1")" "$(dirname "obj/$1")"
    echo "$2" >"$1"
    [[ $1 != *.c ]] || cc -Iharness -c "$1" -o "obj/${1%.c}.o"
}

list_fixture_symbol_uses() {
    find obj -name '*.o' -exec sh "$SCRIPTS/list_symbol_uses.sh" {} +
}

test_detects_each_kind_of_violation() {
    cd "$scratch"
    write_source harness/outputs/png/png.h ''
    write_source harness/sources/a/a.c '#include "../../outputs/png/png.h"'
    write_source harness/base/low.c 'void high(void); void low(void) { high(); }'
    write_source harness/cli/high.c 'void high(void) {}'
    write_source harness/sources/b/b.c 'void c(void); void b(void) { c(); }'
    write_source harness/sources/c/c.c 'void b(void); void c(void) { b(); }'
    write_source harness/extra/x.h '#include "outputs/png/png.h"'
    write_source harness/session/session.h ''
    write_source harness/inference/pins.h '#include "session/session.h"'
    write_source model/checks/limits.h '#include "chip/core.h"'
    write_source model/chip/core.h '#include "../checks/limits.h"'
    { list_includes && list_fixture_symbol_uses; } | list_violations >out
    : >err
    expect_text 'outputs is not of a lower rank than sources'
    expect_text 'harness/base/low.c uses harness/cli/high.c'
    expect_text 'harness/sources/b/'
    expect_text 'has no rank'
    expect_text 'session is not of a lower rank than inference'
    expect_text 'model/chip/core.h uses model/checks/limits.h'
    expect_no_text 'model/checks/limits.h uses'
}

test_detects_cycle_between_files() {
    cd "$scratch"
    write_source model/a.c 'void b(void); void a(void) { b(); }'
    write_source model/b.c 'void c(void); void b(void) { c(); }'
    write_source model/c.c 'void c(void) {}'
    write_source model/caller.c 'void a(void); void caller(void) { a(); }'
    list_fixture_symbol_uses >uses
    expect_status 0 awk -f "$SCRIPTS/find_cycles.awk" uses
    write_source model/c.c 'void a(void); void c(void) { a(); }'
    list_fixture_symbol_uses >uses
    expect_status 1 awk -f "$SCRIPTS/find_cycles.awk" uses
    expect_text 'cycle of 3 files'
    expect_text 'model/c.c -> model/a.c'
    expect_no_text caller
}

run_tests
