#!/bin/bash
# Checks that the conformance matrix, the traceability table and the random tests each detect an
# injected fault.
. harness/tests/support/suite.sh

CONFORM=${CONFORM:-$BUILD/conform}
VECTORS=("$BUILD"/conformance/limits/*.vec vectors/scenarios/*/*.vec)
FAULTY=12000000_4_0_2_190_20_ANY

# Traces the vectors whose paths do not match a pattern.
trace_vectors_excluding() {
    local kept=() vector
    for vector in "${VECTORS[@]}"; do
        [[ $vector =~ $1 ]] || kept+=("$vector")
    done
    expect_status 1 "$CONFORM" report "$scratch/junit.xml" -- "${2:-vectors/instructions.table}" \
        "${kept[@]}"
}

test_a_row_that_no_vector_covers_fails_the_trace() {
    trace_vectors_excluding 'NT3881D.data-hold|ST7066U.read-delay.past|/display.vec|/resync.vec'
    grep -q '^NT3881D *data-hold .*UNCOVERED.*no vector' "$scratch/out"
    grep -q '^ST7066U *read-delay .*UNCOVERED: 1 ps less' "$scratch/out"
    grep -q 'Display On/Off .*UNCOVERED: [CB]=. goes unnoticed' "$scratch/out"
    grep -q 'failures="3"' "$scratch/junit.xml"
}

test_a_vector_covers_nothing_that_it_does_not_check() {
    printf 'command 0x02\n' >"$scratch/home.vec"
    expect_status 1 "$CONFORM" report "$scratch/junit.xml" -- vectors/instructions.table \
        "$scratch/home.vec"
    grep -q 'Return Home .*UNCOVERED.*no vector' "$scratch/out"
}

test_instruction_table_error_names_its_line() {
    printf '\n"Clear" 0 0 0000001 exec-long S\n' >"$scratch/table"
    expect_status 2 "$CONFORM" report "$scratch/junit.xml" -- "$scratch/table" "${VECTORS[0]}"
    expect_text "table:2: '0000001' is not a code"
}

test_a_faulty_controller_fails_the_matrix() {
    "$CONFORM" run "$BUILD/conformance" "$BUILD/faulty/dut" $FAULTY >"$scratch/results"
    expect_status 1 "$CONFORM" report "$scratch/junit.xml" "$scratch/results"
    expect_text "make sim VEC=$BUILD/conformance/programs/"
    grep -q '<failure message=' "$scratch/junit.xml"
}

test_a_failed_random_stream_leaves_a_vector_that_replays_it() {
    cp -R "$BUILD/faulty/dut" "$scratch/dut"
    expect_status 1 env BUILD="$scratch" SEED=77 CONTROLLERS=$FAULTY "${STREAMS:-$BUILD/tests/streams}"
    expect_text "SEED=77 fails"
    expect_text "make sim VEC=$scratch/random/stream-77.vec CLK_HZ=12000000 POLL=0"
    local why
    why=$(sed -n 's/.*SEED=77 fails: \(stream:[0-9]*: \)\{0,1\}//p' "$scratch/out")

    expect_status 1 "$LCDSIM" sim --controllers "$scratch/dut" "$scratch/random/stream-77.vec"
    tr -s ' \n' ' ' <"$scratch/out" | grep -qF "$why"
    expect_status 0 "$LCDSIM" sim --controllers "$BUILD/dut" "$scratch/random/stream-77.vec"
}

run_tests
