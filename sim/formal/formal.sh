#!/bin/sh
# Runs one formal job and prints its result row. See docs/formal.md.
#
#   formal.sh prove DIRECTORY [PARAMETER=VALUE...]   proves every property, unbounded
#   formal.sh cover DIRECTORY [PARAMETER=VALUE...]   reaches each cover statement from power-up
#   formal.sh fault DIRECTORY FILE.sed               checks that a fault violates its properties
#
# The job targets lcd_i2c if SCL_HZ is set, and lcd_ctrl otherwise. Run it from the project root.
# Logs are kept in DIRECTORY. The exit status is 1 if the job failed.
set -eu

formal_directory=sim/formal
rtl=rtl
# A search stops when every target is hit, so only a failing search runs for this many clocks.
search_clocks=2000000

exit_with_usage_error() {
    echo "formal.sh: $1" >&2
    exit 2
}

# select_core PARAMETER=VALUE...: selects the design and the search parameters. At 1 MHz power-on
# takes 40000 clocks, and MARGIN_NS=5000 makes each bus limit several clocks long.
select_core() {
    case " $*" in
    *' SCL_HZ='*) core=lcd_i2c proof_top=i2c_top search_top=i2c_search_top ;;
    *) core=lcd_ctrl proof_top=formal_top search_top=search_top ;;
    esac
    search_parameters=CLK_HZ=1000000
    [ $core != lcd_ctrl ] || search_parameters="$search_parameters MARGIN_NS=5000"
}

print_result() {
    printf '%s\t%s\t%s\t%s\n' "$job" "$title" "$1" "$2"
    [ "$1" = ok ]
}

# print_elaboration_script TOP DEFINES [PARAMETER=VALUE...]: prints the Yosys commands that
# elaborate TOP.
print_elaboration_script() {
    echo "read_verilog -defer -I$rtl $rtl/$core*.v"
    echo "read_verilog -defer -formal -sv $2 -I$rtl $formal_directory/*.sv"
    top=$1
    shift 2
    settings=
    for setting; do
        case $setting in
        *[!A-Za-z0-9_.=-]*) exit_with_usage_error "'$setting' is not PARAMETER=VALUE" ;;
        *=table) ;;
        IC=*) settings="$settings -set IC \"${setting#*=}\"" ;;
        *=*) settings="$settings -set ${setting%%=*} ${setting#*=}" ;;
        *) exit_with_usage_error "'$setting' is not PARAMETER=VALUE" ;;
        esac
    done
    echo "chparam $settings $proof_top; hierarchy -check -top $top; proc -noopt -norom"
    echo "techmap t:\$shiftx"
    # Yosys versions with this option read assertions as a different cell type, which must be
    # lowered.
    if yosys -q -p 'chformal -lower' >/dev/null 2>&1; then echo 'chformal -lower'; fi
}

# Prints the Yosys commands that write NAME.aig, and its assertion names in order to NAME.names.
# Without the purge, Yosys 0.69 reports the aliases of an input as undriven wires.
print_aiger_script() {
    cat <<EOF
delete -output; opt_clean -purge
pmuxtree; alumacc t:\$lt t:\$le t:\$gt t:\$ge; aigmap; simplemap t:\$dff
write_aiger -zinit $directory/$1.aig
tee -q -o $directory/$1.names select -list t:\$assert
EOF
}

# Warnings are errors, because one may indicate a lemma that references a removed wire.
run_yosys() {
    rm -f "$directory/$1.aig" "$directory/$1.names" "$directory/$1.abc"
    yosys -e . -s "$directory/$1.ys" >"$directory/$1.log" 2>&1
}

get_yosys_error() {
    error=$(grep ERROR "$directory/$1.log" || tail -n 1 "$directory/$1.log")
    printf 'Yosys: %s (%s)' "$(printf '%s\n' "$error" | head -n 1)" "$directory/$1.log"
}

run_abc() {
    yosys-abc -c "read $directory/$1.aig; $2" >"$directory/$1.abc" 2>&1 || true
}

list_assertions() {
    sed 's|.*[./]||' "$directory/$1.names"
}

# Prints the names of the assertions that ABC refuted.
list_violated_assertions() {
    list_assertions "$1" | awk 'NR == FNR { name[NR - 1] = $0; next }
        /^Output .* was asserted/ { print name[$2] }' - "$directory/$1.abc" | sort
}

join_lines() {
    paste -s -d ' ' -
}

# Runs the induction with two base cases: the initial values, and arbitrary values followed by rst.
# Sets `outcome`, and returns 0 if proved, 1 if refuted and 2 if a tool failed.
run_induction() {
    {
        print_elaboration_script $proof_top -DLEMMAS "$@"
        cat <<EOF
chformal -cover -remove
techmap -max_iter 1 -map $formal_directory/maps/keep_init.v *$core*
flatten; opt_expr -keepdc; setundef -anyseq
sat -seq 1 -prove-asserts -verify
setattr -unset init w:*core.*; setattr -set init 1'b0 w:checking
sat -seq 2 -prove-asserts -verify
setattr -unset init w:*; setattr -set init 1'b1 w:checking
techmap -max_iter 1 -map $formal_directory/maps/induction_step.v t:\$assert
EOF
        print_aiger_script proof
    } >"$directory/proof.ys"
    if ! run_yosys proof; then
        outcome="the base case fails; see $directory/proof.log"
        grep -q 'proof did fail' "$directory/proof.log" && return 1
        outcome=$(get_yosys_error proof)
        return 2
    fi
    run_abc proof 'fold; strash; bmc3 -a -x -F 2'
    if grep -q '^No output asserted in 2 frames' "$directory/proof.abc"; then
        outcome="$(list_assertions proof | grep -vc '^lemma_') properties"
        outcome="$outcome and $(list_assertions proof | grep -c '^lemma_') lemmas hold"
        return 0
    fi
    outcome="not proved: $(list_violated_assertions proof | join_lines)"
    [ -z "$(list_violated_assertions proof)" ] || return 1
    outcome="ABC gave no answer; see $directory/proof.abc"
    return 2
}

# run_search PREPARATION [PARAMETER=VALUE...]: runs random simulation from power-up, without lemmas,
# until every assertion has been violated.
run_search() {
    preparation=$1
    shift
    {
        print_elaboration_script $search_top '' "$@"
        echo "flatten; $preparation; opt_expr -keepdc; setundef -zero"
        print_aiger_script search
    } >"$directory/search.ys"
    run_yosys search || print_result FAILED "$(get_yosys_error search)"
    run_abc search "strash; scleanup; dc2; sim3 -a -F $search_clocks -W 1 -R 1"
}

# Prints the assertion names among the arguments that the search did not violate.
list_unviolated() {
    for name; do
        list_violated_assertions search | grep -qx "$name" || echo "$name"
    done | join_lines
}

run_proof() {
    select_core "$@"
    if run_induction "$@"; then print_result ok "$outcome"; else print_result FAILED "$outcome"; fi
}

run_cover() {
    select_core "$@"
    # shellcheck disable=SC2086 # word splitting is intended
    run_search "chformal -assert -remove; techmap -map $formal_directory/maps/cover_as_assert.v" \
        $search_parameters "$@"
    # shellcheck disable=SC2046 # word splitting is intended
    missing=$(list_unviolated $(list_assertions search))
    [ -z "$missing" ] || print_result FAILED "not reached: $missing"
    print_result ok "$(list_assertions search | grep -c .) statements reached"
}

run_fault() {
    title=$(basename "$1" .sed)
    properties=$(sed -n 's/^# breaks: //p' "$1")
    parameters=$(sed -n 's/^# parameters: //p' "$1")
    select_core "$parameters"
    parameters="$search_parameters $parameters"
    [ -n "$properties" ] || exit_with_usage_error "$1 has no '# breaks:' line"

    rtl=$directory/rtl
    mkdir -p "$rtl"
    changed=false
    for file in rtl/"$core"*.v rtl/*.vh; do
        sed -f "$1" "$file" >"$directory/$file"
        cmp -s "$file" "$directory/$file" || changed=true
    done
    $changed || print_result FAILED "$1 no longer matches the RTL"

    status=0
    # shellcheck disable=SC2086 # word splitting is intended
    run_induction $parameters || status=$?
    [ $status -ne 0 ] || print_result FAILED "the proof passed"
    [ $status -eq 1 ] || print_result FAILED "$outcome"
    # A harmless change that invalidates a lemma also fails induction, so a concrete trace is
    # required.
    others='c:*'
    for property in $properties; do
        others="$others c:*.$property %d"
    done
    # shellcheck disable=SC2086 # word splitting is intended
    run_search "chformal -remove $others" $parameters
    # shellcheck disable=SC2086 # word splitting is intended
    missing=$(list_unviolated $properties)
    [ -z "$missing" ] || print_result FAILED "no run breaks $missing"
    print_result ok "breaks $properties"
}

[ $# -ge 2 ] || exit_with_usage_error 'usage: formal.sh prove|cover|fault DIRECTORY [PARAMETER=VALUE...|FILE.sed]'
[ -f $formal_directory/formal_top.sv ] || exit_with_usage_error 'run it from the project root'
job=$1
directory=$2
shift 2
title=${*:-defaults}
case $directory in
*[!A-Za-z0-9_./+-]*) exit_with_usage_error "Yosys and ABC cannot write to '$directory': use a name with no spaces" ;;
esac
mkdir -p "$directory"
case $job in
prove) run_proof "$@" ;;
cover) run_cover "$@" ;;
fault) run_fault "${1:?name a file in $formal_directory/faults}" ;;
*) exit_with_usage_error "unknown job '$job': use prove, cover or fault" ;;
esac
