/* Compares the prover with exhaustive search, and with ABC, on small random transition systems. */
#include "base/memory.h"
#include "base/process.h"
#include "netlist/prover/logic.h"
#include "netlist/prover/prover.h"
#include "tests/netlist/system_tools.h"
#include "tests/support/rng.h"
#include "tests/support/suite.h"
#include "tests/testbench/testbench.h"

constexpr size_t TARGET_COUNT = 6;
constexpr unsigned INPUT_BITS = 2;
constexpr int64_t LONG_TIMEOUT_NS = 20'000'000'000;
constexpr int NODE_LIMIT = 4'000'000;

typedef struct {
    prover_client client;
    netlist *system;
    netlist_id input;
    prover_query queries[TARGET_COUNT];
} test_system;

static netlist_id add_random_comparison(netlist *system, rng *source) {
    netlist_id word =
        system->registers[rng_next_below(source, (unsigned)system->register_count)].node;
    uint64_t value = rng_next_bits(source) & netlist_get_mask(system->nodes[word].width);
    return add_with_constant(system, rng_next_chance(source, 4) ? NETLIST_LESS : NETLIST_EQUAL,
                             word, value);
}

static netlist_id add_random_condition(const test_system *self, rng *source) {
    netlist_id condition = add_random_comparison(self->system, source);
    if (rng_next_chance(source, 3))
        condition = add_and(
            self->system, condition,
            netlist_add_slice(self->system, self->input, rng_next_below(source, INPUT_BITS), 1));
    return condition;
}

/* The registers are a state, a prescaler and two counters, which may count its ticks: 21 bits. */
static void build_random_system(test_system *self, rng *source) {
    static const unsigned widths[] = {2, 3, 7, 9};
    netlist *system = self->system = netlist_create();
    self->input = netlist_add_input(system, INPUT_BITS);
    netlist_id words[LCD_COUNT_OF(widths)];
    for (size_t i = 0; i < LCD_COUNT_OF(widths); i++)
        words[i] = netlist_add_register(system, widths[i],
                                        rng_next_bits(source) & netlist_get_mask(widths[i]));
    netlist_id tick =
        add_with_constant(system, NETLIST_EQUAL, words[1], 2 + rng_next_below(source, 6));
    for (size_t i = 0; i < LCD_COUNT_OF(widths); i++) {
        netlist_id next = add_with_constant(
            system, i > 1 && rng_next_chance(source, 3) ? NETLIST_SUBTRACT : NETLIST_ADD, words[i],
            1);
        if (i == 1)
            next = netlist_add_mux(system, tick, netlist_add_constant(system, widths[i], 0), next);
        else if (i == 0)
            next = netlist_add_mux(system, add_random_condition(self, source), next, words[i]);
        else if (rng_next_chance(source, 2))
            next =
                netlist_add_mux(system,
                                rng_next_chance(source, 2)
                                    ? tick
                                    : netlist_add_not(system, add_random_condition(self, source)),
                                next, words[i]);
        for (unsigned count = i == 1 ? 0 : rng_next_below(source, 3); count > 0; count--)
            next = netlist_add_mux(system, add_random_condition(self, source),
                                   netlist_add_constant(system, widths[i], rng_next_bits(source)),
                                   next);
        netlist_get_register(system, words[i])->next = next;
    }
    for (size_t i = 0; i < TARGET_COUNT; i++) {
        netlist_id target = add_random_condition(self, source);
        for (size_t count = i / 2; count > 0; count--)
            target = add_and(system, target, add_random_comparison(system, source));
        self->queries[i] = (prover_query){
            .target = target, .constraint = NETLIST_TRUE, .confirmable = NETLIST_TRUE};
    }
}

/* Five registers of 4 bits load constants and each other, in ways that leave some bits constant. */
static void build_random_data_path(test_system *self, rng *source) {
    static const netlist_operation operations[] = {NETLIST_OR,       NETLIST_AND, NETLIST_OR,
                                                   NETLIST_AND,      NETLIST_XOR, NETLIST_ADD,
                                                   NETLIST_REMAINDER};
    netlist *system = self->system = netlist_create();
    self->input = netlist_add_input(system, INPUT_BITS);
    for (size_t i = 0; i < 5; i++)
        netlist_add_register(system, 4, rng_next_below(source, 16));
    for (size_t i = 0; i < system->register_count; i++) {
        netlist_operation operation = operations[rng_next_below(source, LCD_COUNT_OF(operations))];
        netlist_id other = system->registers[rng_next_below(source, 5)].node;
        netlist_id loaded = add_with_constant(system, operation, other, rng_next_below(source, 16));
        netlist_id is_loaded =
            rng_next_chance(source, 4)
                ? add_random_condition(self, source)
                : netlist_add_slice(system, self->input, rng_next_below(source, INPUT_BITS), 1);
        system->registers[i].next =
            netlist_add_mux(system, is_loaded, loaded, system->registers[i].node);
    }
    for (size_t i = 0; i < TARGET_COUNT; i++)
        self->queries[i] = (prover_query){.target = add_random_condition(self, source),
                                          .constraint = NETLIST_TRUE,
                                          .confirmable = NETLIST_TRUE};
}

/* Sets is_reachable[i] for each target that some state and input give. */
static void search_exhaustively(const test_system *self, bool *is_reachable) {
    const netlist *system = self->system;
    LCD_AUTO_FREE uint64_t *values = create_initial_values(system);
    LCD_AUTO_FREE bool *is_seen = lcd_allocate(1 << 21, sizeof *is_seen);
    LCD_AUTO_FREE uint32_t *queue = lcd_allocate(1 << 21, sizeof *queue);
    size_t end = 0;
    for (size_t visit = 0;; visit++) {
        uint32_t state = 0;
        for (size_t i = system->register_count; i-- > 0;)
            state = state << system->nodes[system->registers[i].node].width |
                    (uint32_t)values[system->registers[i].node];
        if (!is_seen[state])
            is_seen[queue[end++] = state] = true;
        if (visit >> INPUT_BITS == end)
            return;
        state = queue[visit >> INPUT_BITS];
        for (size_t i = 0; i < system->register_count; i++) {
            unsigned width = system->nodes[system->registers[i].node].width;
            values[system->registers[i].node] = state & netlist_get_mask(width);
            state >>= width;
        }
        values[self->input] = visit & netlist_get_mask(INPUT_BITS);
        evaluate_system(system, values);
        for (size_t i = 0; i < TARGET_COUNT; i++)
            is_reachable[i] |= values[self->queries[i].target];
        clock_system(system, values);
    }
}

static bool simulate_trace(prover_client *client, size_t index, const counterexample *trace, bool,
                           prover_query *) {
    const test_system *self = (test_system *)client;
    LCD_AUTO_FREE uint64_t *values = create_initial_values(self->system);
    size_t next_change = 0;
    for (uint64_t step = 0;; step++) {
        for (; next_change < trace->changes.count &&
               trace->changes.items[next_change].step_index == step;
             next_change++)
            values[trace->changes.items[next_change].input] =
                trace->changes.items[next_change].value;
        evaluate_system(self->system, values);
        if (step == trace->target_step_index)
            return values[self->queries[index].target];
        clock_system(self->system, values);
    }
}

static void run_prover(test_system *self, size_t query_count, int64_t timeout_ns, int node_limit) {
    self->client = (prover_client){timeout_ns, node_limit, .confirm_trace = simulate_trace};
    prover_run(self->system, self->queries, query_count, &self->client);
    for (size_t i = 0; i < query_count; i++)
        if (self->queries[i].attachment)
            ck_assert_int_eq(fclose(self->queries[i].attachment), 0);
}

static void compare_with_exhaustive_search(void (*build_system)(test_system *, rng *),
                                           unsigned round_count) {
    unsigned counts[2] = {};
    for (unsigned round = 0; round < round_count; round++) {
        rng source = rng_create_for_round(round);
        test_system self = {};
        build_system(&self, &source);
        bool is_reachable[TARGET_COUNT] = {};
        search_exhaustively(&self, is_reachable);
        run_prover(&self, TARGET_COUNT, LONG_TIMEOUT_NS, NODE_LIMIT);
        for (size_t i = 0; i < TARGET_COUNT; i++) {
            ck_assert_msg(self.queries[i].status ==
                              (is_reachable[i] ? QUERY_CONFIRMED : QUERY_UNREACHABLE),
                          "round %u, target %zu: status %d", round, i, self.queries[i].status);
            counts[is_reachable[i]]++;
        }
        netlist_free(self.system);
    }
    ck_assert_uint_ge(counts[false], 5);
    ck_assert_uint_ge(counts[true], 5);
}

START_TEST(test_prover_agrees_with_exhaustive_search) {
    compare_with_exhaustive_search(build_random_system, is_thorough() ? 100 : 5);
}
END_TEST

START_TEST(test_prover_agrees_with_exhaustive_search_on_data_paths) {
    compare_with_exhaustive_search(build_random_data_path, is_thorough() ? 300 : 12);
}
END_TEST

START_TEST(test_constant_bits_never_change) {
    unsigned partly_constant_count = 0;
    for (unsigned round = 0; round < 100; round++) {
        rng source = rng_create_for_round(round);
        test_system self = {};
        build_random_data_path(&self, &source);
        LCD_AUTO_FREE word_class *classes = classify_words(self.system);
        find_constant_bits(self.system, classes);
        for (size_t i = 0; i < self.system->register_count; i++) {
            netlist_id word = self.system->registers[i].node;
            uint64_t mask = classes[word].constant_mask;
            netlist_id difference =
                add_with_constant(self.system, NETLIST_XOR, word, classes[word].constant_value);
            difference = add_with_constant(self.system, NETLIST_AND, difference, mask);
            self.queries[i].target = netlist_add_not(
                self.system, add_with_constant(self.system, NETLIST_EQUAL, difference, 0));
            partly_constant_count += mask != 0 && mask != 0xF;
        }
        bool is_reachable[TARGET_COUNT] = {};
        search_exhaustively(&self, is_reachable);
        for (size_t i = 0; i < self.system->register_count; i++)
            ck_assert_msg(!is_reachable[i], "round %u: a constant bit of register %zu changes",
                          round, i);
        netlist_free(self.system);
    }
    ck_assert_uint_ge(partly_constant_count, 50);
}
END_TEST

/* Returns QUERY_TIMED_OUT if ABC does not decide `target`. */
static query_status run_abc(char *program, const netlist *system, netlist_id target) {
    const char *path = get_scratch_path("system.blif");
    FILE *out = fopen(path, "w");
    ck_assert_ptr_nonnull(out);
    write_blif(out, system, target);
    ck_assert_int_eq(fclose(out), 0);
    LCD_AUTO_FREE char *script = lcd_format("read %s; strash; zero; pdr -F 40", path);
    LCD_AUTO_FREE char *output = nullptr;
    ASSERT_OK(lcd_process_run(&(lcd_command){.argv = (char *[]){program, "-c", script, nullptr}},
                              &output, &error));
    return strstr(output, "Property proved") ? QUERY_UNREACHABLE
           : strstr(output, "was asserted")  ? QUERY_CONFIRMED
                                             : QUERY_TIMED_OUT;
}

START_TEST(test_prover_agrees_with_abc) {
    LCD_AUTO_FREE char *program = lcd_find_program("yosys-abc");
    if (!program) {
        skip_test("it needs yosys-abc");
        return;
    }
    unsigned decided_count = 0;
    for (unsigned round = 0; round < (is_thorough() ? 60 : 2); round++) {
        rng source = rng_create_for_round(1000 + round);
        test_system self = {};
        build_random_system(&self, &source);
        run_prover(&self, TARGET_COUNT, LONG_TIMEOUT_NS, NODE_LIMIT);
        for (size_t i = 0; i < TARGET_COUNT; i++) {
            query_status expected = run_abc(program, self.system, self.queries[i].target);
            decided_count += expected != QUERY_TIMED_OUT;
            ck_assert_msg(expected == QUERY_TIMED_OUT || self.queries[i].status == expected,
                          "round %u, target %zu: status %d", round, i, self.queries[i].status);
        }
        netlist_free(self.system);
    }
    ck_assert_uint_gt(decided_count, 0);
}
END_TEST

/* The target is a value of the product of two 32-bit inputs, whose BDD is exponential. */
static test_system build_multiplier(void) {
    test_system self = {.system = netlist_create()};
    netlist_id a = netlist_add_input(self.system, 32), b = netlist_add_input(self.system, 32);
    netlist_id product = netlist_add_binary(self.system, NETLIST_MULTIPLY, a, b);
    self.queries[0] =
        (prover_query){.target = add_with_constant(self.system, NETLIST_EQUAL, product, 0x12345677),
                       .constraint = NETLIST_TRUE,
                       .confirmable = NETLIST_TRUE};
    return self;
}

START_TEST(test_prover_reports_timeout) {
    test_system self = build_multiplier();
    run_prover(&self, 1, 50'000'000, NODE_LIMIT);
    ck_assert_int_eq(self.queries[0].status, QUERY_TIMED_OUT);
    netlist_free(self.system);
}
END_TEST

START_TEST(test_prover_reports_memory_limit) {
    test_system self = build_multiplier();
    run_prover(&self, 1, LONG_TIMEOUT_NS, 20'000);
    ck_assert_int_eq(self.queries[0].status, QUERY_OUT_OF_MEMORY);
    netlist_free(self.system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_set_timeout(tests, is_thorough() ? 3600 : 120);
    tcase_add_test(tests, test_prover_agrees_with_exhaustive_search);
    tcase_add_test(tests, test_prover_agrees_with_exhaustive_search_on_data_paths);
    tcase_add_test(tests, test_constant_bits_never_change);
    tcase_add_test(tests, test_prover_agrees_with_abc);
    tcase_add_test(tests, test_prover_reports_timeout);
    tcase_add_test(tests, test_prover_reports_memory_limit);
}
