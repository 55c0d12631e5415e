#!/bin/bash
# Generates mutants of one lcd_ctrl configuration with Yosys, and evaluates them.
# Usage: rtl.sh DIRECTORY netlist CONTROLLER COUNT writes DIRECTORY/rtl, which make then builds.
# Usage: rtl.sh DIRECTORY evaluate CONTROLLER runs the tests; it needs make's BUILD and OUT.
. harness/tests/mutate/common.sh
controller=$3

# Clock mutations are excluded, because the test bench cannot simulate them faithfully.
write_netlist() {
    local hz bus poll lines osc margin ic
    IFS=_ read -r hz bus poll lines osc margin ic <<<"$controller"
    mkdir -p "$directory/rtl"
    yosys -q -p "read_verilog -defer -Irtl rtl/lcd_ctrl.v
        chparam -set CLK_HZ $hz -set BUS_WIDTH $bus -set POLL_BUSY $poll -set LINES $lines \
            -set OSC_KHZ $osc -set MARGIN_NS $margin -set IC \"$ic\" lcd_ctrl
        prep -top lcd_ctrl; opt -full -nodffe -nosdff; wreduce; opt_clean -purge
        write_rtlil $directory/original.il
        mutate -list $((2 * $1)) -seed $((hz / 1000 + bus + poll)) -o $directory/drawn"
    awk -v count="$1" '!/-port CLK/ && !observed[$0]++ && ++kept <= count' "$directory/drawn" >"$directory/list"
    awk '{ $1 = "mutate -ctrl mutant 8 " NR } 1' "$directory/list" >"$directory/all.ys"
    yosys -q -p "read_rtlil $directory/original.il; script $directory/all.ys; rename lcd_ctrl mutants
        opt_clean; write_verilog -noattr $directory/rtl/netlist.vh"
    {
        printf '/* verilator lint_off %s */\n' WIDTH UNOPTFLAT CASEOVERLAP
        echo '`include "netlist.vh"'
        cat harness/tests/mutate/selectable.v
    } >"$directory/rtl/lcd_ctrl.v"
}

run_matrix() {
    "$OUT/conform" run "$BUILD/conformance" "$directory/dut" "$controller" >"$directory/results" &&
        "$OUT/conform" report "$directory/junit.xml" "$directory/results"
}

run_test() {
    if [ "$1" = matrix ]; then
        run_with_limits 60 run_matrix
    else
        run_with_limits 240 env BUILD="$directory" CONTROLLERS="$controller" CK_TIMEOUT_MULTIPLIER=0 "$OUT/tests/$1"
    fi
}

# is_proved_equivalent MUTATION FREE_TIMER: succeeds if ABC proves the miter in miter.v.
is_proved_equivalent() {
    local cut_timer="expose -cut -sep _ lcd_ctrl/w:timer"
    yosys -q -p "read_rtlil $directory/original.il; $1; $cut_timer; rename lcd_ctrl mutant
        read_rtlil $directory/original.il; $cut_timer; rename lcd_ctrl original
        read_verilog -sv -DFREE_TIMER=$2 harness/tests/mutate/miter.v; prep -flatten -top miter
        techmap; opt -fast -nodffe -nosdff; aigmap; opt_clean
        write_aiger -zinit $directory/miter.aig" >"$log" 2>&1 || {
        cat "$log" >&2
        exit 1
    }
    run_with_limits 4 yosys-abc -c "read $directory/miter.aig; strash; scorr; dc2; scorr; pdr" 2>/dev/null &&
        grep -q '^Property proved' "$log"
}

evaluate_mutants() {
    local mutation test location change
    local quick=(pace handshake wires matrix streams) slow=(recovery)
    # Above 4 MHz the recovery test's hundreds of initializations would dominate the run time.
    [ "${controller%%_*}" -le 4000000 ] || slow=()
    export MUTANT=0 SEED=1 THOROUGH=0
    require_baseline_pass run_test "${quick[@]}" "${slow[@]}"
    while read -r mutation; do
        MUTANT=$((MUTANT + 1))
        IFS=$'\t' read -r location change < <(awk -f harness/tests/mutate/describe.awk rtl/lcd_ctrl.v - <<<"$mutation")
        location="$location in $controller, MUTANT=$MUTANT" change="$controller: $change"
        # The equivalence proof runs before the slow test, which cannot detect an equivalent mutant.
        if test=$(find_failing_test run_test "${quick[@]}"); then
            print_mutant rtl caught "$test" "$location" "$change"
        elif is_proved_equivalent "$mutation" 1 || is_proved_equivalent "$mutation" 0; then
            print_mutant rtl equivalent proof "$location" "$change"
        elif test=$(find_failing_test run_test "${slow[@]}"); then
            print_mutant rtl caught "$test" "$location" "$change"
        else
            print_mutant rtl survived - "$location" "$change"
        fi
    done <"$directory/list"
}

if [ "$2" = netlist ]; then
    write_netlist "$4"
else
    evaluate_mutants
fi
