/* Tests lcd_ctrl without its initial values, so that Verilator randomizes every register. */
#include "base/memory.h"
#include "tests/support/play.h"
#include "tests/support/rng.h"
#include "tests/support/suite.h"
#include "tests/testbench/testbench.h"

#include <stdlib.h>

START_TEST(test_one_reset_clock_suffices_from_random_state) {
    char *directory = lcd_format("%s/../unset/dut", get_controller_directory());
    unsigned initial_e_high_count = 0;
    for (unsigned round = 0; round < get_round_count(64, 1000); round++) {
        rng generator = rng_create_for_round(round);
        testbench *bench = testbench_open(
            get_controller(_i),
            (testbench_options){.directory = directory,
                                .seed = 1 + (int)rng_next_below(&generator, INT32_MAX)});
        initial_e_high_count += bench->sim.outputs.lcd_e;
        scoreboard_suspend_checks(bench->sim.board);
        testbench_reset(bench);
        testbench_check(bench, "starting up with SEED=%u", (unsigned)generator.seed);
        testbench_show_text(bench, "ok");
        ck_assert_uint_eq(testbench_read(bench, false), 2);
        ck_assert(!bench->sim.outputs.error);
        testbench_close(bench);
    }
    /* Some runs must start with E high, which confirms that the registers were randomized. */
    ck_assert_uint_gt(initial_e_high_count, 0);
    free(directory);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH_CONTROLLER(tests, test_one_reset_clock_suffices_from_random_state);
}
