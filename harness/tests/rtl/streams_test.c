/* Runs long random streams of commands and reads through lcd_ctrl and compares them with an
 * oracle. */
#include "tests/random/goals.h"
#include "tests/random/stream.h"
#include "tests/support/suite.h"
#include "tests/testbench/testbench.h"

typedef struct {
    lcd_output output;
    uint64_t counts[LCD_OP_COUNT];
} op_counter;

static void count_op(lcd_output *output, const lcd_session *session,
                     const lcd_transaction *transaction) {
    (void)session;
    ((op_counter *)output)->counts[transaction->op]++;
}

static void count_ops(goals *coverage, int64_t bus, int64_t polled, const uint64_t *counts) {
    for (lcd_op op = 0; op < LCD_OP_COUNT; op++)
        count_hits(coverage, counts[op], "%d-bit, %s: %s", (int)bus, polled ? "polled" : "timed",
                   lcd_op_get_name(op));
}

static void count_wraps(goals *coverage, const oracle *reference) {
    for (wrap w = 0; w < WRAP_COUNT; w++)
        if (reference->two_lines || (w != WRAP_LINE_UP && w != WRAP_LINE_DOWN))
            count_hits(coverage, reference->wraps[w], "%s: %s",
                       reference->two_lines ? "two lines" : "one line", wrap_names[w]);
}

static void run_random_stream(goals *coverage, const controller_parameters *controller,
                              unsigned round) {
    rng generator = rng_create_for_round(round);
    vector_builder stream;
    vector_builder_begin(&stream, "stream", &generator);
    oracle reference =
        vector_builder_add_stream(&stream, &generator,
                                  (stream_options){(unsigned)controller->bus_width,
                                                   controller->lines == 2, 1500, controller});
    op_counter counter = {.output = {.transaction = count_op}};
    lcd_session_free(vector_builder_assert_passes(&stream, controller, &counter.output));
    count_ops(coverage, controller->bus_width, controller->poll_busy, counter.counts);
    count_wraps(coverage, &reference);
}

START_TEST(test_random_streams_match_oracle_with_full_coverage) {
    goals coverage = {0};
    /* With several controllers, the coverage goals include every bus mode and line count. */
    for (int mode = 0; mode < 4 && get_controller_count() > 1; mode++) {
        oracle unused = oracle_create(mode & 1);
        count_ops(&coverage, mode & 2 ? 8 : 4, mode & 1, (uint64_t[LCD_OP_COUNT]){0});
        count_wraps(&coverage, &unused);
    }
    for (int i = 0; i < get_controller_count(); i++) {
        controller_parameters controller = get_controller(i);
        for (unsigned round = 0; round < get_round_count(5, 20); round++)
            run_random_stream(&coverage, &controller, round);
    }
    assert_full_coverage(&coverage, "streams");
}

START_TEST(test_unhit_goal_is_reported_as_coverage_hole) {
    goals coverage = {0};
    count_hits(&coverage, 0, "goal %d", 1);
    count_hits(&coverage, 0, "goal %d", 2);
    count_hits(&coverage, 3, "goal %d", 1);
    ck_assert_str_eq(find_coverage_hole(&coverage), "goal 2");
    count_hits(&coverage, 1, "goal %d", 2);
    ck_assert_ptr_null(find_coverage_hole(&coverage));
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, test_random_streams_match_oracle_with_full_coverage);
    tcase_add_test(tests, test_unhit_goal_is_reported_as_coverage_hole);
}
