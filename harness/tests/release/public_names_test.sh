#!/bin/bash
# Checks that every name in the released manual still exists, and that the installed headers compile
# as C11 and as C++. The files `names` and `modules` list those names.
# shellcheck source=harness/tests/release/common.sh
. harness/tests/release/common.sh

# expect_released_names KIND: fails unless each released name of KIND is a line of standard input.
expect_released_names() {
    list_released_names "$1" >"$scratch/expected"
    ! grep -vxFf /dev/stdin "$scratch/expected" || fail "these released names of kind '$1' are missing"
}

test_each_installed_header_compiles_alone_as_c11_and_cpp() {
    local header options=(-Wall -Wextra -Wpedantic -Werror -fsyntax-only)
    install_build
    for header in firmware lcdsim tables; do
        cc -std=c11 "${options[@]}" -x c "$prefix/include/lcdsim/$header.h"
        c++ -std=c++11 "${options[@]}" -x c++ "$prefix/include/lcdsim/$header.h"
        c++ -std=c++23 "${options[@]}" -x c++ "$prefix/include/lcdsim/$header.h"
    done
}

test_model_example_runs_as_c11_and_cpp() {
    build_user_program cc -std=c11 "$FIXTURES/model_example.c"
    "$scratch/program"
    build_user_program c++ -x c++ "$FIXTURES/model_example.c"
    "$scratch/program"
}

test_library_defines_firmware_api() {
    nm -g --defined-only "$LIBRARY" | awk '{ sub(/^_/, "", $3); print $3 }' | expect_released_names functions
}

test_documented_paths_exist() {
    install_build
    (cd "$prefix" && find . -type f | cut -c 3-) | expect_released_names installed
    find rtl sim vectors -type f | expect_released_names checkout
    cut -d = -f 1 "$prefix/lib/pkgconfig/lcdsim.pc" | expect_released_names pkg-config
}

test_builtin_tables_and_rules_keep_their_names() {
    "$LCDSIM" modules | tr -s ' ,' '\n' | expect_released_names tables
    "$LCDSIM" explain | awk '{ print $1 }' | expect_released_names rules
}

test_commands_list_released_options() {
    local command
    for command in check run sim; do
        "$LCDSIM" $command --help | awk '/^  -/ { print $1 }' >"$scratch/options"
        expect_released_names options <"$scratch/options"
        expect_released_names "$command-options" <"$scratch/options"
    done
}

test_options_accept_documented_values() {
    local capture=harness/tests/outputs/views/early.csv
    expect_status 0 "$LCDSIM" sim --text 'a\nb' --bus 8 --module npc1602wrp-fwa-i --ic HD44780U \
        --fosc 250 --power-on -1ms --on-busy drop --at 1s --waive e-held --strict --require busy \
        --log --dots --png "$scratch/p" --gif "$scratch/g" --html "$scratch/h" \
        --junit "$scratch/u" --json-file "$scratch/j"
    expect_status 0 "$LCDSIM" check $capture --sample-rate 1000000 --size=16x1-linear --pin e=E \
        --pin rs=RS --pin db7=D7 --power-on unknown --on-busy accept
    expect_status 1 "$LCDSIM" check - --sample-rate exact <$capture
    expect_status 0 "$LCDSIM" sim --controllers . --plan --clk-hz 27000000 --poll-busy 1 \
        --controller-ic NT3881D --osc-khz 200 --margin-ns 5
    expect_text 27000000_4_1_2_200_5_NT3881D.so
}

test_json_report_keeps_keys_and_types() {
    {
        "$LCDSIM" sim vectors/scenarios/pitfalls/write-after-clear.vec --json
        "$LCDSIM" check harness/tests/outputs/views/early.csv --sample-rate exact --waive data-hold --json
        "$LCDSIM" check "$scratch/absent" --json
    } 2>/dev/null >"$scratch/reports" || true
    jq -r 'paths as $path | "\($path | map(numbers = "") | join(".")):\(getpath($path) | type)"' \
        "$scratch/reports" | expect_released_names json
    jq -se 'all(.format == 1)' "$scratch/reports"
}

test_make_targets_exist() {
    { make -qp FORCE BUILD="$scratch/build" || true; } | awk '/^# Not a target/ { getline; next }
        /^[a-z-]+:/ { sub(/:.*/, ""); print }' | expect_released_names targets
}

# Users also connect parameters and ports by position, so new ones must follow the released ones.
test_modules_keep_parameters_and_ports_in_order() {
    local module kind actual expected
    awk -f "$FIXTURES/ports.awk" rtl/*.v rtl/boards/lcd_demo.v sim/dropin/*.v >"$scratch/ports"
    while read -r module kind expected; do
        actual=$(awk -v module="$module" -v kind="$kind" '$1 == module &&
            ($2 == "parameter") == (kind == "parameters") {
                printf "%s%s ", $2 == "parameter" ? "" : $2 ":", $3 }' "$scratch/ports")
        [[ $actual == "$expected "* ]] || fail "$module: expected $kind '$expected', found '$actual'"
    done <"$FIXTURES/modules"
}

run_tests
