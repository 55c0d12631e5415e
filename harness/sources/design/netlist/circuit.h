/* The part of a netlist that one bench plan needs, with the nodes that connect it to the bench. */
#ifndef LCDSIM_RUN_NETLIST_CIRCUIT_H
#define LCDSIM_RUN_NETLIST_CIRCUIT_H

#include "sources/design/netlist/frontend.h"

/* The nodes of one line of the plan. All have one bit, except `origin`. */
typedef struct {
    netlist_id aspects[NETLIST_ASPECT_COUNT]; /* NETLIST_EXTERNAL is the input word of an inout */
    netlist_id origin;                        /* see netlist_add_origin */
} circuit_line;

/* An instance of lcdsim_clock. */
typedef struct {
    netlist_id reference, run; /* its inputs */
    netlist_id clock, locked;  /* the input nodes that it drives */
    double hz, ratio, degrees;
} circuit_generator;

/* An instance of a system task. */
typedef struct {
    const system_task *task;
    char *scope;
    /* The port lcdsim_task_N, and then TASK_ARGUMENT_NODES for each argument: the words of its
     * value, and its type. */
    LCD_ARRAY(netlist_id) nodes;
} circuit_task;

constexpr size_t TASK_ARGUMENT_NODES = TASK_VALUE_WORDS + 1;

typedef struct {
    netlist_id bit;
    unsigned plan_index;
} circuit_clock;

typedef struct {
    netlist *design;
    const bench_plan *plan;
    circuit_line lines[MAX_LINES];
    /* Of the lines that are not optional, with line n in bit n. */
    netlist_id line_words[NETLIST_EXTERNAL];
    LCD_ARRAY(circuit_clock) clocks;
    LCD_ARRAY(circuit_generator) generators; /* those that the other nodes depend on */
    LCD_ARRAY(circuit_task) tasks;
} bench_circuit;

/* Extracts the circuit of `plan` from `complete`, whose first ports are the plan's, and to which it
 * adds nodes. `plan` and `tasks` must outlast `self`. */
void circuit_extract(bench_circuit *self, netlist *complete, const bench_plan *plan,
                     const task_list *tasks);
/* Frees what `self` owns, and zeroes it. */
void circuit_free(bench_circuit *self);

/* Returns, by node, whether the lines of the set `lines` depend on it. The caller frees it. */
[[nodiscard]] bool *circuit_find_fanin(const bench_circuit *self, uint64_t lines);

#endif
