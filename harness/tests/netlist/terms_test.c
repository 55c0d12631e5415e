/* The horizons of terms, and their exact solution, against evaluation at each repetition. */
#include "netlist/term_solver.h"
#include "tests/support/rng.h"
#include "tests/support/suite.h"

constexpr unsigned MAX_NODE_COUNT = 64;
constexpr unsigned CHECKED_REPETITIONS = 600;

static netlist_id add_random_node(netlist *design, rng *source, unsigned width, unsigned depth) {
    if (depth == 0 || rng_next_below(source, 6) == 0) {
        if (rng_next_below(source, 3) == 0)
            return netlist_add_constant(design, width, rng_next_bits(source));
        netlist_id counter = NETLIST_TRUE + 1 + rng_next_below(source, 2);
        return netlist_add_slice(
            design, counter, rng_next_below(source, 2) * rng_next_below(source, 9 - width), width);
    }
    unsigned choice = rng_next_below(source, 12);
    if (width == 1 && choice < 8) {
        unsigned operand_width = 2 + rng_next_below(source, 7);
        netlist_id a = add_random_node(design, source, operand_width, depth - 1);
        return netlist_add_binary(design, choice < 5 ? NETLIST_EQUAL : NETLIST_LESS, a,
                                  add_random_node(design, source, operand_width, 0));
    }
    unsigned low_width = choice == 0 ? 1 + rng_next_below(source, width - 1) : width;
    netlist_id a = add_random_node(design, source, low_width, depth - 1);
    netlist_id b =
        add_random_node(design, source, choice == 0 ? width - low_width : width, depth / 2);
    if (choice == 0)
        return netlist_add_concat(design, a, b);
    if (choice == 1)
        return netlist_add_mux(design, add_random_node(design, source, 1, depth - 1), a, b);
    return choice == 2
               ? netlist_add_not(design, a)
               : netlist_add_binary(design, (netlist_operation)(NETLIST_AND + choice % 6), a, b);
}

static void evaluate_nodes(const netlist *design, uint64_t *values) {
    for (size_t id = 0; id < design->node_count; id++) {
        const netlist_node *node = &design->nodes[id];
        if (node->operation != NETLIST_INPUT)
            values[id] = netlist_compute_node(node, values[node->operands[0]],
                                              values[node->operands[1]], values[node->operands[2]]);
    }
}

START_TEST(test_solver_finds_the_first_change_and_horizons_never_pass_it) {
    static const uint64_t step_choices[] = {1, 255, 1, 255, 2, 253, 16, 0};
    term_table table = {};
    for (unsigned round = 0; round < 4000; round++) {
        rng source = rng_create_for_round(round);
        netlist *design = netlist_create();
        uint64_t values[MAX_NODE_COUNT] = {}, steps[2];
        term_id node_terms[MAX_NODE_COUNT] = {};
        terms_clear(&table);
        for (unsigned i = 0; i < 2; i++) {
            netlist_id counter = netlist_add_input(design, 8);
            values[counter] = rng_next_below(&source, 256);
            steps[i] = step_choices[rng_next_below(&source, LCD_COUNT_OF(step_choices))];
            node_terms[counter] = terms_add_counter(&table, 8, values[counter], steps[i]);
        }
        netlist_id root = add_random_node(design, &source, 1, 3);
        ck_assert_uint_le(design->node_count, MAX_NODE_COUNT);
        evaluate_nodes(design, values);
        bool has_product = false;
        for (netlist_id id = 0; id < design->node_count; id++) {
            has_product |= design->nodes[id].operation == NETLIST_MULTIPLY;
            const netlist_id *operands = design->nodes[id].operands;
            term_id operand_terms[] = {node_terms[operands[0]], node_terms[operands[1]],
                                       node_terms[operands[2]]};
            if (design->nodes[id].operation > NETLIST_MARK)
                node_terms[id] = terms_add_node(&table, design, id, values, operand_terms);
        }
        terms_require_step(&table, node_terms[root], 0);
        uint64_t expected = 0;
        for (uint64_t first = values[root]; values[root] == first && expected < CHECKED_REPETITIONS;
             expected++) {
            for (unsigned i = 0; i < 2; i++)
                values[NETLIST_TRUE + 1 + i] = (values[NETLIST_TRUE + 1 + i] + steps[i]) % 256;
            evaluate_nodes(design, values);
        }
        uint64_t solved = term_solver_count_repetitions(&table, &(uint64_t){0});
        solved = solved < CHECKED_REPETITIONS ? solved : CHECKED_REPETITIONS;
        if (has_product ? solved > expected : solved != expected)
            ck_abort_msg("SEED=%llu: solved %llu, expected %llu", (unsigned long long)source.seed,
                         (unsigned long long)solved, (unsigned long long)expected);
        netlist_free(design);
    }
    terms_free(&table);
    term_solver_stop();
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, test_solver_finds_the_first_change_and_horizons_never_pass_it);
}
