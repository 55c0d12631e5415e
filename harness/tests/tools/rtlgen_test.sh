#!/bin/bash
# Tests the program that writes rtl/lcd_timing.vh.
. harness/tests/support/suite.sh

RTLGEN=${RTLGEN:-$BUILD/rtlgen}

# write_table SED_SCRIPT: the ST7066U's table with some rows changed, in $scratch/new.ic.
write_table() {
    sed -e 's/^name .*/name NEW-1/' -e "$1" vectors/ic/ST7066U.ic >"$scratch/new.ic"
}

# print_constants IC NAME...: prints those constants of a controller that has $scratch/new.ic as well.
print_constants() {
    local ic=$1 name
    shift
    "$RTLGEN" vectors/ic/*.ic "$scratch/new.ic" >"$scratch/lcd_timing.vh"
    cp rtl/lcd_ctrl.v rtl/lcd_waits.vh "$scratch"
    {
        echo "module probe; lcd_ctrl #(.IC(\"$ic\")) core ();"
        for name; do
            echo "initial \$display(\"$name=%0d;\", core.$name);"
        done
        echo endmodule
    } >"$scratch/probe.v"
    (cd "$scratch" && iverilog -g2005 probe.v lcd_ctrl.v)
    expect_status 0 vvp "$scratch/a.out"
}

test_a_new_table_is_a_new_value_of_ic() {
    write_table 's/^e-width .*/e-width 700.2 ns A/; s/^address-lag .*/address-lag 2.5 periods A/'
    print_constants NEW-1 E_WIDTH_NS DATA_SETUP_NS ADDRESS_LAG_NS_KHZ SHORT_NS_KHZ
    expect_text 'E_WIDTH_NS=701;'
    expect_text 'DATA_SETUP_NS=40;'
    expect_text 'ADDRESS_LAG_NS_KHZ=2500000;'
    expect_text "SHORT_NS_KHZ=$((37000 * 270));"
}

test_ic_any_uses_worst_case_limits() {
    write_table 's/^e-width .*/e-width 700 ns A/; s/^exec-long .*/exec-long 10 ms A/'
    print_constants ANY E_WIDTH_NS DATA_SETUP_NS ADDR_SETUP_4BIT_NS SHORT_NS_KHZ LONG_NS_KHZ
    expect_text 'E_WIDTH_NS=700;'
    expect_text 'DATA_SETUP_NS=195;'
    expect_text 'ADDR_SETUP_4BIT_NS=100;'
    expect_text "SHORT_NS_KHZ=$((43000 * 270));"
    expect_text "LONG_NS_KHZ=$((10000000 * 270));"
}

test_a_table_may_have_its_own_times_for_data_for_e_low_and_for_a_read() {
    write_table 's/^exec-short .*/&\
exec-data 50 us A\
e-low 3000 ns A\
e-width-read 900 ns A/'
    print_constants NEW-1 SHORT_NS_KHZ E_WIDTH_READ_NS PHASE
    expect_text "SHORT_NS_KHZ=$((50000 * 270));"
    expect_text 'E_WIDTH_READ_NS=900;'
    # Two phases of E low, 1520 ns each with the margin: 19 clocks, rounded up.
    expect_text 'PHASE=20;'
}

test_ready_delay_is_half_a_period_on_ks0066u_and_zero_if_the_key_is_absent() {
    write_table ''
    print_constants KS0066U READY_DELAY_NS_KHZ
    expect_text 'READY_DELAY_NS_KHZ=500000;'
    print_constants NEW-1 READY_DELAY_NS_KHZ
    expect_text 'READY_DELAY_NS_KHZ=0;'
}

test_each_module_takes_its_default_oscillator_from_the_table() {
    write_table 's/^fosc-min .*/fosc-min 140.9 kHz A/'
    print_constants NEW-1 MIN_OSC_KHZ
    expect_text 'MIN_OSC_KHZ=140;'
    print_constants ANY MIN_OSC_KHZ
    expect_text 'MIN_OSC_KHZ=140;'
    print_constants ST7066U MIN_OSC_KHZ
    expect_text 'MIN_OSC_KHZ=190;'
    ! grep 'parameter OSC_KHZ' rtl/*.v | grep -v '= -1' || fail "a module has a default of its own"
}

test_every_ic_gets_the_longest_power_on_wait() {
    write_table 's/^reset-power-on .*/reset-power-on 100 ms A/'
    print_constants NT3881D POWER_ON_NS
    expect_text 'POWER_ON_NS=100000000;'
}

expect_rejection() {
    write_table "$1"
    expect_status 2 "$RTLGEN" vectors/ic/*.ic "$scratch/new.ic"
    expect_text new.ic
    expect_text "$2"
    [ ! -s "$scratch/out" ] || fail "a part of the file was printed"
}

test_table_out_of_rtl_range_is_rejected() {
    expect_rejection 's/^name .*/name ANY/' 'is taken'
    expect_rejection 's/^name .*/name NT3881D/' 'is taken'
    expect_rejection 's/^name .*/name A"B/' 'cannot be a value of IC'
    expect_rejection 's/^power-on .*/power-on 40 s A/' 'POWER_ON_NS is too long'
    expect_rejection 's/^fosc-min .*/fosc-min 9 kHz A/' 'needs a fosc-min'
    expect_rejection '/^e-cycle/d' e-cycle
}

run_tests
