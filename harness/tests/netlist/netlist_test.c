/* The import of Yosys's netlists, their evaluation, and counter skipping. */
#include "base/memory.h"
#include "base/process.h"
#include "netlist/bit_blast.h"
#include "netlist/cone.h"
#include "netlist/simulation.h"
#include "tests/netlist/fixture.h"
#include "tests/netlist/random_design.h"
#include "tests/support/suite.h"

#include <dlfcn.h>
#include <stdlib.h>

constexpr int64_t US = 1'000'000;

/* A design whose port `out` is watched. */
typedef struct {
    netlist *design;
    netlist_id watched[NETLIST_EXTERNAL]; /* by aspect */
    netlist_simulation simulation;
} test_bench;

static void start_simulation(test_bench *bench) {
    netlist_simulation_init(&bench->simulation, bench->design,
                            (netlist_observed){bench->watched, NETLIST_EXTERNAL, nullptr, 0});
    ck_assert(netlist_simulation_settle(&bench->simulation) != NETLIST_LOOP_FOUND);
}

static void open_bench(test_bench *bench, const char *verilog) {
    netlist *complete = synthesize_verilog(verilog);
    for (netlist_aspect aspect = 0; aspect < NETLIST_EXTERNAL; aspect++)
        bench->watched[aspect] = get_port_word(complete, "out", aspect);
    bench->design = netlist_extract_cone(complete, bench->watched, NETLIST_EXTERNAL);
    netlist_free(complete);
    start_simulation(bench);
}

static void close_bench(test_bench *bench) {
    netlist_simulation_free(&bench->simulation);
    netlist_free(bench->design);
}

static netlist_stop_reason set_input(test_bench *bench, const char *name, uint64_t value) {
    netlist_simulation_set_input(&bench->simulation,
                                 get_port_word(bench->design, name, NETLIST_EXTERNAL), value);
    return netlist_simulation_settle(&bench->simulation);
}

static void add_clock(test_bench *bench, const char *name, int64_t hz) {
    netlist_simulation_add_clock(&bench->simulation,
                                 get_port_word(bench->design, name, NETLIST_EXTERNAL), hz, 0);
}

static uint64_t get_output(const test_bench *bench, netlist_aspect aspect) {
    return bench->simulation.evaluator.values[bench->watched[aspect]];
}

/* Import and evaluation */

START_TEST(test_output_bits_are_driven_unknown_or_floating) {
    test_bench bench;
    open_bench(&bench, "module top(input a, inout io, output [5:0] out);\n"
                       "  assign io = a ? 1'b0 : 1'bz;\n"
                       "  assign out[0] = a ? 1'bz : 1'b1, out[1] = a ? 1'bx : 1'b0;\n"
                       "  assign out[2] = a & 1'bx, out[4] = io;\n"
                       "  assign out[5] = a ? 1'b1 : 1'bz, out[5] = io ? 1'bz : 1'b0;\n"
                       "endmodule");
    set_input(&bench, "io", 1);
    ck_assert_uint_eq(get_output(&bench, NETLIST_LEVEL), 0b010001);
    ck_assert_uint_eq(get_output(&bench, NETLIST_UNKNOWN), 0);
    ck_assert_uint_eq(get_output(&bench, NETLIST_FLOATING), 0b101000);
    set_input(&bench, "a", 1);
    ck_assert_uint_eq(get_output(&bench, NETLIST_LEVEL) & 0b011111, 0);
    ck_assert_uint_eq(get_output(&bench, NETLIST_UNKNOWN), 0b100110);
    ck_assert_uint_eq(get_output(&bench, NETLIST_FLOATING), 0b001001);
    close_bench(&bench);
}

START_TEST(test_tristate_behind_a_latch_still_floats) {
    test_bench bench;
    open_bench(&bench, "module top(input a, b, inout out, output reg q);\n"
                       "  assign out = a ? (b ? 1'b0 : 1'bz) : 1'bz;\n"
                       "  always @* if (b) q = out == 0 ? a : 1;\nendmodule");
    for (unsigned inputs = 0; inputs < 4; inputs++) {
        set_input(&bench, "a", inputs % 2);
        set_input(&bench, "b", inputs / 2);
        ck_assert_uint_eq(get_output(&bench, NETLIST_FLOATING), inputs != 3);
    }
    close_bench(&bench);
}

START_TEST(test_inout_register_holds_its_z) {
    test_bench bench;
    open_bench(&bench, "module top(input clk, load, drive, inout reg out);\n"
                       "  always @(posedge clk) if (load) out <= drive ? 1'b1 : 1'bz;\nendmodule");
    add_clock(&bench, "clk", 1'000'000);
    for (unsigned step = 0; step < 4; step++) {
        set_input(&bench, "load", step % 2 == 0);
        set_input(&bench, "drive", step == 2);
        while (netlist_simulation_run(&bench.simulation, (step + 1) * 5 * US) !=
               NETLIST_AT_DEADLINE)
            continue;
        ck_assert_uint_eq(get_output(&bench, NETLIST_FLOATING), step < 2);
    }
    close_bench(&bench);
}

START_TEST(test_derived_clock_and_asynchronous_reset_act_at_once) {
    test_bench bench;
    open_bench(&bench,
               "module top(input clk, rst, output reg [7:0] out = 9);\n"
               "  reg half = 0; reg [7:0] count = 0;\n"
               "  always @(posedge clk) {half, count} <= {!half, count + 8'd1};\n"
               "  always @(posedge half, posedge rst) if (rst) out <= 77; else out <= count;\n"
               "endmodule");
    ck_assert_uint_eq(get_output(&bench, NETLIST_LEVEL), 9);
    add_clock(&bench, "clk", 1'000'000);
    for (uint64_t count = 1; count <= 3; count += 2) {
        ck_assert(netlist_simulation_run(&bench.simulation, 9 * US) == NETLIST_WATCHED_CHANGED);
        ck_assert_int_eq(bench.simulation.now_ps, (int64_t)count * US - US / 2);
        ck_assert_uint_eq(get_output(&bench, NETLIST_LEVEL), count);
    }
    set_input(&bench, "rst", 1);
    ck_assert_uint_eq(get_output(&bench, NETLIST_LEVEL), 77);
    close_bench(&bench);
}

static const struct {
    const char *body;
    bool is_loop;
    uint64_t output; /* once `in` has been 1 and is 0 again */
} cycles[] = {
    {"reg [3:0] n; always @* if (in) n = 5; assign out = n;", false, 5},
    {"assign out = in ? 4'd6 : out;", false, 6},
    {"assign out = {out[2:0], !in} ^ {in, 3'b010};", false, 1},
    {"reg n; always @* if (in && !n) n = 1; assign out = n;", false, 1},
    {"reg done; reg [3:0] n; wire load = in && !done; always @* if (load) done = 1;"
     "always @(negedge in or posedge load) if (load) n <= 5; assign out = n;",
     false, 5},
    {"wire q, n; nor (q, 1'b0, n); nor (n, in, q); assign out = q;", false, 1},
    {"reg n, done; always @* if (in && !done) begin n = !n; done = 1; end assign out = n;", true,
     0},
    {"reg [3:0] n; always @* if (in && n == 0) n = 3; assign out = n;", true, 0},
    {"reg [3:0] n; always @* if (in) n = n + 1; assign out = n;", true, 0},
    {"reg [3:0] n; always @* if (in && n < 9) n = n + 1; assign out = n;", true, 0},
    {"assign out = in ? ~out : 0;", true, 0},
};

START_TEST(test_only_a_bit_that_reads_itself_is_a_loop) {
    test_bench bench;
    char *verilog =
        lcd_format("module top(input in, output [3:0] out); %s endmodule", cycles[_i].body);
    open_bench(&bench, verilog);
    ck_assert_int_eq(set_input(&bench, "in", 1) == NETLIST_LOOP_FOUND, cycles[_i].is_loop);
    if (!cycles[_i].is_loop) {
        ck_assert(set_input(&bench, "in", 0) != NETLIST_LOOP_FOUND);
        ck_assert_uint_eq(get_output(&bench, NETLIST_LEVEL), cycles[_i].output);
    }
    close_bench(&bench);
    free(verilog);
}

START_TEST(test_bit_blasting_agrees_with_word_arithmetic) {
    rng source = rng_create_for_round(0);
    for (unsigned round = 0; round < 3000; round++) {
        netlist_node node = {.operation = (netlist_operation)(NETLIST_NOT + round % 14),
                             .width = (uint8_t)(1 + rng_next_below(&source, 64))};
        uint64_t values[2];
        netlist_gate_word words[2];
        for (unsigned i = 0; i < 2; i++) {
            values[i] = rng_next_bits(&source) >> rng_next_below(&source, 64) &
                        netlist_get_mask(node.width);
            for (unsigned bit = 0; bit < 64; bit++)
                words[i].bits[bit] = (netlist_gate)(values[i] >> bit & 1);
        }
        netlist_gate_word blasted = netlist_blast_node(nullptr, &node, words, words + 1, words);
        uint64_t actual = 0;
        for (unsigned bit = 0; bit < 64; bit++)
            actual |= (uint64_t)blasted.bits[bit] << bit;
        ck_assert_uint_eq(actual, netlist_compute_node(&node, values[0], values[1], 0));
    }
}

/* Skipping */

START_TEST(test_idle_design_with_reloading_counter_has_bounded_evaluation_count) {
    test_bench bench;
    open_bench(&bench, "module top(input clk, in, output [11:0] out); reg [11:0] n = 0;\n"
                       "  always @(posedge clk) n <= n == 2999 ? 0 : n + 1;\n"
                       "  assign out = in ? n : 0;\nendmodule");
    add_clock(&bench, "clk", 1'000'000);
    ck_assert(netlist_simulation_run(&bench.simulation, 3'000'001'234 * US) == NETLIST_AT_DEADLINE);
    set_input(&bench, "in", 1);
    ck_assert_uint_eq(get_output(&bench, NETLIST_LEVEL), 1234);
    ck_assert_uint_lt(bench.simulation.evaluator.work, 100'000);
    close_bench(&bench);
}

START_TEST(test_idle_domain_on_an_unrelated_clock_does_not_prevent_skipping) {
    test_bench bench;
    open_bench(&bench, "module top(input clk, other_clk, output reg out = 0);\n"
                       "  reg [31:0] n = 0; reg done = 0;\n"
                       "  always @(posedge clk) {done, n} <= {done || n == 99999999, n + 32'd1};\n"
                       "  always @(posedge other_clk) out <= done;\nendmodule");
    add_clock(&bench, "clk", 1'000'000);
    add_clock(&bench, "other_clk", 333'333);
    ck_assert(netlist_simulation_run(&bench.simulation, INT64_MAX / 2) == NETLIST_WATCHED_CHANGED);
    /* The first rise of other_clk after 99.9999995 s is its edge 66666601. */
    ck_assert_int_eq(bench.simulation.now_ps, 100'000'001'500'001);
    ck_assert_uint_lt(bench.simulation.evaluator.work, 100'000);
    close_bench(&bench);
}

static const struct {
    const char *body;
    int64_t rise_cycle; /* of the clock, on which `out` rises */
} waits[] = {
    {"always @(posedge clk) n <= n + 1; assign out = n == 100000000;", 100'000'000},
    {"always @(posedge clk) n <= n + 1; assign out = (n ^ n >> 1) == 32'h6000000;", 0x4000000},
    {"reg [5:0] p = 0; always @(posedge clk) if (p == 49) {p, n} <= {6'd0, n + 32'd1};\n"
     "else p <= p + 1; assign out = n == 2000000;",
     100'000'000},
    {"reg [23:0] d = 0; always @(posedge clk) d <= d + 1; always @(negedge d[4]) n <= n + 1;\n"
     "assign out = n == 3000000;",
     96'000'000},
    {"reg [31:0] a = 0, b = 0; always @(posedge clk) {n, a, b} <= {n + 32'd1, n, a};\n"
     "assign out = b == 100000000;",
     100'000'002},
    /* Both LFSRs have the maximal period, of 65535 clocks. */
    {"reg [15:0] r = 1, s = 0; always @(posedge clk) begin n <= n + 1;\n"
     "r <= r[0] ? r >> 1 ^ 16'hB400 : r >> 1; s <= {s, ~^(s & 16'hB400)}; end\n"
     "assign out = n >= 65535 * 2000 - 99 && r == 1 && s == 0;",
     131'070'000},
    /* A de Bruijn counter is not linear; its period is 256 clocks. */
    {"reg [7:0] r = 0; always @(posedge clk) begin n <= n + 1;\n"
     "r <= {r, ^(r & 8'hB8) ^ (r[6:0] == 0)}; end assign out = n >= 256 * 400000 - 99 && r == 0;",
     102'400'000},
    /* `pulse` depends on `n` in only one clock of the prescaler's period. */
    {"reg [3:0] p = 0; reg pulse = 0; always @(posedge clk) begin p <= p == 9 ? 0 : p + 1;\n"
     "if (p == 9) n <= n + 1; pulse <= p == 4 && n == 10000000; end\n"
     "assign out = in ? n == 5 : pulse ^ in;",
     100'000'005},
    /* The prescalers have a common period of 700 clocks. 99999999 % 7 is 1, and % 100 is 99. */
    {"reg [2:0] p = 0; reg [6:0] q = 0; always @(posedge clk) begin n <= n + 1;\n"
     "p <= p == 6 ? 0 : p + 1; q <= q == 99 ? 0 : q + 1; end\n"
     "assign out = n >= 99999999 && p == 2 && q == 0;",
     100'000'000},
};

START_TEST(test_long_wait_is_cycle_exact_with_bounded_evaluation_count) {
    test_bench bench;
    char *verilog = lcd_format(
        "module top(input clk, in, output out); reg [31:0] n = 0; %s endmodule", waits[_i].body);
    open_bench(&bench, verilog);
    add_clock(&bench, "clk", 1'000'000);
    ck_assert(netlist_simulation_run(&bench.simulation, INT64_MAX / 2) == NETLIST_WATCHED_CHANGED);
    ck_assert_int_eq(bench.simulation.now_ps, waits[_i].rise_cycle * US - US / 2);
    ck_assert_uint_lt(bench.simulation.evaluator.work, 500'000);
    close_bench(&bench);
    free(verilog);
}

/* Returns a hash of the time and value of each change of `out` under the stimulus of `seed`, and of
 * the final state. */
static uint64_t hash_run(test_bench *bench, uint64_t seed) {
    static const int64_t other_rates[] = {1'000'000, 4'000'000, 33'333, 7'000'001};
    netlist_simulation *simulation = &bench->simulation;
    rng source = rng_create(seed);
    add_clock(bench, "clk", rng_next_chance(&source, 2) ? 10'000'000 : 12'000'000);
    if (rng_next_chance(&source, 2))
        add_clock(bench, "other_clk",
                  other_rates[rng_next_below(&source, LCD_COUNT_OF(other_rates))]);
    uint64_t hash = 0;
    for (unsigned step = 0; step < 8; step++) {
        int64_t deadline_ps = simulation->now_ps + rng_next_below(&source, 1000 * US);
        while (netlist_simulation_run(simulation, deadline_ps) == NETLIST_WATCHED_CHANGED)
            hash =
                (hash * 31 + (uint64_t)simulation->now_ps) * 31 + get_output(bench, NETLIST_LEVEL);
        ck_assert_int_eq(simulation->now_ps, deadline_ps);
        set_input(bench, "rst", rng_next_chance(&source, 6));
        set_input(bench, "in", rng_next_below(&source, 160));
    }
    for (size_t i = 0; i < bench->design->register_count; i++)
        hash = hash * 31 + simulation->evaluator.values[bench->design->registers[i].node];
    return hash;
}

static netlist_kernel *compile_kernel(const netlist_evaluator *evaluator, void **library) {
    char *source = netlist_generate_kernel(evaluator);
    write_scratch_text("kernel.c", source);
    free(source);
    char *argv[] = {"cc", "-w", "-shared", "-fPIC", "kernel.c", "-o", "kernel.so", nullptr};
    ASSERT_OK(lcd_process_run(&(lcd_command){.argv = argv, .directory = get_scratch_path("")},
                              nullptr, &error));
    *library = dlopen(get_scratch_path("kernel.so"), RTLD_NOW);
    ck_assert_ptr_nonnull(*library);
    netlist_kernel *kernel;
    *(void **)&kernel = dlsym(*library, NETLIST_KERNEL_SYMBOL);
    return kernel;
}

START_TEST(test_skipping_and_the_kernel_equal_stepping) {
    unsigned design_count = get_round_count(12, 400);
    uint64_t skipped_frame_count = 0;
    for (unsigned round = 0; round < design_count; round++) {
        rng source = rng_create_for_round(round);
        char *verilog = nullptr;
        FILE *output = open_memstream(&verilog, &(size_t){0});
        write_random_design(output, "top", &source);
        ck_assert_int_eq(fclose(output), 0);
        test_bench bench;
        open_bench(&bench, verilog);
        bench.simulation.skip_from_ps = INT64_MAX;
        uint64_t expected = hash_run(&bench, source.seed);
        ck_assert_uint_eq(bench.simulation.skipped_frame_count, 0);
        for (unsigned is_compiled = 0; is_compiled <= (round % 4 == 0); is_compiled++) {
            netlist_simulation_free(&bench.simulation);
            start_simulation(&bench);
            void *library = nullptr;
            if (is_compiled)
                bench.simulation.kernel = compile_kernel(&bench.simulation.evaluator, &library);
            bench.simulation.lead_in_frames = round % 3;
            ck_assert_msg(hash_run(&bench, source.seed) == expected, "SEED=%llu, is_compiled=%u",
                          (unsigned long long)source.seed, is_compiled);

            skipped_frame_count += bench.simulation.skipped_frame_count;
            if (library)
                dlclose(library);
        }
        close_bench(&bench);
        free(verilog);
    }
    /* The comparison shows nothing unless frames were skipped. */
    ck_assert_uint_gt(skipped_frame_count, 3000 * design_count);
}

/* Latches that read themselves: one that settles, and one that oscillates while `in[0]` is 1. */
static const char *const looping_latches[] = {
    "always @* if (n[7:0] == 9) flag = 0; else if (!flag && n[6:0] == in[6:0]) flag = 1;",
    "always @* if (in[0] && n[6]) flag = !flag;",
};

START_TEST(test_kernel_equals_the_interpreter_on_a_loop) {
    LCD_AUTO_FREE char *verilog =
        lcd_format("module top(input clk, other_clk, rst, input [7:0] in, output [31:0] out);\n"
                   "  reg [15:0] n = 0, noise = 1; reg [31:0] sum = 0; reg flag = 0; %s\n"
                   "  always @(posedge clk) begin\n"
                   "    n <= n + 1; noise <= noise * 5 + 1; if (flag) sum <= sum + noise;\n"
                   "  end\n  assign out = sum[31:20];\nendmodule",
                   looping_latches[_i]);
    test_bench bench;
    open_bench(&bench, verilog);
    bench.simulation.evaluator.cuts_loops = true;
    uint64_t expected = hash_run(&bench, 1);
    ck_assert_uint_ne(get_output(&bench, NETLIST_LEVEL), 0);
    netlist_simulation_free(&bench.simulation);
    start_simulation(&bench);
    bench.simulation.evaluator.cuts_loops = true;
    void *library = nullptr;
    bench.simulation.kernel = compile_kernel(&bench.simulation.evaluator, &library);
    ck_assert_uint_eq(hash_run(&bench, 1), expected);
    close_bench(&bench);
    dlclose(library);
}

void add_tests(TCase *tests) {
    tcase_set_timeout(tests, 600);
    tcase_add_test(tests, test_output_bits_are_driven_unknown_or_floating);
    tcase_add_test(tests, test_tristate_behind_a_latch_still_floats);
    tcase_add_test(tests, test_inout_register_holds_its_z);
    tcase_add_test(tests, test_derived_clock_and_asynchronous_reset_act_at_once);
    ADD_FOR_EACH(tests, test_only_a_bit_that_reads_itself_is_a_loop, cycles);
    tcase_add_test(tests, test_bit_blasting_agrees_with_word_arithmetic);
    ADD_FOR_EACH(tests, test_long_wait_is_cycle_exact_with_bounded_evaluation_count, waits);
    tcase_add_test(tests, test_idle_design_with_reloading_counter_has_bounded_evaluation_count);
    tcase_add_test(tests, test_idle_domain_on_an_unrelated_clock_does_not_prevent_skipping);
    tcase_add_test(tests, test_skipping_and_the_kernel_equal_stepping);
    ADD_FOR_EACH(tests, test_kernel_equals_the_interpreter_on_a_loop, looping_latches);
}
